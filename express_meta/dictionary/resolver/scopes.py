"""Numbers the declarations, and looks names up in the scopes that they form (ISO 10303-11, clause 10)."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count

from express_meta.diagnostics import Code, did_you_mean
from express_meta.diagnostics.schema_codes import DUPLICATE_NAME, UNDEFINED_NAME, WRONG_KIND
from express_meta.express import declarations as syntax
from express_meta.express.nodes import Name, Node
from express_meta.express.source import Source

TYPES = ("defined type", "enumeration", "select")
DATA_TYPES = ("entity", *TYPES)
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
    """The names of one schema.

    `exported` has those that are declared or USEd, which other schemas may interface. `names` adds those that
    are REFERENCEd. `lost` has names that are missing because of a fault that was reported elsewhere. If not
    `complete`, further names may be missing.
    """

    index: int
    source: int
    text: str
    node: syntax.SchemaDeclaration
    names: dict[str, int] = field(default_factory=dict)
    exported: dict[str, int] = field(default_factory=dict)
    lost: set[str] = field(default_factory=set)
    complete: bool = True

    def may_have_lost(self, name: str) -> bool:
        return not self.complete or name.lower() in self.lost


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


def not_interfaced(home: str) -> str:
    """The end of a message about a name that only another schema has."""
    return f" here; USE or REFERENCE it from {home}"


def only_implicit(name: str) -> str:
    return f"the supertype '{name}' is only implicitly interfaced; to name it, USE or REFERENCE it"


class Scopes:
    def __init__(
        self,
        sources: Sequence[Source],
        trees: Sequence[Sequence[syntax.SchemaDeclaration]],
        unread: Mapping[str, set[str]],
    ) -> None:
        self.sources = sources
        self.schemas: dict[str, SchemaScope] = {}
        self.declared: list[Declared] = []
        self.constraints: list[tuple[syntax.SubtypeConstraint, SchemaScope, Declared | None]] = []
        self.faults: list[tuple[str, str, int, int]] = []
        self._suggestions = count()
        for source, nodes in enumerate(trees):
            for node in nodes:
                lost = set(unread.get(node.name.lower(), ()))
                self._add_schema(
                    SchemaScope(len(self.schemas), source, sources[source].text, node, lost=lost)
                )

    def report(self, code: Code, message: str, schema: SchemaScope, node: Node) -> None:
        self.faults.append((code.name, message, schema.source, node.offset))

    def lookup(self, name: str, schema: SchemaScope, scope: Declared | None) -> int | None:
        lower = name.lower()
        while scope and lower not in scope.names:
            scope = scope.parent
        return (scope or schema).names.get(lower)

    def resolve(
        self, name: Name, kinds: Collection[str], schema: SchemaScope, scope: Declared | None
    ) -> int | None:
        """The declaration of one of `kinds` that `name` means. If there is none, that is reported."""
        lower, index = name.text.lower(), self.lookup(name.text, schema, scope)
        if index is not None and self.declared[index].kind in kinds:
            return index
        wanted = "type or entity" if len(kinds) > 1 else next(iter(kinds))
        if index is not None:
            found = with_article(self.declared[index].kind)
            self.report(
                WRONG_KIND, f"expected {with_article(wanted)}, but '{name.text}' is {found}", schema, name
            )
        elif not schema.may_have_lost(lower):
            home = next((each for each in self.schemas.values() if lower in each.names), None)
            hint = (
                not_interfaced(self.declared[home.names[lower]].schema.node.name)
                if home
                else self.hint(name.text, schema.names, kinds)
            )
            self.report(UNDEFINED_NAME, f"no {wanted} is named '{name.text}'{hint}", schema, name)
        return None

    def hint(self, name: str, names: dict[str, int], kinds: Collection[str]) -> str:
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
