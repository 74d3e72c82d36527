"""What the records of a file tell of its schema, before one is chosen."""

import re
from collections.abc import Mapping
from functools import cached_property

from express_meta.part21.exchange import Exchange
from express_meta.part21.tokens import COMMENT

_STRING_OR_COMMENT = re.compile(rb"'[^']*'|%b" % COMMENT)
_INNERMOST_LIST = re.compile(rb"\([^()]*\)")
_PROTOCOL = "APPLICATION_PROTOCOL_DEFINITION"


class RecordEvidence:
    """The catalog's `Evidence` for one file. Damaged records are passed over, and no fault is reported."""

    def __init__(self, exchange: Exchange, long_names: Mapping[str, str]) -> None:
        self._exchange, self._index = exchange, exchange.index
        self._simple_kinds = {
            kind: long_names.get(words[0], words[0])
            for kind, (words, external) in enumerate(exchange.index.kind_table)
            if len(words) == 1 and not external
        }

    @cached_property
    def parameter_counts(self) -> dict[str, set[int]]:
        """Those of the first and the last record of each entity."""
        kinds, rows = self._index.kinds, range(len(self._index))
        last = dict(zip(kinds, rows, strict=True))
        first = dict(zip(reversed(kinds), reversed(rows), strict=True))
        counts: dict[str, set[int]] = {}
        for kind, row in {*first.items(), *last.items()}:
            if kind in self._simple_kinds and (count := self._count(row)) is not None:
                counts.setdefault(self._simple_kinds[kind], set()).add(count)
        return counts

    @cached_property
    def protocols(self) -> list[str]:
        kinds = [kind for kind, keyword in self._simple_kinds.items() if keyword == _PROTOCOL]
        parts = (
            part for row in self._index.rows_of_kinds(kinds) for part in self._exchange.statement(row).parts
        )
        # The second attribute is application_interpreted_model_schema_name.
        names = (name for part in parts for name in part.parameters[1:2] if isinstance(name, str))
        return list(dict.fromkeys(names))

    def _count(self, row: int) -> int | None:
        start, end = self._index.starts[row], self._index.ends[row]
        if start in self._index.irregular:
            record = self._exchange.statement(row)
            return None if record.damage or not record.parts else len(record.parts[0].parameters)
        # Commas are counted, as one record may hold megabytes of numbers that need not be decoded.
        text = _STRING_OR_COMMENT.sub(_placeholder, self._exchange.data[start:end])
        text, lists = text[text.find(b"(") + 1 : text.rfind(b")")], 1
        while lists:
            text, lists = _INNERMOST_LIST.subn(b"$", text)
        return text.count(b",") + 1 if text.strip() else 0


def _placeholder(match: re.Match[bytes]) -> bytes:
    return b"$" if match[0].startswith(b"'") else b""
