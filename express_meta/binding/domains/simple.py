"""The domains of the simple types and of enumerations (ISO 10303-11, 8.1 and 8.4.1)."""

import math
import sys
from collections.abc import Callable, Sequence
from functools import cached_property
from numbers import Integral, Real
from typing import Any

from express_meta.binding.display import describe, shortened
from express_meta.binding.domains.domain import Domain, Faults, Reading, as_parameter
from express_meta.binding.domains.quick import Check
from express_meta.diagnostics import Code, InvalidValueError, TypeMismatchError, did_you_mean, exchange_codes
from express_meta.diagnostics import value_codes as codes
from express_meta.dictionary import Bound, EnumerationType
from express_meta.part21.spelling import spell
from express_meta.values import UNKNOWN, Binary, DefinedLogical, Enumeration, EnumerationItem
from express_meta.values.numpy_values import expect_exact, from_numpy, is_numpy

Evaluate = Callable[[Bound, Any], int | None]
"""Evaluates a bound or a width for the instance that holds the value. It gives None if it cannot."""

_LARGEST_INTEGER = 10**4000  # A longer integer could not be read back from a file.


class IntegerDomain(Domain):
    code = codes.INTEGER_EXPECTED

    def __init__(self, description: str) -> None:
        super().__init__(description)
        self.sure.add(int)

    def _quick_check(self) -> Check:
        return Check("integer", self)

    def admit(self, value: Any) -> Any:
        if type(value) is not int:
            value = from_numpy(value)
            if not isinstance(value, Integral) or isinstance(value, bool):
                raise self.refusal(value)
        if abs(int(value)) >= _LARGEST_INTEGER:
            raise InvalidValueError(self.code(f"expected at most 4,000 digits, found {describe(value)}"))
        return int(value)

    def decode(self, parameter: Any, reading: Reading) -> Any:
        if type(parameter) is int:
            return parameter
        if type(parameter) is float and parameter.is_integer():
            reading.faults.append((codes.NUMBER_COERCED, self.mismatch(parameter, spell(parameter))[1]))
            return int(parameter)
        return self.keep(parameter, reading)

    def holds(self, value: Any) -> bool:
        return isinstance(value, int) and not isinstance(value, bool)


class WholeNumberDomain(IntegerDomain):
    """A NUMBER or REAL narrowed to an INTEGER, which is still written as a real."""

    def decode(self, parameter: Any, reading: Reading) -> Any:
        whole = type(parameter) is float and parameter.is_integer()
        return super().decode(int(parameter) if whole else parameter, reading)

    def encode(self, value: Any) -> Any:
        return _as_real(value)


class RealDomain(Domain):
    code = codes.REAL_EXPECTED

    def _quick_check(self) -> Check:
        return Check("real", self)

    def admit(self, value: Any) -> Any:
        if type(value) is float and math.isfinite(value):
            return value
        value = from_numpy(value)
        if not isinstance(value, Real) or isinstance(value, bool):
            raise self.refusal(value)
        try:
            if math.isfinite(real := float(value)):
                expect_exact(value, real)
                return real
        except OverflowError:
            pass
        raise InvalidValueError(
            exchange_codes.NOT_A_NUMBER(f"expected a finite number, found {describe(value)}")
        )

    def decode(self, parameter: Any, reading: Reading) -> Any:
        if type(parameter) is float:
            return parameter
        if type(parameter) is int and parameter.bit_length() < 1024:
            reading.faults.append(
                (codes.NUMBER_COERCED, self.mismatch(parameter, shortened(spell(parameter)))[1])
            )
            return float(parameter)
        return self.keep(parameter, reading)

    def holds(self, value: Any) -> bool:
        return isinstance(value, float)

    def check(self, value: Any, holder: Any, faults: Faults) -> None:
        if not isinstance(value, float):
            super().check(value, holder, faults)
        elif not math.isfinite(value):
            faults.append((exchange_codes.NOT_A_NUMBER, f"expected a finite number, found {value}"))

    def all_fit(self, values: Sequence[Any]) -> bool:
        return {float}.issuperset(map(type, values)) and math.isfinite(sum(values))


class NumberDomain(RealDomain):
    code = codes.NUMBER_EXPECTED

    def _quick_check(self) -> Check:
        return Check("number", self)

    def admit(self, value: Any) -> Any:
        value = from_numpy(value)
        if is_numpy(value) and isinstance(value, Integral):  # Too long for a float, but kept as an integer.
            return int(value)
        real = super().admit(value)
        return int(value) if isinstance(value, Integral) else real

    def decode(self, parameter: Any, reading: Reading) -> Any:
        whole = type(parameter) is int and parameter.bit_length() < 1024
        return parameter if whole else super().decode(parameter, reading)

    def encode(self, value: Any) -> Any:
        return _as_real(value)

    def holds(self, value: Any) -> bool:
        return isinstance(value, float | int) and not isinstance(value, bool)


def _as_real(value: Any) -> Any:
    """A NUMBER is written as a real, unless that would lose digits."""
    return float(value) if type(value) is int and abs(value) <= 2**53 else as_parameter(value)


class LogicalDomain(Domain):
    """BOOLEAN, or with `three_valued` LOGICAL."""

    def __init__(self, description: str, *, three_valued: bool) -> None:
        super().__init__(description)
        self.code = codes.LOGICAL_EXPECTED if three_valued else codes.BOOLEAN_EXPECTED
        self.items: dict[str, Any] = {"T": True, "F": False} | ({"U": UNKNOWN} if three_valued else {})
        self.sure.update(map(type, self.items.values()))

    def _quick_check(self) -> Check:
        return Check("logical", self)

    def admit(self, value: Any) -> Any:
        if not self.holds(value) and not self.holds(value := from_numpy(value)):
            raise self.refusal(value)
        return value.value if isinstance(value, DefinedLogical) else value

    def decode(self, parameter: Any, reading: Reading) -> Any:
        if type(parameter) is EnumerationItem and parameter in self.items:
            return self.items[parameter]
        return self.keep(parameter, reading)

    def holds(self, value: Any) -> bool:
        return type(value.value if isinstance(value, DefinedLogical) else value) in self.sure


class _WidthDomain(Domain):
    """What STRING and BINARY share. A width that is an expression is left to validation."""

    plain: type

    def __init__(self, description: str, width: Bound, fixed: bool, evaluate: Evaluate) -> None:
        super().__init__(description)
        self.width, self.fixed, self._evaluate = width, fixed, evaluate
        if width is None:
            self.sure.add(self.plain)

    def decode(self, parameter: Any, reading: Reading) -> Any:
        return parameter if type(parameter) is self.plain else self.keep(parameter, reading)

    def check(self, value: Any, holder: Any, faults: Faults) -> None:
        if not self.holds(value):
            super().check(value, holder, faults)
        elif problem := self._misfit(value, self._evaluate(self.width, holder)):
            faults.append((codes.STRING_WIDTH, problem))

    def _within_width(self, value: Any) -> Any:
        if problem := self._misfit(value, self.width if isinstance(self.width, int) else None):
            raise InvalidValueError(codes.STRING_WIDTH(problem))
        return value

    def _misfit(self, value: Any, width: int | None) -> str | None:
        if width is None or len(value) == width or (len(value) < width and not self.fixed):
            return None
        wanted = f"{'exactly' if self.fixed else 'at most'} {width}"
        found = f"{describe(value)}, of length {len(value)}"
        return f"expected {self.description}, of length {wanted}, found {found}"


class StringDomain(_WidthDomain):
    code = codes.STRING_EXPECTED
    plain = str

    def _quick_check(self) -> Check:
        if not isinstance(self.width, int):
            return Check("string", self)
        if not 0 <= self.width <= sys.maxsize:
            return super()._quick_check()
        return Check("string", self, fewest=self.width * self.fixed, most=self.width)

    def admit(self, value: Any) -> Any:
        if not isinstance(value, str) and not isinstance(value := from_numpy(value), str):
            raise self.refusal(value)
        if not value.isascii() and any("\ud800" <= character <= "\udfff" for character in value):
            raise InvalidValueError(
                self.code(f"expected text, found half a surrogate pair in {describe(value)}")
            )
        return self._within_width(str.__str__(value))

    def holds(self, value: Any) -> bool:
        return isinstance(value, str) and not isinstance(value, EnumerationItem | Enumeration)


class BinaryDomain(_WidthDomain):
    code = codes.BINARY_EXPECTED
    plain = Binary

    def admit(self, value: Any) -> Any:
        if not isinstance(value, Binary | bytes | bytearray):
            raise self.refusal(value)
        return self._within_width(Binary(value))

    def holds(self, value: Any) -> bool:
        return isinstance(value, Binary)


class EnumerationDomain(Domain):
    code = codes.ENUMERATION_EXPECTED

    def __init__(self, description: str, named: EnumerationType, make_class: Callable[[], Any]) -> None:
        super().__init__(description)
        self.named, self._make_class = named, make_class

    @cached_property
    def items(self) -> dict[str, Any]:
        """The members, by their names in upper case."""
        cls = self._make_class()
        return {item.upper(): cls[item.upper()] for item in self.named.items}

    def _quick_check(self) -> Check:
        return Check("item", self, table=self.items)

    def admit(self, value: Any) -> Any:
        if not isinstance(value, str) or (isinstance(value, Enumeration) and not self._is_kin(value)):
            raise self.refusal(value)
        if (member := self.items.get(value.upper())) is None:
            raise InvalidValueError(self.refusal(value).diagnostic)
        return member

    def decode(self, parameter: Any, reading: Reading) -> Any:
        if type(parameter) is EnumerationItem and parameter in self.items:
            return self.items[parameter]
        return self.keep(parameter, reading)

    def holds(self, value: Any) -> bool:
        return isinstance(value, Enumeration) and value.name in self.items and self._is_kin(value)

    def mismatch(self, value: Any, found: str) -> tuple[Code, str]:
        items = self.named.items
        hint = (
            did_you_mean(value, items) if isinstance(value, str) and value.upper() not in self.items else ""
        )
        listed = ", ".join(items[:8]) + ", ..." * (len(items) > 8)
        return self.code, f"expected {self.description} ({listed}), found {found}{hint}"

    def _is_kin(self, value: Any) -> bool:
        return _root_of(value._type.fundamental).key == _root_of(self.named).key


def _root_of(enumeration: EnumerationType) -> EnumerationType:
    while enumeration.based_on:
        enumeration = enumeration.based_on
    return enumeration


def fits(domain: Domain, value: Any) -> bool:
    try:
        domain.admit(value)
    except TypeMismatchError:
        return False
    return True
