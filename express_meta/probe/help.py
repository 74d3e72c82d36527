"""The page of keys that `?` shows."""

from express_meta.probe.rows import Row
from express_meta.probe.text import HEADING, line

KEYS = (
    ("1 2 3", "Show the data, the schema or the findings"),
    ("↑ ↓ k j", "Move; so do Page Up, Page Down, Home and End"),
    ("← → h l tab", "Go to another pane"),
    ("enter", "Open a row, follow a reference, edit a value, or unfold"),
    ("/", "Filter the list; esc clears the filter"),
    ("g #", "Go to an id"),
    ("b", "Go back"),
    ("t", "Show the attribute's type, or the entity, in the schema"),
    ("o", "In the schema, show the attribute's owner"),
    ("n", "Create an instance, simple or complex"),
    ("c", "Copy the instance"),
    ("d", "Delete the instance"),
    ("e", "Edit the value or the element"),
    ("a i", "Add an element after this one, or insert one before it"),
    ("x", "Unset the value, or remove the element"),
    ("u r", "Undo, redo; also ^z and ^y"),
    ("v", "Validate the instance"),
    ("V", "Validate the whole model; in the findings, x stops it"),
    ("s S", "Save, finished or not; save under another name"),
    ("q", "Quit"),
)


def help_rows() -> list[Row]:
    return [Row(line((keys.ljust(13), HEADING), meaning)) for keys, meaning in KEYS]
