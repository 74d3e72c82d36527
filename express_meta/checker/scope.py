"""What names mean at one place in a body (ISO 10303-11, clause 10)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from express_meta.checker.findings import Findings
from express_meta.checker.values import Value, declared
from express_meta.diagnostics import Code
from express_meta.diagnostics.schema_codes import UNDEFINED_NAME, WRONG_KIND
from express_meta.dictionary.algorithms import Algorithm
from express_meta.dictionary.entities import Entity
from express_meta.dictionary.entry import Declaration
from express_meta.dictionary.resolver.scopes import not_interfaced, with_article
from express_meta.dictionary.schemas import Schema
from express_meta.dictionary.types import NamedType
from express_meta.express.nodes import Node


class Variable(NamedTuple):
    """Anything with a value and a name in a body."""

    value: Value
    assignable: bool = False


@dataclass(frozen=True)
class Scope:
    """`container` holds the declarations in sight, and `subject` is what SELF is of."""

    findings: Findings
    container: Schema | Algorithm
    subject: Entity | NamedType | None = None
    variables: Mapping[str, Variable] = field(default_factory=dict)
    labels: frozenset[str] = frozenset()  # The type labels that parameters declare (9.5.3.4).
    in_loop: bool = False

    @property
    def schema(self) -> Schema:
        return self.container.schema

    def including(self, variables: Mapping[str, Variable]) -> Scope:
        added = {name.lower(): variable for name, variable in variables.items()}
        return replace(self, variables={**self.variables, **added})

    def variable(self, name: str) -> Variable | None:
        if found := self.variables.get(name.lower()):
            return found
        if isinstance(self.subject, Entity) and (attribute := self.subject.attribute_in_scope(name)):
            return Variable(declared(attribute.type))
        return None

    def has_item(self, name: str) -> bool:
        """Whether `name` is an item of an enumeration that is in sight, or implicitly interfaced (11.4)."""
        return any(
            self.container.lookup(each.name) is each or each in self.findings.reached_from(self.schema)
            for each in self.schema.enumerations_with(name)
        )

    def value_names(self) -> Iterator[str]:
        yield from self.variables
        if isinstance(self.subject, Entity):
            yield from (attribute.name for attribute in self.subject.attributes)
        yield from self.names_of((Declaration,))

    def names_of(self, kinds: tuple[type, ...]) -> Iterator[str]:
        return (name for name, entry in self.schema.visible.items() if isinstance(entry, kinds))

    def declaration(self, name: str, kinds: tuple[type, ...], noun: str, node: Node) -> Declaration | None:
        """The declaration of one of `kinds` that `name` means. If there is none, that is reported."""
        found = self.container.lookup(name)
        if isinstance(found, kinds):
            return found
        if found:
            self.wrong_kind(noun, name, found, node)
        elif not self.schema.may_have_lost(name):
            hint = self.hint(name, self.names_of(kinds))
            self.report(UNDEFINED_NAME, f"no {noun} is named '{name}'{hint}", node)
        return None

    def hint(self, name: str, candidates: Iterable[str]) -> str:
        for schema in self.findings.dictionary.schemas.values():
            if elsewhere := schema.lookup(name):
                return not_interfaced(elsewhere.schema.name)
        return self.findings.hint(name, candidates)

    def wrong_kind(self, noun: str, name: str, found: Declaration, node: Node) -> None:
        kind = "type" if isinstance(found, NamedType) else type(found).__name__.lower()
        self.report(WRONG_KIND, f"expected {with_article(noun)}, but '{name}' is {with_article(kind)}", node)

    def report(self, code: Code, message: str, node: Node) -> None:
        self.findings.report(code, message, self.schema, node.offset)
