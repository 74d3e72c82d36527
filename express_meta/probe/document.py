"""The model that is open, the file that it is saved to, and what each step of its history did."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from express_meta.binding.instance import Instance
from express_meta.binding.loading import load_schema
from express_meta.diagnostics import ExpressWarning, ReadError, exchange_codes
from express_meta.formats.reading import read
from express_meta.model.model import Model
from express_meta.validation.states import States


@dataclass
class Step:
    """An edit, in words, and the instance to show when it is made or taken back."""

    label: str
    instance: Instance | None = None


class Document:
    """`path` is None until a new model is saved. `notice` is what reading warned of."""

    def __init__(self, model: Model, path: Path | None = None, notice: str = "") -> None:
        self.model, self.path, self.notice = model, path, notice
        self.states = States(model)
        self._on_disk = _signature(path)
        self._done: list[Step] = []
        self._undone: list[Step] = []

    @classmethod
    def open(cls, name: str, reading: Mapping[str, Any]) -> Document:
        """A Part 21 file; or an empty model of a schema, which is a file or a name in the catalog."""
        path, model = Path(name), None
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", ExpressWarning)
            if path.suffix.lower() != ".exp" and (path.suffix or path.exists()):
                try:
                    model = read(name, **reading)
                except ReadError as error:
                    if error.code != exchange_codes.NOT_PART21.name or not _has_a_schema(path):
                        raise
            document = (
                cls(Model(load_schema(name, fetch=reading.get("fetch", False), path=reading.get("path"))))
                if model is None
                else cls(model, path)
            )
        told = (str(each.message) for each in caught if each.category is ExpressWarning)
        document.notice = next(told, "").partition("\n")[0].removeprefix(name).lstrip(":0123456789 ")
        return document

    @contextmanager
    def step(self, label: str, instance: Instance | None = None) -> Iterator[Step]:
        """The edits of the block, of which there must be one at least, are made whole or not at all."""
        step = Step(label, instance)
        with self.model.transaction():
            yield step
        self._done.append(step)
        self._undone.clear()

    def undo(self) -> Step:
        self.model.undo()
        self._undone.append(self._done.pop() if self._done else Step("an earlier edit"))
        return self._undone[-1]

    def redo(self) -> Step:
        self.model.redo()
        self._done.append(self._undone.pop() if self._undone else Step("an earlier edit"))
        return self._done[-1]

    def risk_in(self, path: Path) -> str | None:
        """What saving to `path` would overwrite, other than the file as it was read or last saved."""
        found = _signature(path)
        if found is None or found == self._on_disk:
            return None
        return f"{path.name} {'has changed on disk since it was read' if path == self.path else 'exists'}"

    def save(self, path: Path) -> None:
        self.model.write(path)
        self.path, self._on_disk = path, _signature(path)

    def rescue(self) -> Path:
        """Write unsaved work beside the file, under a name that nothing has."""
        path = self.path or Path("untitled.stp")
        while path.exists() or path == self.path:
            path = path.with_stem(f"{path.stem}-rescued")
        self.model.write(path)
        return path


def _has_a_schema(path: Path) -> bool:
    return path.is_file() and b"END_SCHEMA" in path.read_bytes().upper()


def _signature(path: Path | None) -> tuple[int, int, int] | None:
    with suppress(OSError):
        if path is not None:
            found = os.stat(path)
            return found.st_ino, found.st_size, found.st_mtime_ns
    return None
