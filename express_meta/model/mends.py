"""What `repair` has changed in the text of a model's file. The writer puts it in place."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate
from types import MappingProxyType
from typing import NamedTuple

from express_meta.binding.instance import Instance
from express_meta.diagnostics import Diagnostic

Edit = tuple[int, int, str]
"""A stretch of the text, and what takes its place."""


class Mends(NamedTuple):
    """The text edits that `repair` made. They are smaller than those that the writer derives from values."""

    records: Mapping[Instance, tuple[object, list[Edit]]] = MappingProxyType({})
    """An instance's edit stamp, or None, and the edits of its record. They hold while it has that stamp."""
    spellings: Sequence[Edit] = ()
    """Sorted edits that change no value. Each holds unless another edit replaces its text."""
    settled: frozenset[Diagnostic] = frozenset()
    """The faults of the file as it was read that the edits remove."""
    narrow: bool = False
    """Whether a file in UTF-16 or UTF-32 is written in UTF-8."""

    def of_record(self, instance: Instance, stamps: Mapping[Instance, object]) -> list[Edit] | None:
        """The edits of a mended record. None if it was not mended, or has been edited since."""
        stamp, edits = self.records.get(instance, (None, None))
        return edits if stamps.get(instance) is stamp else None

    def with_spellings(self, edits: list[Edit], start: int = 0, end: int | None = None) -> list[Edit]:
        """Merge `edits` with the spelling edits from `start` to `end` that they do not overlap, in text
        order.
        """
        first = bisect_left(self.spellings, (start,))
        last = None if end is None else bisect_left(self.spellings, (end,))
        return sorted(edits + not_replaced(self.spellings[first:last], edits), key=lambda edit: edit[:2])


def not_replaced(candidates: Sequence[Edit], edits: Iterable[Edit]) -> list[Edit]:
    """The candidates whose text none of `edits` overlaps."""
    spans = sorted(edit[:2] for edit in edits) if candidates else []
    reach = [0, *accumulate((end for _, end in spans), max)]
    return [each for each in candidates if reach[bisect_left(spans, (each[1],))] <= each[0]]
