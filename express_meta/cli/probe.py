"""`express-meta probe`."""

import gc
import sys
import warnings
from importlib.util import find_spec
from typing import Any

import click

from express_meta.cli.options.reading import reading_options, schemaless_option
from express_meta.cli.printing.terminal import say
from express_meta.diagnostics import ExpressWarning


@click.command()
@click.argument("file")
@schemaless_option("Values are shown by position.")
@reading_options
def command(file: str, reading: dict[str, Any]) -> None:
    """Browse, edit and validate a Part 21 file in the terminal.

    FILE may also be a schema, or a name in the catalog such as ap242, which starts an empty model.
    """
    if find_spec("textual") is None:
        say('Data Probe needs Textual, which the extra "probe" brings: pip install ".[probe]"', err=True)
        raise SystemExit(2)
    from express_meta.probe.app import Probe
    from express_meta.probe.document import Document

    document = Document.open(file, reading)
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        say("Data Probe needs a terminal; `express-meta info` and `validate` print to a pipe", err=True)
        raise SystemExit(2)
    # The faults that turn up as records are decoded are shown with their instances.
    warnings.simplefilter("ignore", ExpressWarning)
    # The screen waits this long for a working thread each time it writes or reads.
    sys.setswitchinterval(0.001)
    app = Probe(document)
    app.run()
    gc.freeze()  # Avoids a slow garbage collection of a large model at exit.
    if app.return_code:
        if document.model.unsaved:
            say(f"The unsaved work is in {document.rescue()}", err=True)
        raise SystemExit(2)
