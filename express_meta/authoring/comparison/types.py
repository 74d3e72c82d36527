"""Compares two versions of a type."""

from collections.abc import Iterator

from express_meta.authoring.comparison.changes import Breaks, SchemaChange
from express_meta.authoring.comparison.texts import Text, rule_changes
from express_meta.dictionary import (
    AggregateType,
    DataType,
    Dictionary,
    EnumerationType,
    NamedType,
    SelectType,
)
from express_meta.dictionary.counterparts import accepts, bases_of, choices_of, offers, same_encoding
from express_meta.express.lexical import TOKEN, mask


def type_changes(
    old: NamedType, new: NamedType, dictionary: Dictionary, chosen: set[str]
) -> Iterator[SchemaChange]:
    """`dictionary` is that of `new`, and `chosen` has the names of the choices of the old selects."""
    if isinstance(old, EnumerationType) and isinstance(new, EnumerationType):
        yield from _item_changes(old, new)
    elif isinstance(old, SelectType) and isinstance(new, SelectType):
        yield from _member_changes(old, new, dictionary)
    elif tokens_of(old.definition) != tokens_of(new.definition):
        if old.referent and new.referent:
            breaks = effect_of_retyping(old.referent, new.referent, dictionary)
        else:
            breaks = None if same_encoding(new.fundamental, old.fundamental, dictionary) else "structure"
        if chosen.intersection(bases_of(old)).difference(bases_of(new)):
            breaks = "structure"  # The selects that have its old base no longer take it.
        yield SchemaChange("changed", "type", new.name, "definition", old.definition, new.definition, breaks)
    was, now = ("yes" if getattr(each, "extensible", False) else "no" for each in (old, new))
    if was != now:
        yield SchemaChange("changed", "type", new.name, "extensible", was, now)
    yield from rule_changes(new.name, "where rule", old.where_rules, new.where_rules)


def tokens_of(description: str) -> list[str]:
    """A type's description in a form to compare. `SET OF` is short for `SET [0:?] OF`."""
    return TOKEN.findall(mask(description.lower().replace(" [0:?]", ""))[0])


def effect_of_retyping(old: DataType, new: DataType, dictionary: Dictionary) -> Breaks:
    """What it does to files if a value that was of the type `old` must be of `new`."""
    if not accepts(new, old, dictionary):
        return "structure"
    return None if rules_of(new) <= rules_of(old) and _first_indices(new) == _first_indices(old) else "rules"


def _first_indices(type: DataType) -> list[str]:
    """Where the indices start at each level of nesting. If that moves, a rule's `x[1]` is another element."""
    found, seen = [], set()
    while isinstance(aggregate := type.fundamental, AggregateType) and aggregate not in seen:
        seen.add(aggregate)
        found.append(str(aggregate.lower).lower() if aggregate.kind == "ARRAY" else "1")
        type = aggregate.element
    return found


def rules_of(type: DataType | None) -> set[tuple[str, ...]]:
    found: set[tuple[str, ...]] = set()
    seen = set()
    while type is not None and type not in seen:
        seen.add(type)
        if isinstance(type, NamedType):
            found.update(Text(rule, ":" if rule.label else None).key for rule in type.where_rules)
        type = type.referent
    return found


def _item_changes(old: EnumerationType, new: EnumerationType) -> Iterator[SchemaChange]:
    before, after = ({item.lower(): item for item in each.items} for each in (old, new))
    for key, item in before.items():
        if key not in after:
            yield SchemaChange("removed", "item", f"{new.name}.{item}", breaks="structure")
    for key, item in after.items():
        if key not in before:
            yield SchemaChange("added", "item", f"{new.name}.{item}")
    # Rules can compare items with `<`.
    was, now = [key for key in before if key in after], [key for key in after if key in before]
    if was != now:
        yield SchemaChange(
            "changed", "type", new.name, "order", ", ".join(old.items), ", ".join(new.items), "rules"
        )


def _member_changes(old: SelectType, new: SelectType, dictionary: Dictionary) -> Iterator[SchemaChange]:
    before, after = ({member.name.lower(): member for member in each.members} for each in (old, new))
    for key, member in before.items():
        if key not in after:
            covered = all(offers(new, each, dictionary) for each in choices_of(member))
            name = f"{new.name}.{member.name}"
            yield SchemaChange("removed", "member", name, breaks=None if covered else "structure")
    for key, member in after.items():
        if key not in before:
            yield SchemaChange("added", "member", f"{new.name}.{member.name}")
