"""`SchemaChange`: one difference between two schemas."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

Breaks: TypeAlias = Literal["structure", "rules"] | None

_SIGNS = {"added": "+", "removed": "-", "changed": "~"}
_MARKS = {"structure": " [breaks files]", "rules": " [may break rules]", None: ""}
_LONGEST_TEXT = 80


@dataclass(frozen=True)
class SchemaChange:
    """One difference between two schemas, as `diff_schemas` gives it. `str()` gives it as one line.

    Attributes:
        kind: "added", "removed" or "changed".
        subject: "schema", "entity", "attribute", "type", "item" (of an enumeration), "member" (of a select),
            "where rule", "unique rule", "rule", "function", "procedure" or "constant".
        name: Its name, after that of its owner if it has one, as in "circle.radius".
        aspect: What about it changed, such as "type" or "supertypes". None if it was added or removed.
        old: What it was, as text, or None.
        new: What it is, as text, or None.
        breaks: "structure" if a Part 21 file that fits the old schema can have records that do not fit the
            new one. "rules" if its records fit, but can break a rule. None if files are not affected.
    """

    kind: Literal["added", "removed", "changed"]
    subject: str
    name: str
    aspect: str | None = None
    old: str | None = None
    new: str | None = None
    breaks: Breaks = None

    @property
    def breaking(self) -> bool:
        """Whether the change can make a valid file invalid, in its structure or by a rule."""
        return self.breaks is not None

    def __str__(self) -> str:
        line = f"{_SIGNS[self.kind]} {self.subject} {self.name}"
        if self.kind == "changed":
            old, new = self.old or "none", self.new or "none"
            skipped = _common_start(old, new) if max(len(old), len(new)) > _LONGEST_TEXT else 0
            line += f": {self.aspect} {_excerpt(old, skipped)} -> {_excerpt(new, skipped)}"
        elif text := self.old or self.new:
            line += f": {_excerpt(text, 0)}"
        return line + _MARKS[self.breaks]


def _common_start(old: str, new: str) -> int:
    """Where to start quoting two long texts, so that their first difference shows."""
    same = next((at for at, (a, b) in enumerate(zip(old.lower(), new.lower(), strict=False)) if a != b), None)
    first = min(len(old), len(new)) if same is None else same
    return old.rfind(" ", 0, max(first - _LONGEST_TEXT // 4, 0)) + 1


def _excerpt(text: str, start: int) -> str:
    end = start + _LONGEST_TEXT
    return "... " * bool(start) + text[start:end] + " ..." * (len(text) > end)
