"""`express-meta explain`."""

import textwrap

import click

from express_meta.cli.options.reading import fetch_option, path_option
from express_meta.cli.printing.terminal import json_option, say, say_json
from express_meta.diagnostics import CATALOGUE
from express_meta.validation.explaining import Explanation, explain
from express_meta.validation.kinds import kind_of_code

JSON_VERSION = 1
_WIDTH = 100
_VERDICTS = {
    "erratum": "Erratum (a warning, but for --profile published)",
    "practice": "Practice (a warning with --profile practical)",
}


@click.command("explain")
@click.argument("rule")
@click.option(
    "--schema", metavar="PATH|NAME", help="The rule's schema. The default is to search the catalog."
)
@fetch_option
@path_option
@json_option
def command(rule: str, schema: str | None, fetch: bool, search_path: tuple[str, ...], as_json: bool) -> None:
    """Say what a rule asks and how a file that breaks it is mended, and show its EXPRESS.

    RULE is Declaration.Label, as `validate` prints it, or Declaration for all its rules. The code of a
    finding, such as missing-value, gives its meaning.
    """
    if "-" in rule and (code := CATALOGUE.get(rule)):
        facts = {"code": code.name, "kind": kind_of_code(code.name), "meaning": code.meaning}
        if as_json:
            say_json({"version": JSON_VERSION, "rules": [], **facts})
        else:
            say(f"{code.name}: {code.meaning}")
        return
    explanations = explain(rule, schema, fetch=fetch, path=search_path)
    if as_json:
        say_json({"version": JSON_VERSION, "rules": [each.as_data() for each in explanations]})
    else:
        say("\n\n".join(map(_text, explanations)))


def _text(explanation: Explanation) -> str:
    paragraphs = []
    if explanation.asks:
        paragraphs += [explanation.asks, f"To mend it: {explanation.mend}"]
    paragraphs += [f"{_VERDICTS[each.kind]}: {each.reason} {each.evidence}" for each in explanation.waivers]
    return "\n\n".join(
        [
            f"{explanation.rule} ({explanation.schema_file}:{explanation.line})",
            *(textwrap.fill(each, _WIDTH, break_on_hyphens=False) for each in paragraphs),
            textwrap.indent(explanation.express, "  "),
        ]
    )
