"""The header section (ISO 10303-21, clause 8)."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from reprlib import repr as brief
from typing import TYPE_CHECKING, Any

from express_meta.diagnostics import Diagnostic, TypeMismatchError
from express_meta.diagnostics import exchange_codes as codes
from express_meta.part21.records import Part
from express_meta.values import DERIVED, Unreadable

if TYPE_CHECKING:
    from datetime import datetime

REQUIRED = {
    "FILE_DESCRIPTION": ("description", "implementation_level"),
    "FILE_NAME": (
        "name",
        "time_stamp",
        "author",
        "organization",
        "preprocessor_version",
        "originating_system",
        "authorization",
    ),
    "FILE_SCHEMA": ("schema_identifiers",),
}
OPTIONAL = frozenset({"FILE_POPULATION", "SECTION_LANGUAGE", "SECTION_CONTEXT", "SCHEMA_POPULATION"})
_LISTS = frozenset({"description", "author", "organization", "schema_identifiers"})


@dataclass(slots=True)
class Header:
    """The header of a Part 21 file, as `model.header` and `read_header` give it. Its fields can be changed.

    The fields have the standard's names. One that the file leaves unset is None.

    Attributes:
        description: Free text about the file's content.
        implementation_level: The edition and conformance class of Part 21, such as "2;1".
        name: The file's name, as its writer recorded it.
        time_stamp: When the file was written, as text. See also `time`.
        author: The names and addresses of its authors.
        organization: The authors' organizations.
        preprocessor_version: The software that wrote the file.
        originating_system: The software that the data came from.
        authorization: Who approved sending the file.
        schema_identifiers: The schemas' names, each with any object identifier. See also `schemas`.
        other_records: The optional and user-defined header records, in file order.
    """

    description: list[str] = field(default_factory=lambda: [""])
    implementation_level: str = "2;1"
    name: str = ""
    time_stamp: str = ""
    author: list[str] = field(default_factory=lambda: [""])
    organization: list[str] = field(default_factory=lambda: [""])
    preprocessor_version: str = ""
    originating_system: str = ""
    authorization: str = ""
    schema_identifiers: list[str] = field(default_factory=list)
    other_records: list[Part] = field(default_factory=list)

    @classmethod
    def of(cls, records: list[Part]) -> "Header":
        """Internal: make a header from the records of a header section."""
        header = cls()
        for keyword, names in REQUIRED.items():
            parameters = next((record.parameters for record in records if record.keyword == keyword), [])
            for name, value in zip(names, [*parameters, *[None] * len(names)], strict=False):
                setattr(header, name, _field(value))
        header.other_records = [record for record in records if record.keyword not in REQUIRED]
        return header

    @property
    def time(self) -> "datetime | None":
        """The time stamp as a `datetime`, or None if it is not in ISO 8601 form."""
        from datetime import datetime

        try:
            return datetime.fromisoformat(self.time_stamp.strip())
        except (ValueError, AttributeError):
            return None

    @property
    def schemas(self) -> list[str]:
        """The schemas' names, without their object identifiers."""
        given: Any = self.schema_identifiers
        names = given if isinstance(given, list) else [given]
        return [
            name.partition("{")[0].strip(" .") for name in names if isinstance(name, str) and name.strip()
        ]

    def problems(self) -> Iterator[str]:
        """Yield a message for each field whose value is not of the right type."""
        for keyword, names in REQUIRED.items():
            yield from problems_of(Part(keyword, [getattr(self, name) for name in names]))

    def records(self, original: "Header | None" = None) -> list[Part]:
        """Internal: the records to write. A field that differs from `original` must be of its type."""
        records = []
        for keyword, names in REQUIRED.items():
            values = [getattr(self, name) for name in names]
            for name, value in zip(names, values, strict=True):
                if (original is None or value != getattr(original, name)) and not _fits(name, value):
                    raise TypeMismatchError(_refusal(_mismatch("header", name, value)))
            records.append(Part(keyword, values))
        for other in self.other_records:
            match other:
                case (str(keyword), list() | tuple() as parameters) if re.fullmatch(
                    r"!?[A-Z_][A-Z0-9_]*", keyword
                ):
                    records.append(Part(keyword, list(parameters)))
                case _:
                    message = (
                        f"header.other_records: expected ('KEYWORD', [parameters]), found {brief(other)}"
                    )
                    raise TypeMismatchError(_refusal(message))
        return records


def _refusal(message: str) -> Diagnostic:
    """In a file that is read, the same fault is only a warning."""
    return replace(codes.BAD_HEADER(message), severity="error")


def problems_of(record: Part) -> Iterator[str]:
    """What is wrong with one of the required records."""
    names = REQUIRED[record.keyword]
    if len(record.parameters) != len(names):
        yield f"{record.keyword} has {len(names)} fields, found {len(record.parameters)}"
    for name, value in zip(names, record.parameters, strict=False):
        if not _fits(name, value):
            yield _mismatch(record.keyword, name, value)


def _field(value: Any) -> Any:
    if isinstance(value, Unreadable):
        return value.text  # Such as a time stamp without its quotes.
    if isinstance(value, list):
        return [_field(element) for element in value]
    return None if value is DERIVED else value


def _fits(name: str, value: Any) -> bool:
    if name in _LISTS:
        return isinstance(value, list | tuple) and all(type(element) is str for element in value)
    return type(value) is str


def _mismatch(owner: str, name: str, value: Any) -> str:
    wanted = "a list of strings" if name in _LISTS else "a string"
    return f"{owner}.{name}: expected {wanted}, found {'$' if value is None else brief(value)}"
