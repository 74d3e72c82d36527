"""Draws an entity's inheritance and attributes: as DOT, or through Graphviz as a picture."""

import os
import shutil
import subprocess
from typing import overload

from express_meta.atomic import replacing
from express_meta.authoring.diagram_symbols import draw
from express_meta.binding.loading import load_schema
from express_meta.binding.registry import EntityName, Registry
from express_meta.diagnostics import FileError, InvalidValueError, MissingFileError, file_codes, file_error
from express_meta.part21.files.overwriting import check_output

FilePath = str | os.PathLike[str]
FORMATS = ("dot", "svg", "png", "pdf")


@overload
def diagram(
    schema: Registry | FilePath, around: EntityName, *, to: str | None = None, depth: int = 1, most: int = 12
) -> str: ...
@overload
def diagram(
    schema: Registry | FilePath,
    around: EntityName,
    output: FilePath | None,
    *,
    to: str | None = None,
    depth: int = 1,
    most: int = 12,
) -> str | None: ...
def diagram(
    schema: Registry | FilePath,
    around: EntityName,
    output: FilePath | None = None,
    *,
    to: str | None = None,
    depth: int = 1,
    most: int = 12,
) -> str | None:
    """Draw an entity with its supertypes, subtypes and attributes, in the manner of EXPRESS-G.

    Args:
        schema: A registry, the path of a schema, or a name in the catalog.
        around: The entity, by name or as its class.
        output: The file to write. Without one, the text is returned.
        to: "dot", "svg", "png" or "pdf". By default the suffix of `output`, or else "dot". All but "dot"
            need Graphviz.
        depth: How many steps to follow attributes. 0 draws only inheritance.
        most: How many subtypes, or choices of a select, to show from a long list.

    Returns:
        The DOT or SVG text; None if `output` is given.

    Raises:
        UnknownNameError: The schema has no such entity.
        InvalidValueError: The format is unknown, a number is negative, or `around` is not one entity.
        FileError: Graphviz is needed and is missing or fails, or `output` cannot be written.

    Examples:
        >>> diagram(shapes, "square").startswith("digraph")
        True
    """
    format = _format_of(output, to)
    if depth < 0 or most < 0:
        raise _bad_argument("depth and most cannot be negative")
    check_output(output, None, [schema])
    registry = schema if isinstance(schema, Registry) else load_schema(schema)
    if isinstance(around, str) and around not in registry.entities and around in registry.types:
        raise _bad_argument(f"{around} is a type, and a diagram is drawn around an entity")
    entities = registry._entities_of(around)
    if len(entities) != 1:
        raise _bad_argument(f"a diagram is drawn around one entity, not {len(entities)}")
    data = draw(entities[0], depth, most).encode()
    if format != "dot":
        data = _rendered(data, format)
    if output is None:
        return data.decode()
    with replacing(output) as stream:
        stream.write(data)
    return None


def _format_of(output: FilePath | None, to: str | None) -> str:
    suffix = os.path.splitext(output or "")[1][1:].lower()
    format = to or ("dot" if suffix in ("", "gv") else suffix)
    if format not in FORMATS:
        raise _bad_argument(f"expected one of the formats {', '.join(FORMATS)}, found {format!r}")
    if output is None and format not in ("dot", "svg"):
        raise _bad_argument(f"{format} is not text: name a file to write it to")
    return format


def _rendered(dot: bytes, format: str) -> bytes:
    program = shutil.which("dot")
    if program is None:
        message = f"{format} needs Graphviz, whose program `dot` is not on the PATH: install it, or write DOT"
        raise MissingFileError(file_codes.FILE_ERROR(message))
    try:
        result = subprocess.run([program, f"-T{format}"], input=dot, capture_output=True, check=False)
    except OSError as error:
        raise file_error(error, "run", program) from error
    if result.returncode:
        complaint = result.stderr.decode(errors="replace").strip() or f"exit status {result.returncode}"
        raise FileError(file_codes.FILE_ERROR(f"Graphviz failed: {complaint}", file=program))
    return result.stdout


def _bad_argument(message: str) -> InvalidValueError:
    return InvalidValueError(file_codes.BAD_ARGUMENT(message))
