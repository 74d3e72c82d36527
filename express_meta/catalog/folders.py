"""Lists the schema files of the catalog's folders. What is learnt of a file is cached until it changes."""

import marshal
import os
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from express_meta import cache
from express_meta.diagnostics import FileError, MissingFileError
from express_meta.diagnostics.file_codes import FILE_ERROR
from express_meta.express.source import Source
from express_meta.user_folders import user_folder

SUFFIXES = (".exp", ".express")
_EDITION = re.compile(r"(?:\d|(?<![a-z]))e(?:d(?:ition)?)?_?(\d+)")


class SchemaFile(NamedTuple):
    """`stem` and the names of its `schemas` are in lower case. `stamp` changes when the file does."""

    path: str
    stem: str
    schemas: tuple[str, ...]
    stamp: tuple[int, int, int]

    @property
    def edition(self) -> int:
        return edition_in(self.stem)

    def entity_names(self) -> frozenset[str]:
        key = ascii((os.path.abspath(self.path), self.stamp))
        if (cached := cache.get("entities1", key)) is not None:
            return frozenset(marshal.loads(cached))
        from express_meta.catalog.skimming import entity_names

        names = entity_names(Source.from_path(self.path).text)
        cache.put("entities1", key, marshal.dumps(names))
        return names


def edition_in(stem: str) -> int:
    """The number in a stem such as `ap242e4` or `ap242ed4_mim_lf`; 0 if there is none."""
    found = _EDITION.search(stem)
    return int(found[1]) if found else 0


def data_folder() -> str:
    """Where added and fetched schemas go."""
    if chosen := os.environ.get("EXPRESS_META_DATA"):
        return os.path.expanduser(chosen)
    return user_folder("data")


def catalog_folders() -> list[str]:
    listed = filter(None, os.environ.get("EXPRESS_META_PATH", "").split(os.pathsep))
    return list(dict.fromkeys([*map(os.path.expanduser, listed), data_folder()]))


def catalog_files() -> list[SchemaFile]:
    return [file for folder in catalog_folders() for file in files_in(folder)]


def files_in(folder: str) -> list[SchemaFile]:
    """The largest come first: of two files for one schema, that is the long form or the later text."""
    return described(folder, stamps_in(folder), "folder1")


def described(folder: str, stamps: dict[str, tuple[int, int, int]], kind: str) -> list[SchemaFile]:
    """The files with these paths within `folder`, the largest first. `kind` names the cache entry."""
    if not stamps:
        return []
    key = os.path.abspath(folder)
    cached = cache.get(kind, key)
    known = {} if cached is None else marshal.loads(cached)
    current = {}
    for name, stamp in stamps.items():
        if name in known and known[name][1] == stamp:
            current[name] = known[name]
        else:
            from express_meta.catalog.skimming import schema_names

            with suppress(FileError):
                text = Source.from_path(os.path.join(folder, name)).text
                current[name] = (schema_names(text), stamp)
    if current != known:
        cache.put(kind, key, marshal.dumps(current))
    prefix = os.path.join(folder, "")
    files = (
        SchemaFile(prefix + name, os.path.basename(name).rpartition(".")[0].lower(), *current[name])
        for name in current
    )
    return sorted(files, key=lambda file: (-file.stamp[0], file.path))


def paths_at(path: str) -> list[str]:
    """The schema files of a folder, by name. Anything else stands for itself."""
    if not os.path.isdir(path):
        return [path]
    if names := sorted(stamps_in(path)):
        return [os.path.join(path, name) for name in names]
    raise MissingFileError(FILE_ERROR("this folder holds no .exp file", file=path))


def is_catalog_name(text: str) -> bool:
    """Whether `text` is neither a file nor written as the path of one."""
    return not (os.path.dirname(text) or text.lower().endswith(SUFFIXES) or os.path.isfile(text))


def names_the_catalog(text: str) -> bool:
    """As `is_catalog_name`, where a folder may be meant too."""
    return is_catalog_name(text) and not os.path.isdir(text)


def newest_first(files: Iterable[SchemaFile]) -> list[SchemaFile]:
    return sorted(files, key=lambda file: -file.edition)


def stamps_in(folder: str) -> dict[str, tuple[int, int, int]]:
    """The size and the times of each schema file in a folder, by name."""
    stamps = {}
    with suppress(OSError), os.scandir(folder) as listing:
        for entry in listing:
            with suppress(OSError):
                if entry.name.lower().endswith(SUFFIXES) and entry.is_file():
                    status = entry.stat()
                    stamps[entry.name] = (status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    return stamps
