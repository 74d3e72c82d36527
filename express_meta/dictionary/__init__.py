"""The entries of a dictionary: resolved schemas, entities, attributes, types and algorithms.

`load_schema` makes them. Import these classes to annotate entries, or to tell them apart with `match`.
"""

from express_meta.dictionary.algorithms import Algorithm, Constant, Function, Parameter, Procedure, Rule
from express_meta.dictionary.dictionary import Dictionary
from express_meta.dictionary.entities import Attribute, Entity, UniqueRule
from express_meta.dictionary.entry import Declaration, Formula, WhereRule
from express_meta.dictionary.layouts import Layout as Layout
from express_meta.dictionary.layouts import Slot as Slot
from express_meta.dictionary.namespace import Namespace
from express_meta.dictionary.schemas import Interface, Schema
from express_meta.dictionary.supertypes import SubtypeConstraint, SupertypeExpression
from express_meta.dictionary.types import (
    AggregateType,
    DataType,
    DefinedType,
    EnumerationType,
    GenericType,
    NamedType,
    SelectType,
    SimpleType,
)
from express_meta.dictionary.types import Bound as Bound

__all__ = [
    "AggregateType",
    "Algorithm",
    "Attribute",
    "Constant",
    "DataType",
    "Declaration",
    "DefinedType",
    "Dictionary",
    "Entity",
    "EnumerationType",
    "Formula",
    "Function",
    "GenericType",
    "Interface",
    "NamedType",
    "Namespace",
    "Parameter",
    "Procedure",
    "Rule",
    "Schema",
    "SelectType",
    "SimpleType",
    "SubtypeConstraint",
    "SupertypeExpression",
    "UniqueRule",
    "WhereRule",
]
