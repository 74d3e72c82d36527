"""What every domain does, and how values that fit no type are carried along."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from express_meta.binding.display import describe_found, shortened
from express_meta.binding.domains.quick import Check
from express_meta.binding.storage import Storage
from express_meta.diagnostics import Code, TypeMismatchError, exchange_codes
from express_meta.diagnostics import value_codes as codes
from express_meta.dictionary.entry import lazy
from express_meta.part21.spelling import spell
from express_meta.values import (
    ANY_SHAPE,
    DefinedValue,
    Enumeration,
    EnumerationItem,
    List,
    OccurrenceName,
    Reference,
    TypedParameter,
    Unreadable,
)

Faults = list[tuple[Code, str]]


class Reading:
    """The context for decoding one parameter: it resolves references and collects faults."""

    def __init__(self, resolve: Callable[[Reference], Any], long_names: Mapping[str, str]) -> None:
        self.resolve, self.long_names = resolve, long_names
        self.faults: Faults = []
        self.guessing = False

    def trial(self) -> "Reading":
        """A scratch context for testing whether a parameter fits a type. Its faults are kept apart."""
        trial = Reading(self.resolve, self.long_names)
        trial.guessing = True
        return trial

    def as_found(self, parameter: Any, *, frozen: bool = False) -> Any:
        """Convert a parameter without using a type: only its references are resolved."""
        if isinstance(parameter, Reference):
            return self.resolve(parameter)
        if isinstance(parameter, TypedParameter):
            return TypedParameter(parameter.keyword, self.as_found(parameter.value, frozen=True))
        if isinstance(parameter, list):
            elements = [self.as_found(element, frozen=frozen) for element in parameter]
            return tuple(elements) if frozen else List._of(ANY_SHAPE, elements)
        return parameter


def as_parameter(value: Any) -> Any:
    """Convert a value to a Part 21 parameter, without the help of a declared type."""
    if isinstance(value, Storage):
        if value._population is None:
            message = f"{describe_found(value)} is in no model, so it has no id to be written by"
            raise TypeMismatchError(codes.FOREIGN_INSTANCE(message))
        return Reference(value._id)
    if isinstance(value, Enumeration):
        return EnumerationItem(value.name)
    if isinstance(value, list | tuple):
        return [as_parameter(element) for element in value]
    if isinstance(value, TypedParameter):
        return TypedParameter(value.keyword, as_parameter(value.value))
    return value._plain() if isinstance(value, DefinedValue) else value


class Domain:
    """Checks, decodes and encodes the values of one type.

    No method is given None: whether a value may be unset depends on the attribute, and not on its type.
    """

    code = codes.INCOMPATIBLE_TYPES

    def __init__(self, description: str) -> None:
        self.description = description
        self.sure: set[type] = set()
        """A cache of the classes whose values are known always to fit."""

    @lazy
    def quick(self) -> Check:
        """The fast path for `admit`. It accepts only the common cases, and gives the same result for them."""
        return self._quick_check()

    def _quick_check(self) -> Check:
        return Check("other", self)

    def admit(self, value: Any) -> Any:
        """What is stored when `value` is assigned. Raises `TypeMismatchError` if it does not fit."""
        raise NotImplementedError

    def decode(self, parameter: Any, reading: Reading) -> Any:
        """What is stored when a file has `parameter`. One that does not fit is reported and kept."""
        raise NotImplementedError

    def encode(self, value: Any) -> Any:
        return as_parameter(value)

    def holds(self, value: Any) -> bool:
        """Whether a stored value is of this type, leaving aside its elements, bounds and width."""
        raise NotImplementedError

    def check(self, value: Any, holder: Any, faults: Faults) -> None:
        """Add all that is wrong with a stored value to `faults`."""
        if self.holds(value) or _is_excused(value):
            return
        if isinstance(value, Reference):
            faults.append(
                (exchange_codes.UNDEFINED_REFERENCE, f"refers to #{value.id}, which the model lacks")
            )
        else:
            faults.append(self.mismatch(value, describe_found(value)))

    def all_fit(self, values: Sequence[Any]) -> bool:
        """A fast test of many values. False means only that each must go through `check`."""
        return self.sure.issuperset(map(type, values))

    def all_admissible(self, values: Sequence[Any]) -> bool:
        """`all_fit` for new values, among which `admit` must also see odd text and very long integers."""
        if not self.all_fit(values):
            return False
        if str in self.sure and not all(each.isascii() for each in values if type(each) is str):
            return False
        return int not in self.sure or all(each.bit_length() <= 64 for each in values if type(each) is int)

    def mismatch(self, value: Any, found: str) -> tuple[Code, str]:
        return self.code, f"expected {self.description}, found {found}"

    def refusal(self, value: Any) -> TypeMismatchError:
        code, message = self.mismatch(value, describe_found(value))
        return TypeMismatchError(code(message))

    def keep(self, parameter: Any, reading: Reading) -> Any:
        """Decode a parameter that does not fit this type: report it, and keep it as it was found."""
        if isinstance(parameter, TypedParameter) and parameter.value is not None:
            trial = reading.trial()
            value = self.decode(parameter.value, trial)
            if all(code.severity == "warning" for code, _ in trial.faults) and self.holds(value):
                message = (
                    f"expected {self.description} with no type name, found {shortened(spell(parameter))}"
                )
                reading.faults.append((codes.NEEDLESS_TYPE, message))
                return value
        value = reading.as_found(parameter)
        # The index has reported a dangling reference, and the parser what is unreadable.
        if not _is_excused(value) and not isinstance(value, Reference | Unreadable):
            found = describe_found(value) if isinstance(value, Storage) else shortened(spell(parameter))
            reading.faults.append(self.mismatch(value, found))
        return value

    def __deepcopy__(self, memo: object) -> "Domain":
        return self


def _is_excused(value: Any) -> bool:
    """Whether the value is defined outside the file, so that its type cannot be checked."""
    return isinstance(value, OccurrenceName) or (isinstance(value, Reference) and value.uri is not None)


class AllOf(Domain):
    """The values of an attribute that several supertypes redeclare. The first domain decides how they are
    stored.
    """

    def __init__(self, domains: Sequence[Domain]) -> None:
        super().__init__(" and ".join(domain.description for domain in domains))
        self.domains = domains

    def admit(self, value: Any) -> Any:
        stored = self.domains[0].admit(value)
        for domain in self.domains[1:]:
            domain.admit(stored)
        return stored

    def decode(self, parameter: Any, reading: Reading) -> Any:
        before = len(reading.faults)
        value = self.domains[0].decode(parameter, reading)
        if len(reading.faults) == before and self.domains[0].holds(value):
            found = describe_found(value)
            reading.faults += [each.mismatch(value, found) for each in self.domains if not each.holds(value)]
        return value

    def encode(self, value: Any) -> Any:
        return self.domains[0].encode(value)

    def holds(self, value: Any) -> bool:
        return all(domain.holds(value) for domain in self.domains)

    def check(self, value: Any, holder: Any, faults: Faults) -> None:
        before = len(faults)
        for domain in self.domains:
            if len(faults) == before:
                domain.check(value, holder, faults)
