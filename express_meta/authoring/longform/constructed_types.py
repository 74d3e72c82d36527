"""Turns extensible selects and enumerations into those of edition 1, and prunes selects."""

from dataclasses import replace
from itertools import count

from express_meta.authoring.longform.additions import Additions
from express_meta.authoring.longform.naming import Names
from express_meta.authoring.longform.selection import Selection, base_of
from express_meta.dictionary.entities import Entity
from express_meta.dictionary.types import DataType, EnumerationType, NamedType, SelectType
from express_meta.express import declarations as tree
from express_meta.express.nodes import Name
from express_meta.express.parser import parse_expression
from express_meta.express.source import Source


def closed_select(
    select: SelectType, node: tree.TypeDeclaration, selection: Selection, names: Names, additions: Additions
) -> tree.TypeDeclaration:
    """A base lists the members of all its extensions. An extension is its base, narrowed by a rule."""
    choices = selection.choices(select)
    if select.based_on:
        node = replace(node, underlying=Name(names.of(select.based_on)))
        if set(choices) == set(selection.choices(select.based_on)):
            return node
        # Excluding the other choices one by one would also exclude those of their subtypes that are allowed.
        allowed = ", ".join(f"'{names.in_typeof(each)}'" for each in choices)
        return _with_rules(node, [f"SIZEOF([{allowed}] * TYPEOF(SELF)) > 0"])
    members = [Name(names.of(each)) for each in selection.members(select)]
    if not members:
        message = (
            f"the select '{select.name}' has no member in the long form, so it allows no value; "
            "interface one of its members, or a select that extends it"
        )
        additions.warn_of_empty(select, message)
        if wider := _choice_of_redeclared(select, selection):
            members, node = [Name(names.of(wider))], _with_rules(node, ["FALSE"])
        else:
            members = [additions.placeholder()]
    return replace(node, underlying=tree.SelectType(tuple(members)))


def _choice_of_redeclared(select: SelectType, selection: Selection) -> Entity | NamedType | None:
    """A member with which an empty select still specializes the attribute that is redeclared with it."""
    entities = sorted(
        (each for each in selection.trees if isinstance(each, Entity)), key=lambda each: each.key
    )
    for attribute in (each for entity in entities for each in entity.own_attributes if each.redeclares):
        if _innermost(attribute.type) is select:
            wide = _innermost(attribute.original.type)
            if isinstance(wide, Entity):
                return wide
            if isinstance(wide, SelectType) and (choices := selection.choices(wide)):
                return min(choices, key=lambda each: each.key)
    return None


def _innermost(data_type: DataType) -> DataType:
    while data_type.referent is not None:
        data_type = data_type.referent
    return data_type


def closed_enumeration(
    enumeration: EnumerationType,
    node: tree.TypeDeclaration,
    selection: Selection,
    names: Names,
    additions: Additions,
) -> tree.TypeDeclaration:
    """A base lists the items of all its extensions. An extension is its base, less the items of others."""
    items = selection.items(enumeration)
    if base := enumeration.based_on:
        own = set(map(str.lower, items))
        excluded = [item for item in selection.items(base) if item.lower() not in own]
        node = replace(node, underlying=Name(names.of(base)))
    else:
        excluded = [] if items else ["no_item"]
        node = replace(node, underlying=tree.EnumerationType(tuple(map(Name, items or excluded))))
        if excluded:
            message = (
                f"the enumeration '{enumeration.name}' has no item in the long form, so it gets 'no_item', "
                "which a rule forbids; interface an enumeration that extends it"
            )
            additions.warn_of_empty(enumeration, message)
    return _with_rules(node, [f"SELF <> {names.of(base_of(enumeration))}.{item}" for item in excluded])


def _with_rules(node: tree.TypeDeclaration, conditions: list[str]) -> tree.TypeDeclaration:
    taken = {(rule.label or "").lower() for rule in node.where}
    labels = (label for number in count(1) if (label := f"wr{number}") not in taken)
    added = [
        tree.DomainRule(label, parse_expression(Source("<long form>", text), 0, len(text)))
        for text, label in zip(conditions, labels, strict=False)
    ]
    return replace(node, where=(*node.where, *added))
