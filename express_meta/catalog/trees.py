"""Lists the schema files of folder trees, such as those that the option `path` names."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import TypeAlias

from express_meta.catalog.folders import SchemaFile, described, newest_first, stamps_in
from express_meta.diagnostics import MissingFileError, TypeMismatchError
from express_meta.diagnostics.file_codes import BAD_ARGUMENT, FILE_ERROR

SearchPath: TypeAlias = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]
"""One folder or several, each searched at any depth."""


def roots_of(path: SearchPath | None) -> list[str]:
    """The folders that the option `path` names. Raises for one that is no folder."""
    if path is None:
        return []
    given: Iterable[object] = path if isinstance(path, Iterable) and not isinstance(path, str) else [path]
    roots = []
    for each in given:
        if not isinstance(each, str | os.PathLike):
            raise TypeMismatchError(BAD_ARGUMENT(f"path= takes folders, found {type(each).__name__}"))
        if not os.path.isdir(root := os.fspath(each)):
            found = "a file" if os.path.exists(root) else "nothing"
            raise MissingFileError(FILE_ERROR(f"expected a folder of schemas, found {found}", file=root))
        roots.append(root)
    return roots


def files_under(root: str) -> list[SchemaFile]:
    """The schema files at any depth, the largest first."""
    return described(root, _stamps_under(root), "tree1")


def paths_under(root: str) -> list[str]:
    """The schema files at any depth, by name. Raises if there is none."""
    if names := sorted(_stamps_under(root)):
        return [os.path.join(root, name) for name in names]
    raise MissingFileError(FILE_ERROR("this folder holds no .exp file", file=root))


def file_declaring(schema: str, roots: Sequence[str]) -> str | None:
    """The newest file that declares a schema, in the first tree that has one."""
    for root in roots:
        if files := newest_first(file for file in files_under(root) if schema.lower() in file.schemas):
            return min(files, key=lambda file: len(file.schemas) > 1).path
    return None


def _stamps_under(root: str) -> dict[str, tuple[int, int, int]]:
    return {
        os.path.join(folder, name): stamp
        for folder in _folders(root)
        for name, stamp in stamps_in(os.path.join(root, folder)).items()
    }


def _folders(root: str) -> Iterator[str]:
    """Relative to `root`, without hidden ones. Each comes once, however many links lead to it."""
    pending, seen = [""], {os.path.realpath(root)}
    for folder in pending:
        yield folder
        with suppress(OSError), os.scandir(os.path.join(root, folder)) as listing:
            for entry in sorted(listing, key=lambda each: (each.is_symlink(), each.name)):
                if entry.name.startswith(".") or not os.path.isdir(entry.path):
                    continue
                if (real := os.path.realpath(entry.path)) not in seen:
                    seen.add(real)
                    pending.append(os.path.join(folder, entry.name))
