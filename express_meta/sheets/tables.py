"""What a report holds, whichever form it is written in."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal, NamedTuple

Tone = Literal["good", "warning", "error", "strong", "faint"]


class Text(NamedTuple):
    """Text that stands out, or is set in by some levels."""

    text: str
    tone: Tone | None = None
    indent: int = 0


class Swatch(NamedTuple):
    """A colour. `text` is "#rrggbb", with two more digits if it is not opaque."""

    text: str


class Link(NamedTuple):
    """Text that leads to the row that has `target` as an anchor. It is plain text if no row has."""

    text: str
    target: Hashable
    indent: int = 0


class Links(NamedTuple):
    """Several links in one place."""

    links: tuple[Link, ...]


Cell = str | int | float | bool | Text | Swatch | Link | Links | None


class Column(NamedTuple):
    """`group` stands above the title. `keep` shows the column even if it is empty."""

    title: str
    group: str = ""
    keep: bool = False


@dataclass
class Sheet:
    """One table. `section` is its heading in the contents, and `anchors` has the row of each link target."""

    title: str
    about: str
    columns: Sequence[Column]
    section: str = "Model"
    rows: list[Sequence[Cell]] = field(default_factory=list)
    anchors: dict[Hashable, int] = field(default_factory=dict)

    def add(self, *cells: Cell, anchor: Hashable = None) -> None:
        if anchor is not None:
            self.anchors.setdefault(anchor, len(self.rows))
        self.rows.append((*cells, *[None] * (len(self.columns) - len(cells))))

    def drop_empty_columns(self) -> None:
        kept = [
            at
            for at, column in enumerate(self.columns)
            if column.keep or any(text_of(row[at]) for row in self.rows)
        ]
        if len(kept) < len(self.columns):
            self.columns = [self.columns[at] for at in kept]
            self.rows = [[row[at] for at in kept] for row in self.rows]


@dataclass
class Document:
    """`facts` are the labelled values of the summary, which comes before the sheets."""

    title: str
    facts: list[tuple[str, Cell]] = field(default_factory=list)
    sheets: list[Sheet] = field(default_factory=list)


def columns(*titles: str) -> list[Column]:
    return [Column(title) for title in titles]


def instance_link(id: int | None) -> Link | None:
    """Leads to the instance's row in its entity's sheet, where the report has those."""
    return None if id is None else Link(f"#{id}", id)


def listed(texts: Iterable[str], between: str = ", ") -> str:
    """The texts that are not empty, once each."""
    return between.join(dict.fromkeys(filter(None, texts)))


def text_of(cell: Cell) -> str:
    """A cell as text, with every digit of a number."""
    if cell is None:
        return ""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool):
        return "true" if cell else "false"
    if isinstance(cell, int):
        return str(Decimal(cell))  # `str` refuses an integer of thousands of digits.
    if isinstance(cell, float):
        return repr(cell)
    return ", ".join(each.text for each in cell.links) if isinstance(cell, Links) else cell.text


def numeric_columns(sheet: Sheet) -> list[bool]:
    """For each column, whether it holds only numbers, so that its title goes on the right as they do."""
    return [
        {type(row[at]) for row in sheet.rows} - {type(None)} in ({int}, {float}, {int, float})
        for at in range(len(sheet.columns))
    ]
