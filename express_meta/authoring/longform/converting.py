"""Converts the selected declarations to edition 1, and gathers them in one schema."""

from dataclasses import replace

from express_meta.authoring.longform.additions import Additions
from express_meta.authoring.longform.constructed_types import closed_enumeration, closed_select
from express_meta.authoring.longform.generic_attributes import replace_generic_attributes
from express_meta.authoring.longform.global_rules import (
    add_dependence_rule,
    add_partner_rules,
    add_total_over_rules,
)
from express_meta.authoring.longform.naming import Names
from express_meta.authoring.longform.renamed_attributes import without_renaming
from express_meta.authoring.longform.rewriting import rewritten
from express_meta.authoring.longform.selection import Selection
from express_meta.authoring.longform.supertypes import with_constraints
from express_meta.dictionary.algorithms import Algorithm
from express_meta.dictionary.entities import Entity
from express_meta.dictionary.entry import Declaration
from express_meta.dictionary.types import EnumerationType, SelectType
from express_meta.express import declarations as tree

_ORDER = (
    tree.ConstantDeclaration,
    tree.TypeDeclaration,
    tree.EntityDeclaration,
    tree.RuleDeclaration,
    tree.FunctionDeclaration,
    tree.ProcedureDeclaration,
)


def converted(selection: Selection, names: Names, additions: Additions) -> tree.SchemaDeclaration:
    """The syntax tree of the long form, with its declarations in order of kind and then of name."""

    def in_edition_1(declaration: Declaration | None, node: tree.Declaration) -> tree.Declaration:
        match declaration, node:
            case SelectType() as select, tree.TypeDeclaration() as named:
                return closed_select(select, named, selection, names, additions)
            case EnumerationType() as enumeration, tree.TypeDeclaration() as named:
                return closed_enumeration(enumeration, named, selection, names, additions)
            case Entity() as entity, tree.EntityDeclaration() as written:
                return without_renaming(entity, with_constraints(entity, written, selection, names), names)
            case Algorithm() as algorithm, tree.Algorithm() as outer:
                nested = [each for each in outer.declarations if not isinstance(each, tree.SubtypeConstraint)]
                nested = [in_edition_1(algorithm.lookup(each.name), each) for each in nested]
                return replace(outer, declarations=tuple(nested))
        return node

    trees: dict[Declaration, tree.Declaration] = {
        each: replace(rewritten(each, selection.trees[each], names), name=names.of(each))
        for each in sorted(selection.trees, key=lambda each: names.of(each).lower())
    }
    replace_generic_attributes(trees, additions)
    nodes = [in_edition_1(declaration, node) for declaration, node in trees.items()]
    entities = [each for each in trees if isinstance(each, Entity)]
    add_total_over_rules(entities, selection, names, additions)
    add_partner_rules(entities, selection, names, additions)
    add_dependence_rule(entities, selection, names, additions)
    nodes = sorted(
        nodes + additions.declarations, key=lambda each: (_ORDER.index(type(each)), each.name.lower())
    )
    constants = tuple(each for each in nodes if isinstance(each, tree.ConstantDeclaration))
    return tree.SchemaDeclaration(names.schema, None, (), constants, tuple(nodes[len(constants) :]))
