"""The WHERE rules of defined types, wherever a value of one stands: in attributes, aggregates and selects."""

from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any, NamedTuple

from express_meta.dictionary import AggregateType, DataType, NamedType, SelectType, WhereRule
from express_meta.dictionary.resolver.cycles import cut_cycles
from express_meta.rules.runtime.attributes import kind_for
from express_meta.rules.runtime.logic import KIND
from express_meta.rules.runtime.run import Table
from express_meta.rules.sweep import Sweep


class Breach(NamedTuple):
    """The value at `position` of a column, or a `value` inside it, violates a rule or makes it fail."""

    position: int
    rule: WhereRule
    value: Any
    outcome: Any


class TypeRules:
    """Checks a column at a time: the values that one attribute has in many instances."""

    def __init__(self, sweep: Sweep, wanted: Callable[[WhereRule], bool]) -> None:
        self._sweep = sweep
        self._rules = Table(lambda named: [rule for rule in named.where_rules if wanted(rule)])
        self.first_rule = Table(self._first_rule)
        """By type: a rule that its values may have to meet, if there is any."""

    def _first_rule(self, root: DataType) -> WhereRule | None:
        reached: list[Any] = [root]
        seen = {root}
        for type in reached:
            if isinstance(type, NamedType) and self._rules[type]:
                rule: WhereRule = self._rules[type][0]
                return rule
            for inner in type.members if isinstance(type, SelectType) else (type.referent,):
                if inner is not None and inner not in seen:
                    seen.add(inner)
                    reached.append(inner)
        return None

    def breaches(self, type: DataType, column: Sequence[Any]) -> list[Breach]:
        """A value that is unset, or of the wrong kind, is none of the type's, and meets none of its rules."""
        if self.first_rule[type] is None:
            return []
        kind = kind_for(type)
        classes = set(map(_class_of, column))
        fitting = {cls for cls in classes if KIND[cls] != "?" and kind in (KIND[cls], None)}
        if not fitting:
            return []
        if fitting == classes:
            return self._breaches(type, list(column))
        positions = [at for at, value in enumerate(column) if _class_of(value) in fitting]
        return _moved(self._breaches(type, [column[at] for at in positions]), positions)

    def _breaches(self, type: DataType | None, values: list[Any]) -> list[Breach]:
        found = []
        while isinstance(type, NamedType):
            found += self._own(type, values)
            if isinstance(type, SelectType):
                return found + self._of_choices(type, values)
            type = type.referent
        if isinstance(type, AggregateType) and self.first_rule[type.element]:
            inside = self.breaches(type.element, list(chain.from_iterable(values)))
            if inside:
                found += _moved(inside, [at for at, value in enumerate(values) for _ in value])
        return found

    def _own(self, named: NamedType, values: list[Any]) -> list[Breach]:
        found = []
        for rule in self._rules[named]:
            if any(outcomes := self._sweep.outcomes("where", rule, values)):
                found += [Breach(at, rule, values[at], each) for at, each in enumerate(outcomes) if each]
        return found

    def _of_choices(self, select: SelectType, values: list[Any]) -> list[Breach]:
        by_class: dict[Any, list[int]] = {}
        for at, value in enumerate(values):
            by_class.setdefault(_class_of(value), []).append(at)
        found = []
        for cls, positions in by_class.items():
            alike = [values[at] for at in positions]
            own = self.breaches(cls._type, alike) if hasattr(cls, "_type") else []
            found += _moved(own + self._of_inner_selects(select, alike), positions)
        return found

    def _of_inner_selects(self, select: SelectType, alike: list[Any]) -> list[Breach]:
        """A value that several members can hold needs to meet the rules of only one of them.

        Selects may nest to any depth and share members, so each is visited once, the innermost first.
        """
        if not self._has_inner_rules(select):
            return []
        holders = self._sweep.evaluator.services.names.declarations[alike[0].__class__]
        inside: dict[Any, list[Any]] = {}
        pending: list[Any] = [select]
        for type in pending:
            if type in inside or not isinstance(type.fundamental, SelectType):
                continue
            if not isinstance(type, SelectType):
                inside[type] = [type.referent]
            else:
                members = type.members if self._has_inner_rules(type) else ()
                inside[type] = [member for member in members if member in holders]
            pending += inside[type]
        found: dict[Any, list[Breach]] = {}
        for type in cut_cycles(inside)[0]:
            ways = [found.get(member, []) for member in inside[type]] or [[]]
            barred = set.intersection(*({each.position for each in way} for way in ways))
            own = [] if type is select else self._own(type, alike)
            found[type] = own + [each for each in ways[0] if each.position in barred]
        return found[select]

    def _has_inner_rules(self, select: SelectType) -> bool:
        return any(
            isinstance(each.fundamental, SelectType) and self.first_rule[each] for each in select.members
        )


_class_of = type


def _moved(breaches: list[Breach], positions: list[int]) -> list[Breach]:
    return [each._replace(position=positions[each.position]) for each in breaches]
