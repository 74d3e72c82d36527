"""Puts together the text of an exchange structure from parameters."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from urllib.parse import quote

from express_meta.binding.registry import Registry
from express_meta.model.population import Population
from express_meta.model.sections import Sections
from express_meta.part21.header import Header
from express_meta.part21.levels import Features
from express_meta.part21.outline import Anchor
from express_meta.part21.records import Part
from express_meta.part21.spelling import spell, spell_comment, spell_parts, spell_unread
from express_meta.part21.strings import escape_wide
from express_meta.version import __version__

_PRINTABLE = bytes(range(0x20, 0x7F))


@dataclass(eq=False, repr=False)
class DraftSection:
    name: str | None = None
    schema: str | None = None
    records: list[str] = field(default_factory=list)

    def add(self, id: int, body: str, comment: str | None) -> None:
        self.records.append(record_lines(id, body, comment))


@dataclass(eq=False, repr=False)
class Draft:
    """The parts of a file. `unread` is text that its reader could not place; it ends up in comments."""

    header: list[Part]
    anchors: dict[str, Anchor] = field(default_factory=dict)
    references: dict[str, str] = field(default_factory=dict)
    sections: list[DraftSection] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    signatures: list[str] = field(default_factory=list)
    value_names: bool = False
    """Whether a record or an anchor uses a value instance or a constant."""

    def pieces(self) -> Iterator[str]:
        """ASCII text. Each of a section's `records` is one piece."""
        yield "ISO-10303-21;\nHEADER;\n"
        yield from (f"{spell_parts([record])};\n" for record in self._header_with_level())
        yield "ENDSEC;\n"
        anchors = [anchor_text(name, anchor) for name, anchor in self.anchors.items()]
        references = [_quoted(f"{name}=<{uri}>;") for name, uri in self.references.items()]
        for keyword, entries in (("ANCHOR", anchors), ("REFERENCE", references)):
            if entries:
                yield "\n".join((f"{keyword};", *entries, "ENDSEC;\n"))
        for section in self.sections:
            yield "DATA;\n" if section.name is None else f"DATA{spell([section.name, [section.schema]])};\n"
            yield from section.records
            yield "ENDSEC;\n"
        yield from (f"{spell_unread(text)}\n" for text in self.unread)
        yield "END-ISO-10303-21;\n"
        yield from (f"SIGNATURE\n{escape_wide(signature)}\nENDSEC;\n" for signature in self.signatures)

    def text(self) -> bytes:
        return "".join(self.pieces()).encode("ascii")

    def _header_with_level(self) -> Iterator[Part]:
        """The implementation level is raised to one that allows all that the draft has."""
        features = Features(
            [record.keyword for record in self.header],
            [section.name for section in self.sections],
            bool(self.anchors),
            list(self.references),
            bool(self.signatures),
            self.value_names,
        )
        for record in self.header:
            match record:
                case ("FILE_DESCRIPTION", [description, level]):
                    yield Part(record.keyword, [description, features.fitting(level)])
                case _:
                    yield record


def header_records(population: Population) -> list[Part]:
    """The header as it is now, with the faults that it was read with."""
    return Sections(population).header().records(population.exchange.outline.header())


def record_lines(id: int, body: str, comment: str | None) -> str:
    remark = "" if comment is None else f"{spell_comment(comment)}\n"
    return f"{remark}#{id}={body};\n"


def anchor_text(name: str, anchor: Anchor) -> str:
    tags = "".join(f"{{{tag}:{spell(value)}}}" for tag, value in anchor.tags.items())
    return _quoted(f"<{name}>={spell(anchor.value)}{tags};")


def _quoted(entry: str) -> str:
    """Percent-encode what is not printable ASCII. By this stage, only a URI can have such characters."""
    return quote(entry, _PRINTABLE, errors="replace")


def empty_file(registry: Registry) -> bytes:
    """A new model starts as this file. It names the first schema, and any other that none interfaces."""
    schemas = list(registry.schemas.values())
    interfaced = {each.schema_name.lower() for schema in schemas for each in schema.interfaces}
    header = Header(
        time_stamp=time.strftime("%Y-%m-%dT%H:%M:%S+00:00", time.gmtime()),
        preprocessor_version=f"express-meta {__version__}",
        schema_identifiers=[
            each.name.upper() for each in schemas if each is schemas[0] or each.key not in interfaced
        ],
    )
    records = "".join(f"{spell_parts([record])};\n" for record in header.records())
    return f"ISO-10303-21;\nHEADER;\n{records}ENDSEC;\nDATA;\nENDSEC;\nEND-ISO-10303-21;\n".encode()
