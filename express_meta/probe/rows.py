"""Rows that are built only when they are in view, and the one widget that shows them."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import accumulate
from typing import Any, NamedTuple, Protocol

from rich.style import Style
from rich.text import Text
from textual import events
from textual.geometry import Size
from textual.scroll_view import ScrollView
from textual.strip import Strip

from express_meta.probe.text import DIM, HEADING, line

_ROWS_KEPT = 500


class Row(NamedTuple):
    """`target` is what the row stands for. `aside` is set at the right, and `note` shown for the cursor."""

    text: Text
    target: Any = None
    aside: Text | None = None
    note: str = ""


class Rows(Protocol):
    def __len__(self) -> int: ...
    def __getitem__(self, at: int, /) -> Row: ...


class Lazy:
    """A row for each item. `items` may grow."""

    def __init__(self, items: Sequence[Any], build: Callable[[Any], Row]) -> None:
        self._items, self._build = items, build

    def __len__(self) -> int:
        return len(self._items)

    def __getitem__(self, at: int) -> Row:
        return self._build(self._items[at])


Section = tuple[Hashable, Rows]


class Sections:
    """Runs of rows, end to end. A run's key and an offset name a row even after others come or go."""

    def __init__(self, sections: Iterable[Section]) -> None:
        self._sections = [section for section in sections if len(section[1])]
        self._starts = [0, *accumulate(len(rows) for _, rows in self._sections)]

    def __len__(self) -> int:
        return self._starts[-1]

    def __getitem__(self, at: int) -> Row:
        number = bisect_right(self._starts, at) - 1
        return self._sections[number][1][at - self._starts[number]]

    def name_of(self, at: int) -> tuple[Hashable, int]:
        number = bisect_right(self._starts, at) - 1
        return self._sections[number][0], at - self._starts[number]

    def find(self, key: Hashable, offset: int) -> int | None:
        for start, (each, rows) in zip(self._starts, self._sections, strict=False):
            if each == key:
                return start + min(offset, len(rows) - 1)
        return None


def heading(text: str, count: int | None = None, target: Any = None) -> Section:
    return ("heading", text), [
        Row(line((text, HEADING), ("" if count is None else f" {count:,}", DIM)), target)
    ]


class RowList(ScrollView):
    """A list with a cursor. A cursor of -1 is on no row."""

    ALLOW_SELECT = False
    COMPONENT_CLASSES = frozenset({"rows--cursor"})  # type: ignore[assignment]

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self.rows: Rows = ()
        self.cursor = 0
        self.when_empty = ""
        self._built: dict[int, Row] = {}

    @property
    def row(self) -> Row | None:
        return self._row(self.cursor) if 0 <= self.cursor < len(self.rows) else None

    @property
    def target(self) -> Any:
        return None if self.row is None else self.row.target

    def show(self, rows: Rows, cursor: int | None = None) -> None:
        """Without a `cursor`, the list stays where it is scrolled to."""
        self.rows = rows
        self.virtual_size = Size(0, len(rows))
        self._built.clear()
        if cursor is None:
            self.cursor = min(self.cursor, max(len(rows) - 1, 0))
            self._annotate()
        else:
            self.place_cursor(cursor)

    def place_cursor(self, at: int) -> None:
        self.cursor = min(at, max(len(self.rows) - 1, 0))
        self._scroll_to_cursor()
        self._annotate()

    def move(self, step: int) -> None:
        """Move the cursor as the user does."""
        at = max(0, min(self.cursor + step, len(self.rows) - 1))
        if at != self.cursor and len(self.rows):
            self.place_cursor(at)
            self.moved()

    def moved(self) -> None:
        """The user has moved the cursor."""

    async def choose(self) -> None:
        """The user has chosen the cursor's row."""

    def render_line(self, y: int) -> Strip:
        at, width, style = y + self.scroll_offset.y, self.scrollable_content_region.width, self.rich_style
        row = self._row(at) if at < len(self.rows) else Row(line(("" if at else self.when_empty, DIM)))
        here = at == self.cursor < len(self.rows)
        if here:
            style += Style(bgcolor=self.get_component_rich_style("rows--cursor").bgcolor)
        aside = line("  ", row.aside, " ") if row.aside else line()
        text = line(("▌" if here else " ", HEADING), row.text[: 2 * width])
        text.truncate(max(width - aside.cell_len, 1), overflow="ellipsis", pad=True)
        return Strip(line(text, aside).render(self.app.console)).apply_style(style).adjust_cell_length(width)

    def on_resize(self) -> None:
        self._scroll_to_cursor()

    async def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(self)
        if offset and (at := offset.y + self.scroll_offset.y) < len(self.rows):
            self.move(at - self.cursor)
            if event.chain > 1 or not self.can_focus:
                await self.choose()

    def _row(self, at: int) -> Row:
        if at not in self._built:
            if len(self._built) > _ROWS_KEPT:
                self._built.clear()
            self._built[at] = self.rows[at]
        return self._built[at]

    def _annotate(self) -> None:
        note = self.row.note if self.row else ""
        self.border_subtitle = line(note) if note else None
        self.refresh()

    def _scroll_to_cursor(self) -> None:
        top, height, at = self.scroll_offset.y, max(self.size.height, 1), max(self.cursor, 0)
        if not self.size.height or len(self.rows) <= height:
            top = 0
        elif not top - height <= at < top + 2 * height:
            top = at - height // 2
        margin = min(1, height // 4)
        top = min(max(top, at + margin - height + 1), at - margin) if self.size.height else top
        self.scroll_to(y=max(top, 0), animate=False, force=True, immediate=True)
