"""Parses a declaration, and copies its tree with each reference to another declaration replaced."""

import threading
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Protocol

from express_meta.checker.calls import is_built_in
from express_meta.dictionary.algorithms import Algorithm, Constant, Rule
from express_meta.dictionary.entities import Entity
from express_meta.dictionary.entry import Declaration
from express_meta.dictionary.schemas import Schema
from express_meta.dictionary.types import EnumerationType, NamedType
from express_meta.express import declarations as tree
from express_meta.express.expressions import (
    AttributeQualifier,
    Call,
    Expression,
    GroupQualifier,
    Operation,
    Qualified,
    Query,
    StringLiteral,
)
from express_meta.express.nodes import Name, Node
from express_meta.express.passage import Passage
from express_meta.express.statements import Alias, ProcedureCall, Repeat
from express_meta.new_stack import on_new_stack

# Fields that declare a name, hold a label or an attribute, or list what is not implicitly interfaced (11.4).
_NOT_REFERENCES = frozenset(("names", "variable", "label", "attribute", "owner", "items", "supertype_of"))
# Fields in which a name is that of a type or an entity, which no variable hides.
_TYPE_FIELDS = frozenset(
    ("type", "element", "underlying", "result", "based_on", "subtype_of", "populations", "entity")
)


_LEVELS_PER_STACK = 100  # The parser accepts trees that are too deep to copy on one stack.


class _Stack(threading.local):
    depth = 0


_stack = _Stack()


class Replacements(Protocol):
    """What to write for each kind of reference."""

    def reference(self, found: Declaration, *, hidden: bool) -> str:
        """`hidden` if it is used under an alias where a local name hides its own."""

    def item(self, name: str, enumerations: list[EnumerationType], *, qualified: bool) -> Expression:
        """An enumeration item, which is of one of `enumerations`."""

    def string(self, text: str, schema: Schema) -> str:
        """The value of a string literal of `schema`."""

    def undefined(self, name: str, schema: Schema, offset: int, *, is_value: bool) -> str:
        """A name that means nothing in `schema`. `is_value` if it stands where a variable could."""


def parsed(declaration: Declaration) -> tree.Declaration:
    """The whole syntax tree of a declaration.

    Raises:
        SchemaError: One of its bodies has a syntax error.
    """
    kind = "Type" if isinstance(declaration, NamedType) else type(declaration).__name__
    passage = Passage(declaration.schema.source, *declaration.span)
    node: tree.Declaration = passage.parse(f"{kind}Declaration", 0)[0]
    return node


def string_literal(value: str) -> StringLiteral:
    return StringLiteral("'" + value.replace("'", "''") + "'")


def rewritten(declaration: Declaration, node: tree.Declaration, replacements: Replacements) -> Any:
    """A copy of `node`, the tree of `declaration`, that refers to other things as `replacements` says."""
    entity = declaration if isinstance(declaration, Entity) else None
    return _Scope(replacements, declaration.schema, entity).copy(node)


@dataclass(frozen=True)
class _Scope:
    replacements: Replacements
    container: Schema | Algorithm
    entity: Entity | None = None
    variables: frozenset[str] = frozenset()

    def copy(self, node: Any) -> Any:
        if not isinstance(node, Node | tuple):
            return node
        _stack.depth += 1
        try:
            return self._copy(node) if _stack.depth < _LEVELS_PER_STACK else on_new_stack(self.copy, node)
        finally:
            _stack.depth -= 1

    def _copy(self, node: Node | tuple[Any, ...]) -> Any:
        match node:
            case Name():
                return self._value(node)
            case tuple():
                return tuple([self.copy(each) for each in node])
            case StringLiteral():
                value = self.replacements.string(node.value, self.container.schema)
                return node if value == node.value else string_literal(value)
            case Operation():
                return self._operation(node)
            case Qualified():
                return self._qualified(node)
            case Call() | ProcedureCall():
                name = node.name if is_built_in(node.name) else self._reference(node.name, node.offset)
                return replace(node, name=name, arguments=self.copy(node.arguments))
            case GroupQualifier():
                return GroupQualifier(self._group(node.name, node.offset))
            case Query():
                condition = self._with([node.variable.text]).copy(node.condition)
                return Query(node.variable, self.copy(node.source), condition)
            case Alias():
                statements = self._with([node.variable.text]).copy(node.statements)
                return Alias(node.variable, self.copy(node.target), statements)
            case Repeat(increment=increment) if increment:
                return self._with([increment.variable.text])._fields(node)
            case tree.GenericType():
                return replace(node, keyword="GENERIC")  # Edition 1 has no GENERIC_ENTITY.
            case tree.Algorithm():
                return self._inside(node)._fields(node)
            case tree.EntityDeclaration() if isinstance(found := self.container.lookup(node.name), Entity):
                return replace(self, entity=found)._fields(node)
        return self._fields(node)

    def _fields(self, node: Node) -> Node:
        changes = {}
        for field, value in vars(node).items():
            if field not in _NOT_REFERENCES or isinstance(node, tree.ExplicitAttribute):
                changes[field] = self._type(value) if field in _TYPE_FIELDS else self.copy(value)
        return replace(node, **changes)

    def _type(self, node: Any) -> Any:
        if isinstance(node, tuple):
            return tuple(map(self._type, node))
        return Name(self._reference(node.text, node.offset)) if isinstance(node, Name) else self.copy(node)

    def _with(self, names: Iterable[str]) -> "_Scope":
        return replace(self, variables=self.variables | {name.lower() for name in names})

    def _inside(self, node: tree.Algorithm) -> "_Scope":
        assert isinstance(node.body, tree.Block)
        groups = (*getattr(node, "parameters", ()), *node.body.locals)
        names = [name.text for group in groups for name in group.names]
        names += [constant.name for constant in node.body.constants]
        found = self.container.lookup(node.name)
        return replace(self._with(names), container=found if isinstance(found, Algorithm) else self.container)

    def _is_local(self, name: str) -> bool:
        return name.lower() in self.variables or bool(self.entity and self.entity.attribute_in_scope(name))

    def _reference(self, name: str, offset: int, *, is_value: bool = False) -> str:
        found = self.container.lookup(name)
        if found is None:
            return self.replacements.undefined(name, self.container.schema, offset, is_value=is_value)
        rival = self.container.lookup(found.name)
        is_taken = self._is_local(found.name) or bool(rival and rival.parent)
        return self.replacements.reference(found, hidden=is_taken and found.name.lower() != name.lower())

    def _group(self, name: str, offset: int) -> str:
        """Published schemas name a supertype here that is only implicitly interfaced."""
        if self.entity and not self.container.lookup(name):
            for above in self.entity.lineage:
                if above.name.lower() == name.lower():
                    return self.replacements.reference(above, hidden=False)
        return self._reference(name, offset)

    def _value(self, node: Name) -> Expression:
        if self._is_local(node.text):
            return node
        found = self.container.lookup(node.text)
        is_population = isinstance(self.container, Rule) and found in self.container.populations
        if not is_population and (found is None or isinstance(found, Entity | NamedType)):
            candidates = self.container.schema.enumerations_with(node.text)
            visible = [each for each in candidates if self.container.lookup(each.name) is each]
            if candidates:
                return self.replacements.item(node.text, visible or list(candidates), qualified=False)
        return Name(self._reference(node.text, node.offset, is_value=True))

    def _qualified(self, node: Qualified) -> Expression:
        base, first = node.base, node.qualifiers[0]
        if isinstance(base, Name) and isinstance(first, AttributeQualifier) and not self._is_local(base.text):
            named = self.container.lookup(base.text)
            if isinstance(named, EnumerationType) and len(node.qualifiers) == 1:
                return self.replacements.item(first.name, [named], qualified=True)
            if isinstance(named, NamedType):
                return Qualified(self._type(base), self.copy(node.qualifiers))
        return Qualified(self.copy(base), self.copy(node.qualifiers))

    def _operation(self, node: Operation) -> Expression:
        """A name may be split over the strings that start a sum, as in `'SCHEMA.' + 'TYPE'`."""
        parts: list[str] = []
        for operator, operand in zip(("+", *node.operators), node.operands, strict=True):
            if operator != "+" or (part := self._text_of(operand)) is None:
                break
            parts.append(part)
        if len(parts) < 2:
            return Operation(self.copy(node.operands), node.operators)
        schema, count = self.container.schema, len(parts)
        whole, tail = self.replacements.string("".join(parts), schema), "".join(parts[1:])
        rest = self.copy(node.operands[count:])
        are_literals = all(isinstance(each, StringLiteral) for each in node.operands[1:count])
        if are_literals and whole == self.replacements.string(parts[0], schema) + tail:
            return Operation((self.copy(node.operands[0]), *node.operands[1:count], *rest), node.operators)
        if whole == "".join(parts):
            return Operation(self.copy(node.operands), node.operators)
        joined = string_literal(whole)
        return Operation((joined, *rest), node.operators[count - 1 :]) if rest else joined

    def _text_of(self, node: Expression) -> str | None:
        """The value of a string literal, or of a constant that is one."""
        if isinstance(node, Name) and not self._is_local(node.text):
            found = self.container.lookup(node.text)
            node = found.expression if isinstance(found, Constant) else node
        return node.value if isinstance(node, StringLiteral) else None
