"""Writes the text of a schema's `.pyi`."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from express_meta.binding.names import python_name
from express_meta.binding.registry import Registry
from express_meta.dictionary import (
    Entity,
    EnumerationType,
    NamedType,
    SelectType,
    SimpleType,
)
from express_meta.interop.annotations import Annotations, has_values
from express_meta.interop.modules import class_names

_HEAD = """\
# An EXPRESS subtype may narrow or derive what it inherits, which Python's rules for overriding forbid.
# mypy: disable-error-code="override, misc"
# pyright: reportIncompatibleMethodOverride=false, reportIncompatibleVariableOverride=false
# pyright: reportUnusedImport=false
# ruff: noqa

import builtins as _builtins
from collections.abc import Iterable as _Iterable
from typing import Any as _Any
from typing import Never as _Never
from typing import Self as _Self
from typing import TypeAlias as _TypeAlias

from express_meta import Array as _Array
from express_meta import Bag as _Bag
from express_meta import Binary as _Binary
from express_meta import Instance as _Instance
from express_meta import List as _List
from express_meta import Registry as _Registry
from express_meta import Set as _Set
from express_meta.values import DefinedLogical as _DefinedLogical
from express_meta.values import Enumeration as _Enumeration
from express_meta.values import Unknown as _Unknown

registry: _Registry
"""
_WORD = re.compile(r"\w+")


class Member(NamedTuple):
    """An attribute as a type checker sees it. One that takes nothing is read-only."""

    gives: str
    takes: str | None
    doc: str


def stub_text(registry: Registry) -> str:
    return "\n".join((_HEAD, *_Stub(registry).blocks()))


class _Stub:
    def __init__(self, registry: Registry) -> None:
        self._registry = registry
        self._public = class_names(registry)
        self._annotations = Annotations((*registry.types.values(), *registry.entities.values()), self._public)
        self._names = self._annotations.names
        self._hidden: set[str] = set()
        self._members = cache(self._members_of)

    def blocks(self) -> Iterator[str]:
        for named in sorted(self._registry.types.values(), key=_depth):
            yield "".join(f"{line}\n" for line in self._type(named))
        for entity in sorted(self._registry.entities.values(), key=lambda each: each.depth):
            yield "".join(f"{line}\n" for line in self._entity(entity))
        for name, declaration in self._public.items():
            if name != self._names[declaration]:
                yield f"{name} = {self._names[declaration]}\n"
        for name in sorted(self._hidden):
            yield f"_global_{name}: _TypeAlias = {name}\n"

    def _type(self, named: NamedType) -> Iterator[str]:
        name, fundamental, annotations = self._names[named], named.fundamental, self._annotations
        if isinstance(named, SelectType):
            yield f"{name}: _TypeAlias = {annotations.choices(named)}"
            if plain := dict.fromkeys(map(annotations.assigned, annotations.plain_choices(named))):
                yield f"{annotations.wider_name(named)}: _TypeAlias = {' | '.join((name, *plain))}"
        elif not has_values(named):
            yield f"{name}: _TypeAlias = {annotations.read(named)}"
        elif isinstance(fundamental, EnumerationType):
            yield f"class {name}(_Enumeration):"
            yield f"    {f'ENUMERATION {named.name}'!r}"
            yield from (f"    {item.upper()} = {item!r}" for item in fundamental.items)
        else:
            base, takes = self._base(named), annotations.assigned(named)
            yield f"class {name}({base}):"
            yield f"    {f'TYPE {named.name} = {named.definition}'!r}"
            if isinstance(fundamental, SimpleType) and annotations.read(named) in ("int", "float", "str"):
                yield f"    def __new__(cls, value: {takes}) -> _Self: ..."
            else:
                yield f"    def __init__(self, value: {takes}) -> None: ..."

    def _base(self, named: NamedType) -> str:
        if isinstance(named.referent, NamedType):
            return self._names[named.referent]
        plain = self._annotations.read(named)
        return "_DefinedLogical" if plain.startswith("bool") else plain

    def _entity(self, entity: Entity) -> Iterator[str]:
        # As in the classes themselves: with every ancestor listed by rank, the MRO always exists.
        ancestors = entity.lineage[:-1] if len(entity.supertypes) > 1 else entity.supertypes
        bases = [self._names[each] for each in sorted(ancestors, key=lambda each: (-each.depth, each.key))]
        yield f"class {self._names[entity]}({', '.join(bases) or '_Instance'}):"
        yield f"    {'ABSTRACT ' * entity.abstract + f'ENTITY {entity.name}'!r}"
        own = {
            name: member
            for name, member in self._members(entity).items()
            if {self._members(above).get(name) for above in entity.supertypes} - {None} != {member}
        }

        def spelled(annotation: str) -> str:
            return _WORD.sub(lambda word: self._outer(word[0]) if word[0] in own else word[0], annotation)

        parameters = [
            f"{name}: {spelled(takes)} = ..." if takes else name for name, takes in self._parameters(entity)
        ]
        if entity.abstract:
            parameters = ["abstract_entity: _Never"]
        yield f"    def __init__({', '.join(('self', '/', *parameters))}) -> None: ..."
        patterns = dict(self._patterns(entity))
        yield f"    __match_args__ = {tuple(patterns)!r}"
        yield from (f"    {name}: {spelled(gives)}" for name, gives in patterns.items() if name[0] == "_")
        for name, (gives, takes, doc) in own.items():
            yield f"    @{spelled('property')}"
            yield f"    def {name}(self) -> {spelled(gives)}:"
            yield f"        {doc!r}"
            if takes:
                yield f"    @{name}.setter"
                yield f"    def {name}(self, value: {spelled(takes)}) -> None: ..."

    def _outer(self, name: str) -> str:
        """How a class's body can reach a builtin or a class that one of its attributes hides."""
        if name.islower():
            return f"_builtins.{name}"
        self._hidden.add(name)
        return f"_global_{name}"

    def _members_of(self, entity: Entity) -> dict[str, Member]:
        layout, members = self._registry.dictionary.layout([entity]), {}
        for name, original in reversed(layout.spellings.items()):
            attribute = layout.narrowest[original]
            explicit = attribute.kind == "explicit"
            optional = explicit and layout.slots[layout.positions[original]].optional
            unset, kind = " | None" * optional, "" if explicit else f" ({attribute.kind})"
            members[python_name(name)] = Member(
                self._annotations.read(attribute.type) + unset,
                self._annotations.assigned(attribute.type) + unset if explicit else None,
                f"{attribute.qualified_name} : {'OPTIONAL ' * optional}{attribute.type.description}{kind}",
            )
        return members

    def _patterns(self, entity: Entity) -> Iterator[tuple[str, str]]:
        """The name and type of each positional pattern. A hidden attribute gets a name for this alone."""
        layout = self._registry.dictionary.layout([entity])
        for slot in layout.slots:
            if not slot.derived:
                name = python_name(slot.attribute.name)
                if layout.spellings[slot.attribute.name] is not slot.original:
                    name = f"_{slot.attribute.owner.name}_{name}"
                yield name, self._annotations.read(slot.attribute.type) + " | None" * slot.optional

    def _parameters(self, entity: Entity) -> Iterator[tuple[str, str | None]]:
        """The constructor's. An attribute hidden by another of its name can be given by position alone."""
        binding = self._registry[entity.key]._binding
        keywords = dict(binding.keywords)
        takes = {}
        for position in binding.settable:
            slot = binding.layout.slots[position]
            name = python_name(slot.attribute.name)
            takes[position] = self._annotations.assigned(slot.attribute.type) + " | None" * slot.optional
            if keywords.get(name) == position:
                del keywords[name]
            else:
                name = f"_{name}_{position}"
            yield name, takes[position]
        if keywords:
            yield "*", None
            yield from ((name, takes[position]) for name, position in keywords.items())


def _depth(named: NamedType) -> int:
    """The number of defined types under it, by which a class comes after its base."""
    depth = 0
    while isinstance(named.referent, NamedType):
        named, depth = named.referent, depth + 1
    return depth
