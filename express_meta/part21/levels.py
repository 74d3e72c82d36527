"""The implementation level that each feature of an exchange structure needs (ISO 10303-21, 8.2.2)."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

_HEADER_RECORDS = {
    "FILE_POPULATION": "3;1",
    "SECTION_LANGUAGE": "3;1",
    "SECTION_CONTEXT": "3;1",
    "SCHEMA_POPULATION": "4;1",
}


class Features(NamedTuple):
    """Which features of later editions a file uses."""

    header_keywords: Iterable[str] = ()
    section_names: Iterable[str | None] = ()
    anchors: bool = False
    references: Iterable[str] = ()
    signatures: bool = False
    value_names: bool = False
    """Whether it uses a value instance, such as `@12`, or a constant."""

    def beyond(self, level: Any) -> list[tuple[str, str]]:
        """The features that `level` does not allow, each paired with the lowest level that does."""
        return [(needed, feature) for needed, feature in self._needs() if _rank(needed) > _rank(level)]

    def fitting(self, level: Any) -> Any:
        """`level` if it allows all the features, or else the lowest that does."""
        return max((needed for needed, _ in self.beyond(level)), default=level)

    def _needs(self) -> Iterator[tuple[str, str]]:
        for keyword in dict.fromkeys(self.header_keywords):
            if keyword in _HEADER_RECORDS:
                yield _HEADER_RECORDS[keyword], keyword
        if any(name is not None for name in self.section_names):
            yield "3;1", "a named DATA section"
        if self.anchors:
            yield "4;1", "an ANCHOR section"
        if self.signatures:
            yield "4;1", "a SIGNATURE section"
        if names := list(self.references):
            yield "4;2", "a REFERENCE section"
        if self.value_names or any(name.startswith("@") for name in names):
            yield "4;3", "a value instance or a constant"


def _rank(level: Any) -> tuple[int, int]:
    """A level that the standard does not have, such as '1', counts as that of the first edition."""
    match = re.fullmatch(r"\s*([2-9])\s*;\s*([1-9])\s*", str(level))
    return (int(match[1]), int(match[2])) if match else (2, 1)
