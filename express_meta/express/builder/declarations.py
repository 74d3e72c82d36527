"""The builders of types, declarations and interfaces, one for each rule of the grammar."""

from typing import Any

from express_meta.express import declarations as tree
from express_meta.express.builder.dispatch import Parts, builds
from express_meta.express.builder.expressions import group
from express_meta.express.nodes import Body, Name

_ATTRIBUTE = ("Identifier", "RedeclaredAttribute", "QualifiedAttribute")


def _name(parts: Parts) -> str:
    return str(parts.one("Identifier").text)


def _attribute_names(parts: Parts) -> tuple[tree.AttributeName, ...]:
    return tuple(
        [
            tree.AttributeName(name.text, offset=name.offset) if isinstance(name, Name) else name
            for name in parts.all(*_ATTRIBUTE)
        ]
    )


@builds("Deferrable", "Bound")
def _deferred(parts: Parts) -> Any:
    parsed = parts.names[0] in ("Expression", "SimpleExpression")
    return Body(parts.offset, parts.end) if parsed else parts.values[0]


@builds("NameList", "InverseOf")
def _names(parts: Parts) -> tuple[Name, ...]:
    return tuple(parts.values)


@builds("Label")
def _label(parts: Parts) -> str:
    return _name(parts)


@builds("SchemaHead")
def _schema_head(parts: Parts) -> tree.SchemaDeclaration:
    version = parts.one("StringLiteral")
    return tree.SchemaDeclaration(_name(parts), version and version.text, (), (), (), offset=parts.offset)


@builds("Interface")
def _interface(parts: Parts) -> tree.Interface:
    schema, items = parts.one("Identifier"), parts.all("InterfacedItem")
    return tree.Interface(parts.values[0], schema, items, offset=parts.offset)


@builds("InterfacedItem")
def _interfaced_item(parts: Parts) -> tree.InterfacedItem:
    alias = parts.values[-1].text if "AS" in parts else None
    return tree.InterfacedItem(_name(parts), alias, offset=parts.offset)


@builds("ConstantBlock", "LocalBlock")
def _block_of_names(parts: Parts) -> tuple[Any, ...]:
    return tuple(parts.values[1:-1])


@builds("ConstantDeclaration")
def _constant(parts: Parts) -> tree.ConstantDeclaration:
    name, data_type, value = parts.values
    return tree.ConstantDeclaration(name.text, data_type, value, offset=parts.offset, end=parts.end)


@builds("EntityDeclaration")
def _entity(parts: Parts) -> tree.EntityDeclaration:
    return tree.EntityDeclaration(
        _name(parts),
        abstract="ABSTRACT" in parts,
        supertype="SUPERTYPE" in parts,
        supertype_of=parts.one("SupertypeOf"),
        subtype_of=parts.one("NameList", ()),
        explicit=parts.all("ExplicitAttribute"),
        derived=parts.all("DerivedAttribute"),
        inverse=parts.all("InverseAttribute"),
        unique=parts.all("UniqueRule"),
        where=parts.all("DomainRule"),
        offset=parts.offset,
        end=parts.end,
    )


@builds("ExplicitAttribute")
def _explicit(parts: Parts) -> tree.ExplicitAttribute:
    names = _attribute_names(parts)
    return tree.ExplicitAttribute(names, "OPTIONAL" in parts, parts.values[-1], offset=parts.offset)


@builds("DerivedAttribute")
def _derived(parts: Parts) -> tree.DerivedAttribute:
    _, data_type, expression = parts.values
    return tree.DerivedAttribute(_attribute_names(parts)[0], data_type, expression, offset=parts.offset)


@builds("InverseAttribute")
def _inverse(parts: Parts) -> tree.InverseAttribute:
    *owner, attribute = parts.one("InverseOf")
    name, data_type = _attribute_names(parts)[0], parts.one("InverseType")
    return tree.InverseAttribute(name, data_type, owner[0] if owner else None, attribute, offset=parts.offset)


@builds("RedeclaredAttribute", "QualifiedAttribute")
def _qualified_attribute(parts: Parts) -> tree.AttributeName:
    entity, name, *renamed = parts.all("Identifier")
    return tree.AttributeName(name.text, entity, renamed[0].text if renamed else None, offset=parts.offset)


@builds("UniqueRule")
def _unique_rule(parts: Parts) -> tree.UniqueRule:
    return tree.UniqueRule(parts.one("Label"), _attribute_names(parts), offset=parts.offset)


@builds("DomainRule")
def _domain_rule(parts: Parts) -> tree.DomainRule:
    return tree.DomainRule(parts.one("Label"), parts.values[-1], offset=parts.offset)


@builds("SubtypeConstraint")
def _subtype_constraint(parts: Parts) -> tree.SubtypeConstraint:
    name, entity = parts.all("Identifier")
    return tree.SubtypeConstraint(
        name.text,
        entity,
        abstract="ABSTRACT" in parts,
        total_over=parts.one("NameList", ()),
        expression=parts.one("SupertypeExpression"),
        offset=parts.offset,
        end=parts.end,
    )


def _supertype_operation(operands: tuple[Any, ...], operators: tuple[str, ...]) -> tree.SupertypeOperation:
    return tree.SupertypeOperation(operators[0], operands, offset=operands[0].offset)


@builds("SupertypeExpression")
def _supertype_expression(parts: Parts) -> Any:
    return group(parts.values, {"AND": 1}, _supertype_operation)


@builds("SupertypeTerm")
def _supertype_term(parts: Parts) -> Any:
    if "Identifier" in parts:
        return parts.values[0]
    operator = "ONEOF" if "ONEOF" in parts else "()"
    return tree.SupertypeOperation(operator, parts.all("SupertypeExpression"), offset=parts.offset)


@builds("TypeDeclaration")
def _type(parts: Parts) -> tree.TypeDeclaration:
    _, name, underlying, *_ = parts.values
    where = parts.all("DomainRule")
    return tree.TypeDeclaration(name.text, underlying, where, offset=parts.offset, end=parts.end)


@builds("Extension")
def _extension(parts: Parts) -> tuple[Name, tuple[Name, ...]]:
    return parts.one("Identifier"), parts.one("NameList", ())


@builds("SelectType", "EnumerationType")
def _constructed_type(parts: Parts) -> tree.SelectType | tree.EnumerationType:
    based_on, items = parts.one("Extension") or (None, parts.one("NameList", ()))
    extensible = "EXTENSIBLE" in parts
    if "SELECT" in parts:
        return tree.SelectType(items, extensible, "GENERIC_ENTITY" in parts, based_on, offset=parts.offset)
    return tree.EnumerationType(items, extensible, based_on, offset=parts.offset)


@builds("AggregationType", "InverseType")
def _aggregation_type(parts: Parts) -> Any:
    if "OF" not in parts:
        return parts.values[0]
    keyword, *_, element = parts.values
    optional, unique = "OPTIONAL" in parts, "UNIQUE" in parts
    return tree.AggregationType(keyword, parts.one("Bounds"), element, optional, unique, offset=parts.offset)


@builds("Bounds")
def _bounds(parts: Parts) -> tree.Bounds:
    return tree.Bounds(*parts.values, offset=parts.offset)


@builds("SimpleType")
def _simple_type(parts: Parts) -> tree.SimpleType:
    width = parts.values[1] if len(parts.values) > 1 else None
    return tree.SimpleType(parts.values[0], width, "FIXED" in parts, offset=parts.offset)


@builds("GenericType")
def _generic_type(parts: Parts) -> tree.GenericType:
    return tree.GenericType(parts.values[0], parts.one("Identifier"), offset=parts.offset)


@builds("AggregateType")
def _aggregate_type(parts: Parts) -> tree.AggregateType:
    return tree.AggregateType(parts.one("Identifier"), parts.one("DataType"), offset=parts.offset)


@builds("FormalParameter", "ProcedureParameter")
def _parameter(parts: Parts) -> tree.FormalParameter:
    names = parts.all("Identifier")
    return tree.FormalParameter(names, parts.one("DataType"), "VAR" in parts, offset=parts.offset)


@builds("LocalVariable")
def _local_variable(parts: Parts) -> tree.LocalVariable:
    names = parts.all("Identifier")
    return tree.LocalVariable(names, parts.one("DataType"), parts.one("Expression"), offset=parts.offset)


@builds("FunctionBlock", "ProcedureBlock", "RuleBlock")
def _block(parts: Parts) -> tree.Block:
    constants, variables = parts.one("ConstantBlock", ()), parts.one("LocalBlock", ())
    return tree.Block(
        constants, variables, parts.all("Statement"), parts.all("DomainRule"), offset=parts.offset
    )


@builds("FunctionDeclaration", "ProcedureDeclaration", "RuleDeclaration")
def _algorithm(parts: Parts) -> tree.Algorithm:
    keyword, name, body = parts.values[0], parts.values[1], parts.values[-2]
    if not isinstance(body, tree.Block | Body):  # A procedure may be empty.
        body = tree.Block((), (), (), offset=parts.offset)
    head = name.text, parts.all("Declaration"), body
    span: dict[str, Any] = {"offset": parts.offset, "end": parts.end}
    if keyword == "FUNCTION":
        return tree.FunctionDeclaration(*head, parts.all("FormalParameter"), parts.one("DataType"), **span)
    if keyword == "PROCEDURE":
        return tree.ProcedureDeclaration(*head, parts.all("ProcedureParameter"), **span)
    return tree.RuleDeclaration(*head, parts.one("NameList"), **span)
