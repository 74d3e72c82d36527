"""Writes a module that carries a schema, and the `.pyi` that tells type checkers what it holds."""

import base64
import keyword
import os
import sys
from pathlib import Path

from express_meta.atomic import replacing
from express_meta.binding.handles import FORMAT
from express_meta.binding.loading import load_schema
from express_meta.binding.registries.schema_sources import pack
from express_meta.binding.registry import Registry
from express_meta.diagnostics import FileError, InvalidValueError, file_codes, file_error
from express_meta.interop.stub_text import stub_text

_MARK = "# Written by `express-meta stubs`. Do not edit.\n"
_MODULE = '''\
"""The classes of the EXPRESS schema {schema}, whose text is below, compressed."""

from express_meta.interop.modules import restore_module as _restore

_restore(
    globals(),
    {version},
    "{digest}",
    """
{packed}""",
)
'''


def write_stubs(
    schema: Registry | str | os.PathLike[str], folder: str | os.PathLike[str], *, name: str | None = None
) -> Path:
    """Write a Python module for a schema, with a stub file for editors and type checkers.

    The module contains the schema, so it works without the `.exp` file.

    Args:
        schema: A registry, the path of a schema, or a name in the catalog.
        folder: Where to write NAME.py and NAME.pyi. It is created if necessary.
        name: The module's name. By default, the schema's in lower case.

    Returns:
        The path of NAME.py.

    Raises:
        InvalidValueError: `name` cannot be the name of a module.
        FileError: A file cannot be written, or exists and was not written by this function.

    Examples:
        >>> write_stubs(shapes, "src").name
        'shapes.py'
    """
    if name is not None and not (name.isidentifier() and not keyword.iskeyword(name)):
        raise InvalidValueError(file_codes.BAD_ARGUMENT(f"{name!r} cannot be the name of a Python module"))
    registry = schema if isinstance(schema, Registry) else load_schema(schema)
    first = next(iter(registry.schemas), None)
    if first is None:
        raise InvalidValueError(file_codes.BAD_ARGUMENT("the registry has no schema"))
    module = Path(folder, f"{name or _module_name(first)}.py")
    texts = {module: _module_text(registry, first), module.with_suffix(".pyi"): stub_text(registry)}
    try:
        os.makedirs(folder, exist_ok=True)
        for path in texts:
            _refuse_to_replace(path)
    except FileError:
        raise
    except OSError as error:
        raise file_error(error, "write", folder) from error
    for path, text in texts.items():
        with replacing(path) as stream:
            stream.write((_MARK + text).encode())
    return module


def _module_name(schema: str) -> str:
    """A name that no import could reach, or that would hide a module we need, gains an underscore."""
    taken = keyword.iskeyword(schema) or schema in sys.stdlib_module_names or schema == "express_meta"
    return schema + "_" * taken


def _module_text(registry: Registry, schema: str) -> str:
    packed = base64.encodebytes(pack(registry.dictionary.sources)).decode()
    return _MODULE.format(schema=schema, version=FORMAT, digest=registry.dictionary.digest, packed=packed)


def _refuse_to_replace(path: Path) -> None:
    if path.exists() and not path.read_bytes().startswith(_MARK.strip().encode()):
        message = (
            "will not replace a file that `express-meta stubs` did not write; choose another folder or name"
        )
        raise FileError(file_codes.FILE_ERROR(message, file=str(path)))
