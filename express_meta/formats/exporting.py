"""`export`: a model, or a file, through an output module."""

import io
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import IO, Any, Unpack, cast

from express_meta.atomic import replacing
from express_meta.binding.registry import EntityName
from express_meta.diagnostics import (
    Diagnostic,
    ExpressError,
    InvalidValueError,
    TypeMismatchError,
    file_codes,
    file_error,
)
from express_meta.diagnostics.warning import noting_warnings
from express_meta.formats.output_modules import (
    OutputModule,
    kind_written_by,
    output_for,
    output_module,
    output_names,
    report_hint,
)
from express_meta.formats.read_options import READ_OPTIONS, ReadOptions
from express_meta.formats.sources import Source, model_of
from express_meta.model.model import Model
from express_meta.part21.files.overwriting import check_output, identity_of
from express_meta.part21.files.packaging import Output, name_of


class ExportOptions(ReadOptions, total=False):
    """The keyword arguments of `export` and `export_files`: those of `read`, and those of the formats.

    A plug-in's own options are accepted too. A type checker does not know them, so in checked code unpack
    them from a `dict[str, Any]`.

    Attributes:
        canonical: For "p21", rewrite every record in one standard form.
        entity: For "csv", the entity whose instances are the rows.
        table: For "csv", a function of the model and the entity that returns other rows to write.
    """

    canonical: bool
    entity: EntityName
    table: Callable[[Model, Any], Iterable[Mapping[str, Any]]] | None


def export(source: Source, to: str | None, out: Output, **options: Unpack[ExportOptions]) -> None:
    """Write a model, or a file, in another format.

    Args:
        source: A model, or a file to read.
        to: "p21", "json", "sqlite", "csv" or the name of a plug-in. With None, the suffix of `out` decides.
        out: A path, which is replaced atomically, or a binary file. A path ending in ".gz" is compressed.
        **options: Options for `read` and for the format; see `ExportOptions`.

    Raises:
        UnknownNameError: There is no such format.
        TypeMismatchError: An option is unknown or missing, or `out` may not be replaced by this format.
        FileError: A file cannot be read or written.

    Examples:
        >>> export(model, "csv", "rectangles.csv", entity="rectangle")
        >>> export("shapes.stp", None, "shapes.json", schema="shapes.exp")
    """
    export_model(source, to, out, dict(options))


def export_model(
    source: Source, to: str | None, out: Output, options: dict[str, Any]
) -> tuple[Model, list[Diagnostic]]:
    """As `export`, and gives the model that was written, and what the output warned of."""
    module = output_module(to if to is not None else _by_suffix(out))
    reading, options = split_options(options)
    module.expect_options(options)
    _check_target(source, out, module, reading)
    model = model_of(source, reading)
    with noting_warnings() as warned:
        if module.name == "p21":
            module.write(model, out, **options)  # It knows which suffixes are zips.
        else:
            with opened_output(out) as stream:
                module.run(model, stream, options)
    return model, warned


def split_options(options: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Those of `read`, and the others."""
    return (
        {name: value for name, value in options.items() if name in READ_OPTIONS},
        {name: value for name, value in options.items() if name not in READ_OPTIONS},
    )


def _check_target(source: Source, out: Output, module: OutputModule, reading: dict[str, Any]) -> None:
    """Only what can be read back may take the place of its source, and only in the source's own format."""
    kind = kind_written_by(module.name)
    paths = [identity_of(each) for each in (source, out) if isinstance(each, str | os.PathLike)]
    if kind is None and len(paths) == 2 and paths[0] == paths[1] and os.path.isfile(name_of(out) or ""):
        message = f"the {module.name} would replace the file that it is made from; write it elsewhere"
        raise InvalidValueError(file_codes.BAD_ARGUMENT(message, file=name_of(source)))
    check_output(out, kind, [reading.get("schema"), reading.get("short_names")])


def _by_suffix(out: Output) -> str:
    if (name := output_for(name_of(out) or "")) is None:
        message = f"the suffix does not tell which output is meant; name one of {', '.join(output_names())}"
        message += report_hint(name_of(out) or "")
        raise InvalidValueError(file_codes.BAD_ARGUMENT(message, file=name_of(out)))
    return name


@contextmanager
def opened_output(out: Output) -> Iterator[IO[bytes]]:
    if isinstance(out, str | os.PathLike):
        with ExitStack() as stack:
            stream: IO[bytes] = stack.enter_context(replacing(out))
            if os.fspath(out).lower().endswith(".gz"):
                with file_codes.needing_modules("writing a gzip file", os.fspath(out)):
                    import gzip

                packed = stack.enter_context(gzip.GzipFile("", "wb", 6, stream, mtime=0))
                stream = cast("IO[bytes]", packed)
            yield stream
    elif hasattr(out, "write") and not isinstance(out, io.TextIOBase):
        try:
            yield out
        except ExpressError:
            raise
        except OSError as error:
            raise file_error(error, "write", name_of(out)) from error
    else:
        message = f"expected a path or a file opened with 'wb', found {type(out).__name__}"
        raise TypeMismatchError(file_codes.BAD_ARGUMENT(message))
