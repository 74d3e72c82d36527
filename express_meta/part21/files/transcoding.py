"""Escapes non-ASCII text when an edit would make a reader guess another code page."""

import re

from express_meta.part21.faults import FaultLog
from express_meta.part21.files.code_pages import CodePage, choose_code_page
from express_meta.part21.spelling import spell


def keeping_its_meaning(data: bytes, start: int, page: CodePage) -> bytes:
    """`data`, which is in `page` from `start` on; with escapes, if a reader's guess would misread it."""
    guess, _ = choose_code_page(data, start, None, FaultLog(None))
    if guess == page:
        return data
    stretches = data[start:].split(b"'")  # No supported code page has an apostrophe inside a character.
    if all(guess.decode(each) == page.decode(each) for each in stretches):
        return data
    text = "'".join(map(page.decode, stretches))
    return data[:start] + re.sub(r"[^\0-\x7f]+", lambda run: spell(run[0])[1:-1], text).encode("ascii")
