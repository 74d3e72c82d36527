"""Where each record lies, what it is of and what it refers to, in flat arrays with a row for each."""

from array import array
from collections.abc import Iterable
from functools import cached_property

from express_meta.accelerator import COMPILED
from express_meta.part21.records import Statement, references_in

if COMPILED:
    import express_meta.accelerator.scan as compiled

Kind = tuple[tuple[str, ...], bool]
"""A record's keywords, and whether it is in external mapping."""

_COLUMNS = ("ids", "references", "starts", "ends", "fences")
_WIDE = 2**32


class Index:
    """Filled by a scanner and by `add`; then `link` makes it ready for look-ups."""

    def __init__(self) -> None:
        code = "I" if COMPILED else "q"  # `expect` widens a column that needs it.
        self.ids = array(code)
        self.starts = array(code)
        self.ends = array(code)
        self.kinds = array("i")
        self.references = array(code)
        """The ids that the records refer to. Those of row n are at `fences[n]:fences[n + 1]`."""
        self.fences = array(code, [0])
        self.kind_table: list[Kind] = []
        self.irregular: set[int] = set()
        """Where the records start that only the parser can read."""
        self.rows: array[int] | dict[int, int] = {}
        """Id to row. Where ids are dense it is an array, with -1 in the gaps."""
        self.highest_id = 0
        """Among records and references alike: a new id must not give a dangling reference a target."""
        self._highest_record = 0
        self.kind_numbers: dict[bytes, int] = {}

    def __len__(self) -> int:
        return len(self.ids)

    def kind_number(self, key: bytes) -> int:
        """`key` is a keyword, or "(" and each keyword of a complex record after a space."""
        number = self.kind_numbers.get(key)
        if number is None:
            number = self.kind_numbers[key] = len(self.kind_table)
            self.kind_table.append((tuple(key.decode().lstrip("(").split()), key.startswith(b"(")))
        return number

    def expect(self, id: int, reference: int, end: int) -> None:
        """Make ready for rows whose ids, references and offsets go up to these."""
        self._highest_record = max(self._highest_record, id)
        self.highest_id = max(self.highest_id, id, reference)
        if self.highest_id >= _WIDE or end >= _WIDE:
            for name, top in zip(_COLUMNS, (id, reference, end, end, end), strict=True):
                if top >= _WIDE and getattr(self, name).typecode != "q":
                    setattr(self, name, array("q", getattr(self, name)))

    def add(self, record: Statement) -> None:
        key = " ".join(["("] * record.external + [part.keyword for part in record.parts])
        references = list(references_in(record.parts))
        self.expect(record.id, max(references, default=0), record.end)
        self.ids.append(record.id)
        self.starts.append(record.start)
        self.ends.append(record.end)
        self.kinds.append(self.kind_number(key.encode()))
        self.references.extend(references)
        self.fences.append(len(self.references))
        self.irregular.add(record.start)

    def link(self) -> list[tuple[int, int, int]]:
        """Build `rows`. A record that repeats an id is dropped, and returned as its id, start and end."""
        if not COMPILED:  # That scanner does not say what to expect.
            self.expect(max(self.ids, default=0), max(self.references, default=0), 0)
        top = self._highest_record
        dense = top <= 32 * len(self) + 4096
        self.rows = array("i", [-1]) * (top + 1) if dense else dict.fromkeys(self.ids, -1)
        repeats = (compiled.fill_rows if COMPILED and dense else _fill_rows)(self.ids, self.rows)
        dropped = [(self.ids[row], self.starts[row], self.ends[row]) for row in repeats]
        if dropped:
            self._drop(set(repeats))
            self.link()
        return dropped

    def row_of(self, id: int) -> int:
        """The row of an id, or -1."""
        rows = self.rows
        if isinstance(rows, dict):
            return rows.get(id, -1)
        return rows[id] if 0 <= id < len(rows) else -1

    def dangling(self) -> list[int]:
        """The positions in `references` of ids that no record has."""
        if COMPILED:
            return compiled.dangling(self.references, self.rows)
        missing = {id for id in set(self.references) if self.row_of(id) < 0}
        return [position for position, id in enumerate(self.references) if id in missing] if missing else []

    def referrers(self, row: int) -> Iterable[int]:
        """The rows that refer to `row` in the file, in order and once each."""
        fences, rows = self._inverted
        return rows[fences[row] : fences[row + 1]]

    def rows_of_kinds(self, kinds: Iterable[int]) -> list[int]:
        wanted = bytearray(len(self.kind_table))
        for kind in kinds:
            wanted[kind] = 1
        if not any(wanted):
            return []
        if COMPILED:
            return compiled.rows_of_kinds(self.kinds, wanted)
        return [row for row, kind in enumerate(self.kinds) if wanted[kind]]

    @cached_property
    def _inverted(self) -> "tuple[array[int], array[int]]":
        if COMPILED:
            return compiled.invert(self.references, self.fences, self.rows)
        sources: list[list[int]] = [[] for _ in self.ids]
        for row in range(len(self)):
            for id in set(self.references[self.fences[row] : self.fences[row + 1]]):
                if (target := self.row_of(id)) >= 0:
                    sources[target].append(row)
        fences, rows = array("q", [0]), array("i")
        for referrers in sources:
            rows.extend(referrers)
            fences.append(len(rows))
        return fences, rows

    def _drop(self, rows: set[int]) -> None:
        kept = [row for row in range(len(self)) if row not in rows]
        references, fences = array(self.references.typecode), array(self.fences.typecode, [0])
        for row in kept:
            references.extend(self.references[self.fences[row] : self.fences[row + 1]])
            fences.append(len(references))
        self.references, self.fences = references, fences
        for column in (self.ids, self.starts, self.ends, self.kinds):
            column[:] = array(column.typecode, [column[row] for row in kept])


def _fill_rows(ids: "array[int]", rows: "array[int] | dict[int, int]") -> list[int]:
    repeats = []
    for row, id in enumerate(ids):
        if rows[id] < 0:
            rows[id] = row
        else:
            repeats.append(row)
    return repeats
