"""Replaces RENAMED, which edition 1 lacks, by a derived attribute of the new name."""

from dataclasses import replace

from express_meta.authoring.longform.naming import Names
from express_meta.dictionary.entities import Attribute, Entity
from express_meta.dictionary.types import SimpleType
from express_meta.express import declarations as tree
from express_meta.express.expressions import AttributeQualifier, BuiltInConstant, GroupQualifier, Qualified
from express_meta.express.nodes import Name


def attribute_of(entity: Entity, name: tree.AttributeName) -> Attribute | None:
    """The attribute that `name` declares or redeclares in the text of `entity`."""
    own = (name.renamed or name.name).lower()
    found = [each for each in entity.written_attributes if each.name.lower() == own]
    return max(found, key=lambda each: (each.span[0] <= name.offset, each.span[0]), default=None)


def without_renaming(entity: Entity, node: tree.EntityDeclaration, names: Names) -> tree.EntityDeclaration:
    """`node` with each redeclaration and INVERSE in terms of the attribute's first name."""
    aliases: list[tree.DerivedAttribute] = []

    def plain(name: tree.AttributeName, data_type: tree.DataType) -> tree.AttributeName:
        if name.entity is None:
            return name
        group, old = name.entity, name.name
        attribute = attribute_of(entity, name)
        if attribute and attribute.redeclares and attribute.original.name.lower() != old.lower():
            group, old = Name(names.of(attribute.original.owner)), attribute.original.name
        if name.renamed and name.renamed.lower() != old.lower():
            value = Qualified(BuiltInConstant("SELF"), (GroupQualifier(group.text), AttributeQualifier(old)))
            aliases.append(tree.DerivedAttribute(tree.AttributeName(name.renamed), data_type, value))
        return tree.AttributeName(old, group)

    explicit = []
    for line in node.explicit:
        pairs = [(name, plain(name, line.type)) for name in line.names]
        if kept := tuple(new for name, new in pairs if not _only_renames(entity, name)):
            explicit.append(replace(line, names=kept))
    derived = [replace(each, name=plain(each.name, each.type)) for each in node.derived]
    inverse = []
    for each in node.inverse:
        attribute = attribute_of(entity, each.name)
        inverted = (
            Name(attribute.inverts.original.name) if attribute and attribute.inverts else each.attribute
        )
        inverse.append(replace(each, name=plain(each.name, each.type), owner=None, attribute=inverted))
    return replace(node, explicit=tuple(explicit), derived=(*derived, *aliases), inverse=tuple(inverse))


def _only_renames(entity: Entity, name: tree.AttributeName) -> bool:
    attribute = attribute_of(entity, name) if name.renamed else None
    if attribute is None or (before := attribute.redeclares) is None:
        return False
    simple = isinstance(attribute.type, SimpleType) and attribute.type.description == before.type.description
    return (simple or attribute.type is before.type) and attribute.optional == before.optional
