"""Compiled units, and the cache that keeps them, so a later process needs no parser or compiler."""

import marshal
import sys
from collections.abc import Hashable
from types import CodeType
from typing import Any, NamedTuple

from express_meta import cache
from express_meta.diagnostics import SchemaError
from express_meta.dictionary import Dictionary
from express_meta.new_stack import on_new_stack
from express_meta.rules.runtime.run import Failure

ENTRY = "entry"
GATHERS = ("gathers",)
"""The notes of a function that `runtime.gathering` can run."""
_FORMAT = "rules1"
_TOO_DEEP = "its text nests too deeply to be compiled"


class Compiled(NamedTuple):
    """`code` defines the function `ENTRY`. `links` pairs each of its globals with a description of its value.

    `faults` lists the slips of the schema that fail if they are reached.
    """

    code: CodeType
    links: tuple[tuple[str, tuple[Any, ...]], ...]
    costly: bool
    notes: tuple[Any, ...]
    faults: tuple[str, ...]


class Library:
    """The units of one dictionary. All of them share an entry of the cache, which grows as more are used."""

    def __init__(self, dictionary: Dictionary) -> None:
        self._dictionary = dictionary
        self._cache_key = dictionary.digest + cache.code_stamp("rules")
        self._stored = self._read()
        self._unsaved = False
        self._too_deep: set[Hashable] = set()
        """The units that overflow a new stack, each with the recursion limit. The cache never holds these."""

    def _read(self) -> dict[Hashable, bytes]:
        data = cache.get(_FORMAT, self._cache_key)
        return marshal.loads(data) if data else {}

    def save(self) -> None:
        if self._unsaved:
            self._unsaved = False
            cache.put(_FORMAT, self._cache_key, marshal.dumps(self._read() | self._stored))

    def unit(self, kind: str, entry: Any, checked: bool = False) -> Compiled:
        """Raises `Failure` if it cannot be compiled."""
        key = (kind, entry.schema.key, entry.span, checked)
        if key not in self._stored:
            attempt, data = (key, sys.getrecursionlimit()), None
            if attempt not in self._too_deep:
                # A stack too deep even to start the thread raises here, and nothing is remembered.
                data = self._compile(kind, entry, checked) or on_new_stack(
                    self._compile, kind, entry, checked
                )
            if data is None:
                self._too_deep.add(attempt)
                raise Failure(_TOO_DEEP)
            self._stored[key], self._unsaved = data, True
        stored = marshal.loads(self._stored[key])
        if isinstance(stored, str):
            raise Failure(stored)
        return Compiled._make(stored)

    def _compile(self, kind: str, entry: Any, checked: bool) -> bytes | None:
        """The unit, or else the reason why there is none. None if the stack ran out."""
        from express_meta.rules.compiler.units import compile_unit

        try:
            compiled = compile_unit(kind, entry, self._dictionary, checked)
        except SchemaError as error:
            fault = error.diagnostic
            return marshal.dumps(f"the schema is faulty on line {fault.line}: {fault.message}")
        except SyntaxError:
            return marshal.dumps(_TOO_DEEP)
        except RecursionError:
            return None
        return marshal.dumps(tuple(compiled))
