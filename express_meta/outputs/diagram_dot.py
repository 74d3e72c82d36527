"""Lays out an entity's surroundings in DOT, with the symbols of EXPRESS-G (ISO 10303-11, annex D).

The entity and its supertypes stand in one column. All else grows from that column as trees, in which a type has
a box for each use, so that no lines cross however dense the schema is.
"""

import re
from collections import deque
from collections.abc import Sequence
from typing import TypeVar

from express_meta.binding.display import shortened
from express_meta.dictionary import (
    AggregateType,
    Attribute,
    DataType,
    DefinedType,
    Entity,
    EnumerationType,
    SelectType,
    SimpleType,
    SupertypeExpression,
)

T = TypeVar("T")

_HEAD = """\
  graph [rankdir=LR, nodesep=0.12, ranksep=0.2, pad=0.2];
  node [shape=box, fontname=Helvetica, fontsize=11, height=0.28, margin="0.1,0.04"];
  edge [arrowhead=odot, arrowsize=0.7, fontname=Helvetica, fontsize=10];"""
_INHERITANCE = {"penwidth": "3"}
_PREFIXES = {"explicit": "", "derived": "(DER) ", "inverse": "(INV) "}


class Diagram:
    """`depth` is how many steps attributes are followed, and `most` how many branches one fork shows."""

    def __init__(self, focus: Entity, depth: int, most: int) -> None:
        self._focus, self._most = focus, most
        self._lines: list[str] = []
        self._count = 0
        self._drawn: set[DataType] = set(focus.lineage)
        self._pending: deque[tuple[str, DataType, str, bool, int]] = deque()
        column = self._hierarchy()
        for entity, node in column.items():
            self._attributes(node, entity, entity.own_attributes, depth)
        # Breadth first, so that a type is drawn in full where it is nearest.
        fork = self._fork(column[focus])
        while self._pending:
            self._use(*self._pending.popleft())
        self._subtypes(fork)

    @property
    def dot(self) -> str:
        body = "".join(f"  {line};\n" for line in self._lines)
        return f"digraph {_quoted(self._focus.name)} {{\n{_HEAD}\n{body}}}\n"

    def _hierarchy(self) -> dict[Entity, str]:
        column: dict[Entity, str] = {}
        for entity in self._focus.lineage:
            fill = "#ffe9a8" if entity is self._focus else "#eeeeee"
            node = self._node(_entity_label(entity), style="filled", fillcolor=fill, height="0.4")
            last = next(reversed(column), None)
            if last and last not in entity.supertypes:
                self._edge(column[last], node, style="invis", minlen="3")
            for above in entity.supertypes:
                ports = {"minlen": "3"} if above is last else {"tailport": "w", "headport": "w"}
                self._edge(column[above], node, **_INHERITANCE, **ports)
            column[entity] = node
        self._lines.append(f"{{rank=same; {'; '.join(column.values())}}}")
        return column

    def _fork(self, node: str) -> str:
        """The point below the entity, from which its subtypes branch."""
        if not self._focus.subtypes:
            return node
        fork = self._node("", shape="point", width="0.06", height="0.06")
        self._edge(node, fork, arrowhead="none", minlen="3", **_INHERITANCE)
        self._lines.append(f"{{rank=same; {node}; {fork}}}")
        return fork

    def _subtypes(self, fork: str) -> None:
        """EXPRESS-G marks the branch of a ONEOF with a 1, and that of an AND with an ampersand."""
        shown = self._first(fork, sorted(self._focus.subtypes, key=lambda each: each.key), "subtypes")
        named = self._branches(fork, self._focus.supertype_expression, set(shown))
        for entity in shown:
            if entity not in named:
                self._branches(fork, entity, {entity})

    def _branches(
        self, fork: str, operand: Entity | SupertypeExpression | None, shown: set[Entity]
    ) -> set[Entity]:
        if isinstance(operand, Entity) and operand in shown:
            self._edge(fork, self._node(_entity_label(operand)), headport="w", **_INHERITANCE)
            return {operand}
        if not isinstance(operand, SupertypeExpression) or shown.isdisjoint(operand.entities):
            return set()
        if mark := {"ONEOF": "1", "AND": "&"}.get(operand.operator):
            outer, fork = fork, self._node(mark, shape="circle", width="0.24", height="0.24", margin="0")
            self._edge(outer, fork, arrowhead="none", **_INHERITANCE)
        return set[Entity]().union(*(self._branches(fork, each, shown) for each in operand.operands))

    def _attributes(self, node: str, entity: Entity, attributes: Sequence[Attribute], depth: int) -> None:
        if depth > 0:
            for attribute in attributes:
                label = _attribute_label(attribute, entity)
                self._pending.append((node, attribute.type, label, attribute.optional, depth - 1))

    def _use(self, source: str, type: DataType, label: str, optional: bool, depth: int) -> None:
        """A line from `source` to a new box for `type`."""
        while isinstance(type, AggregateType):
            label, type = f"{label} {_aggregation(type)}".strip(), type.element
        node = self._box(type, depth)
        self._edge(source, node, label=label and f" {label} ", style="dashed" * optional, headport="w")

    def _box(self, type: DataType, depth: int) -> str:
        name = "*" * bool(getattr(type, "where_rules", ())) + shortened(type.description)
        opens = depth > 0 and type not in self._drawn
        match type:
            case Entity() if type in self._drawn:
                return self._node(type.name, style="rounded")
            case Entity():
                node = self._node(_entity_label(type))
                explicit = [each for each in type.attributes if each.kind == "explicit"]
                self._attributes(node, type, explicit, depth)
            case SelectType():
                node = self._node(f"{{|{name}}}", shape="record", style="dashed")
                for member in self._first(node, type.members, "choices") if opens else ():
                    self._pending.append((node, member, "", False, depth - 1))
            case EnumerationType():
                return self._node(f"{{{name}|}}", shape="record", style="dashed")
            case DefinedType():
                node = self._node(name, style="dashed")
                # What a defined type stands for is worth a step of its own only the first time.
                if type not in self._drawn:
                    self._pending.append((node, type.underlying, "", False, depth))
                opens = True
            case SimpleType():
                return self._node(f"{{{re.sub(r'[{}|<>]', ' ', name)}|}}", shape="record")
            case _:
                return self._node(name)
        if opens:
            self._drawn.add(type)
        return node

    def _first(self, source: str, branches: Sequence[T], noun: str) -> Sequence[T]:
        """As many as a fork shows. A note stands for the others."""
        if len(branches) > self._most + 1:
            note = self._node(f"{len(branches) - self._most} more {noun}", shape="plaintext")
            self._edge(source, note, style="dotted", arrowhead="none", headport="w")
            return branches[: self._most]
        return branches

    def _node(self, label: str, **attributes: str) -> str:
        self._count += 1
        self._lines.append(f"n{self._count} [{_listed({'label': label or ' ', **attributes})}]")
        return f"n{self._count}"

    def _edge(self, tail: str, head: str, **attributes: str) -> None:
        self._lines.append(f"{tail} -> {head} [{_listed(attributes)}]")


def _entity_label(entity: Entity) -> str:
    return "(ABS) " * entity.abstract + "*" * bool(entity.where_rules or entity.unique_rules) + entity.name


def _attribute_label(attribute: Attribute, entity: Entity) -> str:
    name = attribute.name if attribute.owner is entity else attribute.qualified_name
    return "(RT) " * bool(attribute.redeclares) + _PREFIXES[attribute.kind] + "*" * attribute.unique + name


def _aggregation(type: AggregateType) -> str:
    lower, upper = (0 if type.lower is None else type.lower), ("?" if type.upper is None else type.upper)
    return f"{'*' * type.unique}{type.kind[0]}[{shortened(str(lower))}:{shortened(str(upper))}]"


def _listed(attributes: dict[str, str]) -> str:
    return ", ".join(f"{name}={_quoted(value)}" for name, value in attributes.items() if value)


def _quoted(text: str) -> str:
    """Graphviz reads backslashes and HTML entities even inside quotes."""
    printable = "".join(each if each.isprintable() else " " for each in text)
    return '"' + printable.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'
