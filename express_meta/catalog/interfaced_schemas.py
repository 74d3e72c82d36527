"""Finds the schemas that others interface: beside the file that asks for them, and then in the catalog."""

import os
from collections.abc import Sequence
from functools import cache

from express_meta.catalog.folders import SchemaFile, catalog_folders, files_in, newest_first
from express_meta.catalog.skimming import Sketch, sketches
from express_meta.express.source import Source


def find_interfaced(sources: Sequence[Source], folders: Sequence[str] = ()) -> list[Source]:
    """The schemas that `sources` need and lack, directly or not, as far as they can be found.

    `folders` are searched before the catalog.
    A file may hold other schemas too, even other editions of those in use. Those are blanked out.
    """
    search = _Search(sources, [*folders, *catalog_folders()])
    # Which edition of a schema fits shows only once all that ask for it are known, and that depends on the
    # editions. The items that are asked for only grow, so this ends.
    known = -1
    while known < (known := sum(map(len, search.wanted.values()))):
        found = search.follow()
    by_source: dict[Source, list[Sketch]] = {}
    for source, sketch in found:
        by_source.setdefault(source, []).append(sketch)
    return [reduced(source, kept) for source, kept in by_source.items()]


class _Search:
    def __init__(self, sources: Sequence[Source], folders: list[str]) -> None:
        self.folders = folders
        self.given = [(source, sketch) for source in sources for sketch in sketches(source.text)]
        self.wanted: dict[str, set[str]] = {}
        self._listing = cache(_by_schema)
        self._read = cache(_read)

    def follow(self) -> list[tuple[Source, Sketch]]:
        reached = list(self.given)
        seen = {sketch.name for _, sketch in reached}
        for source, sketch in reached:
            for name, items in sketch.wants.items():
                self.wanted.setdefault(name, set()).update(items)
                if name not in seen and (found := self._find(name, source)):
                    seen.add(name)
                    reached.append(found)
        return reached[len(self.given) :]

    def _find(self, name: str, asker: Source) -> tuple[Source, Sketch] | None:
        """In the nearest folder that has the schema, the newest file that offers most of what is asked."""
        beside = [os.path.dirname(asker.name) or os.curdir] if os.path.isfile(asker.name) else []
        for folder in (*beside, *self.folders):
            options = []
            for file in newest_first(self._listing(folder).get(name, ())):
                source, by_name = self._read(file.path)
                if name in by_name:
                    options.append((source, by_name[name]))
                    if self.wanted[name] <= by_name[name].offers:
                        break
            if options:
                return min(options, key=lambda option: len(self.wanted[name] - option[1].offers))
        return None


def _by_schema(folder: str) -> dict[str, list[SchemaFile]]:
    found: dict[str, list[SchemaFile]] = {}
    for file in files_in(folder):
        for name in file.schemas:
            found.setdefault(name, []).append(file)
    return found


def _read(path: str) -> tuple[Source, dict[str, Sketch]]:
    source = Source.from_path(path)
    return source, {sketch.name: sketch for sketch in reversed(sketches(source.text))}


def reduced(source: Source, kept: list[Sketch]) -> Source:
    """`source` with only the schemas in `kept`, each on the line and in the column that it had."""
    pieces, done = [], 0
    for sketch in sorted(kept, key=lambda each: each.start):
        gap = source.text[done : sketch.start]
        pieces += ["\n" * gap.count("\n"), " " * len(gap.rpartition("\n")[2])]
        pieces.append(source.text[sketch.start : sketch.end])
        done = sketch.end
    return Source(source.name, "".join(pieces))
