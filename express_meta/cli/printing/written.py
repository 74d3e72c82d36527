"""How a command that writes an output for each file ends."""

from collections.abc import Sequence
from typing import NoReturn

from express_meta.batch.files import Exported
from express_meta.cli.printing.terminal import as_data, say, say_json
from express_meta.validation.report import counted


def finish(results: Sequence[Exported], noun: str, *, many: bool, as_json: bool) -> NoReturn:
    """Say what was written, and exit with 2 if anything was not."""
    written = sum(each.out is not None for each in results)
    if as_json:
        say_json([each._asdict() | {"diagnostics": as_data(each.diagnostics)} for each in results])
    elif many:
        say(f"{written:,} of {counted(len(results), noun)} written")
    raise SystemExit(0 if written == len(results) else 2)
