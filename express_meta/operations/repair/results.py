"""What `repair` gives back."""

from collections.abc import Iterable
from dataclasses import dataclass

from express_meta.diagnostics import Diagnostic


@dataclass(frozen=True)
class Repair:
    """One change that `repair` made.

    Attributes:
        code: The code of the diagnostic that it mends, such as "bad-number".
        before: The Part 21 text that was there.
        after: The text that takes its place. It is empty for a removal.
        line: The line in the file that was read, or None for an instance that was added.
        instance: The instance's id, or None outside the records.
        attribute: The name of the attribute or the header field, where there is one.
        note: What else there is to know, such as that a code page was guessed.
    """

    code: str
    before: str
    after: str
    line: int | None = None
    instance: int | None = None
    attribute: str | None = None
    note: str | None = None

    def __str__(self) -> str:
        owner = " ".join(filter(None, ["" if self.instance is None else f"#{self.instance}", self.attribute]))
        change = f"{_brief(self.before)} -> {_brief(self.after)}" if self.after else f"removed {self.before}"
        pieces = (
            self.line and f"line {self.line}:",
            owner and f"{owner}:",
            change,
            self.note and f"({self.note})",
            f"[{self.code}]",
        )
        return " ".join(piece for piece in pieces if piece)


class Repairs(list[Repair]):
    """The changes, in the order of the file.

    Attributes:
        left: The faults of syntax and structure that remain. The schema's rules are not run.
    """

    def __init__(self, changes: Iterable[Repair] = (), left: Iterable[Diagnostic] = ()) -> None:
        super().__init__(changes)
        self.left = list(left)


def _brief(text: str) -> str:
    text = "".join(text.splitlines())
    return text if len(text) <= 70 else f"{text[:45]}...{text[-22:]}"
