"""Shows what the rule compiler makes of a schema, and how often its optimized code was not enough."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from express_meta.binding.display import describe
from express_meta.binding.registry import Registry
from express_meta.diagnostics import TypeMismatchError, UnknownNameError, did_you_mean
from express_meta.diagnostics.file_codes import BAD_ARGUMENT, UNKNOWN_NAME
from express_meta.dictionary import Attribute, Dictionary, Formula, WhereRule
from express_meta.validation.wording import rule_name


def python_source(registry: Registry, name: str, *, optimized: bool = True) -> str:
    """Show the code that a rule is compiled to, as Python source.

    The text is for reading. It opens with a comment for each name that the code takes from the schema.

    Args:
        registry: The loaded schema.
        name: A WHERE rule or a derived attribute as `Declaration.Label`, or the name of a global rule, a
            function, a procedure or a constant. Case is ignored.
        optimized: Show the form that runs first. Otherwise show the one that checks the type of each operand.

    Returns:
        The source of one Python function.

    Raises:
        UnknownNameError: The schema has nothing of that name that is compiled.
        SchemaError: The EXPRESS text has a syntax error.

    Example:
        >>> from express_meta import load_schema, python_source
        >>> shapes = load_schema("shapes.exp")
        >>> "def entry(" in python_source(shapes, "rectangle.four_sides")
        True
    """
    from express_meta.rules.compiler.units import unit_source

    _expect_registry(registry)
    if not isinstance(name, str):
        raise TypeMismatchError(BAD_ARGUMENT(f"expected the name of a rule, found {describe(name)}"))
    units = {known.lower(): (kind, entry) for known, kind, entry in _units(registry.dictionary)}
    if name.lower() not in units:
        message = f"no rule, derived attribute or algorithm is named {name!r}{did_you_mean(name, units)}"
        raise UnknownNameError(UNKNOWN_NAME(message))
    kind, entry = units[name.lower()]
    return unit_source(kind, entry, registry.dictionary, checked=not optimized)


def fallback_counts(registry: Registry) -> dict[str, int]:
    """Count the times that optimized code met a value that it did not expect, and was run again with checks.

    A fallback changes no result, but takes time. Unset and faulty values are the usual cause.

    Args:
        registry: The loaded schema. The counts cover all its evaluations in this process.

    Returns:
        The count for each rule, derived attribute or algorithm that fell back, the highest first.

    Raises:
        TypeMismatchError: `registry` is no registry.
    """
    _expect_registry(registry)
    counts = Counter[str]()
    for (kind, entry), count in list(registry._host.evaluator.fallbacks.items()):
        counts[_name_of(entry[1] if kind == "getter" else entry)] += count
    return dict(counts.most_common())


def _expect_registry(registry: object) -> None:
    if not isinstance(registry, Registry):
        raise TypeMismatchError(BAD_ARGUMENT(f"expected what load_schema gives, found {describe(registry)}"))


def _units(dictionary: Dictionary) -> Iterator[tuple[str, str, Any]]:
    """The name, the compiler's kind and the entry of all that can be compiled."""
    owners: list[Any] = [*dictionary.entities.values(), *dictionary.types.values()]
    for owner in owners:
        yield from ((_name_of(rule), "where", rule) for rule in owner.where_rules)
    for entity in dictionary.entities.values():
        yield from ((_name_of(attribute), "derived", attribute) for attribute in entity.derived)
    for kind, entries in (
        ("global", dictionary.rules),
        ("algorithm", dictionary.functions),
        ("algorithm", dictionary.procedures),
        ("constant", dictionary.constants),
    ):
        yield from ((key, kind, entry) for key, entry in entries.items())


def _name_of(entry: Any) -> str:
    if isinstance(entry, WhereRule):
        owner: Any = entry.owner
        return rule_name(entry, owner.where_rules)
    if isinstance(entry, Attribute):
        return entry.qualified_name
    return str(entry if isinstance(entry, Formula) else entry.name)
