"""The domains whose values say what they are: entities, selects and generic types."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from express_meta.binding.classes import class_name
from express_meta.binding.display import describe_found, shortened
from express_meta.binding.domains.domain import Domain, Faults, Reading, as_parameter
from express_meta.binding.domains.simple import NumberDomain, fits
from express_meta.binding.instance import Instance
from express_meta.diagnostics import Code, TypeMismatchError
from express_meta.diagnostics import value_codes as codes
from express_meta.dictionary import (
    AggregateType,
    DataType,
    DefinedType,
    Entity,
    EnumerationType,
    NamedType,
    SelectType,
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

if TYPE_CHECKING:
    from express_meta.binding.domains.factory import Domains


class EntityDomain(Domain):
    """The instances of any of `entities`; of any entity at all if that is None."""

    code = codes.ENTITY_EXPECTED

    def __init__(self, description: str, entities: Iterable[Entity] | None) -> None:
        super().__init__(description)
        self.entities = None if entities is None else frozenset(entities)

    def accepts(self, cls: type[Instance]) -> bool:
        if self.entities is None or not self.entities.isdisjoint(cls._layout.members):
            self.sure.add(cls)
        return cls in self.sure

    def tolerates(self, cls: type[Instance]) -> bool:
        """An entity that the schema lacks may be a subtype of anything, and is reported once, by itself."""
        return self.accepts(cls) or (bool(cls._binding.unknown) and self.entities != frozenset())

    def admit(self, value: Any) -> Any:
        if not self.holds(value):
            raise self.refusal(value)
        return value

    def decode(self, parameter: Any, reading: Reading) -> Any:
        if type(parameter) is Reference and self.holds(value := reading.resolve(parameter)):
            return value
        return self.keep(parameter, reading)

    def holds(self, value: Any) -> bool:
        return type(value) in self.sure or (isinstance(value, Instance) and self.tolerates(type(value)))

    def mismatch(self, value: Any, found: str) -> tuple[Code, str]:
        code, message = super().mismatch(value, found)
        if not isinstance(value, Instance):
            return code, message
        namesakes = {entity.key for entity in self.entities or ()} & {
            each.key for each in value._layout.members
        }
        return codes.INAPPROPRIATE_ENTITY, message + ", from another registry" * bool(namesakes)


class Choices:
    """What a type can be when it stands in a select, with the keywords that wrap each choice."""

    def __init__(self, root: DataType) -> None:
        self.entities: list[Entity] = []
        self.wrappers: dict[NamedType, tuple[str, ...]] = {}
        self.renamed: dict[str, NamedType] = {}
        fundamental = root.fundamental
        pending: list[tuple[Any, tuple[str, ...]]] = [
            (fundamental if isinstance(fundamental, SelectType) else root, ())
        ]
        seen = set()
        for member, outer in pending:
            if member in seen:
                continue
            seen.add(member)
            fundamental, keyword = member.fundamental, member.name.upper()
            if isinstance(fundamental, Entity):
                self.entities.append(fundamental)
            elif not isinstance(fundamental, SelectType):
                self.wrappers[member] = (*outer, keyword)
            else:
                # A select listed directly adds no wrapper; a defined type that renames one does.
                self.renamed[keyword] = member
                wrappers = outer if member is fundamental else (*outer, keyword)
                pending.extend((each, wrappers) for each in fundamental.members)


class Branching:
    """A domain whose values may be wrapped in the name of their type."""

    _domains: Domains
    _keywords: dict[str, NamedType]

    @property
    def branches(self) -> list[NamedType]:
        """The defined types and enumerations that it lists."""
        return list(self._keywords.values())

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

    def __init__(self, domains: Domains, description: str, allowed: DataType, original: DataType) -> None:
        self._domains, self._choices = domains, Choices(allowed)
        self._original = self._choices if original is allowed else Choices(original)
        self._keywords = {named.name.upper(): named for named in self._choices.wrappers}
        super().__init__(description, self._choices.entities)

    def allows(self, named: DataType | None) -> bool:
        """A type that is defined as one of the choices is one of them."""
        while named is not None and named not in self._choices.wrappers:
            named = named.underlying if isinstance(named, DefinedType) else None
        return named is not None

    def admit(self, value: Any) -> Any:
        if isinstance(value, Instance):
            return super().admit(value)
        if isinstance(value, DefinedValue | Enumeration) and self.holds(value):
            candidates = [value._type]  # type: ignore[union-attr]
        elif isinstance(value, DefinedValue):
            candidates = []
        elif len(self.branches) == 1:
            candidates = self.branches
        else:
            value = list(value) if isinstance(value, Iterator) else value
            candidates = [named for named in self.branches if fits(self.domain_of(named), value)]
        if len(candidates) > 1:
            names = [class_name(named.name) for named in candidates]
            listed = ", ".join(names[:4]) + ", ..." * (len(names) > 4)
            message = f"{describe_found(value)} fits several types of {self.description} ({listed})"
            raise TypeMismatchError(self.code(f"{message}; say which, as in {names[0]}(...)"))
        if not candidates:
            raise self.refusal(value)
        return self.class_of(candidates[0])._wrap(self.domain_of(candidates[0]).admit(value))

    def decode(self, parameter: Any, reading: Reading) -> Any:
        if type(parameter) is Reference:
            return super().decode(parameter, reading)
        if type(parameter) is not TypedParameter:
            return self._inferred(parameter, reading)
        keyword = reading.long_names.get(parameter.keyword, parameter.keyword)
        if keyword in self._original.renamed and isinstance(parameter.value, TypedParameter | Reference):
            return self.decode(parameter.value, reading)
        named = self.branch(keyword)
        if named is None or parameter.value is None:
            return self.keep(parameter, reading)
        if not self.allows(named):
            reading.faults.append(self.mismatch(parameter, shortened(spell(parameter))))
        value = self.domain_of(named).decode(parameter.value, reading)
        if self.domain_of(named).holds(value):
            return self.class_of(named)._wrap(value)
        return reading.as_found(parameter)

    def keep(self, parameter: Any, reading: Reading) -> Any:
        if not isinstance(parameter, TypedParameter) or isinstance(parameter.value, Reference):
            return super().keep(parameter, reading)
        reading.faults.append(self.mismatch(parameter, shortened(spell(parameter))))
        return reading.as_found(parameter)

    def _inferred(self, parameter: Any, reading: Reading) -> Any:
        """A value without its type's name gets the type only if no other fits as well."""
        fitting: dict[bool, list[tuple[NamedType, Any]]] = {}
        for named in self.branches:
            trial, domain = Reading(reading.resolve, reading.long_names), self.domain_of(named)
            value = domain.decode(parameter, trial)
            if domain.holds(value) and all(code.severity == "warning" for code, _ in trial.faults):
                fitting.setdefault(bool(trial.faults), []).append((named, value))
        if not fitting:
            return self.keep(parameter, reading)
        (named, value), *rivals = fitting[min(fitting)]
        verdict = "several fit, so it stays untyped" if rivals else f"only {named.name} fits"
        message = f"expected a type name round {shortened(spell(parameter))}; {verdict}"
        reading.faults.append((codes.UNTYPED_SELECT, message))
        return reading.as_found(parameter) if rivals else self.class_of(named)._wrap(value)

    def encode(self, value: Any) -> Any:
        if not isinstance(value, DefinedValue | Enumeration):
            return as_parameter(value)
        named = value._type  # type: ignore[union-attr]
        parameter = self.domain_of(named).encode(value)
        for keyword in reversed(self._original.wrappers.get(named) or (named.name.upper(),)):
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

    def __init__(self, domains: Domains, description: str) -> None:
        super().__init__(description)
        self._domains, self._keywords, self._numbers = domains, {}, NumberDomain(description)

    def admit(self, value: Any) -> Any:
        if isinstance(value, DefinedValue):
            return type(value)(value)  # type: ignore[call-arg]
        if isinstance(value, list | tuple):
            return List._of(ANY_SHAPE, [each if each is None else self.admit(each) for each in value])
        if isinstance(value, Instance | str | bool | Binary) or value is UNKNOWN:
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
            return TypedParameter(named.name.upper(), self._domains.of_type(named).encode(value))
        return [self.encode(each) for each in value] if isinstance(value, list) else as_parameter(value)

    def holds(self, value: Any) -> bool:
        return not isinstance(value, Reference)
