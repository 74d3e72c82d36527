"""`express-meta demo`."""

from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from express_meta.atomic import replacing
from express_meta.cli.options.output_option import output_option
from express_meta.cli.printing.terminal import say
from express_meta.demo import SCHEMA, build_model
from express_meta.diagnostics import TypeMismatchError
from express_meta.formats.reading import read
from express_meta.model.model import Model


@click.command()
@output_option(
    "--output",
    "--out",
    "-o",
    metavar="DIR",
    type=click.Path(file_okay=False, path_type=Path),
    help="Keep shapes.exp and shapes.stp in this folder.",
)
def command(output: Path | None) -> None:
    """Build a small drawing, write it, and read it back."""
    model = build_model()
    shapes = model.registry
    _heading(f"The schema {SCHEMA.name} as classes")
    for name in shapes.entities:
        ancestors = [each.__name__ for each in shapes[name].__mro__[1:] if each.__name__ in dir(shapes)]
        say(f"  {shapes[name].__name__}" + (f" < {', '.join(ancestors)}" if ancestors else ""))

    _heading("Assignment is checked")
    try:
        model.by_type(shapes.Rectangle)[0].height = "tall"
    except TypeMismatchError as error:
        say(f"  {error}")

    with TemporaryDirectory() as scratch:
        path = (
            Path(scratch, "shapes.stp") if output is None else _keep_schema_in(output, model) / "shapes.stp"
        )
        model.write(path)
        _heading(f"Written to {path.name if output is None else path}")
        say(path.read_text("ascii").rstrip())
        again = read(path, shapes, strict=True)

    _heading("Read back")
    for instance in again:
        say(f"  {instance!r}")
    _heading("Derived")
    for shape in again.by_type("shape"):
        say(f"  {shape.item_name}.area = {shape.area:.4g}")


def _heading(text: str) -> None:
    click.secho(f"\n{text}", bold=True)


def _keep_schema_in(folder: Path, model: Model) -> Path:
    copy, drawing = folder / SCHEMA.name, folder / "shapes.stp"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if copy.exists() and copy.read_bytes() != SCHEMA.read_bytes():
            raise click.UsageError(f"{copy} is another schema; choose another folder")
        if drawing.exists() and not _holds(drawing, model):
            raise click.UsageError(f"{drawing} is not the demo's drawing; choose another folder")
        if not copy.exists():
            with replacing(copy) as stream:
                stream.write(SCHEMA.read_bytes())
    except OSError as error:
        raise click.UsageError(f"cannot write to {folder}: {error.strerror}") from None
    return folder


def _holds(path: Path, model: Model) -> bool:
    """The headers may differ, as they tell when each was written."""
    ours = BytesIO()
    model.write(ours)
    return path.read_bytes().partition(b"DATA;")[2] == ours.getvalue().partition(b"DATA;")[2]
