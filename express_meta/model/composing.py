"""Puts together the text of an exchange structure from parameters, for what makes a model out of others."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from urllib.parse import quote

from express_meta.model.population import Population
from express_meta.part21.outline import Anchor
from express_meta.part21.records import Part
from express_meta.part21.spelling import spell, spell_comment, spell_parts

_PRINTABLE = bytes(range(0x20, 0x7F))


@dataclass
class DraftSection:
    name: str | None = None
    schema: str | None = None
    records: list[str] = field(default_factory=list)

    def add(self, id: int, body: str, comment: str | None) -> None:
        remark = "" if comment is None else f"{spell_comment(comment)}\n"
        self.records.append(f"{remark}#{id}={body};\n")


@dataclass
class Draft:
    """The parts of a file. `unread` is text that its reader could not place; it ends up in comments."""

    header: list[Part]
    anchors: dict[str, Anchor] = field(default_factory=dict)
    references: dict[str, str] = field(default_factory=dict)
    sections: list[DraftSection] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    signatures: list[str] = field(default_factory=list)

    def pieces(self) -> Iterator[str]:
        """ASCII text. Each of a section's `records` is one piece."""
        yield "ISO-10303-21;\nHEADER;\n"
        yield from (f"{spell_parts([record])};\n" for record in self.header)
        yield "ENDSEC;\n"
        anchors = [f"<{name}>={spell(each.value)}{_tags(each)}" for name, each in self.anchors.items()]
        references = [f"{name}=<{uri}>" for name, uri in self.references.items()]
        for keyword, entries in (("ANCHOR", anchors), ("REFERENCE", references)):
            if entries:
                lines = (f"{quote(entry, _PRINTABLE, errors='replace')};\n" for entry in entries)
                yield f"{keyword};\n{''.join(lines)}ENDSEC;\n"
        for section in self.sections:
            yield "DATA;\n" if section.name is None else f"DATA{spell([section.name, [section.schema]])};\n"
            yield from section.records
            yield "ENDSEC;\n"
        yield from (spell_comment(f"Not understood: {text}") + "\n" for text in self.unread)
        yield "END-ISO-10303-21;\n"
        yield from (f"SIGNATURE\n{signature}\nENDSEC;\n" for signature in self.signatures)

    def text(self) -> bytes:
        return "".join(self.pieces()).encode("ascii")


def header_records(population: Population) -> list[Part]:
    """The header as it is now, with the faults that it was read with."""
    return population.header.records(population.exchange.outline.header())


def unread_text(population: Population) -> list[str]:
    """What is no statement, and the records that repeat an id."""
    exchange = population.exchange
    spans = sorted([*exchange.outline.strays, *exchange.duplicates])
    return [exchange.page.decode(exchange.data[start:end]) for start, end in spans]


def _tags(anchor: Anchor) -> str:
    return "".join(f"{{{tag}:{spell(value)}}}" for tag, value in anchor.tags.items())
