"""The dialog in which a value is typed or chosen."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, ClassVar

from textual.binding import BindingType
from textual.widget import Widget

from express_meta.binding.instance import Instance
from express_meta.binding.meta import meta
from express_meta.diagnostics import ExpressError
from express_meta.model.listing import Listing
from express_meta.model.model import Model
from express_meta.model.places import Choice, Place
from express_meta.probe.dialogs import Choices, Prompt
from express_meta.probe.keys import key
from express_meta.probe.rows import Lazy, Row, Sections
from express_meta.probe.searching import Search
from express_meta.probe.text import DIM, GOOD, NAME, WARNING, Piece, line, link, visible
from express_meta.validation.wording import shown

_LONGEST_CHECKED = 5_000


class ValuePrompt(Prompt):
    """`store` is given the value. `create` is called if the user wants a new instance to stand here."""

    BINDINGS: ClassVar[list[BindingType]] = [
        key("tab", "complete", "complete"),
        key("ctrl+n", "create", "new instance"),
        key("ctrl+t", "notation", "Part 21"),
    ]

    def __init__(
        self, model: Model, place: Place, store: Callable[[Any], None], create: Callable[[], Any]
    ) -> None:
        self._place, self._store, self._create = place, store, create
        # A line cannot hold controls, but Part 21 has escapes for them.
        self._part21 = (text := place.format()) != visible(text)
        self._before = place.format(part21=True) if self._part21 else text
        title = (place.name, NAME), f" : {place.description}"
        super().__init__(*title, accept=self._accept_text, text=visible(self._before))
        self._words, entities = place.choices, place.entities
        self._candidates = Listing(model, entities) if entities else None
        self._offered: list[Choice] = []
        self.choices = self.scrolled = Choices(self._click)
        self.search = Search(self, self._offer)

    def body(self) -> Iterator[Widget]:
        yield from super().body()
        if self._words or self._candidates is not None:
            most = max(min(self.app.size.height // 3, 14), 3)
            count = len(self._words) + len(self._candidates or ())
            self.choices.styles.height = max(min(count, most), 1)
            yield self.choices

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "create":
            return self._candidates is not None and not self._place.is_list
        return action != "complete" or bool(self._words or self._candidates)

    def typed(self, text: str) -> None:
        self._judge(text)
        word = "" if text == self._before else self._place.split(text)[1]
        self._offered = [each for each in self._words if word.casefold() in each.text.casefold()]
        self.choices.place_cursor(-1)
        if self._candidates is None:
            self._offer(())
        else:
            self.search.start(self._candidates, word)

    def submit(self) -> None:
        if self.choices.row is None or self._take(self.choices.target):
            super().submit()

    def explain(self, error: Exception) -> str:
        """The title has named the attribute."""
        message = super().explain(error)
        place, _, rest = message.partition(": ")
        return rest if place.endswith(f".{self._place.attribute.name}") else message

    def action_complete(self) -> None:
        if len(self.choices.rows):
            self._take(self.choices.rows[max(self.choices.cursor, 0)].target)

    async def action_create(self) -> None:
        self.close()
        await self._create()

    def action_notation(self) -> None:
        text = self.field.value
        self._part21 = not self._part21
        if text == self._before:
            other = self._place.format(part21=self._part21)
            if other == visible(other):
                text = self._before = other
            else:
                self._part21 = True
        self.retype(text)
        self._judge(text)

    def _accept_text(self, text: str) -> None:
        value = self._place.parse(text, part21=self._part21)
        if text != self._before or self._is_respelled(value):
            self._store(value)

    def _is_respelled(self, value: Any) -> bool:
        """Whether the untouched text stands for a value of another type than the file's faulty one."""
        return type(value) is not type(self._place.value)

    def _judge(self, text: str) -> None:
        self.say(("Part 21 notation. " * self._part21, NAME), self._verdict(text))

    def _verdict(self, text: str) -> Piece:
        if not text.strip() or len(text) > _LONGEST_CHECKED:
            return self._help(), DIM
        try:
            value = self._place.parse(text, part21=self._part21)
        except ExpressError as error:
            return self.explain(error), WARNING
        if isinstance(value, Instance):
            return line(("✓ ", GOOD), link(value))
        return (self._help(), DIM) if text == self._before else line(("✓ ", GOOD), (shown(value), DIM))

    def _help(self) -> str:
        hints = {
            "Commas separate the elements.": self._place.is_list,
            "Type an id, or words to search by.": self._candidates is not None,
            "↓ chooses.": self._words or self._candidates,
            "Empty means unset.": self._place.offset is None,
        }
        return " ".join(hint for hint, applies in hints.items() if applies)

    def _offer(self, instances: Any) -> None:
        words = Lazy(self._offered, lambda each: Row(line(each.text, "  ", (each.about, DIM)), each))
        links = Lazy(instances, lambda each: Row(link(each), Choice(f"#{meta(each).id}", "")))
        self.choices.when_empty = self.search.progress or (
            "no choice matches" if self._words or self._candidates else "the model has no instance that fits"
        )
        self.choices.show(Sections([("words", words), ("instances", links)]))

    def _take(self, choice: Choice) -> bool:
        """Put a choice in the input line. Returns whether the value is then complete."""
        if self._part21 and not choice.text.startswith("#"):
            self.action_notation()
        before, _, after = self._place.split(self.field.value)
        unfilled = choice.text.endswith("()")
        self.retype(before + choice.text + after, len(before + choice.text) - unfilled)
        return not unfilled and not self._place.is_list

    async def _click(self) -> None:
        self.action_submit()
