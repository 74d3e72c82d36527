"""Resolved schemas, entities, types and attributes, and the legal combinations of subtypes."""

from express_meta.dictionary.algorithms import Algorithm, Constant, Function, Parameter, Procedure, Rule
from express_meta.dictionary.dictionary import Dictionary
from express_meta.dictionary.entities import Attribute, Entity, UniqueRule
from express_meta.dictionary.entry import Declaration, Formula, WhereRule
from express_meta.dictionary.layouts import Layout, Slot
from express_meta.dictionary.namespace import Namespace
from express_meta.dictionary.schemas import Interface, Schema
from express_meta.dictionary.supertypes import SubtypeConstraint, SupertypeExpression
from express_meta.dictionary.types import (
    AggregateType,
    Bound,
    DataType,
    DefinedType,
    EnumerationType,
    GenericType,
    NamedType,
    SelectType,
    SimpleType,
)

__all__ = [
    "AggregateType",
    "Algorithm",
    "Attribute",
    "Bound",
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
    "Layout",
    "NamedType",
    "Namespace",
    "Parameter",
    "Procedure",
    "Rule",
    "Schema",
    "SelectType",
    "SimpleType",
    "Slot",
    "SubtypeConstraint",
    "SupertypeExpression",
    "UniqueRule",
    "WhereRule",
]
