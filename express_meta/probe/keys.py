"""Binds keys, and shows those that work at the moment."""

from rich.text import Text
from textual.binding import Binding
from textual.screen import Screen
from textual.widget import Widget

from express_meta.probe.text import DIM, HEADING, joined, line

_SYMBOLS = {"enter": "⏎", "escape": "esc", "slash": "/", "question_mark": "?"}


def key(keys: str, action: str, label: str = "", *, in_order: bool = False) -> Binding:
    """The first of `keys` is shown, if there is a `label`.

    A key acts before the next is read, so that what is typed ahead goes to the dialog that it opens.
    One that is `in_order` waits its turn behind the characters typed into a dialog.
    """
    first = keys.partition(",")[0]
    shown = _SYMBOLS.get(first, first).replace("ctrl+", "^")
    return Binding(keys, action, label, show=bool(label), key_display=shown, priority=not in_order)


class KeyBar(Widget):
    """A line for the keys of the pane that has the focus, and one for those of the screen."""

    ALLOW_SELECT = False

    def on_mount(self) -> None:
        self.screen.bindings_updated_signal.subscribe(self, lambda _: self.refresh())

    def render(self) -> Text:
        groups: dict[bool, dict[str, Text]] = {}
        for node, binding, _, _ in self.screen.active_bindings.values():
            if binding.show:
                text = line((binding.key_display or binding.key, HEADING), " ", (binding.description, DIM))
                groups.setdefault(isinstance(node, Screen), {}).setdefault(binding.action, text)
        lines = [joined(list(groups[each].values()), "  ") for each in sorted(groups)]
        return Text("\n", no_wrap=True, overflow="ellipsis").join(lines)
