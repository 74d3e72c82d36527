"""What the entries of a dictionary have in common: they are read-only, and filled in at first use."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Generic, NoReturn, TypeVar

from express_meta import hooks
from express_meta.diagnostics import ReadOnlyError
from express_meta.diagnostics.file_codes import BAD_ARGUMENT

if TYPE_CHECKING:
    from express_meta.dictionary.algorithms import Algorithm
    from express_meta.dictionary.records import DeclarationRecord, Span, WhereRecord
    from express_meta.dictionary.schemas import Schema
    from express_meta.dictionary.store import Store
    from express_meta.express.expressions import Expression

T = TypeVar("T")


class lazy(Generic[T]):
    """Like `cached_property`, but threads that race all get the same object, and none waits on a lock."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self.compute = compute
        self.__doc__ = compute.__doc__

    def __get__(self, entry: object, owner: type | None = None) -> T:
        if entry is None:
            return self  # type: ignore[return-value]
        value: T = entry.__dict__.setdefault(self.compute.__name__, self.compute(entry))
        return value


class Entry:
    """Anything in a dictionary. Entries compare by identity, and a copy of one is the entry itself."""

    def _fill(self, **fields: object) -> None:
        self.__dict__.update(fields)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise ReadOnlyError(BAD_ARGUMENT(f"cannot change '{name}' of {self!r}: the dictionary is read-only"))

    def __delattr__(self, name: str) -> NoReturn:
        self.__setattr__(name, None)

    def __copy__(self) -> Entry:
        return self

    def __deepcopy__(self, memo: object) -> Entry:
        return self


class Excerpt(Entry):
    """An entry that corresponds to a piece of a schema's text.

    Attributes:
        schema: The schema whose text it is in.
    """

    schema: Schema
    span: Span
    """Internal: the start and end offsets of its text."""

    @property
    def express(self) -> str:
        """Its EXPRESS text, exactly as the schema has it."""
        return self.schema.source.text[self.span[0] : self.span[1]]

    @property
    def line(self) -> int:
        """The line of the schema's file on which its text starts, counted from 1."""
        return self.schema.source.locate(self.span[0])[0]


class Declaration(Excerpt):
    """Anything that a schema declares by name: an entity, a type, a constant or an algorithm.

    Like every dictionary entry, it is read-only and compares by identity. Get one from a registry.

    Attributes:
        name: Its name, spelled as in the schema.
    """

    name: str
    _store: Store
    _record: DeclarationRecord

    def __init__(self, store: Store, record: DeclarationRecord) -> None:
        self._fill(
            name=record.name,
            schema=store.schemas[record.schema],
            span=record.span,
            _store=store,
            _record=record,
        )

    @property
    def parent(self) -> Algorithm | None:
        """The function, procedure or rule in which it is nested, or None."""
        index = self._record.parent
        return None if index is None else self._store.entry(index)

    @lazy
    def key(self) -> str:
        """Its full name in lower case: "schema.name", or "schema.outer.inner" if it is nested."""
        return f"{(self.parent or self.schema).key}.{self.name.lower()}"

    def _repr_html_(self) -> str:
        html: str = hooks.NOTEBOOK_HTML(self)
        return html

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.schema.name}.{self.name}>"


class Formula(Excerpt):
    """A bound, width or precision that is an expression instead of a number. `str()` gives its text."""

    def __init__(self, schema: Schema, span: Span) -> None:
        self._fill(schema=schema, span=span)

    @lazy
    def expression(self) -> Expression:
        """Internal: its syntax tree."""
        return self.schema.expression_at(self.span)

    def __str__(self) -> str:
        return " ".join(self.express.split())

    def __repr__(self) -> str:
        return f"<Formula {self}>"


class WhereRule(Excerpt):
    """A WHERE rule of an entity, a named type or a global rule (ISO 10303-11, 9.2.2.2).

    Attributes:
        owner: The declaration that it is part of.
        label: Its label, such as "WR1", or None if it has none.
    """

    owner: Declaration
    label: str | None
    _expression: Span

    def __init__(self, owner: Declaration, record: WhereRecord) -> None:
        label, span, expression = record
        self._fill(owner=owner, schema=owner.schema, label=label, span=span, _expression=expression)

    @lazy
    def expression(self) -> Expression:
        """Internal: the syntax tree of its condition."""
        return self.schema.expression_at(self._expression)

    def __repr__(self) -> str:
        return f"<WhereRule {self.owner.name}.{self.label or '(no label)'}>"
