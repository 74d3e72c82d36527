"""Binds keys, and shows those that work at the moment."""

from rich.text import Text
from textual.binding import Binding
from textual.screen import Screen
from textual.widget import Widget

from express_meta.probe.text import DIM, HEADING, joined, line

_SYMBOLS = {"enter": "⏎", "escape": "esc", "slash": "/", "question_mark": "?"}


def key(keys: str, action: str, label: str = "") -> Binding:
    """The first of `keys` is shown, if there is a `label`. They outrank those of Textual's own widgets."""
    first = keys.partition(",")[0]
    shown = _SYMBOLS.get(first, first).replace("ctrl+", "^")
    return Binding(keys, action, label, show=bool(label), key_display=shown, priority=True)


class KeyBar(Widget):
    """A line for the keys of the pane that has the focus, and one for those of the screen."""

    ALLOW_SELECT = False

    def on_mount(self) -> None:
        self.screen.bindings_updated_signal.subscribe(self, lambda _: self.refresh())

    def render(self) -> Text:
        groups: dict[bool, dict[str, Text]] = {}
        active = self.screen.active_bindings
        for name in sorted(active, key=lambda name: (name != "enter", name == "escape")):
            node, binding, _, _ = active[name]
            if binding.show:
                text = line((binding.key_display or binding.key, HEADING), " ", (binding.description, DIM))
                groups.setdefault(isinstance(node, Screen), {}).setdefault(binding.action, text)
        lines = [joined(list(groups[each].values()), "  ") for each in sorted(groups)]
        return Text("\n", no_wrap=True, overflow="ellipsis").join(lines)
