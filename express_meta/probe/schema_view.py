"""The schema: its declarations by name, and a page for each."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import ClassVar, TypeVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType

from express_meta.binding.registry import Registry
from express_meta.dictionary import (
    AggregateType,
    Attribute,
    DataType,
    Declaration,
    DefinedType,
    Entity,
    EnumerationType,
    NamedType,
    SelectType,
)
from express_meta.probe.data_view import Group
from express_meta.probe.keys import key
from express_meta.probe.panes import Fold, Outline, Pane, View
from express_meta.probe.rows import Lazy, Row, Section, heading
from express_meta.probe.text import DIM, LINK, NAME, line, wrapped
from express_meta.validation.report import counted

D = TypeVar("D", bound=Declaration)

_KEYWORD = re.compile(r"\b(?<!['.])[A-Z][A-Z_]+\b(?!['.])")
_KINDS = {"DefinedType": "type", "EnumerationType": "enum", "SelectType": "select"}


def ranked(declarations: Iterable[D], text: str) -> list[D]:
    """Those whose names have every word of `text`: the very name, those that start with it, then the rest."""
    words = text.lower().split()
    whole = "_".join(words)

    def rank(declaration: D) -> tuple[bool, bool, int, str]:
        name = declaration.name.lower()
        return name != whole, not name.startswith(whole), len(name) if words else 0, name

    for word in words:
        declarations = [each for each in declarations if word in each.name.lower()]
    return sorted(declarations, key=rank)


def name_in(registry: Registry, entity: Entity) -> str:
    """Its name, with its schema's if another entity answers to that."""
    return entity.name if registry.entities.get(entity.name) is entity else entity.key


def declaration_behind(type: DataType) -> Declaration | None:
    """The entity or named type of an attribute's values, or of their elements."""
    while isinstance(type, AggregateType):
        type = type.element
    return type if isinstance(type, Declaration) else None


def express_rows(text: str, width: int) -> Lazy:
    """EXPRESS text, without its margin. A line that is too long goes on under its own start."""
    first, *rest = text.expandtabs(2).splitlines() or [""]
    margin = min((len(each) - len(each.lstrip()) for each in rest if each.strip()), default=0)
    lines: list[str] = []
    for each in (first, *(each[margin:].rstrip() for each in rest)):
        indent = min(len(each) - len(each.lstrip()), width // 3) + 2
        start, *more = (
            [each.lstrip()]
            if len(each) + 2 <= width and each.isascii()
            else wrapped(each.lstrip(), width - indent - 2)
        )
        lines += [" " * indent + start, *(" " * (indent + 2) + piece for piece in more)]
    return Lazy(lines, lambda each: Row(_highlighted(each)))


def _highlighted(express: str) -> Text:
    text = line(express)
    text.highlight_regex(_KEYWORD, NAME)
    return text


def _kind(declaration: Declaration) -> str:
    return _KINDS.get(type(declaration).__name__, type(declaration).__name__.lower())


def _link(declaration: Declaration, indent: int = 2) -> Row:
    remark = "abstract" * declaration.abstract if isinstance(declaration, Entity) else _kind(declaration)
    return Row(line(" " * indent, (declaration.name, LINK), "  ", (remark, DIM)), declaration)


class NamePane(Pane):
    BINDINGS: ClassVar[list[BindingType]] = [
        key("enter", "choose", "open"),
        key("slash", "screen.filter", "search"),
        key("tab", "screen.next_pane(1)", "next pane"),
    ]
    FILTER_HINT = "Part of the name of an entity, a type, a function or a rule."

    def __init__(self, page: Page) -> None:
        super().__init__("names")
        self._page = page
        self._found: list[Declaration] = []
        self.when_empty = "nothing has such a name"

    @cached_property
    def _everything(self) -> list[Declaration]:
        registry = self.bench.document.model.registry
        kinds = ("entities", "types", "functions", "procedures", "rules", "constants")
        return [each for kind in kinds for each in getattr(registry, kind).values()]

    def rebuild(self) -> None:
        self._found = ranked(self._everything, self.filter)
        self.entitle("Declarations", (f" {len(self._found):,}", DIM))
        shown = self._page.declaration
        at = self._found.index(shown) if shown and not self.filter and shown in self._found else 0
        self.show(Lazy(self._found, lambda each: Row(line(each.name), each, line((_kind(each), DIM)))), at)
        self.moved()

    def reveal(self, declaration: Declaration) -> None:
        if declaration not in self._found:
            self.set_filter("")
        if declaration in self._found:
            self.place_cursor(self._found.index(declaration))
        self._page.open(declaration)

    def moved(self) -> None:
        self._page.open(self.target)

    async def choose(self) -> None:
        self.bench.focus_on(self._page)


class Page(Outline):
    BINDINGS: ClassVar[list[BindingType]] = [
        key("enter", "choose", "follow"),
        key("o", "owner", "attribute's owner"),
        key("slash", "screen.filter", "search"),
        key("tab", "screen.next_pane(1)", "next pane"),
    ]

    def __init__(self) -> None:
        super().__init__("page")
        self.declaration: Declaration | None = None

    def open(self, declaration: Declaration | None) -> None:
        self.declaration = declaration
        self.start_afresh()

    async def choose(self) -> None:
        target = self.target
        if isinstance(target, Attribute):
            target = declaration_behind(target.type)
        if isinstance(target, Fold):
            self.toggle(target)
        elif isinstance(target, Group):
            self.bench.show_group(target)
        elif isinstance(target, Declaration):
            self.bench.show_declaration(target)

    def action_owner(self) -> None:
        if isinstance(self.target, Attribute):
            self.bench.show_declaration(self.target.owner)

    def sections(self) -> Iterator[Section]:
        shown = self.declaration
        if shown is None:
            self.entitle("Declaration")
            return
        abstract = "abstract " * (isinstance(shown, Entity) and shown.abstract)
        self.entitle((shown.name, NAME), (f"  {abstract}{_kind(shown)} of {shown.schema.name}", DIM))
        if isinstance(shown, Entity):
            yield from self._entity(shown)
        elif isinstance(shown, NamedType):
            yield from self._type(shown)
        yield heading("EXPRESS")
        yield "text", express_rows(shown.express, self.room)

    def _entity(self, entity: Entity) -> Iterator[Section]:
        if count := self.bench.data.entities.total(entity):
            yield (
                "instances",
                [Row(line((f"{counted(count, 'instance')} in the model", LINK)), Group.under(entity))],
            )
        if entity.supertypes:
            yield heading("Supertypes")
            yield "supertypes", [_link(each, 2 + 2 * each.depth) for each in entity.lineage[:-1]]
        yield from self._links("Subtypes", sorted(entity.subtypes, key=lambda each: each.key))
        names = min(max((len(each.name) for each in entity.attributes), default=0), self.room * 2 // 5)
        for kind in ("explicit", "derived", "inverse"):
            if attributes := [each for each in entity.attributes if each.kind == kind]:
                yield heading(f"{kind.title()} attributes", len(attributes))
                yield kind, [row for each in attributes for row in self._attribute(each, names)]

    def _attribute(self, attribute: Attribute, names: int) -> Iterator[Row]:
        type = "OPTIONAL " * attribute.optional + attribute.type.description
        inverts = f" FOR {attribute.inverts.name}" if attribute.inverts else ""
        style = LINK if declaration_behind(attribute.type) else ""
        text = line("  ", attribute.name.ljust(names), "  ", (type, style), inverts)
        owner = line((attribute.owner.name, DIM))
        note = f"redeclares {attribute.redeclares.qualified_name}" if attribute.redeclares else ""
        if len(text) + len(owner) + 3 > self.room:
            yield Row(line("  ", attribute.name), attribute, owner, note)
            yield Row(line("    ", (type, style), inverts), attribute, None, note)
        else:
            yield Row(text, attribute, owner, note)

    def _type(self, named: NamedType) -> Iterator[Section]:
        if isinstance(named, DefinedType):
            yield heading("Underlying type")
            behind = declaration_behind(named.underlying)
            yield "underlying", [Row(line("  ", (named.definition, LINK if behind else "")), behind)]
        if isinstance(fundamental := named.fundamental, EnumerationType):
            yield heading("Items", len(fundamental.items))
            yield from self.folded("items", Lazy(fundamental.items, lambda each: Row(line("  ", each))))
        elif isinstance(fundamental, SelectType):
            yield from self._links("Members", fundamental.members)

    def _links(self, title: str, declarations: Sequence[Declaration]) -> Iterator[Section]:
        if declarations:
            yield heading(title, len(declarations))
            yield from self.folded(title, Lazy(declarations, _link))


class SchemaView(View):
    def __init__(self) -> None:
        super().__init__(id="schema")
        self.page = Page()
        self.names = NamePane(self.page)
        self.panes = self.names, self.page

    def compose(self) -> ComposeResult:
        yield from self.panes

    def mark(self) -> Callable[[], None]:
        page = self.page
        filter, declaration, aim, unfolded = self.names.filter, page.declaration, page.aim, set(page.unfolded)

        def restore() -> None:
            self.names.set_filter(filter)
            if declaration is not None:
                self.names.reveal(declaration)
                page.start_afresh(aim, unfolded)

        return restore
