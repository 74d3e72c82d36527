"""`express-meta info`."""

from dataclasses import fields
from typing import Any

import click
from rich.console import Console
from rich.table import Table
from rich.text import Text

from express_meta.cli.options.reading import reading_options
from express_meta.cli.printing.terminal import as_data, inert, json_option, say, say_json
from express_meta.diagnostics import SchemaNotFoundError
from express_meta.formats.reading import read
from express_meta.model.model import Model
from express_meta.part21.spelling import spell_parts

_FAULTS_SHOWN = 10


@click.command()
@click.argument("file")
@reading_options
@json_option
def command(file: str, reading: dict[str, Any], as_json: bool) -> None:
    """Show a file's header, its schema, its counts by entity and its faults. No schema is needed."""
    lack = None
    try:
        model = read(file, **reading, warn=False)
    except SchemaNotFoundError as error:
        if reading["schema"]:
            raise
        model, lack = read(file, **reading, schemaless=True, warn=False), error.diagnostic.message
    schemas, faults = list(model.registry.schemas.values()), model.diagnostics
    facts = {
        "file": file,
        "header": _header(model),
        "schema": schemas[0].name if schemas else None,
        "schema_file": schemas[0].source.name if schemas else None,
        "instances": len(model),
        "counts": model.counts(),
    }
    if as_json:
        say_json({**facts, "diagnostics": as_data(faults)})
    else:
        _show(facts, lack)
        for fault in faults[:_FAULTS_SHOWN]:
            say(fault)
        if len(faults) > _FAULTS_SHOWN:
            say(f"and {len(faults) - _FAULTS_SHOWN:,} more; --json lists them all")
    if any(fault.severity == "error" for fault in faults):
        raise SystemExit(1)


def _header(model: Model) -> dict[str, Any]:
    def plain(value: Any) -> Any:
        return (
            [plain(each) for each in value]
            if isinstance(value, list)
            else value
            if value is None
            else str(value)
        )

    header = {field.name: plain(getattr(model.header, field.name)) for field in fields(model.header)}
    return header | {"other_records": [spell_parts([record]) for record in model.header.other_records]}


def _show(facts: dict[str, Any], lack: str | None) -> None:
    about = Table.grid(padding=(0, 2))
    about.add_column(style="bold")
    about.add_column(overflow="fold")
    schema = f"none: {lack}" if lack else f"{facts['schema']} ({facts['schema_file']})"
    for name, value in {"file": facts["file"], **facts["header"], "schema": schema}.items():
        if text := ", ".join(map(str, filter(None, value))) if isinstance(value, list) else value:
            about.add_row(name.replace("_", " "), Text(inert(text)))
    about.add_row("instances", f"{facts['instances']:,}")
    Console().print(about)
    say()
    width = len(f"{max(facts['counts'].values(), default=0):,}")
    for name, count in facts["counts"].items():
        say(f"{count:>{width},}  {name}")
