"""UNIQUE rules (ISO 10303-11, 9.2.2.1), with an index that follows edits."""

from bisect import bisect_left, insort
from collections.abc import Collection, Hashable, Iterator
from threading import Lock
from typing import Any, NamedTuple

from express_meta.diagnostics.rule_codes import UNIQUE_RULE
from express_meta.dictionary import UniqueRule
from express_meta.rules.runtime.logic import KIND
from express_meta.rules.runtime.run import Failure, Table
from express_meta.rules.sweep import Sweep
from express_meta.validation.checks.population_rules import by_class
from express_meta.validation.recorder import Recorder, Wording
from express_meta.values import identity


class _Row(NamedTuple):
    """The values that the rule compares in one instance, and that instance's place in the model."""

    order: int
    key: Hashable
    values: tuple[Any, ...]


_Outcome = tuple[list[tuple[Any, Failure]], list[tuple[Any, Any, tuple[Any, ...]]]]
"""The instances whose values failed; and those that repeat another, each with that one and the values."""


def _key(values: tuple[Any, ...]) -> Hashable:
    """None if a value is `?`: a comparison with it is UNKNOWN, which violates nothing."""
    if len(values) == 1 and type(values[0]) is str:
        return values
    return None if "?" in [KIND[type(value)] for value in values] else tuple(map(identity, values))


class _Index:
    """The instances of the rule's entity, grouped by their values. Each group is in the model's order."""

    def __init__(self) -> None:
        self.rows: dict[Any, _Row] = {}
        self.groups: dict[Hashable, list[Any]] = {}
        self.failures: dict[Any, Failure] = {}
        self.filled = False
        self.lock = Lock()

    def add(self, instance: Any, values: tuple[Any, ...]) -> None:
        if (key := _key(values)) is not None:
            self.rows[instance] = _Row(instance._population.order_of(instance), key, values)
            if key in self.groups:
                insort(self.groups[key], instance, key=self._order)
            else:
                self.groups[key] = [instance]
        elif failure := next((value for value in values if isinstance(value, Failure)), None):
            self.failures[instance] = failure

    def discard(self, instance: Any) -> None:
        self.failures.pop(instance, None)
        if row := self.rows.get(instance):
            group = self.groups[row.key]
            del group[bisect_left(group, row.order, key=self._order)]
            del self.rows[instance]
            if not group:
                del self.groups[row.key]

    def _order(self, instance: Any) -> int:
        return self.rows[instance].order


def check_unique(
    rule: UniqueRule, name: str, only: Collection[Any] | None, sweep: Sweep, recorder: Recorder
) -> None:
    """Reports each instance that repeats an earlier one; or each of `only` that repeats any other."""
    failures, repeats = _in_model(rule, sweep) if only is None else _among(only, rule, sweep)
    for instance, failure in failures:
        recorder.failure(failure, name, rule, instance)
    attribute = rule.attributes[0] if len(rule.attributes) == 1 else None
    names = Table(lambda layout: [layout.name_of(each) for each in rule.attributes])
    # The repeats of one instance share their wording, if they are of one class.
    worded: dict[tuple[type, Any], Wording] = {}
    for instance, other, values in repeats:
        if (wording := worded.get((type(instance), other))) is None:
            pairs, remark = zip(names[instance._layout], values, strict=True), f"as in #{other._id}"
            wording = recorder.wording(name, rule, instance, pairs, attribute, remark)
            if only is None:
                worded[type(instance), other] = wording
        recorder.worded_violation(UNIQUE_RULE, name, rule, instance, wording)


def _in_model(rule: UniqueRule, sweep: Sweep) -> _Outcome:
    assert sweep.run.population is not None
    instances = sweep.run.population.extent(rule.owner)
    rows, first = dict(_rows(rule, instances, sweep, set())), dict[Hashable, Any]()
    failures, repeats = [], []
    for instance in instances:
        if (key := _key(values := rows[instance])) is None:
            failures += [(instance, each) for each in values if isinstance(each, Failure)][:1]
        elif (other := first.setdefault(key, instance)) is not instance:
            repeats.append((instance, other, rows[other]))
    return failures, repeats


def _among(only: Collection[Any], rule: UniqueRule, sweep: Sweep) -> _Outcome:
    index, repeats = _kept_index(rule, sweep), []
    for instance in only:
        if (row := index.rows.get(instance)) and len(group := index.groups[row.key]) > 1:
            repeats.append((instance, group[instance is group[0]], index.rows[group[0]].values))
    return [(each, index.failures[each]) for each in only if each in index.failures], repeats


def _kept_index(rule: UniqueRule, sweep: Sweep) -> _Index:
    """The index that checks of single instances share. Only the instances edited since are read again."""
    table = sweep.run.memo[rule, sweep.run.budget]
    index: _Index = table.get(_Index) or table.setdefault(_Index, _Index())
    with index.lock:
        if table.edited is None:
            table.edited = set()
        edited = set(table.edited)
        _update(index, rule, edited, sweep, table.reads)
        table.edited -= edited
    return index


def _update(index: _Index, rule: UniqueRule, edited: set[Any], sweep: Sweep, reads: set[Hashable]) -> None:
    population = sweep.run.population
    assert population is not None
    if index.filled:
        present = [x for x in edited if x._population is population and rule.owner in x._layout.members]
    else:
        present = list(population.extent(rule.owner))
    # The values come first, so that a cancelled run leaves the index as it was.
    values = dict(_rows(rule, present, sweep, reads))
    for instance in edited:
        index.discard(instance)
    for instance in present:
        index.add(instance, values[instance])
    index.filled = True


def _rows(
    rule: UniqueRule, instances: Collection[Any], sweep: Sweep, reads: set[Hashable]
) -> Iterator[tuple[Any, tuple[Any, ...]]]:
    """Derived and inverse values can change with no edit to their owner, so their sources go in `reads`."""
    run, outer = sweep.run, sweep.run.reads
    for alike in by_class(instances):
        layout, columns = alike[0]._layout, []
        for attribute in rule.attributes:
            run.reads = outer if layout.narrowest[attribute.original].kind == "explicit" else reads
            try:
                columns.append(sweep.outcomes("getter", (layout, attribute.original), alike))
            finally:
                run.reads = outer
        yield from zip(alike, zip(*columns, strict=True), strict=True)
