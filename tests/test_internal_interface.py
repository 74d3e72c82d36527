"""Packages use each other's objects only through the members that docs/internals.md lists."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "express_meta"
# Of Python and textX.
FOREIGN = {"_asdict", "_exit", "_field_defaults", "_fields", "_getframe", "_make", "_replace", "_tx_peg_rule"}


def listed(heading):
    """The names in the Member column of one section."""
    section = (ROOT / "docs/internals.md").read_text("utf-8").split(f"## {heading}\n")[1].split("\n## ")[0]
    cells = (line.split("|")[-3] for line in section.splitlines() if line.startswith("|"))
    return {name for cell in cells for name in re.findall(r"`(\w+)`", cell)}


SHARED = listed("Members with an underscore")
STORAGE = listed("Between `binding` and `model`")
POPULATION = listed("The population")


def is_own(node):
    return ast.unparse(node.value) in ("self", "cls", "super()")


def is_population(node):
    return getattr(node, "id", getattr(node, "attr", "")) in ("population", "_population")


def defined_in(nodes):
    for node in nodes:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id
        elif isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store) and is_own(node):
            yield node.attr


def breaches(package, sources):
    """Where `sources`, the texts of one package by file name, go beyond the interface."""
    nodes = {name: list(ast.walk(ast.parse(text))) for name, text in sources.items()}
    own = {name for each in nodes.values() for name in defined_in(each)}
    is_core = package in ("binding", "model")
    allowed = own | SHARED | FOREIGN | (STORAGE if is_core else set())
    for name, each in nodes.items():
        for node in (x for x in each if isinstance(x, ast.Attribute) and not is_own(x)):
            private = node.attr.startswith("_") and not node.attr.endswith("_")
            writes = isinstance(node.ctx, ast.Store)
            if (
                package != "model"
                and (
                    (is_population(node.value) and node.attr not in POPULATION)
                    or (writes and any(map(is_population, ast.walk(node.value))))
                )
            ) or (private and node.attr not in (own | FOREIGN if writes and not is_core else allowed)):
                yield f"{name}:{node.lineno}: {ast.unparse(node)}"


def test_packages_keep_to_the_interface():
    packages = {}
    for path in PACKAGE.rglob("*.py"):
        name = path.relative_to(PACKAGE)
        packages.setdefault(name.parts[0], {})[name.as_posix()] = path.read_text("utf-8")
    assert [each for package, sources in packages.items() for each in breaches(package, sources)] == []


@pytest.mark.parametrize(
    "code",
    [
        "instance._row",
        "instance._id = 3",
        "model._population.removed",
        "population.exchange.log.warned = True",
    ],
)
def test_a_breach_is_found(code):
    assert len(list(breaches("validation", {"a.py": code}))) == 1
