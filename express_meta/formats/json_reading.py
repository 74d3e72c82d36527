"""Turns the JSON that `export` writes into Part 21 text, with no schema, to be read like any other."""

import json
import re
from array import array
from bisect import bisect_right
from collections.abc import Callable, Iterable
from dataclasses import fields
from functools import cached_property
from itertools import accumulate, repeat
from typing import Any, NamedTuple

from express_meta.diagnostics import ReadError, did_you_mean, output_codes, value_codes
from express_meta.formats.json_scanning import JsonScanner
from express_meta.formats.json_values import FORMAT, KEYWORD, NAME, URI, VERSION, MalformedError, from_json
from express_meta.model.writer.composing import Draft, DraftSection
from express_meta.part21.faults import FaultLog, Lines
from express_meta.part21.files.code_pages import UTF_8
from express_meta.part21.header import REQUIRED, Header
from express_meta.part21.limits import DEFAULT_LIMITS, Limits
from express_meta.part21.literals import ID_DIGITS
from express_meta.part21.outline import Anchor
from express_meta.part21.parser import Parser
from express_meta.part21.records import Part
from express_meta.part21.spelling import spell, spell_parts
from express_meta.part21.tokens import Tokens
from express_meta.values import TypedParameter, Unreadable

_MEMBERS = frozenset(
    {"format", "version", "header", "anchors", "references", "sections"}
    | {"entities", "instances", "unread", "signatures"}
)
_INSTANCE_MEMBERS = frozenset({"id", "entity", "attributes", "surplus", "comment", "section"})
_KINDS = {dict: "an object", list: "an array", str: "a string", int: "an integer"}


class JsonLines(Lines):
    """Maps offsets in the generated Part 21 text to lines of the JSON, so faults point at the user's file."""

    def __init__(self, text: str, offsets: Iterable[int], origins: Iterable[int]) -> None:
        self._offsets, self._origins = array("q", offsets), array("q", origins)
        self._line_starts = array("q", [0])
        self._line_starts.extend(map(re.Match.end, re.finditer("\n", text)))

    def locate(self, offset: int) -> tuple[int, int]:
        origin = self._origins[bisect_right(self._offsets, offset) - 1]
        line = bisect_right(self._line_starts, origin)
        return line, origin - self._line_starts[line - 1] + 1


class Quoted(NamedTuple):
    """Unreadable text that became a string, since as it stood it would have damaged other values."""

    text: str
    offset: int
    instance: int


def part21_of(data: bytes, file: str | None, limits: Limits) -> tuple[bytes, Lines, list[Quoted]]:
    try:
        scanner = JsonScanner(data.decode(json.detect_encoding(data)))
    except UnicodeDecodeError as error:
        raise ReadError(output_codes.BAD_JSON(f"byte {error.start:,} is not UTF-8", file=file)) from None
    try:
        if scanner.text.lstrip().startswith("{"):
            scanner.scan()
        _expect_format(scanner, file)
        return _Reader(scanner).read()
    except json.JSONDecodeError as error:
        message, position = f"this is no valid JSON: {error.msg.removesuffix(' at').lower()}", error.pos
    except (MalformedError, ValueError) as error:  # Python refuses an integer of thousands of digits.
        message, position = str(error), scanner.position
    except RecursionError:
        raise limits.refusal("nesting", "nesting", file) from None
    line, column = JsonLines(scanner.text, [0], [position]).locate(0)
    raise ReadError(output_codes.BAD_JSON(message, file=file, line=line, column=column))


def _expect_format(scanner: JsonScanner, file: str | None) -> None:
    if scanner.member("format") != FORMAT:
        message = f'expected Part 21, or the JSON that export writes, which has "format": "{FORMAT}"'
        raise ReadError(output_codes.BAD_JSON(message, file=file, line=1, column=1))
    version = scanner.member("version")
    if type(version) is int and version > VERSION:
        message = f"the JSON is of version {version}, and this release reads {VERSION}: upgrade express-meta"
        raise ReadError(value_codes.UNKNOWN_FORMAT(message, file=file))
    if version != VERSION:
        raise MalformedError(f'"version": {VERSION}', version)
    _object(scanner.members, "the document", _MEMBERS)


class _Reader:
    def __init__(self, scanner: JsonScanner) -> None:
        self._scanner = scanner
        self._draft = Draft(_header(scanner.member("header")))
        self._origins: dict[int, int] = {}
        """For each piece of the draft's sections, by its identity, where in the JSON it came from."""
        self._quoted: dict[int, tuple[str, int]] = {}
        """For a record, by its identity: the first unreadable text in it that became a string, and its id."""
        self._forms = {
            name: _form(parts, name)
            for name, parts in _a(dict, scanner.member("entities"), "entities").items()
        }
        self._names = {
            entity: frozenset(name for _, names in form for name in names)
            for entity, form in self._forms.items()
        }

    def read(self) -> tuple[bytes, Lines, list[Quoted]]:
        self._read_outline()
        scanner, draft = self._scanner, self._draft
        quick, origins = self._quick_way(), self._origins
        for start in _a(list, scanner.member("instances"), "instances"):
            if record := quick(start):
                draft.sections[0].records.append(record)
                origins[id(record)] = start
            else:
                self._add(scanner.value_at(start))
        for text in _a(list, scanner.member("unread", []), "unread"):
            if draft.sections and self._stays_unread(_a(str, text, "unread text")):
                draft.sections[-1].records.append(f"{text}\n")
                self._origins[id(draft.sections[-1].records[-1])] = scanner.position
            else:
                draft.unread.append(_a(str, text, "unread text"))
        pieces = list(draft.pieces())
        offsets = array("q", accumulate(map(len, pieces[:-1]), initial=0))
        starts = map(origins.get, map(id, pieces), repeat(scanner.starts["header"]))
        places = zip(map(self._quoted.get, map(id, pieces)), offsets, strict=True) if self._quoted else ()
        quoted = [Quoted(found[0], offset, found[1]) for found, offset in places if found]
        return "".join(pieces).encode("ascii"), JsonLines(scanner.text, offsets, starts), quoted

    def _quick_way(self) -> Callable[[int], str | None]:
        """Gives the record of the instance at an offset if it is faultless and in the first section."""
        document, text = self._scanner.compiled, self._scanner.text
        if document is None or not self._draft.sections:
            return lambda start: None
        forms = {
            entity: _template(form)
            for entity, form in self._forms.items()
            if len(self._names[entity]) == sum(len(names) for _, names in form)
            and len(dict(form)) == len(form)
        }
        string_at = json.JSONDecoder().raw_decode
        document.expect(forms, lambda start: spell(string_at(text, start)[0]).encode("ascii"))
        return document.record

    @cached_property
    def _has_unreadable(self) -> bool:
        return '"unreadable"' in self._scanner.text

    @cached_property
    def _ids(self) -> set[int]:
        """Those of all the instances, once they have been found to be faultless."""
        scanner, position = self._scanner, self._scanner.position
        ids = {scanner.value_at(start)["id"] for start in scanner.member("instances")}
        scanner.position = position
        return ids

    def _stays_unread(self, text: str) -> bool:
        """Whether the text, if written back unchanged, is reported again and damages nothing after it."""
        if not text.isascii():
            return False
        found = _parser(f"{text}\n#1=A('');").statement(0)
        repeats = found.kind == "record" and found.id in self._ids
        return (
            (found.start, found.end) == (0, len(text))
            and (found.kind == "stray" or repeats)
            and _ends_with_semicolon(text)
        )

    def _read_outline(self) -> None:
        member, draft = self._scanner.member, self._draft
        for name, anchor in _a(dict, member("anchors", {}), "anchors").items():
            tags = _a(dict, _object(anchor, "an anchor", {"value", "tags"}).get("tags", {}), "tags")
            draft.anchors[_like(URI, name, "an anchor's name")] = Anchor(
                from_json(anchor.get("value")),
                {_like(NAME, tag, "a tag's name"): from_json(value) for tag, value in tags.items()},
            )
        for name, uri in _a(dict, member("references", {}), "references").items():
            draft.references[_like(r"[#@][0-9]+", name, 'a name such as "#12"')] = _like(URI, uri, "a URI")
        for section in _a(list, member("sections", [{}]), "sections"):
            given = _object(section, "a section", {"name", "schema"})
            names = [] if given.get("name") is None else ["name", "schema"]
            draft.sections.append(DraftSection(*(_a(str, given.get(name), name) for name in names)))
        signatures = _a(list, member("signatures", []), "signatures")
        draft.signatures = [_like(r"[ -:<-~]*", each, "a signature in base64") for each in signatures]

    def _add(self, instance: Any) -> None:
        number = _a(int, _object(instance, "an instance", _INSTANCE_MEMBERS).get("id"), "id")
        if not 0 <= number < 10**ID_DIGITS:
            raise MalformedError(f"a positive id of at most {ID_DIGITS} digits", number)
        section, comment = _a(int, instance.get("section", 0), "section"), instance.get("comment")
        if not 0 <= section < len(self._draft.sections):
            raise MalformedError('the index of one of "sections"', section)
        parts, quoted = self._parts(instance), list[str]()
        if self._has_unreadable:
            body = "".join(keyword + _spelled_as_found(parameters, quoted) for keyword, parameters in parts)
        else:
            body = spell_parts(parts)
        comment = comment if comment is None else _a(str, comment, "comment")
        self._draft.sections[section].add(number, body if len(parts) == 1 else f"({body})", comment)
        record = id(self._draft.sections[section].records[-1])
        self._origins[record] = self._scanner.position
        if quoted:
            self._quoted[record] = quoted[0], number

    def _parts(self, instance: dict[str, Any]) -> list[Part]:
        entity = _a(str, instance.get("entity"), "entity")
        if entity not in self._forms:
            raise MalformedError(f'an entity that "entities" lists{_hint(entity, self._forms)}', entity)
        given = _object(instance.get("attributes", {}), entity, self._names[entity])
        parts = [
            Part(keyword, [from_json(given.get(name)) for name in names])
            for keyword, names in self._forms[entity]
        ]
        if "surplus" in instance:
            unextended = dict(parts)
            for extra in map(_record, _a(list, instance["surplus"], "surplus")):
                if extra.keyword in unextended:
                    unextended.pop(extra.keyword).extend(extra.parameters)
                else:
                    parts.append(extra)
            parts.sort(key=lambda part: part.keyword)
        return parts


def _header(given: Any) -> list[Part]:
    given, blank = _object(given, "the header", {each.name for each in fields(Header)}), Header()
    required = [
        Part(keyword, [from_json(given.get(name, getattr(blank, name))) for name in names])
        for keyword, names in REQUIRED.items()
    ]
    return required + [_record(each) for each in _a(list, given.get("other_records", []), "other_records")]


def _form(parts: Any, entity: str) -> list[tuple[str, list[str]]]:
    if not _a(dict, parts, entity):
        raise MalformedError(f"the keyword and attributes of {entity}", parts)
    return sorted(
        (_keyword(keyword), [_a(str, name, "an attribute's name") for name in _a(list, names, keyword)])
        for keyword, names in parts.items()
    )


def _template(form: list[tuple[str, list[str]]]) -> tuple[tuple[bytes, ...], tuple[bytes, ...]]:
    """For the accelerator: the attributes' names as JSON, and the text of a record round their values."""
    body = "".join(f"{keyword}({','.join('$' * len(names))})" for keyword, names in form)
    line = f"={body};\n" if len(form) == 1 else f"=({body});\n"
    keys = (json.dumps(name).encode() for _, names in form for name in names)
    return tuple(keys), tuple(line.encode().split(b"$"))


def _record(given: Any) -> Part:
    keyword = _keyword(_object(given, "a record", {"keyword", "values"}).get("keyword"))
    return Part(keyword, from_json(_a(list, given.get("values"), "values")))


def _keyword(given: Any) -> str:
    return _like(KEYWORD, given, "a keyword").upper()


def _spelled_as_found(parameter: Any, quoted: list[str]) -> str:
    """Write unreadable text back unchanged, to be reported again, unless that damages more.

    Text that becomes a string instead is added to `quoted`.
    """
    if isinstance(parameter, list):
        return f"({','.join(_spelled_as_found(each, quoted) for each in parameter)})"
    if isinstance(parameter, TypedParameter):
        return f"{parameter.keyword}({_spelled_as_found(parameter.value, quoted)})"
    if isinstance(parameter, Unreadable) and parameter.text.isascii() and ";" not in parameter.text:
        trial = _parser(f"({parameter.text},'')")
        if trial.parameter()[0] == [parameter, ""]:
            return parameter.text
    spelled = spell(parameter)
    if isinstance(parameter, Unreadable) and spelled != parameter.text:
        quoted.append(parameter.text)
    return spelled


def _ends_with_semicolon(text: str) -> bool:
    """One that is inside an unclosed string or comment ends nothing."""
    tokens = Tokens(text.encode(), 0, len(text))
    while tokens.end < len(text):
        tokens.advance()
    return tokens.kind == ";"


def _parser(text: str) -> Parser:
    return Parser(text.encode(), UTF_8, DEFAULT_LIMITS, FaultLog(None))


def _a(kind: type, value: Any, what: str) -> Any:
    if type(value) is not kind:
        raise MalformedError(f"{_KINDS[kind]} for {what}", value)
    return value


def _like(pattern: str | re.Pattern[str], value: Any, what: str) -> str:
    if type(value) is not str or not re.fullmatch(pattern, value):
        raise MalformedError(what, value)
    return value


def _object(value: Any, what: str, keys: frozenset[str] | set[str]) -> Any:
    """An object with no other keys than `keys`: a misspelt one would be lost in silence."""
    if not _a(dict, value, what).keys() <= keys:
        stranger = min(value.keys() - keys)
        raise MalformedError(f"a key that {what} has{_hint(stranger, keys)}", stranger)
    return value


def _hint(name: str, candidates: Any) -> str:
    hint = did_you_mean(name, candidates)
    return f" ({hint.removeprefix('; ')})" if hint else ""
