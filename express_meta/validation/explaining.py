"""`explain`: what a rule asks, in plain words and as formatted EXPRESS."""

import os
import re
import textwrap
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

from express_meta.binding.display import describe
from express_meta.binding.registry import Registry
from express_meta.catalog.folders import catalog_files, newest_first
from express_meta.catalog.loading import load_dictionary
from express_meta.catalog.trees import SearchPath
from express_meta.diagnostics import SchemaError, TypeMismatchError, UnknownNameError, did_you_mean
from express_meta.diagnostics.file_codes import BAD_ARGUMENT, UNKNOWN_NAME
from express_meta.dictionary import Attribute, Dictionary, Entity, Rule, UniqueRule
from express_meta.express.source import Source
from express_meta.formats.reading import registry_for
from express_meta.validation.known_rules.advice import advice_by_name, advice_on
from express_meta.validation.known_rules.waivers import Constraint, Waiver, all_waivers, waivers_for
from express_meta.validation.wording import rule_name, text_of

_WIDTH = 100


@dataclass(frozen=True)
class Explanation:
    """What is known of one rule.

    Attributes:
        rule: Its name, as findings give it.
        schema: The name of its schema.
        schema_file: The name of that schema's file, which tells the edition.
        line: Its line there.
        express: Its text, formatted. For a clause of a global rule, that includes the rule's statements.
        asks: What it asks, in a sentence; None for a rule that there is no advice on.
        mend: How a file that breaks it is usually mended; None likewise.
        waivers: Its errata and practices, each with `kind`, `reason`, `evidence` and `when`.
    """

    rule: str
    schema: str
    schema_file: str
    line: int
    express: str
    asks: str | None
    mend: str | None
    waivers: tuple[Waiver, ...]

    def as_data(self) -> dict[str, Any]:
        """Return the explanation as dictionaries, lists and plain values, ready for `json.dumps`."""
        names = ("kind", "reason", "evidence", "when")
        return asdict(self) | {
            "waivers": [{name: getattr(each, name) for name in names} for each in self.waivers]
        }


def explain(
    rule: str,
    schema: str | os.PathLike[str] | Registry | None = None,
    *,
    fetch: bool = False,
    path: SearchPath | None = None,
) -> list[Explanation]:
    """Say what a rule asks, how a file that breaks it is mended, and whether it is waived.

    Args:
        rule: `Declaration.Label` in any case, or `Declaration` for all its rules. An INVERSE attribute counts
            as a rule.
        schema: An EXPRESS file, a name in the catalog or a registry. Without it, the catalog is searched:
            first the schemas that the rule has a waiver or advice in, then the newest editions.
        fetch: Download `schema` if it is published and the catalog lacks it.
        path: Folders to search at any depth for `schema` and those that it interfaces.

    Returns:
        An explanation of each rule that the name stands for.

    Raises:
        UnknownNameError: No rule has that name.
        SchemaNotFoundError: The catalog lacks `schema`.

    Examples:
        >>> print(explain("rectangle.four_sides", shapes)[0].express)
        four_sides: number_of_sides = 4;
    """
    if not isinstance(rule, str):
        raise TypeMismatchError(BAD_ARGUMENT(f"expected the name of a rule, found {describe(rule)}"))
    owner, _, label = rule.strip().lower().partition(".")
    dictionaries = (
        _declaring(owner, rule)
        if schema is None
        else [registry_for(schema, fetch=fetch, path=path).dictionary]
    )
    similar: list[str] = []
    for dictionary in dictionaries:
        rules = dict(constraints_of(owner, dictionary))
        if wanted := [name for name in rules if label in ("", name.lower().partition(".")[2])]:
            return [_explanation(name, rules[name]) for name in wanted]
        similar += rules or [*dictionary.entities, *dictionary.types, *dictionary.rules]
    if schema is None and (known := advice_by_name().get(rule.strip().lower())):
        stem = known[0].texts[0][0]
        message = f"{rule} is a rule of {stem}, which is not in the catalog: give `--schema {stem} --fetch`"
        raise UnknownNameError(UNKNOWN_NAME(message))
    hint = did_you_mean(rule, [name for name in similar or advice_by_name() if name != owner])
    where = "no schema of the catalog has a rule" if schema is None else "the schema has no rule"
    remedy = "; name its schema with `--schema`" if schema is None and not hint else ""
    raise UnknownNameError(UNKNOWN_NAME(f"{where} named {rule!r}{hint}{remedy}"))


def constraints_of(owner: str, dictionary: Dictionary) -> Iterator[tuple[str, Constraint]]:
    """The rules of the entity, type or global rule of this name, each with the name that findings give it."""
    declaration = dictionary.entities.get(owner) or dictionary.types.get(owner) or dictionary.rules.get(owner)
    if declaration is None:
        return
    if isinstance(declaration, Entity):
        yield from (
            (each.qualified_name, each) for each in declaration.own_attributes if each.kind == "inverse"
        )
        unique = declaration.written_unique_rules
        yield from ((rule_name(each, unique), each) for each in unique)
    yield from ((rule_name(each, declaration.where_rules), each) for each in declaration.where_rules)


def _declaring(owner: str, rule: str) -> Iterator[Dictionary]:
    """The catalog's schemas that declare `owner`. Each is loaded only when its turn comes."""
    waivers = [each for each in all_waivers() if rule.lower() in map(str.lower, each.rules)]
    known = [stem for each in (*waivers, *advice_by_name().get(rule.lower(), ())) for stem, _ in each.texts]
    files = newest_first(catalog_files())
    files.sort(key=lambda file: known.index(file.stem) if file.stem in known else len(known))
    declaration = re.compile(rf"(?:entity|type|rule)\s+{re.escape(owner)}\b")
    for file in files:
        source = Source.from_path(file.path)
        if declaration.search(source.text.lower()):
            try:
                yield load_dictionary([source])
            except SchemaError:
                continue


def _explanation(name: str, constraint: Constraint) -> Explanation:
    advice, schema = advice_on(name, constraint.express), constraint.schema
    return Explanation(
        rule=name,
        schema=schema.name,
        schema_file=os.path.basename(schema.source.name),
        line=constraint.line,
        express=_formatted(constraint),
        asks=advice.asks if advice else None,
        mend=advice.mend if advice else None,
        waivers=tuple(waivers_for(name, constraint)),
    )


def _formatted(constraint: Constraint) -> str:
    """The printer takes whole schemas, so the rule is wrapped in one. A faulty rule is given as it is."""
    from express_meta.express.formatter import format_source

    owner = constraint.owner
    try:
        if isinstance(owner, Rule):
            head = owner.express[: owner.where_rules[0].span[0] - owner.span[0]]
            declaration, inner = f"{head}{constraint.express}\nEND_RULE;", slice(1, -1)
        else:
            clause = {Attribute: "INVERSE", UniqueRule: "UNIQUE"}.get(type(constraint), "WHERE")
            declaration, inner = f"ENTITY e; {clause} {constraint.express}\nEND_ENTITY;", slice(3, -2)
        text = format_source(Source("<rule>", f"SCHEMA s;\n{declaration}\nEND_SCHEMA;"), _WIDTH)
    except SchemaError:
        return text_of(constraint)
    return textwrap.dedent("\n".join([line for line in text.splitlines() if line.strip()][inner]))
