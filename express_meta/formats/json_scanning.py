"""Finds the members of a JSON document, and where each instance starts, without holding them all at once."""

import json
import re
from collections.abc import Iterator
from typing import Any

from express_meta import accelerator
from express_meta.formats.json_values import MalformedError

_SPACE = re.compile(r"[ \t\r\n]*")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise MalformedError("each key once", [key for key, _ in pairs])
    return members


class JsonScanner:
    """`position` is where the value that was last asked for starts, which is where a fault is reported."""

    def __init__(self, text: str) -> None:
        self.text, self.position = text, 0
        self.members: dict[str, Any] = {}
        """The top level. In place of the instances, it has their offsets."""
        self.starts: dict[str, int] = {}
        self._skip = json.JSONDecoder().raw_decode
        self._decode = json.JSONDecoder(object_pairs_hook=_without_repeats).raw_decode
        self.compiled = None
        if accelerator.has("json_in"):
            from express_meta.accelerator.json_in import Document

            self.compiled = Document(text)

    def scan(self) -> None:
        for _ in self._elements("{", "}"):
            start = self.position
            key, self.position = self._decode(self.text, start)
            if type(key) is not str or key in self.members:
                raise json.JSONDecodeError("Expecting a key that is not yet used", self.text, start)
            self._expect(":")
            self.starts[key] = self.position
            if key == "instances":
                self.members[key] = self._pass_elements()
            else:
                self.members[key], self.position = self._decode(self.text, self.position)
        if self.position < len(self.text):
            raise json.JSONDecodeError("Extra data", self.text, self.position)

    def member(self, key: str, default: Any = None) -> Any:
        self.position = self.starts.get(key, 0)
        return self.members.get(key, default)

    def value_at(self, start: int) -> Any:
        self.position = start
        return self._decode(self.text, start)[0]

    def _pass_elements(self) -> list[int]:
        starts: list[int] = []
        for _ in self._elements("[", "]"):
            if self.compiled:
                self.position = self.compiled.pass_elements(self.position, starts)
            starts.append(self.position)
            self.position = self._skip(self.text, self.position)[1]
        return starts

    def _elements(self, opening: str, closing: str) -> Iterator[None]:
        self._expect(opening)
        if not self._take(closing):
            yield
            while self._take(","):
                yield
            self._expect(closing)

    def _take(self, mark: str) -> bool:
        self._pass_space(self.position)
        found = self.text.startswith(mark, self.position)
        if found:
            self._pass_space(self.position + 1)
        return found

    def _pass_space(self, start: int) -> None:
        space = _SPACE.match(self.text, start)
        self.position = space.end() if space else start

    def _expect(self, mark: str) -> None:
        if not self._take(mark):
            raise json.JSONDecodeError(f"Expecting '{mark}'", self.text, self.position)
