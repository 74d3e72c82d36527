"""Prints a long form, with a list of its sources and their tagged remarks (7.1.6.3)."""

import re
from collections import defaultdict
from collections.abc import Iterator

from express_meta.authoring.longform.naming import Names
from express_meta.authoring.longform.selection import Selection
from express_meta.dictionary.entry import Declaration
from express_meta.dictionary.schemas import Schema
from express_meta.express import declarations as tree
from express_meta.express.formatter import DEFAULT_WIDTH
from express_meta.express.lexical import remarks
from express_meta.express.nodes import walk
from express_meta.express.printer.layout import expand
from express_meta.express.printer.typesetter import typeset

_TAG = re.compile(r'(?:\(\*|--)"(\w+(?:\.\w+)*)"', re.ASCII)


def printed(node: tree.SchemaDeclaration, selection: Selection, names: Names) -> str:
    """The text of `node`, as `format_schema` would leave it."""
    schemas = sorted({selection.root, *(each.schema for each in selection.trees)}, key=lambda each: each.key)
    tagged: dict[str, list[str]] = defaultdict(list)
    for schema in schemas:
        for owner, remark in _tagged_remarks(schema, selection, names):
            tagged[owner].append(remark)

    def tokens(declaration: tree.Declaration) -> str:
        words = " ".join(piece for piece in expand(declaration) if isinstance(piece, str))
        return "\n".join((*tagged.get(declaration.name, ()), words))

    constants = ["CONSTANT", *map(tokens, node.constants), "END_CONSTANT;"] if node.constants else []
    head = [_sources(schemas), "", *tagged.get("", ()), f"SCHEMA {node.name};"]
    text = "\n".join((*head, *constants, *map(tokens, node.declarations), "END_SCHEMA;"))
    return typeset(node, text, DEFAULT_WIDTH)


def _sources(schemas: list[Schema]) -> str:
    """Tail remarks, since a version id may hold anything that would end an embedded one."""
    lines = ["-- Long form of these schemas:"]
    for each in schemas:
        version = "" if each.version is None else f" '{' '.join(each.version.split())}'"
        lines.append(f"--   {each.name}{version}")
    return "\n".join(lines)


def _tagged_remarks(schema: Schema, selection: Selection, names: Names) -> Iterator[tuple[str, str]]:
    """For each remark on something that is kept: the declaration to go before, and it with a full tag."""
    text = schema.express
    if not _TAG.search(text):
        return
    kept = [each for each in selection.trees if each.schema is schema]
    for start, end in remarks(text):
        if (tag := _TAG.match(text, start)) is None:
            continue
        parts, at = tag[1].split("."), schema.span[0] + start
        owner: Declaration | None = next((each for each in kept if each.span[0] <= at < each.span[1]), None)
        if owner is None or not _declares(selection.trees[owner], parts[0]):
            if parts[0].lower() == schema.key:
                parts = parts[1:]
            owner = schema.lookup(parts.pop(0)) if parts else None
            if owner not in selection.trees and not (
                schema is selection.root and tag[1].lower() == schema.key
            ):
                continue
        path = ".".join([names.schema, *([names.of(owner)] if owner else []), *parts])
        yield names.of(owner) if owner else "", text[start : tag.start(1)] + path + text[tag.end(1) : end]


def _declares(node: tree.Declaration, name: str) -> bool:
    """Whether an attribute, label, item, parameter or variable inside `node` has this name."""
    found: list[str | None] = []
    for each in walk(node):
        match each:
            case tree.AttributeName():
                found.append(each.renamed or each.name)
            case tree.DomainRule() | tree.UniqueRule():
                found.append(each.label)
            case tree.FormalParameter() | tree.LocalVariable():
                found += [variable.text for variable in each.names]
            case tree.EnumerationType():
                found += [item.text for item in each.items]
            case tree.Declaration() if each is not node:
                found.append(each.name)
    return name.lower() in {each.lower() for each in found if each}
