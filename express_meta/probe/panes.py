"""What the panes and views of the main screen share: their keys, filters, and folding."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TYPE_CHECKING, ClassVar, NamedTuple, cast

from textual.binding import BindingType
from textual.containers import Container

from express_meta.probe.keys import key
from express_meta.probe.rows import Lazy, Row, RowList, Rows, Section, Sections
from express_meta.probe.text import DIM, WARNING, Piece, line

if TYPE_CHECKING:
    from express_meta.probe.workbench import Workbench

_FOLDED_ROWS = 6


class Pane(RowList, can_focus=True):
    BINDINGS: ClassVar[list[BindingType]] = [
        key("up,k", "move(-1)"),
        key("down,j", "move(1)"),
        key("pageup", "page(-1)"),
        key("pagedown", "page(1)"),
        key("home", "end(-1)"),
        key("end", "end(1)"),
    ]
    FILTER_HINT = ""
    filter = ""

    @property
    def bench(self) -> Workbench:
        return cast("Workbench", self.screen)

    def entitle(self, *pieces: Piece) -> None:
        self.border_title = line(*pieces, (self.filter and f"  /{self.filter}", WARNING))

    def rebuild(self) -> None:
        """Make the rows again."""
        raise NotImplementedError

    def set_filter(self, text: str) -> None:
        self.filter, self.cursor = text.strip(), 0
        self.rebuild()

    def matches(self, text: str) -> bool:
        text = text.casefold()
        return all(word in text for word in self.filter.casefold().split())

    def move(self, step: int) -> None:
        self.bench.say()
        super().move(step)

    def action_move(self, step: int) -> None:
        self.move(step)

    def action_page(self, direction: int) -> None:
        self.move(direction * max(self.size.height - 1, 1))

    def action_end(self, direction: int) -> None:
        self.move(direction * len(self.rows))

    async def action_choose(self) -> None:
        await self.choose()


class Fold(NamedTuple):
    """The target of a row that unfolds a section, or folds it."""

    key: Hashable


class Outline(Pane):
    """A pane of sections that are laid out for its width. The long ones start folded."""

    def __init__(self, id: str) -> None:
        super().__init__(id)
        self.unfolded: set[Hashable] = set()
        self.aim: tuple[Hashable, int] | None = None
        """The section and the offset that the cursor keeps to."""
        self._laid_out_for = 0

    @property
    def room(self) -> int:
        """The cells of a row, beside the cursor's mark and the scroll bar."""
        return (self.size.width or self.app.size.width) - 2

    def sections(self) -> Iterable[Section]:
        raise NotImplementedError

    def start_afresh(
        self, aim: tuple[Hashable, int] | None = None, unfolded: Iterable[Hashable] = ()
    ) -> None:
        self.aim, self.unfolded = aim, set(unfolded)
        self.show((), 0)
        self.rebuild()

    def set_filter(self, text: str) -> None:
        self.filter = text.strip()
        self.start_afresh()

    def rebuild(self) -> None:
        self._laid_out_for = self.room
        rows = Sections(self.sections())
        at = self.aim and rows.find(*self.aim)
        if at is None and self.aim and isinstance(lost := self.aim[0], tuple):
            # A section such as (attribute, "elements") has gone, so the cursor goes to what it belonged to.
            at = rows.find(lost[0], 0)
        self.show(rows, None if at == self.cursor else at)

    def folded(self, key: Hashable, rows: Rows, indent: int = 2) -> Iterator[Section]:
        if len(rows) <= _FOLDED_ROWS + 1:
            yield key, rows
            return
        is_open = key in self.unfolded
        yield key, rows if is_open else Lazy(range(_FOLDED_ROWS), rows.__getitem__)
        label = "▴ fewer" if is_open else f"▾ {len(rows) - _FOLDED_ROWS:,} more"
        yield Fold(key), [Row(line(" " * indent, (label, DIM)), Fold(key))]

    def toggle(self, fold: Fold) -> None:
        self.unfolded ^= {fold.key}
        self.aim = (fold.key, _FOLDED_ROWS) if fold.key in self.unfolded else (fold, 0)
        self.rebuild()
        self.moved()

    def moved(self) -> None:
        if isinstance(self.rows, Sections):
            self.aim = self.rows.name_of(self.cursor)

    def on_resize(self) -> None:
        if self.room != self._laid_out_for:
            self.rebuild()


class View(Container):
    """One of the three views of the main screen. `panes` are in the order of the Tab key."""

    panes: tuple[Pane, ...]
    last_focused: Pane | None = None

    def filtered_from(self, pane: Pane) -> Pane:
        """The pane that `/` filters while `pane` has the focus."""
        return self.panes[0]

    def mark(self) -> Callable[[], None]:
        """A function that brings back what is shown now."""
        return lambda: None
