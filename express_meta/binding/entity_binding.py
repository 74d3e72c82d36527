"""`Binding`: the fields, names and registry that the instances of one entity class share."""

from functools import cached_property
from typing import Any, NamedTuple

from express_meta import hooks
from express_meta.binding.domains.domain import Domain
from express_meta.binding.domains.factory import Domains
from express_meta.binding.handles import Handle, restore_class
from express_meta.binding.matching.patterns import pattern_names
from express_meta.binding.names import by_python_name, python_name
from express_meta.binding.protocols import RegistryParts
from express_meta.diagnostics import Code, TypeMismatchError, did_you_mean
from express_meta.diagnostics import value_codes as codes
from express_meta.dictionary import Attribute, Entity, Layout
from express_meta.dictionary.entry import lazy

_HINTS_KEPT = 256


class Field(NamedTuple):
    """One stored attribute of a class, and its domain. `name` is "entity.name" if the bare name is taken."""

    name: str
    domain: Domain
    derived: bool
    optional: bool


class Binding:
    """What the instances of one class share. `unknown` are their keywords that the schema lacks."""

    def __init__(self, registry: RegistryParts, layout: Layout, unknown: tuple[str, ...]) -> None:
        self.registry: Any = registry
        """The `Registry`. That class is defined above this one, so its type cannot be named here."""
        self.layout, self.unknown, self.dictionary = layout, unknown, registry.dictionary
        self.domains: Domains = registry._domains
        self._hints: dict[str, str] = {}
        self.constructor: Any = None
        """The accelerator's constructor for this class, set when the first instance is made."""
        self.inverses: dict[Attribute, tuple[Entity, Attribute, Any, bool]] = {}
        """What the accelerator's `InverseReader` needs, for each inverse attribute that has been read."""
        self.array_plans: dict[str, Any] = {}
        """What `meta(x).array` has worked out, by the name that it was given."""
        self.name = "&".join(filter(None, (layout.name, *map(str.lower, unknown))))

    @cached_property
    def fields(self) -> tuple[Field, ...]:
        name_of, domain_of = self.layout.name_of, self.domains.of_slot
        return tuple(
            Field(name_of(slot.attribute), domain_of(slot.declarations), slot.derived, slot.optional)
            for slot in self.layout.slots
        )

    @cached_property
    def settable(self) -> tuple[int, ...]:
        return tuple(position for position, slot in enumerate(self.layout.slots) if not slot.derived)

    @cached_property
    def keywords(self) -> dict[str, int]:
        """The positions that the constructor's keywords stand for."""
        spellings = by_python_name(self.layout.spellings.items())
        named = ((name, self.layout.positions.get(each)) for name, each in spellings.items())
        return {name: at for name, at in named if at is not None and at in self.settable} | self.parameters

    @cached_property
    def parameters(self) -> dict[str, int]:
        """One keyword for each position that can be given. A hidden attribute's is `entity__name`."""
        return by_python_name((self.fields[at].name.replace(".", "__"), at) for at in self.settable)

    @cached_property
    def pattern_names(self) -> tuple[str, ...]:
        return pattern_names(self.layout)

    def hint(self, name: str) -> str:
        """A "did you mean" for an unknown attribute. It is cached, since programs call `hasattr` in loops."""
        if (hint := self._hints.get(name)) is None:
            if len(self._hints) > _HINTS_KEPT:
                self._hints.clear()
            hint = self._hints[name] = did_you_mean(name, map(python_name, self.layout.spellings))
        return hint

    @cached_property
    def entity_names(self) -> frozenset[str]:
        return frozenset(map(str.lower, (*(entity.name for entity in self.layout.entities), *self.unknown)))

    @cached_property
    def illegality(self) -> tuple[Code, str] | None:
        """Why the schema forbids this combination of entities. None if it is legal or partly unknown."""
        reason = None if self.unknown else self.dictionary.illegality(self.layout.leaves)
        if reason is None:
            return None
        if not self.layout.external and self.layout.leaves[0].abstract:
            return codes.ABSTRACT_ENTITY, reason
        return codes.ILLEGAL_COMBINATION, f"{self.name or 'nothing'} is no legal combination: {reason}"

    def refuse_if_illegal(self) -> None:
        if self.unknown:
            raise TypeMismatchError(codes.UNKNOWN_ENTITY(f"the schema lacks {self.unknown[0]}"))
        if self.illegality:
            code, message = self.illegality
            raise TypeMismatchError(code(message))

    @lazy
    def handle(self) -> Handle:
        keys = tuple(entity.key for entity in self.layout.leaves)
        return Handle(restore_class, self.registry, keys, self.unknown)

    @lazy
    def pydantic_model(self) -> Any:
        return hooks.PYDANTIC_MODEL(self)
