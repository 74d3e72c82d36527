"""Prints for the commands. Text from a file is never taken as markup or terminal control."""

import json
import re
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import click

from express_meta.diagnostics import Diagnostic

_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, for programs.")


def inert(text: object) -> str:
    """`text` with its control characters spelled out. Line feeds and tabs stay."""
    return _CONTROLS.sub(lambda match: ascii(match[0])[1:-1], str(text))


def say(text: object = "", *, err: bool = False) -> None:
    click.echo(inert(text), err=err)


def say_json(data: Any) -> None:
    click.echo(json.dumps(data, indent=2))


def as_data(diagnostics: Iterable[Diagnostic]) -> list[dict[str, Any]]:
    return [asdict(diagnostic) for diagnostic in diagnostics]
