"""Name scopes for the compiler, and the unit of code that is being built."""

from __future__ import annotations

import ast
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import singledispatch
from itertools import count
from typing import Any, NamedTuple

from express_meta.dictionary import Algorithm, Dictionary, Entity, Schema
from express_meta.dictionary.inference import Static
from express_meta.express.expressions import Qualified
from express_meta.express.nodes import Name, Node
from express_meta.express.statements import Statement
from express_meta.rules.compiler import emit
from express_meta.rules.runtime.run import fail


class Code(NamedTuple):
    """A translated expression. `literal` holds the elements of an aggregate that is made of literals alone.

    A `typed` value remembers its defined type.
    """

    node: ast.expr
    type: Static = None
    typed: bool = False
    literal: tuple[Any, ...] | None = None


class Variable(NamedTuple):
    identifier: str
    type: Static


class Alias(NamedTuple):
    target: Name | Qualified
    scope: Scope


class Nested(NamedTuple):
    """A function or procedure inside another, whose variables it sees."""

    identifier: str
    algorithm: Algorithm


Watcher = Callable[[Statement, "Scope", ast.expr | None], list[ast.stmt]]
"""Gives code to run beside a statement. It is told the element that the outermost loop has reached."""


class Unit:
    """The state of compiling one rule, derived attribute, bound, constant or algorithm.

    `links` describes, as plain data, each outside object that the code uses; the linker puts them in its
    globals. The unit is `costly` if it loops or calls, and then its results are memoized. `changed` names the
    variables that it changes in place. `probed` has the ids of the nodes where a search tests its parameter
    (see `search_memo`).
    """

    def __init__(self, dictionary: Dictionary, *, checked: bool) -> None:
        self.dictionary = dictionary
        self.checked = checked
        self.links: dict[tuple[Any, ...], str] = {}
        self.faults: dict[str, None] = {}
        self.changed: set[str] = set()
        self.probed: frozenset[int] = frozenset()
        self.costly = False
        self.before: Watcher | None = None
        self.after: Watcher | None = None
        self._numbers = count()

    def identifier(self) -> str:
        return f"v{next(self._numbers)}"

    def link(self, *description: Any) -> ast.expr:
        # Without its spelling, the description of [1] would be taken for that of [1.0] or [TRUE].
        return emit.load(self.links.setdefault((repr(description), description), f"k{len(self.links)}"))

    def twice(self, value: ast.expr) -> tuple[ast.expr, ast.expr]:
        """An expression that computes `value`, and one that gives it again afterwards."""
        if isinstance(value, ast.Name | ast.Constant):
            return value, value
        identifier = self.identifier()
        return ast.NamedExpr(emit.store(identifier), value), emit.load(identifier)


@dataclass(frozen=True)
class Scope:
    """`subject` is the type of SELF, where there is one. If it is an entity, its attributes are in scope.

    `expected` is the type that the place suggests. It settles an item that several enumerations have.
    """

    unit: Unit
    home: Schema | Algorithm
    subject: Static = None
    names: Mapping[str, Variable | Alias | Nested] = field(default_factory=dict)
    expected: Static = None

    @property
    def entity(self) -> Entity | None:
        return self.subject if isinstance(self.subject, Entity) else None

    def holds_value(self, name: str) -> bool:
        """Whether it names a variable, a parameter or an attribute, and so hides what the schema declares."""
        return name.lower() in self.names or bool(self.entity and self.entity.attribute_in_scope(name))

    def group(self, name: str, holder: Static) -> Entity | None:
        """What `\\name` means after a `holder`. Published schemas name supertypes that are not in scope."""
        lineage = holder.lineage if isinstance(holder, Entity) else ()
        above = (each for each in lineage if each.name.lower() == name.lower())
        found = self.home.lookup(name) or next(above, None)
        return found if isinstance(found, Entity) else None

    def with_names(self, names: Mapping[str, Variable | Alias | Nested]) -> Scope:
        return replace(self, names={**self.names, **{name.lower(): each for name, each in names.items()}})

    def declare(self, name: str, type: Static) -> tuple[Scope, str]:
        identifier = self.unit.identifier()
        return self.with_names({name: Variable(identifier, type)}), identifier

    def fault(self, node: Node, reason: str) -> Code:
        """Code that raises if it is reached, for an error in the schema."""
        line = self.home.schema.source.locate(node.offset)[0]
        reason = f"the schema is faulty on line {line}: {reason}"
        self.unit.faults[reason] = None
        return Code(emit.call(fail, emit.constant(reason)))


@singledispatch
def translate(node: Node, scope: Scope, typed: bool) -> Code:
    """Compile an expression. Other modules register each kind of node. Call `conversions.value`."""
    raise NotImplementedError(type(node).__name__)
