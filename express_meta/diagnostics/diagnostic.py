"""The one shape that every problem takes."""

from dataclasses import dataclass
from typing import Literal

Severity = Literal["error", "warning"]


@dataclass(frozen=True)
class Diagnostic:
    """A problem in a schema, a file or a value. `str()` gives it as one line, with its location.

    Attributes:
        code: A stable name for the kind of problem, such as "real-expected".
        severity: "error" or "warning".
        message: A description for people. Its wording may change between releases.
        file: The file's name. This and the following fields are None where they do not apply.
        line: The line, counted from 1.
        column: The column, counted from 1. In a Part 21 file it counts bytes.
        instance: The id of the instance.
        attribute: The name of the attribute.
        rule: The name of the rule, such as "IfcWall.WR1".
    """

    code: str
    severity: Severity
    message: str
    file: str | None = None
    line: int | None = None
    column: int | None = None
    instance: int | None = None
    attribute: str | None = None
    rule: str | None = None

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part is not None)
        pieces = (
            place and f"{place}:",
            "warning:" if self.severity == "warning" else "",
            "" if self.instance is None else f"#{self.instance}",
            self.message,
            f"[{self.code}]",
        )
        return " ".join(piece for piece in pieces if piece)


@dataclass(frozen=True)
class Code:
    """An entry of the catalogue. Call it with a message to make a `Diagnostic`.

    A `tolerated` code is a notice that even a strict read lets pass.
    """

    name: str
    severity: Severity
    meaning: str
    tolerated: bool = False

    def __post_init__(self) -> None:
        CATALOGUE[self.name] = self

    def __call__(
        self,
        message: str,
        *,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
        instance: int | None = None,
        attribute: str | None = None,
        rule: str | None = None,
    ) -> Diagnostic:
        return Diagnostic(self.name, self.severity, message, file, line, column, instance, attribute, rule)


CATALOGUE: dict[str, Code] = {}
