"""Lists the catalog, and puts schemas into the user's data folder."""

import os
from pathlib import Path
from typing import NamedTuple

from express_meta.atomic import replacing
from express_meta.catalog.choosing import copies_of
from express_meta.catalog.folders import catalog_files, data_folder
from express_meta.catalog.published import PUBLICATIONS, publications_called
from express_meta.diagnostics import FileError, SchemaError, SchemaNotFoundError, did_you_mean, file_error
from express_meta.diagnostics.file_codes import FILE_ERROR
from express_meta.diagnostics.schema_codes import SCHEMA_NOT_FOUND
from express_meta.express.source import Source, read_bytes


class CatalogEntry(NamedTuple):
    """A schema file, as `list_schemas` describes it.

    Attributes:
        name: The file's stem, which `load_schema` and `fetch_schema` accept.
        schemas: The names of the schemas that it declares.
        path: Where the file is; None for a published schema that has not been fetched.
    """

    name: str
    schemas: tuple[str, ...]
    path: Path | None


def list_schemas() -> list[CatalogEntry]:
    """List the schemas that are in the catalog or can be fetched.

    Returns:
        The catalog's files by name, and then the published schemas that it lacks.
    """
    files = sorted((file for file in catalog_files() if file.schemas), key=lambda file: file.stem)
    absent = sorted(each for each in PUBLICATIONS if not copies_of(each, files))
    return [
        *(CatalogEntry(file.stem, file.schemas, Path(file.path)) for file in files),
        *(CatalogEntry(each.name, (each.schema,), None) for each in absent),
    ]


def install_schema(path: str | os.PathLike[str], *, name: str | None = None, replace: bool = False) -> Path:
    """Copy a schema file into the catalog's data folder, so that `read` finds it by itself.

    Args:
        path: The schema's file.
        name: The stem of the copy. By default, that of the file.
        replace: Overwrite a different file of that name.

    Returns:
        The path of the copy.

    Raises:
        SchemaError: The file's declarations have syntax errors.
        FileError: The file cannot be read or copied, or the name is taken and `replace` is not set.

    Examples:
        >>> install_schema("shapes.exp") == find_schema("shapes")
        True
    """
    from express_meta.express.parser import parse_declarations

    data = read_bytes(path)
    if faults := parse_declarations(Source.from_bytes(os.fspath(path), data))[1]:
        raise SchemaError(*faults)
    stem = Path(path).stem if name is None else name.lower().removesuffix(".exp")
    if not stem or os.path.basename(stem) != stem:
        raise FileError(FILE_ERROR(f"{stem!r} cannot be the name of a file in the catalog"))
    target = Path(data_folder(), f"{stem.lower()}.exp")
    if not replace and target.exists() and read_bytes(target) != data:
        message = "the catalog has another file of this name; give `--name NAME`, or `--replace`"
        raise FileError(FILE_ERROR(message, file=str(target)))
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise file_error(error, "write", target) from error
    with replacing(target) as stream:
        stream.write(data)
    return target


def fetch_schema(name: str) -> Path:
    """Download a published schema into the catalog's data folder.

    Args:
        name: A name such as "ap242e2" or "ifc4". A family, such as "ap242", means its newest edition.

    Returns:
        The path of the file.

    Raises:
        SchemaNotFoundError: No published schema has that name.
        FileError: The download failed. The code is "fetch-failed", and the message gives the cause.
    """
    from express_meta.catalog.downloads import download

    if published := publications_called(name.lower()):
        return download(published[0])
    names = sorted(each.name for each in PUBLICATIONS)
    message = f"{name!r} cannot be fetched; the choice is {', '.join(names)}{did_you_mean(name, names)}"
    raise SchemaNotFoundError(SCHEMA_NOT_FOUND(message))
