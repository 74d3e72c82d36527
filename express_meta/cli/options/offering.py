"""On a terminal, offers to download a published schema that a command needs."""

import os
import sys
from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING

import click

from express_meta.cli.printing.terminal import inert

if TYPE_CHECKING:
    from express_meta.catalog.published import Publication


def offering_downloads() -> AbstractContextManager[None]:
    """Asks once for each schema, and only if there is someone to answer."""
    if not all(stream and stream.isatty() for stream in (sys.stdin, sys.stderr)):
        return nullcontext()
    from express_meta.catalog.consent import asking

    process, asked = os.getpid(), set()

    def ask(publication: "Publication") -> bool:
        # A forked worker inherits this function, but must not read the terminal.
        if os.getpid() != process or publication in asked:
            return False
        asked.add(publication)
        question = f"The catalog lacks {publication.name}. Download it from {publication.shown_address}?"
        click.echo(f"{inert(question)} [y/N] ", nl=False, err=True)
        return sys.stdin.readline().strip().lower() in ("y", "yes")

    return asking(ask)
