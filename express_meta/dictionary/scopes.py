"""Numbers the declarations, and works out what each name means in each schema (ISO 10303-11, 10, 11)."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count

from express_meta.diagnostics import Code, did_you_mean
from express_meta.diagnostics.schema_codes import (
    BAD_INTERFACE,
    DUPLICATE_NAME,
    NAME_CLASH,
    SCHEMA_NOT_FOUND,
    UNDEFINED_NAME,
    WRONG_KIND,
)
from express_meta.dictionary.cycles import cut_cycles
from express_meta.express import declarations as syntax
from express_meta.express.nodes import Name, Node
from express_meta.express.source import Source

TYPES = ("defined type", "enumeration", "select")
DATA_TYPES = ("entity", *TYPES)
_INTERFACEABLE = {"USE": DATA_TYPES, "REFERENCE": (*DATA_TYPES, "constant", "function", "procedure")}
_KINDS: dict[type, str] = {
    syntax.EntityDeclaration: "entity",
    syntax.EnumerationType: "enumeration",
    syntax.SelectType: "select",
    syntax.FunctionDeclaration: "function",
    syntax.ProcedureDeclaration: "procedure",
    syntax.RuleDeclaration: "rule",
    syntax.ConstantDeclaration: "constant",
}
# A suggestion compares a name with all others, and a schema that lacks an interface may need thousands.
MOST_SUGGESTIONS = 50


@dataclass(eq=False)
class SchemaScope:
    """`exported` is what is declared or USEd, which others may interface; `names` adds what is REFERENCEd."""

    index: int
    source: int
    text: str
    node: syntax.SchemaDeclaration
    names: dict[str, int] = field(default_factory=dict)
    exported: dict[str, int] = field(default_factory=dict)
    lost: set[str] = field(default_factory=set)


@dataclass(eq=False)
class Declared:
    """A declaration, where it stands, and the names of those nested in it."""

    index: int
    kind: str
    node: syntax.Declaration
    schema: SchemaScope
    parent: Declared | None
    names: dict[str, int] = field(default_factory=dict)

    @property
    def path(self) -> str:
        return (f"{self.parent.path}." if self.parent else "") + self.node.name.lower()


def with_article(noun: str) -> str:
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"


class Scopes:
    def __init__(
        self, sources: Sequence[Source], trees: Sequence[Sequence[syntax.SchemaDeclaration]]
    ) -> None:
        self.sources = sources
        self.schemas: dict[str, SchemaScope] = {}
        self.declared: list[Declared] = []
        self.constraints: list[tuple[syntax.SubtypeConstraint, SchemaScope, Declared | None]] = []
        self.faults: list[tuple[str, str, int, int]] = []
        self._suggestions = count()
        for source, nodes in enumerate(trees):
            for node in nodes:
                self._add_schema(SchemaScope(len(self.schemas), source, sources[source].text, node))
        self._follow_interfaces()
        for schema in self.schemas.values():
            for interface in schema.node.interfaces:
                self._check_interface(schema, interface)

    def report(self, code: Code, message: str, schema: SchemaScope, node: Node) -> None:
        self.faults.append((code.name, message, schema.source, node.offset))

    def resolve(
        self, name: Name, kinds: Collection[str], schema: SchemaScope, scope: Declared | None
    ) -> int | None:
        """The declaration of one of `kinds` that `name` means. If there is none, that is reported."""
        lower = name.text.lower()
        while scope and lower not in scope.names:
            scope = scope.parent
        index = (scope or schema).names.get(lower)
        if index is not None and self.declared[index].kind in kinds:
            return index
        wanted = "type or entity" if len(kinds) > 1 else next(iter(kinds))
        if index is not None:
            found = with_article(self.declared[index].kind)
            self.report(
                WRONG_KIND, f"expected {with_article(wanted)}, but '{name.text}' is {found}", schema, name
            )
        elif lower not in schema.lost:
            hint = self._hint(name.text, schema.names, kinds)
            self.report(UNDEFINED_NAME, f"no {wanted} is named '{name.text}'{hint}", schema, name)
        return None

    def _hint(self, name: str, names: dict[str, int], kinds: Collection[str]) -> str:
        if next(self._suggestions) >= MOST_SUGGESTIONS:
            return ""
        return did_you_mean(
            name, (each for each, index in names.items() if self.declared[index].kind in kinds)
        )

    def _line(self, schema: SchemaScope, node: Node) -> int:
        return self.sources[schema.source].locate(node.offset)[0]

    def _add_schema(self, schema: SchemaScope) -> None:
        node = schema.node
        first = self.schemas.setdefault(node.name.lower(), schema)
        if first is not schema:
            place = "of an earlier file" if first.source != schema.source else "of this file"
            message = (
                f"schema '{node.name}' is already declared on line {self._line(first, first.node)} {place}"
            )
            self.report(DUPLICATE_NAME, f"{message}; this one is left out", schema, node)
            return
        self._declare((*node.constants, *node.declarations), schema, None)
        schema.exported = dict(schema.names)

    def _declare(
        self, nodes: Sequence[syntax.Declaration], schema: SchemaScope, parent: Declared | None
    ) -> None:
        names = (parent or schema).names
        seen: dict[str, syntax.Declaration] = {}
        # Nothing refers to a rule or a constraint, so where one shares a name the other declaration has it.
        for node in sorted(
            nodes, key=lambda each: isinstance(each, syntax.RuleDeclaration | syntax.SubtypeConstraint)
        ):
            first = seen.setdefault(node.name.lower(), node)
            if first is not node:
                message = f"'{node.name}' is also declared on line {self._line(schema, first)}"
                self.report(DUPLICATE_NAME, message, schema, node)
            if isinstance(node, syntax.SubtypeConstraint):
                self.constraints.append((node, schema, parent))
            elif first is node or (
                isinstance(node, syntax.RuleDeclaration) and type(first) is not type(node)
            ):
                form = node.underlying if isinstance(node, syntax.TypeDeclaration) else node
                declared = Declared(
                    len(self.declared), _KINDS.get(type(form), "defined type"), node, schema, parent
                )
                self.declared.append(declared)
                names.setdefault(node.name.lower(), declared.index)
                if isinstance(node, syntax.Algorithm):
                    self._declare(node.declarations, schema, declared)

    def _follow_interfaces(self) -> None:
        """Interfaces chain and may form cycles, so names are passed on until none is new."""
        schemas = list(self.schemas.values())
        order, _ = cut_cycles(
            {each.index: [other.index for _, other in self._interfaces(each)] for each in schemas}
        )
        known = -1
        while known < (known := sum(len(each.names) + len(each.exported) for each in schemas)):
            for schema in map(schemas.__getitem__, order):
                for interface, other in self._interfaces(schema):
                    for name, index in self._offered(interface, other):
                        if schema.names.setdefault(name, index) == index and interface.keyword == "USE":
                            schema.exported[name] = index

    def _interfaces(self, schema: SchemaScope) -> Iterator[tuple[syntax.Interface, SchemaScope]]:
        """An item that is asked for by name goes before one that comes with a whole schema."""
        for interface in sorted(schema.node.interfaces, key=lambda each: not each.items):
            if other := self.schemas.get(interface.schema.text.lower()):
                yield interface, other

    def _offered(self, interface: syntax.Interface, other: SchemaScope) -> list[tuple[str, int]]:
        if not interface.items:
            kinds = _INTERFACEABLE[interface.keyword]
            return [
                (name, index) for name, index in other.exported.items() if self.declared[index].kind in kinds
            ]
        return [
            ((item.alias or item.name).lower(), other.names[item.name.lower()])
            for item in interface.items
            if item.name.lower() in other.names
        ]

    def _check_interface(self, schema: SchemaScope, interface: syntax.Interface) -> None:
        wanted = interface.schema.text
        other = self.schemas.get(wanted.lower())
        aliases = {(item.alias or item.name).lower() for item in interface.items}
        schema.lost |= aliases - schema.names.keys()
        if other is None:
            message = (
                f"schema '{wanted}' is not at hand; load its file too, put it beside this one or in a "
                "folder of EXPRESS_META_PATH, or run `express-meta schemas add PATH`"
            )
            self.report(SCHEMA_NOT_FOUND, message, schema, interface.schema)
        elif interface.items:
            for item in interface.items:
                self._check_item(schema, interface.keyword, item, other)
        else:
            for name, index in self._offered(interface, other):
                if schema.names[name] != index:
                    self.report(NAME_CLASH, self._clash(schema, name, index), schema, interface.schema)

    def _check_item(
        self, schema: SchemaScope, keyword: str, item: syntax.InterfacedItem, other: SchemaScope
    ) -> None:
        index = other.names.get(item.name.lower())
        kinds = _INTERFACEABLE[keyword]
        if index is None:
            hint = self._hint(item.name, other.exported, kinds)
            self.report(BAD_INTERFACE, f"schema '{other.node.name}' has no '{item.name}'{hint}", schema, item)
        elif (kind := self.declared[index].kind) not in kinds:
            self.report(BAD_INTERFACE, f"{keyword} cannot bring in the {kind} '{item.name}'", schema, item)
        elif item.name.lower() not in other.exported:
            home = self.declared[index].schema.node.name
            message = f"schema '{other.node.name}' only REFERENCEs '{item.name}'; take it from '{home}'"
            self.report(BAD_INTERFACE, message, schema, item)
        elif schema.names[name := (item.alias or item.name).lower()] != index:
            self.report(DUPLICATE_NAME, self._clash(schema, name, index), schema, item)

    def _clash(self, schema: SchemaScope, name: str, index: int) -> str:
        kept, hidden = (self.declared[each] for each in (schema.names[name], index))
        return (
            f"'{name}' already means {kept.schema.node.name}.{kept.node.name}, "
            f"which hides {hidden.schema.node.name}.{hidden.node.name}; rename one with AS"
        )
