"""The domain of an aggregation type (ISO 10303-11, 8.2), which is also the shape of its values."""

import sys
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from dataclasses import replace
from functools import cached_property
from typing import Any

from express_meta.binding.display import describe, describe_found
from express_meta.binding.domains.domain import Domain, Faults, Reading, as_parameter
from express_meta.binding.domains.quick import Check
from express_meta.binding.domains.simple import Evaluate
from express_meta.binding.handles import Handle
from express_meta.diagnostics import Code, InvalidValueError, TypeMismatchError
from express_meta.diagnostics import value_codes as codes
from express_meta.dictionary import AggregateType
from express_meta.values import DERIVED, Aggregate, Array, Bag, Binary, List, Set, Shape, identity
from express_meta.values.numpy_values import as_elements, from_numpy, is_numpy

AGGREGATES: dict[str, type[Aggregate[Any]]] = {
    "LIST": List,
    "ARRAY": Array,
    "BAG": Bag,
    "SET": Set,
    "AGGREGATE": List,
}


class AggregateDomain(Domain, Shape):
    """The aggregates that fit all of `types`. There are several types only if an attribute is redeclared."""

    code = codes.AGGREGATE_EXPECTED

    def __init__(
        self,
        description: str,
        types: Sequence[AggregateType],
        make_element: Callable[[], Domain],
        evaluate: Evaluate,
        handle: Handle,
    ) -> None:
        super().__init__(description)
        self._types, self._make_element, self._evaluate, self._handle = types, make_element, evaluate, handle
        kinds = [each.kind for each in types]
        self.kind = "SET" if "SET" in kinds else kinds[0]
        self.cls = AGGREGATES[self.kind]
        self.unique = self.kind == "SET" or any(each.unique for each in types)
        self.sparse = all(each.optional for each in types)
        self.constant_bounds = self._bounds(lambda bound: bound if isinstance(bound, int) else None)
        """The bounds that are plain numbers. Assignment checks these; validation checks them all."""
        self._varies = any(not isinstance(b, int | None) for each in types for b in (each.lower, each.upper))

    @cached_property
    def element(self) -> Domain:
        return self._make_element()

    def bounds(self, holder: Any) -> tuple[int | None, int | None]:
        return (
            self._bounds(lambda bound: self._evaluate(bound, holder))
            if self._varies
            else self.constant_bounds
        )

    def admit_element(self, value: Any) -> Any:
        if value is None and not self.sparse:
            raise TypeMismatchError(codes.MISSING_VALUE(f"expected {self.element.description}, found None"))
        return None if value is None else self.element.admit(value)

    def describe(self, element: Any) -> str:
        return describe_found(element)

    def new_element(self, holder: Any) -> Any:
        return (
            self.element.empty(holder)
            if isinstance(self.element, AggregateDomain)
            else super().new_element(holder)
        )

    def empty(self, holder: Any) -> Aggregate[Any]:
        """A value to be filled. An array has all its places, unset."""
        lower, upper = self.bounds(holder)
        size = upper - lower + 1 if self.kind == "ARRAY" and lower is not None and upper is not None else 0
        return self.cls._of(self, [None] * size)

    def _quick_check(self) -> Check:
        fewest, most = self._sizes(self.constant_bounds)
        if not all(0 <= (size or 0) <= sys.maxsize for size in (fewest, most)):
            return Check("aggregate", self, fewest=1, most=0)  # Impossible bounds: never passes.
        return Check("aggregate", self, fewest=fewest or 0, most=-1 if most is None else most)

    def admit(self, value: Any) -> Any:
        if type(value) not in (list, tuple):
            if is_numpy(value) and hasattr(value, "mask"):
                return self._admit_masked(from_numpy(value))
            value = as_elements(value)
            if not isinstance(value, Iterable) or isinstance(
                value, str | bytes | bytearray | Binary | Mapping
            ):
                raise self.refusal(value)
            if isinstance(value, AbstractSet) and self.cls.ordered:
                code = codes.ARRAY_EXPECTED if self.kind == "ARRAY" else codes.LIST_EXPECTED
                raise TypeMismatchError(code(f"expected {self.description}, found a set, which has no order"))
        elements = list(value)
        if (taken := self.quick.admit(elements)) is not None:
            return taken
        if not self.element.all_admissible(elements):
            for position, element in enumerate(elements):
                try:
                    elements[position] = self.admit_element(element)
                except TypeMismatchError as error:
                    message = f"at [{position}] of {self.description}: {error.diagnostic.message}"
                    raise type(error)(replace(error.diagnostic, message=message)) from None
        faults: Faults = []
        self._check_whole(elements, self.constant_bounds, faults)
        if faults:
            raise InvalidValueError(faults[0][0](faults[0][1]))
        return self.cls._of(self, elements)

    def _admit_masked(self, elements: Any) -> Any:
        try:
            return self.admit(elements)
        except TypeMismatchError as error:
            if error.code != codes.MISSING_VALUE.name:
                raise
            message = f"{error.diagnostic.message}; only an ARRAY OF OPTIONAL takes a masked element"
            raise InvalidValueError(replace(error.diagnostic, message=message)) from None

    def decode(self, parameter: Any, reading: Reading) -> Any:
        if type(parameter) is not list:
            return self.keep(parameter, reading)
        element = self.element
        if element.all_fit(parameter):
            return self.cls._of(self, parameter)
        if DERIVED in parameter:
            reading.faults.append((codes.MISPLACED_STAR, "`*` cannot be an element; it is read as unset"))
        elif not self.sparse and None in parameter:
            reading.faults.append(self._unset_element())
        unset = (None, DERIVED)
        return self.cls._of(
            self, [None if each in unset else element.decode(each, reading) for each in parameter]
        )

    def encode(self, value: Any) -> Any:
        if not isinstance(value, list):
            return as_parameter(value)
        return [None if each is None else self.element.encode(each) for each in value]

    def holds(self, value: Any) -> bool:
        return isinstance(value, Aggregate)

    def check(self, value: Any, holder: Any, faults: Faults) -> None:
        if not isinstance(value, Aggregate):
            super().check(value, holder, faults)
            return
        if not self.element.all_fit(value):
            for element in value:
                if element is not None:
                    self.element.check(element, holder, faults)
            if not self.sparse and None in value:
                faults.append(self._unset_element())
        self._check_whole(value, self.bounds(holder), faults)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._handle.__reduce__()

    def _unset_element(self) -> tuple[Code, str]:
        return codes.MISSING_VALUE, f"an element of {self.description} is unset"

    def _bounds(self, value_of: Callable[[Any], int | None]) -> tuple[int | None, int | None]:
        lowers = [bound for each in self._types if (bound := value_of(each.lower)) is not None]
        uppers = [bound for each in self._types if (bound := value_of(each.upper)) is not None]
        return max(lowers, default=None), min(uppers, default=None)

    def _sizes(self, bounds: tuple[int | None, int | None]) -> tuple[int | None, int | None]:
        """The fewest and the most elements. An array's bounds are its indices."""
        fewest, most = bounds
        if self.kind == "ARRAY":
            fewest = most = None if fewest is None or most is None else most - fewest + 1
        return fewest, most

    def _check_whole(
        self, elements: list[Any], bounds: tuple[int | None, int | None], faults: Faults
    ) -> None:
        fewest, most = self._sizes(bounds)
        size = len(elements)
        if size < (fewest or 0) or (most is not None and size > most):
            found = f"{size} element{'s' * (size != 1)}"
            faults.append(
                (codes.AGGREGATE_BOUNDS, f"expected {self.description}, found {found}: {describe(elements)}")
            )
        if self.unique and size > 1:
            keys = (
                elements
                if self.element.sure.issuperset(map(type, elements))
                else list(map(identity, elements))
            )
            if len(set(keys)) < size:
                counts = Counter(keys)
                twice = [
                    each
                    for each, key in zip(elements, keys, strict=True)
                    if counts[key] > 1 and each is not None
                ]
                if twice:
                    faults.append(
                        (codes.DUPLICATE_ELEMENT, f"{self.description} has {describe(twice[0])} twice")
                    )
