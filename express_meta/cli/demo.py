"""`express-meta demo`."""

from pathlib import Path
from tempfile import TemporaryDirectory

import click

from express_meta.cli.terminal import say
from express_meta.demo import SCHEMA, build_model
from express_meta.diagnostics import TypeMismatchError
from express_meta.model.reading import read


@click.command()
@click.option(
    "--output",
    "-o",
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
        path = Path(scratch, "shapes.stp") if output is None else _keep_schema_in(output) / "shapes.stp"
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


def _keep_schema_in(folder: Path) -> Path:
    copy = folder / SCHEMA.name
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if copy.exists() and copy.read_bytes() != SCHEMA.read_bytes():
            raise click.UsageError(f"{copy} is another schema; choose another folder")
        copy.write_bytes(SCHEMA.read_bytes())
    except OSError as error:
        raise click.UsageError(f"cannot write to {folder}: {error.strerror}") from None
    return folder
