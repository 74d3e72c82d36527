"""`express-meta tree`."""

from collections.abc import Iterator
from typing import Any

import click

from express_meta.cli.options.reading import reading_options
from express_meta.cli.printing.terminal import json_option, say, say_json
from express_meta.cli.printing.tree_occurrences import OccurrenceTree
from express_meta.formats.sources import model_of
from express_meta.operations.trees import Node, PartLine, Tree

_DEEPEST = 200  # Python's JSON encoder recurses, and so do most readers.


@click.command("tree")
@click.argument("file")
@click.option("--flat", "--parts", is_flag=True, help="Print a parts list, with total quantities.")
@click.option(
    "--depth", type=click.IntRange(0, _DEEPEST), default=_DEEPEST, metavar="N", help="Stop N levels down."
)
@click.option("--placements", is_flag=True, help="Show where each occurrence lies (STEP).")
@click.option("--colours", "--colors", "colours", is_flag=True, help="Show each occurrence's colour (STEP).")
@click.option("--materials", is_flag=True, help="Show each occurrence's material and density (STEP).")
@click.option("--follow", is_flag=True, help="Go on into external files in FILE's folder or below (STEP).")
@reading_options
@json_option
def command(
    file: str, flat: bool, depth: int, follow: bool, reading: dict[str, Any], as_json: bool, **details: bool
) -> None:
    """Show a STEP file's assembly tree, or an IFC file's spatial tree.

    An assembly that contains itself is reported, the rest is shown, and the exit status is 1.

    With --placements, --colours, --materials or --follow, each occurrence has a line of its own. What cannot
    be interpreted is reported in the same way.
    """
    if flat and depth != _DEEPEST:
        say("--depth has no effect with --flat, which lists the parts of every level", err=True)
    shown = {name for name, wanted in details.items() if wanted}
    if shown or follow:
        _say_occurrences(
            OccurrenceTree(file, shown, reading, flat=flat, follow=follow, depth=depth), file, as_json
        )
        return
    found = Tree(model_of(file, reading))
    if flat:
        parts = found.parts()
        data, lines = (part._asdict() for part in parts), _table(parts)
    else:
        roots = found.roots()
        data = (_as_data(root, depth) for root in roots)
        lines = (line for root in roots for line in _branch(root, "", "", depth))
    if as_json:
        say_json(list(data))
    else:
        _say_lines(lines, f"{file} has no {'parts' if flat else 'products'}")
    for cycle in found.cycles:
        say(cycle, err=True)
    if found.cycles:
        click.get_current_context().exit(1)


def _say_occurrences(tree: OccurrenceTree, file: str, as_json: bool) -> None:
    if as_json:
        say_json(list(tree.data()))
    else:
        _say_lines(tree.lines(), f"{file} has no products")
    for diagnostic in tree.diagnostics:
        say(diagnostic, err=True)
    if any(each.severity == "error" for each in tree.diagnostics):
        click.get_current_context().exit(1)


def _say_lines(lines: Iterator[str], if_none: str) -> None:
    shown = False
    for line in lines:
        say(line.replace("\n", " "))
        shown = True
    if not shown:
        say(if_none, err=True)


def _table(parts: list[PartLine]) -> Iterator[str]:
    width = max((len(f"{part.quantity:,}") for part in parts), default=0)
    for part in parts:
        # Two of IFC's types may have one name.
        kind = f" [{part.identifier}]" if part.identifier and _is_ifc(part) else ""
        ids = ",".join(f"#{id}" for id in part.ids)
        yield f"{part.quantity:>{width},}  {_label(part)}{kind}  {ids}"


def _branch(node: Node, first: str, rest: str, depth: int) -> Iterator[str]:
    times = "" if node.quantity == 1 else f"{node.quantity:,} x "
    hidden = f"  ({len(node.children):,} below)" if node.children and not depth else ""
    yield f"{first}{times}{_label(node)}  #{node.instance._id}{hidden}"
    for child in node.children if depth else ():
        marks = ("`- ", "   ") if child is node.children[-1] else ("|- ", "|  ")
        yield from _branch(child, rest + marks[0], rest + marks[1], depth - 1)


def _is_ifc(item: Node | PartLine) -> bool:
    return item.entity.lower().startswith("ifc")


def _label(item: Node | PartLine) -> str:
    if _is_ifc(item):
        return f"{item.entity} {item.name}".rstrip()
    return (
        item.name or "(no name)" if item.identifier in ("", item.name) else f"{item.name} [{item.identifier}]"
    )


def _as_data(node: Node, depth: int) -> dict[str, Any]:
    """Children that the depth cuts off are null."""
    data = {name: getattr(node, name) for name in ("name", "identifier", "entity", "quantity")}
    children = [_as_data(child, depth - 1) for child in node.children] if depth or not node.children else None
    return {"id": node.instance._id, **data, "children": children}
