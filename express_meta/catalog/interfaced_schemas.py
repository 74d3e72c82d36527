"""Finds the schemas that others interface: beside the file that asks, in folder trees, and in the catalog."""

import os
from collections.abc import Sequence
from functools import cache
from itertools import takewhile

from express_meta.catalog.folders import SchemaFile, catalog_folders, files_in, newest_first
from express_meta.catalog.skimming import Sketch, sketches
from express_meta.catalog.trees import files_under
from express_meta.express.source import Source

_Found = tuple[Source, Sketch]


def find_interfaced(
    sources: Sequence[Source], folders: Sequence[str] = (), *, trees: Sequence[str] = ()
) -> list[Source]:
    """The schemas that `sources` need and lack, directly or not, as far as they can be found.

    `folders` are searched first, then `trees` at any depth, and then the catalog.
    A file may hold other schemas too, even other editions of those in use. Those are blanked out.
    """
    search = _Search(sources, folders, trees)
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
    def __init__(self, sources: Sequence[Source], folders: Sequence[str], trees: Sequence[str]) -> None:
        self.folders = folders
        self.trees = trees
        self.catalog = catalog_folders()
        self.given = [(source, sketch) for source in sources for sketch in sketches(source.text)]
        self.wanted: dict[str, set[str]] = {}
        self._listing = cache(_by_schema)
        self._read = cache(_read)

    def follow(self) -> list[_Found]:
        reached = list(self.given)
        seen = {sketch.name for _, sketch in reached}
        for source, sketch in reached:
            for name, items in sketch.wants.items():
                self.wanted.setdefault(name, set()).update(items)
                if name not in seen and (found := self._find(name, source)):
                    seen.add(name)
                    reached.append(found)
        return reached[len(self.given) :]

    def _find(self, name: str, asker: Source) -> _Found | None:
        """The best file in the first place that has the schema."""
        beside = [os.path.dirname(asker.name) or os.curdir] if os.path.isfile(asker.name) else []
        places = [
            *((folder, False) for folder in (*beside, *self.folders)),
            *((root, True) for root in self.trees),
            *((folder, False) for folder in self.catalog),
        ]
        for folder, is_tree in places:
            files = newest_first(self._listing(folder, is_tree).get(name, ()))
            if is_tree and len(files) > 1:
                # A file that bundles many schemas is mostly a copy of files that hold one each.
                files.sort(key=lambda file: (len(file.schemas) > 1, -_nearness(file.path, asker.name)))
            elif folder in beside and not is_tree:
                files = [file for file in files if not self._is_bundled_copy(name, file, asker)]
            if found := self._best(name, files):
                return found
        return None

    def _is_bundled_copy(self, name: str, file: SchemaFile, asker: Source) -> bool:
        """Whether `file` holds many schemas, and lies in a tree that has a file for this one alone."""
        if len(file.schemas) == 1 or os.path.samefile(file.path, asker.name):
            return False
        return any(
            any(len(each.schemas) == 1 for each in listed)
            and any(os.path.samefile(each.path, file.path) for each in listed)
            for listed in (self._listing(root, True).get(name, ()) for root in self.trees)
        )

    def _best(self, name: str, files: list[SchemaFile]) -> _Found | None:
        """The first that offers most of what is asked."""
        wanted, options = self.wanted[name], []
        for file in files:
            source, by_name = self._read(file.path)
            if name in by_name:
                options.append((source, by_name[name]))
                if wanted <= by_name[name].offers and not self.trees:
                    break
        if self.trees:
            options = _without_long_forms(options, wanted)
        return min(options, key=lambda option: len(wanted - option[1].offers), default=None)


def _without_long_forms(options: list[_Found], wanted: set[str]) -> list[_Found]:
    """A long form would declare anew what other schemas of a tree interface, so its short form goes first.

    A long form interfaces nothing, and is longer than a namesake that does and can supply what is `wanted`.
    """
    lengths = [
        sketch.end - sketch.start
        for _, sketch in options
        if sketch.wants and (wanted <= sketch.offers or not all(sketch.wants.values()))
    ]
    return [
        (source, sketch)
        for source, sketch in options
        if sketch.wants or not lengths or sketch.end - sketch.start <= min(lengths)
    ]


def _nearness(path: str, other: str) -> int:
    """How many folders two paths share."""
    pairs = zip(*(os.path.abspath(each).split(os.sep) for each in (path, other)), strict=False)
    return sum(1 for _ in takewhile(lambda pair: pair[0] == pair[1], pairs))


def _by_schema(folder: str, is_tree: bool) -> dict[str, list[SchemaFile]]:
    found: dict[str, list[SchemaFile]] = {}
    for file in files_under(folder) if is_tree else files_in(folder):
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
