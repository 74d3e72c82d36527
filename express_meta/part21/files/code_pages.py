"""Decides how the bytes outside ASCII are to be read.

No supported code page puts an apostrophe inside a character, so strings are found in the bytes and
decoded before their escapes are read: a second byte that equals a backslash does no harm.
"""

import codecs
import re
from collections.abc import Iterator
from typing import NamedTuple

from express_meta.diagnostics import InvalidValueError, file_codes
from express_meta.diagnostics import exchange_codes as codes
from express_meta.part21.faults import FaultLog
from express_meta.part21.strings import CONTROLS, unescape

_CHUNK = 1 << 12


def _as_latin_1(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return chr(error.object[error.start]), error.start + 1


codecs.register_error("express-meta-latin-1", _as_latin_1)


class CodePage(NamedTuple):
    """An encoding that never fails: a byte that it lacks is read as Latin-1."""

    name: str = "utf-8"
    utf8_first: bool = False

    def decode(self, raw: bytes) -> str:
        if raw.isascii():
            return raw.decode("ascii")
        if self.utf8_first and _decodes(raw, "utf-8"):
            return raw.decode("utf-8")
        return raw.decode(self.name, "express-meta-latin-1")

    def string(self, content: bytes) -> str:
        """The value of the string that has `content` between its quotes."""
        return unescape(self.decode(content.translate(None, CONTROLS)))


UTF_8 = CodePage()
UNDECIDED = CodePage("cp1252", utf8_first=True)


def codec_name(encoding: str) -> str:
    try:
        b"\xff".decode(encoding, "express-meta-latin-1")
        name = codecs.lookup(encoding).name
    except (LookupError, TypeError, ValueError):
        raise InvalidValueError(file_codes.BAD_ARGUMENT(f"unknown encoding {encoding!r}")) from None
    # Exporters write Microsoft's supersets, and strict Shift-JIS has no tilde or backslash to spare.
    return {"shift_jis": "cp932", "gb2312": "gbk", "utf-8-sig": "utf-8"}.get(name, name)


def choose_code_page(
    data: bytes, start: int, encoding: str | None, log: FaultLog
) -> tuple[CodePage, int | None]:
    """The code page of `data`, and where its first byte outside ASCII lies, if that is plain UTF-8."""
    samples = dict(_samples(data, start))
    if encoding:
        name = codec_name(encoding)
        wrong = next((offset for offset, text in samples.items() if not _decodes(text, name)), None)
        if wrong is not None:
            log.fault(
                codes.BAD_ENCODING, f"text is not {name}; the bytes that it lacks are read as Latin-1", wrong
            )
        elif samples and name != "utf-8":
            log.report(log.at(codes.RAW_TEXT, f"text in {name} must be escaped", min(samples)), listed=False)
        return CodePage(name), min(samples, default=None) if name == "utf-8" else None
    legacy = next((offset for offset, text in samples.items() if not _decodes(text, "utf-8")), None)
    if legacy is None:
        return UTF_8, min(samples, default=None)
    page = _guess(list(dict.fromkeys(samples.values()))[:1000])
    message = (
        f"text is not UTF-8; guessed {page.name}, which gives {page.decode(samples[legacy])[:40]!r}; "
        "if that is wrong, pass encoding= or --encoding (such as cp1252, cp1251, gbk or shift_jis)"
    )
    log.fault(codes.ENCODING_GUESSED, message, legacy)
    return page, None


def _samples(data: bytes, start: int) -> Iterator[tuple[int, bytes]]:
    """Each stretch between apostrophes that is not ASCII, with the offset of its first such byte."""
    if data.isascii():
        return
    while start < len(data):
        stop = data.find(b"'", start + _CHUNK) + 1 or len(data)
        chunk = data[start:stop]
        if not chunk.isascii():
            for match in re.finditer(rb"[\x80-\xff][^']*", chunk):
                word = chunk.rfind(b"'", 0, match.start()) + 1
                text = chunk[max(word, match.start() - 8) : match.end()]
                yield start + match.start(), text.translate(None, CONTROLS)
        start = stop


def _decodes(raw: bytes, encoding: str) -> bool:
    try:
        raw.decode(encoding)
    except UnicodeError:
        return False
    return True


def _guess(samples: list[bytes]) -> CodePage:
    """Guess the code page from the words: accents stand among ASCII letters, and other scripts in runs."""
    text = b" ".join(samples)
    runs = re.findall(rb"[\x80-\xff]+", text)
    high = sum(map(len, runs))
    # Kana and the common kanji start with a byte that Western pages use for rare punctuation.
    japanese = re.search(rb"(?:[\x81-\x9f][\x40-\xfc]){2}", text)
    if japanese and _decodes(text, "cp932"):
        return CodePage("cp932")
    if sum(len(run) for run in runs if len(run) > 2) * 2 <= high:
        return UNDECIDED
    words = [run for run in runs if len(run) > 2]
    if all(_is_russian(word) for word in words):
        return CodePage("cp1251")
    for name, narrow in (("gbk", "gb2312"), ("cp932", "cp932"), ("gbk", "gbk")):
        if _decodes(text, narrow):
            return CodePage(name)
    return CodePage("cp1251") if sum(map(_is_russian, words)) * 2 >= len(words) else UNDECIDED


def _is_russian(run: bytes) -> bool:
    word = run.decode("cp1251", "replace").strip("«»№°–—\xa0")
    return bool(re.fullmatch("[А-ЯЁ]*|[А-ЯЁ]?[а-яё]+(?:[А-ЯЁ][а-яё]{2,})*", word))
