"""Identifies the text of a rule, so that what is known of it does not pass to an edition that changed it."""

import hashlib
import re
from functools import lru_cache

from express_meta.express.lexical import TOKEN, remarks

_SCHEMA_PREFIX = re.compile(r"'[A-Z0-9_]+\.(?=[A-Z])")
_SPLIT_STRING = re.compile(r"'\s*\+\s*'")
_DIGITS = 10


@lru_cache(maxsize=1024)
def fingerprint(*texts: str) -> str:
    """A digest of EXPRESS text that ignores layout, remarks, the case of names and the schema's name."""
    tokens = (token for text in texts for token in _tokens(text))
    return hashlib.sha256(" ".join(tokens).encode(errors="replace")).hexdigest()[:_DIGITS]


def _tokens(text: str) -> list[str]:
    for start, end in reversed(remarks(text)):
        text = f"{text[:start]} {text[end:]}"
    text = _SCHEMA_PREFIX.sub("'", _SPLIT_STRING.sub("", " ".join(text.split())))
    return [token if token.startswith("'") else token.lower() for token in TOKEN.findall(text)]
