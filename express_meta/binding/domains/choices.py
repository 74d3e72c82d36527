"""The domains whose values say what they are: entities, selects and generic types."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any, Protocol

from express_meta.binding.display import describe_found, shortened
from express_meta.binding.domains.domain import Domain, Faults, Reading, as_parameter
from express_meta.binding.domains.quick import Check
from express_meta.binding.domains.simple import NumberDomain
from express_meta.binding.domains.wrappers import Choices, keyword_of
from express_meta.binding.storage import Storage
from express_meta.diagnostics import Code, TypeMismatchError
from express_meta.diagnostics import value_codes as codes
from express_meta.dictionary import (
    AggregateType,
    DataType,
    Dictionary,
    Entity,
    EnumerationType,
    NamedType,
    SimpleType,
)
from express_meta.part21.spelling import spell
from express_meta.values import (
    ANY_SHAPE,
    UNKNOWN,
    Binary,
    DefinedValue,
    Enumeration,
    EnumerationItem,
    List,
    Reference,
    TypedParameter,
)
from express_meta.values.numpy_values import from_numpy


class DomainSource(Protocol):
    """Gives the domains and classes of the types that a select or a generic type may hold."""

    dictionary: Dictionary

    def of_type(self, type: DataType) -> Domain: ...

    def class_of(self, named: NamedType) -> Any: ...


class EntityDomain(Domain):
    """The instances of any of `entities`; of any entity at all if that is None."""

    code = codes.ENTITY_EXPECTED

    def __init__(self, description: str, entities: Iterable[Entity] | None) -> None:
        super().__init__(description)
        self.entities = None if entities is None else frozenset(entities)

    def accepts(self, cls: type[Storage]) -> bool:
        if self.entities is None or not self.entities.isdisjoint(cls._layout.members):
            self.sure.add(cls)
        return cls in self.sure

    def tolerates(self, cls: type[Storage]) -> bool:
        """Accept an instance of an unknown entity: it may be a subtype of anything, and is reported once."""
        return self.accepts(cls) or (bool(cls._binding.unknown) and self.entities != frozenset())

    def _quick_check(self) -> Check:
        return Check("choice", self)

    def admit(self, value: Any) -> Any:
        if not self.holds(value):
            raise self.refusal(value)
        return value

    def decode(self, parameter: Any, reading: Reading) -> Any:
        if type(parameter) is Reference and self.holds(value := reading.resolve(parameter)):
            return value
        return self.keep(parameter, reading)

    def holds(self, value: Any) -> bool:
        return type(value) in self.sure or (isinstance(value, Storage) and self.tolerates(type(value)))

    def mismatch(self, value: Any, found: str) -> tuple[Code, str]:
        code, message = super().mismatch(value, found)
        if not isinstance(value, Storage):
            return code, message
        namesakes = {entity.key for entity in self.entities or ()} & {
            each.key for each in value._layout.members
        }
        return codes.INAPPROPRIATE_ENTITY, message + ", from another registry" * bool(namesakes)


class Branching:
    """A domain whose values may be wrapped in the name of their type."""

    _domains: DomainSource
    _keywords: dict[str, NamedType]

    @property
    def branches(self) -> list[NamedType]:
        """The defined types and enumerations that it lists."""
        return []

    def branch(self, name: str) -> NamedType | None:
        """The type that a keyword names, if it is one that can wrap a value."""
        named = self._keywords.get(name.upper()) or self._domains.dictionary.types.get(name)
        wraps = named and isinstance(named.fundamental, SimpleType | AggregateType | EnumerationType)
        return named if wraps else None

    def domain_of(self, named: NamedType) -> Domain:
        return self._domains.of_type(named)

    def class_of(self, named: NamedType) -> Any:
        return self._domains.class_of(named)


class SelectDomain(EntityDomain, Branching):
    """A select, or one narrowed to `allowed`. Values are encoded as the `original` has them."""

    code = codes.SELECT_EXPECTED

    def __init__(
        self, domains: DomainSource, description: str, allowed: DataType, original: DataType
    ) -> None:
        self._domains, self._choices = domains, Choices(domains.dictionary, allowed)
        self._original = self._choices if original is allowed else Choices(domains.dictionary, original)
        self.wrappers = {
            named: self._original.wrappers[listed] if (listed := self._original.nearest(named)) else wrappers
            for named, wrappers in self._choices.wrappers.items()
        }
        self._keywords = {wrappers[-1]: named for named, wrappers in self.wrappers.items()}
        self._detours: dict[tuple[NamedType, tuple[str, ...]], Any] = {}
        super().__init__(description, self._choices.entities)

    @property
    def branches(self) -> list[NamedType]:
        return list(self.wrappers)

    def allows(self, named: DataType | None) -> bool:
        """Whether `named` is one of the select's types, or is defined in terms of one."""
        return self._choices.nearest(named) is not None

    def _quick_check(self) -> Check:
        return Check("choice", self, branch=self._quick_branch)

    def _quick_branch(self, cls: type) -> Check | None:
        """The fast check for values of `cls`, or None unless `cls` is exactly one of the select's types."""
        named = getattr(cls, "_type", None) if issubclass(cls, DefinedValue | Enumeration) else None
        return self.domain_of(named).quick if named in self.wrappers and self.class_of(named) is cls else None

    def admit(self, value: Any) -> Any:
        """Convert an assigned value. One whose type is built on a listed type gets that type, as Part 21
        needs.
        """
        if isinstance(value, Storage):
            return super().admit(value)
        if isinstance(value, DefinedValue | Enumeration):
            if listed := self._choices.nearest(getattr(value, "_type", None)):
                return self._wrapped(listed, value)
            if isinstance(value, DefinedValue):
                raise self.refusal(value)
        value = from_numpy(value)
        if len(self.wrappers) == 1:
            return self._wrapped(self.branches[0], value)
        value, fitting = list(value) if isinstance(value, Iterator) else value, []
        for named in self.wrappers:
            with suppress(TypeMismatchError):
                fitting.append(self._wrapped(named, value))
        if len(fitting) > 1:
            names = [type(each).__name__ for each in fitting]
            listing = ", ".join(names[:4]) + ", ..." * (len(names) > 4)
            message = f"{describe_found(value)} fits several types of {self.description} ({listing})"
            raise TypeMismatchError(self.code(f"{message}; say which, as in {names[0]}(...)"))
        if not fitting:
            raise self.refusal(value)
        return fitting[0]

    def _wrapped(self, named: NamedType, value: Any) -> Any:
        return self.class_of(named)._wrap(self.domain_of(named).admit(value))

    def decode(self, parameter: Any, reading: Reading, outer: tuple[str, ...] = ()) -> Any:
        if type(parameter) is Reference:
            return super().decode(parameter, reading)
        if type(parameter) is not TypedParameter:
            return self._inferred(parameter, reading)
        keyword = reading.long_names.get(parameter.keyword, parameter.keyword)
        if keyword in self._original.selects and isinstance(parameter.value, TypedParameter | Reference):
            return self.decode(parameter.value, reading, (*outer, keyword))
        named = self.branch(keyword)
        if named is None or parameter.value is None:
            return self.keep(parameter, reading)
        usual = self.wrappers.get(named, (keyword,))
        if not self.allows(named):
            reading.faults.append(self.mismatch(parameter, shortened(spell(parameter))))
        elif len(usual) > 1 and not outer:
            reading.faults.append((codes.UNTYPED_SELECT, f"expected {usual[0]}(...) round {keyword}(...)"))
        value = self.domain_of(named).decode(parameter.value, reading)
        if not self.domain_of(named).holds(value):
            return reading.as_found(parameter)
        if outer and outer != usual[:-1] and not isinstance(value, Enumeration):
            return self._detour(named, (*outer, usual[-1]))._wrap(value)
        return self.class_of(named)._wrap(value)

    def _detour(self, named: NamedType, wrappers: tuple[str, ...]) -> Any:
        """A subclass that remembers unusual nested type names from a file, so that they are written back."""
        if (named, wrappers) not in self._detours:
            cls = self.class_of(named)
            namespace = {"__slots__": (), "__module__": cls.__module__, "_wrappers": wrappers}
            self._detours.setdefault((named, wrappers), type(cls)(cls.__name__, (cls,), namespace))
        return self._detours[named, wrappers]

    def keep(self, parameter: Any, reading: Reading) -> Any:
        if not isinstance(parameter, TypedParameter) or isinstance(parameter.value, Reference):
            return super().keep(parameter, reading)
        reading.faults.append(self.mismatch(parameter, shortened(spell(parameter))))
        return reading.as_found(parameter)

    def _inferred(self, parameter: Any, reading: Reading) -> Any:
        """Decode a value that lacks its type's name. It gets a type only if that is the single best fit."""
        if reading.guessing and isinstance(parameter, list):  # Nested trials take exponential time.
            return self.keep(parameter, reading)
        exact: list[tuple[NamedType, Any]] = []
        coerced: list[tuple[NamedType, Any]] = []
        for named in self.wrappers:
            trial, domain = reading.trial(), self.domain_of(named)
            value = domain.decode(parameter, trial)
            if domain.holds(value) and all(code.severity == "warning" for code, _ in trial.faults):
                (coerced if trial.faults else exact).append((named, value))
        if not exact and not coerced:
            return self.keep(parameter, reading)
        (named, value), *rivals = exact or coerced
        verdict = "several fit, so it stays untyped" if rivals else f"only {named.name} fits"
        message = f"expected a type name round {shortened(spell(parameter))}; {verdict}"
        reading.faults.append((codes.UNTYPED_SELECT, message))
        return reading.as_found(parameter) if rivals else self.class_of(named)._wrap(value)

    def encode(self, value: Any) -> Any:
        if not isinstance(value, DefinedValue | Enumeration):
            return as_parameter(value)
        named = value._type  # type: ignore[union-attr]
        parameter = self.domain_of(named).encode(value)
        wrappers = getattr(value, "_wrappers", None) or self.wrappers.get(named)
        for keyword in reversed(wrappers or (keyword_of(self._domains.dictionary, named),)):
            parameter = TypedParameter(keyword, parameter)
        return parameter

    def holds(self, value: Any) -> bool:
        if isinstance(value, DefinedValue | Enumeration):
            return self.allows(getattr(value, "_type", None))
        return super().holds(value)

    def check(self, value: Any, holder: Any, faults: Faults) -> None:
        if isinstance(value, DefinedValue) and self.holds(value):
            self.domain_of(value._type).check(value, holder, faults)  # type: ignore[attr-defined]
        elif isinstance(value, TypedParameter) and self.allows(named := self.branch(value.keyword)) and named:
            faults.append(self.domain_of(named).mismatch(value.value, describe_found(value.value)))
        else:
            super().check(value, holder, faults)


class GenericDomain(Domain, Branching):
    """GENERIC, or a type that the schema fails to declare: any value that Part 21 can hold."""

    def __init__(self, domains: DomainSource, description: str) -> None:
        super().__init__(description)
        self._domains, self._keywords, self._numbers = domains, {}, NumberDomain(description)

    def admit(self, value: Any) -> Any:
        value = from_numpy(value)
        if isinstance(value, DefinedValue):
            return type(value)(value)  # type: ignore[call-arg]
        if isinstance(value, list | tuple):
            return List._of(ANY_SHAPE, [each if each is None else self.admit(each) for each in value])
        if isinstance(value, Storage | str | bool | Binary) or value is UNKNOWN:
            return value
        return self._numbers.admit(value)

    def decode(self, parameter: Any, reading: Reading) -> Any:
        named = self.branch(parameter.keyword) if isinstance(parameter, TypedParameter) else None
        if named:
            return SelectDomain(self._domains, self.description, named, named).decode(parameter, reading)
        if isinstance(parameter, list):
            return List._of(ANY_SHAPE, [self.decode(element, reading) for element in parameter])
        value = reading.as_found(parameter)
        return (
            {"T": True, "F": False, "U": UNKNOWN}.get(value, value)
            if type(value) is EnumerationItem
            else value
        )

    def encode(self, value: Any) -> Any:
        if isinstance(value, DefinedValue | Enumeration):
            named = value._type  # type: ignore[union-attr]
            return TypedParameter(
                keyword_of(self._domains.dictionary, named), self.domain_of(named).encode(value)
            )
        return [self.encode(each) for each in value] if isinstance(value, list) else as_parameter(value)

    def holds(self, value: Any) -> bool:
        return not isinstance(value, Reference)
