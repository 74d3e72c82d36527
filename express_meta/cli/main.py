"""The `express-meta` command: finds a subcommand, runs it, and turns errors into exit status 2."""

import atexit
import errno
import gc
import importlib
import io
import os
import sys
import warnings
from contextlib import suppress
from typing import Any

import click

from express_meta.cli.options.offering import offering_downloads
from express_meta.cli.printing.terminal import say
from express_meta.diagnostics import ExpressError, ExpressWarning, did_you_mean, file_error
from express_meta.signals import unwinding_on_termination
from express_meta.version import __version__

# Each is the attribute `command` of the module of that name, imported only when it is called for.
COMMANDS = (
    "demo",
    "info",
    "check",
    "format",
    "longform",
    "validate",
    "explain",
    "schemas",
    "stubs",
    "export",
    "diff",
    "extract",
    "merge",
    "repair",
    "migrate",
    "tree",
    "pmi",
    "report",
    "diagram",
    "probe",
)
_YOUNG_OBJECTS = 100_000  # Allocations between collections. A command makes many objects and few dead cycles.


class _Commands(click.Group):
    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        """Run as the program. The process is ours, so the garbage collector is ours to tune."""
        gc.set_threshold(_YOUNG_OBJECTS)
        # Taking a large model apart costs a fifth of the time that reading it did.
        atexit.register(gc.freeze)
        return super().__call__(*args, **kwargs)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = importlib.import_module(f"express_meta.cli.{cmd_name}").command
        command.name = cmd_name  # Click would name it after its function, which is always `command`.
        # Click would cut the summary short in the list of commands.
        command.short_help = (command.help or "").partition("\n")[0]
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] not in COMMANDS and not ctx.resilient_parsing:
            ctx.fail(f"No such command {args[0]!r}{did_you_mean(args[0], COMMANDS) or '.'}")
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with unwinding_on_termination(), warnings.catch_warnings():
            warnings.simplefilter("always", ExpressWarning)
            warnings.showwarning = lambda message, *_, **__: say(message, err=True)
            try:
                try:
                    return super().invoke(ctx)
                finally:
                    if sys.stdout is not None:
                        sys.stdout.flush()
            except (ExpressError, OSError) as error:
                _give_up(error)
                ctx.exit(2)
            except (KeyboardInterrupt, click.Abort):
                say("Interrupted", err=True)
                ctx.exit(130)


def _give_up(error: ExpressError | OSError) -> None:
    """Print the error, unless it is only that a pipe was closed by its reader."""
    if getattr(error, "errno", None) != errno.EPIPE:
        ours = error if isinstance(error, ExpressError) else file_error(error, "go on", error.filename)
        say(ours, err=True)
    if isinstance(error, OSError):
        # What is left in the buffer would fail once more as Python ends.
        with suppress(AttributeError, OSError):
            try:
                sys.stdout.flush()
            except OSError:
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _show_version(ctx: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        from express_meta.accelerator import COMPILED

        say(f"express-meta {__version__} ({'compiled accelerator' if COMPILED else 'pure Python'})")
        ctx.exit()


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_version,
    help="Show the version, and whether the accelerator runs.",
)
def main() -> None:
    """Work with EXPRESS schemas and Part 21 (STEP, IFC) files.

    Exit status: 0 clean, 1 errors or differences found, 2 could not run, 130 interrupted.
    """
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    context = click.get_current_context()
    if context.invoked_subcommand != "info":  # It needs no schema.
        context.with_resource(offering_downloads())
