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
    """`name` is a file's stem. `path` is None for a published schema that is yet to be fetched."""

    name: str
    schemas: tuple[str, ...]
    path: Path | None


def list_schemas() -> list[CatalogEntry]:
    """The catalog's files by name, and then the published schemas that are not among them."""
    files = sorted((file for file in catalog_files() if file.schemas), key=lambda file: file.stem)
    absent = sorted(each for each in PUBLICATIONS if not copies_of(each, files))
    return [
        *(CatalogEntry(file.stem, file.schemas, Path(file.path)) for file in files),
        *(CatalogEntry(each.name, (each.schema,), None) for each in absent),
    ]


def install_schema(path: str | os.PathLike[str], *, name: str | None = None, replace: bool = False) -> Path:
    """Copies a schema file into the data folder, as `name` or under its stem, unless it does not parse."""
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
    """Downloads a published schema into the data folder. A family's name means its newest edition."""
    from express_meta.catalog.downloads import download

    if published := publications_called(name.lower()):
        return download(published[0])
    names = sorted(each.name for each in PUBLICATIONS)
    message = f"{name!r} cannot be fetched; the choice is {', '.join(names)}{did_you_mean(name, names)}"
    raise SchemaNotFoundError(SCHEMA_NOT_FOUND(message))
