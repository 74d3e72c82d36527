"""The dialogs at the foot of the screen: a question, a line to type, and a list to choose from."""

from __future__ import annotations

from collections.abc import Awaitable, Callable, Iterator, Mapping
from inspect import isawaitable
from typing import Any, ClassVar

from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Vertical
from textual.screen import ModalScreen
from textual.widget import Widget
from textual.widgets import Input, Static

from express_meta.diagnostics import ExpressError
from express_meta.probe.keys import KeyBar, key
from express_meta.probe.rows import RowList, Rows
from express_meta.probe.text import DIM, ERROR, HEADING, Piece, joined, line


class Refusal(Exception):
    """Keeps a prompt open, and says why."""


class Choices(RowList, can_focus=False):
    def __init__(self, chosen: Callable[[], Awaitable[None]]) -> None:
        super().__init__("choices")
        self._chosen = chosen

    async def choose(self) -> None:
        await self._chosen()


class Dialog(ModalScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        key("escape,ctrl+c", "cancel", "cancel"),
        key("ctrl+q", "app.quit"),
        key("up", "move(-1)"),
        key("down", "move(1)"),
        key("pageup", "move(-7)"),
        key("pagedown", "move(7)"),
    ]

    def __init__(self, *title: Piece) -> None:
        super().__init__()
        self.box = Vertical(id="box")
        self.box.border_title = line(" ", *title, " ")
        self.remark = Static(id="remark", markup=False)
        self.scrolled: RowList | None = None
        """The list that the arrow keys move in."""

    def compose(self) -> ComposeResult:
        with self.box:
            yield from self.body()
            yield KeyBar()

    def body(self) -> Iterator[Widget]:
        yield self.remark

    def say(self, *pieces: Piece) -> None:
        self.remark.update(line(*pieces))

    async def pressed(self, character: str | None) -> None:
        """Follows every key. `character` is given if the key prints one, and is bound to nothing."""

    def close(self) -> None:
        if self.app.screen is self:
            self.dismiss()

    def action_cancel(self) -> None:
        self.close()

    def action_move(self, step: int) -> None:
        if self.scrolled is not None:
            self.scrolled.move(step)


class Question(Dialog):
    """`answers` has a label and an action for each key."""

    def __init__(self, title: str, text: str, answers: Mapping[str, tuple[str, Callable[[], Any]]]) -> None:
        super().__init__(title)
        self._text, self._answers = text, answers

    def body(self) -> Iterator[Widget]:
        self.say(self._text)
        offers = [line((each, HEADING), " ", label) for each, (label, _) in self._answers.items()]
        yield from (self.remark, Static(joined(offers, "    ")))

    async def pressed(self, character: str | None) -> None:
        if character and character in self._answers:
            self.close()
            if isawaitable(outcome := self._answers[character][1]()):
                await outcome


class Menu(Dialog):
    """`chosen` is given the target of a row. Without it the rows are only to be read."""

    BINDINGS: ClassVar[list[BindingType]] = [key("enter", "choose", "choose")]

    def __init__(self, title: str, rows: Rows, chosen: Callable[[Any], None] | None = None) -> None:
        super().__init__(title)
        self._rows, self._chosen = rows, chosen
        self.choices = self.scrolled = Choices(self.action_choose)

    def body(self) -> Iterator[Widget]:
        yield self.choices

    def on_mount(self) -> None:
        self.choices.styles.height = max(min(len(self._rows), self.app.size.height - 2), 1)
        self.choices.show(self._rows, 0)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "choose" or self._chosen is not None

    async def action_choose(self) -> None:
        if self._chosen and self.app.screen is self:
            self.close()
            self._chosen(self.choices.target)


class Prompt(Dialog):
    """A line to type. If `accept` raises, the reason is shown under the line, which stays to be put right."""

    BINDINGS: ClassVar[list[BindingType]] = [key("enter", "submit", "accept")]

    def __init__(
        self, *title: Piece, accept: Callable[[str], None], text: str = "", hint: Piece = ""
    ) -> None:
        super().__init__(*title)
        self.field = Input(text, compact=True, select_on_focus=False)
        self.field.cursor_blink = False
        self._accept, self._hint, self._seen = accept, hint, text

    def body(self) -> Iterator[Widget]:
        yield self.field
        yield self.remark

    def on_mount(self) -> None:
        self.set_focus(self.field)
        self.field.select_all()
        self.typed(self._seen)

    def typed(self, text: str) -> None:
        """The line has changed."""
        self.say((self._hint, DIM) if isinstance(self._hint, str) else self._hint)

    async def pressed(self, character: str | None) -> None:
        if character:
            self.field.replace(character, *sorted(self.field.selection))
        self._catch_up()

    def _catch_up(self) -> None:
        if self.field.value != self._seen:
            self._seen = self.field.value
            self.typed(self._seen)

    def on_input_changed(self) -> None:
        if self.app.screen is self:
            self._catch_up()

    def retype(self, text: str, cursor: int | None = None) -> None:
        self.field.value = text
        self.field.cursor_position = len(text) if cursor is None else cursor
        self._catch_up()

    def action_submit(self) -> None:
        try:
            self.submit()
        except (ExpressError, Refusal) as error:
            self.say((f"✗ {self.explain(error)}", ERROR))

    def submit(self) -> None:
        self._accept(self.field.value)
        self.close()

    def explain(self, error: Exception) -> str:
        return error.diagnostic.message if isinstance(error, ExpressError) else str(error)


class FilterPrompt(Prompt):
    """Filters a list as the user types. Cancelling brings back the filter that it had."""

    def __init__(self, rows: RowList, text: str, hint: str, apply: Callable[[str], None]) -> None:
        super().__init__("Filter", accept=lambda _: None, text=text, hint=hint)
        self.scrolled, self._apply, self._before, self._applied = rows, apply, text, text

    def typed(self, text: str) -> None:
        super().typed(text)
        if text != self._applied:
            self._applied = text
            self._apply(text)

    def action_cancel(self) -> None:
        self.typed(self._before)
        self.close()
