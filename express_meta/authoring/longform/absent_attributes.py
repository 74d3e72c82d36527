"""Writes `?` where a body reads an attribute that only an entity that is left out has.

A rule may read an attribute of a subtype without naming the subtype, which then does not come along. The
value is always indeterminate (12.7.3), but the reference would be an error in the long form.
"""

from dataclasses import replace

from express_meta.authoring.longform.selection import Selection
from express_meta.catalog.loading import load_dictionary
from express_meta.checker.declarations import check_schema
from express_meta.checker.findings import Findings
from express_meta.diagnostics.schema_codes import UNDEFINED_ATTRIBUTE
from express_meta.express import declarations as tree
from express_meta.express.expressions import AttributeQualifier, GroupQualifier, Qualified
from express_meta.express.formatter import DEFAULT_WIDTH, format_source
from express_meta.express.lexical import TOKEN, mask
from express_meta.express.nodes import Node, walk
from express_meta.express.parser import parse_declarations, parse_full
from express_meta.express.printer.layout import expand
from express_meta.express.source import Source
from express_meta.express.statements import Alias, Assignment


def without_absent_attributes(text: str, node: tree.SchemaDeclaration, selection: Selection) -> str:
    """`text`, which is `node` printed, with each such reference replaced."""
    omitted = {
        attribute.name.lower()
        for entity in selection.dictionary.entities.values()
        if entity not in selection
        for attribute in entity.own_attributes
    }
    suspects = {each.name for each in node.declarations if _reads(each, omitted)}
    source = Source("<long form>", text)
    if not suspects or not (places := _undefined_attributes(source, suspects)):
        return text
    nodes = list(walk(parse_full(source)[0]))
    targets = {each.target.offset for each in nodes if isinstance(each, Assignment | Alias)}
    pieces: list[str] = []
    masked, done = mask(text)[0], 0
    for each in nodes:
        if not isinstance(each, Qualified) or each.offset < done or each.offset in targets:
            continue
        read = (part for part in each.qualifiers if isinstance(part, AttributeQualifier))
        if any(part.name.lower() in omitted and source.locate(part.offset) in places for part in read):
            pieces += (text[done : each.offset], "?")
            tokens = TOKEN.finditer(masked, each.offset)
            done = max(next(tokens).end() for piece in expand(each) if isinstance(piece, str))
    return format_source(Source(source.name, "".join(pieces) + text[done:]), DEFAULT_WIDTH)


def _reads(node: Node, names: set[str]) -> bool:
    """Whether it reads an attribute with one of these names, other than of an entity that it names."""
    return any(
        isinstance(qualifier, AttributeQualifier)
        and qualifier.name.lower() in names
        and not isinstance(before, GroupQualifier)
        for each in walk(node)
        if isinstance(each, Qualified)
        for before, qualifier in zip((None, *each.qualifiers), each.qualifiers, strict=False)
    )


def _undefined_attributes(source: Source, suspects: set[str]) -> set[tuple[int | None, int | None]]:
    """The lines and columns at which `check` finds one, in the declarations with these names."""
    findings = Findings(load_dictionary([source], search=False))
    (schema,), (outline,) = findings.dictionary.schemas.values(), parse_declarations(source)[0]
    chosen = tuple(each for each in outline.declarations if each.name in suspects)
    check_schema(schema, replace(outline, declarations=chosen), findings)
    return {
        (each.line, each.column) for each in findings.diagnostics if each.code == UNDEFINED_ATTRIBUTE.name
    }
