"""Gives a real type to each attribute that an ABSTRACT entity declares with a generalized one (9.5.3)."""

from dataclasses import replace

from express_meta.authoring.longform.additions import Additions
from express_meta.authoring.longform.renamed_attributes import attribute_of
from express_meta.dictionary.entities import Attribute, Entity
from express_meta.dictionary.entry import Declaration
from express_meta.express import declarations as tree
from express_meta.express.nodes import Name


def replace_generic_attributes(trees: dict[Declaration, tree.Declaration], additions: Additions) -> None:
    """Change `trees` so that such an attribute takes the types that subtypes redeclare it with."""
    written: dict[Attribute, tree.DataType] = {}
    for entity, node in trees.items():
        if isinstance(entity, Entity) and isinstance(node, tree.EntityDeclaration):
            pairs = [(name, line.type) for line in node.explicit for name in line.names]
            for name, data_type in pairs + [(each.name, each.type) for each in node.derived]:
                if attribute := attribute_of(entity, name):
                    written[attribute] = data_type
    changed: dict[Attribute | None, tree.DataType] = {}
    for original, data_type in written.items():
        if original.redeclares or not _is_generalized(data_type):
            continue
        group = [each for each in written if each.original is original]
        concrete = [each for each in group if not _is_generalized(written[each])]
        if not concrete:
            message = (
                f"no subtype in the long form gives {original.qualified_name} a type, so it gets "
                f"'{additions.placeholder().text}', which can have no instance; interface a subtype"
            )
            additions.warn_of_empty(original, message)
        wanted = f"{trees[original.owner].name}_{original.name}_select"
        common, narrowed = _covering(data_type, [written[each] for each in concrete], wanted, additions)
        changed.update((each, common) for each in group)
        changed.update(zip(concrete, narrowed, strict=True))
    for entity in {each.owner for each in changed if each}:
        trees[entity] = _retyped(entity, trees[entity], changed)


def _is_generalized(node: tree.DataType) -> bool:
    if isinstance(node, tree.AggregationType):
        return (node.keyword == "ARRAY" and node.bounds is None) or _is_generalized(node.element)
    return isinstance(node, tree.GenericType | tree.AggregateType)


def _covering(
    general: tree.DataType, types: list[tree.DataType], wanted: str, additions: Additions
) -> tuple[tree.DataType, list[tree.DataType]]:
    """A type that covers `types`, and each of those as it must be written to be a specialization of it."""
    if not _is_generalized(general):
        return general, types
    aggregates = [each for each in types if isinstance(each, tree.AggregationType)]
    is_fixed = isinstance(general, tree.AggregationType) and (general.keyword != "ARRAY" or general.bounds)
    if is_fixed and isinstance(general, tree.AggregationType) and len(aggregates) == len(types):
        # A select of the elements, unlike one of the aggregates, needs no type name in Part 21.
        element, elements = _covering(
            general.element, [each.element for each in aggregates], wanted, additions
        )
        pairs = zip(aggregates, elements, strict=True)
        return replace(general, element=element), [replace(each, element=inner) for each, inner in pairs]
    if len(set(types)) < 2:
        return (types[0] if types else additions.placeholder()), types
    kinds = {each.keyword for each in aggregates}
    if len(aggregates) == len(types) and len(kinds) == 1 and kinds != {"ARRAY"}:
        widest = tree.AggregationType(kinds.pop(), None, tree.GenericType("GENERIC"))
        return _covering(widest, types, wanted, additions)
    members = [each if isinstance(each, Name) else additions.named_type(_name(each), each) for each in types]
    return additions.named_type(wanted, tree.SelectType(tuple(dict.fromkeys(members)))), list(members)


def _name(node: tree.DataType) -> str:
    if isinstance(node, tree.AggregationType):
        return f"{node.keyword.lower()}_of_{_name(node.element)}"
    return f"{node.keyword.lower()}_value" if isinstance(node, tree.SimpleType) else getattr(node, "text", "")


def _retyped(
    entity: Entity, node: tree.Declaration, types: dict[Attribute | None, tree.DataType]
) -> tree.EntityDeclaration:
    assert isinstance(node, tree.EntityDeclaration)
    explicit = [
        replace(line, names=(name,), type=types.get(attribute_of(entity, name), line.type))
        for line in node.explicit
        for name in line.names
    ]
    derived = [
        replace(each, type=types.get(attribute_of(entity, each.name), each.type)) for each in node.derived
    ]
    return replace(node, explicit=tuple(explicit), derived=tuple(derived))
