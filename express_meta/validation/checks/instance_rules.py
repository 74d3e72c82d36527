"""What a schema asks of each instance: WHERE rules, the rules of its values' types, inverse cardinalities."""

from collections.abc import Sequence
from itertools import filterfalse
from operator import itemgetter
from typing import Any

from express_meta.diagnostics.rule_codes import INVERSE_CARDINALITY, WHERE_RULE
from express_meta.dictionary import (
    AggregateType,
    Attribute,
    Bound,
    DataType,
    Formula,
    Layout,
    WhereRule,
)
from express_meta.rules.runtime.aggregates import BagValue
from express_meta.rules.runtime.run import Failure, Table
from express_meta.rules.runtime.usage import inverse_role, users_in, uses
from express_meta.rules.sweep import Sweep
from express_meta.validation.checks.structure import formulas, rows_of
from express_meta.validation.checks.type_rules import TypeRules
from express_meta.validation.recorder import Recorder
from express_meta.validation.report import counted
from express_meta.validation.selection import Selection
from express_meta.validation.wording import rule_name


class InstanceRules:
    def __init__(self, sweep: Sweep, selection: Selection, recorder: Recorder) -> None:
        self._sweep, self._recorder = sweep, recorder
        self._names = Table(lambda rule: rule_name(rule, rule.owner.where_rules))
        self._wanted = Table(lambda rule: selection.wants(self._names[rule]))
        self._types = TypeRules(sweep, self._wanted.__getitem__)
        self._attributes = Table(self._attributes_to_check)
        self._rows: list[Any] = []

    def check(self, instances: Sequence[Any]) -> None:
        """The instances are all of one class."""
        layout: Layout = instances[0]._layout
        self._rows = []
        for attribute, types in self._attributes[layout]:
            if attribute.kind == "inverse":
                self._cardinality(attribute, instances)
            else:
                self._values(layout, attribute, types, instances)
        for entity in layout.entities:
            for rule in filter(self._wanted.__getitem__, entity.where_rules):
                outcomes = self._sweep.outcomes("where", rule, instances)
                if any(outcomes):
                    for instance, outcome in zip(instances, outcomes, strict=True):
                        if outcome:
                            self._record(rule, outcome, instance, instance, None)

    def _attributes_to_check(self, layout: Layout) -> list[tuple[Attribute, list[DataType]]]:
        """Each attribute, with those of the types that it is declared with that have rules."""
        declared: dict[Attribute, dict[DataType, None]] = {original: {} for original in layout.narrowest}
        for entity in layout.entities:
            for attribute in entity.own_attributes:
                if attribute.kind != "inverse" and self._types.first_rule[attribute.type]:
                    declared[attribute.original][attribute.type] = None
        return [(layout.narrowest[original], list(types)) for original, types in declared.items()]

    def _record(
        self, rule: WhereRule, outcome: Any, subject: Any, instance: Any, attribute: Attribute | None
    ) -> None:
        name = self._names[rule]
        if isinstance(outcome, Failure):
            self._recorder.failure(outcome, name, rule, instance, attribute=attribute)
        else:
            values = self._sweep.values(rule, subject)
            self._recorder.violation(WHERE_RULE, name, rule, instance, values, attribute=attribute)

    def _values(
        self, layout: Layout, attribute: Attribute, types: list[DataType], instances: Sequence[Any]
    ) -> None:
        """A value is of the type of each declaration. An attribute is reported once for a rule."""
        if attribute.kind == "explicit":
            for formula in formulas(attribute.type):
                self._bounds(formula, attribute, instances)
        if not types:
            return
        if attribute.kind == "explicit":
            position = layout.positions[attribute.original]
            self._rows = self._rows or rows_of(instances)
            column = list(map(itemgetter(position), self._rows))
        else:
            column = self._sweep.outcomes("getter", (layout, attribute.original), instances)
            for instance, value in zip(instances, column, strict=True):
                if isinstance(value, Failure):
                    self._record(self._types.first_rule[types[0]], value, None, instance, attribute)
        reported = set()
        for type in types:
            for at, rule, value, outcome in self._types.breaches(type, column):
                if (at, rule) not in reported:
                    reported.add((at, rule))
                    self._record(rule, outcome, value, instances[at], attribute)

    def _bounds(self, bound: Bound, attribute: Attribute, instances: Sequence[Any]) -> list[Any]:
        """A bound or a width in each instance. Where it fails it limits nothing, and that is reported."""
        if not isinstance(bound, Formula):
            return [bound] * len(instances)
        outcomes = self._sweep.outcomes("formula", bound, instances)
        for instance, outcome in zip(instances, outcomes, strict=True):
            if isinstance(outcome, Failure):
                self._recorder.failure(
                    outcome, attribute.qualified_name, attribute, instance, attribute=attribute
                )
        return [each if isinstance(each, int | float) else None for each in outcomes]

    def _cardinality(self, attribute: Attribute, instances: Sequence[Any]) -> None:
        run, type, role = self._sweep.run, attribute.type, inverse_role(attribute)
        lower, upper = (type.lower, type.upper) if isinstance(type, AggregateType) else (1, 1)
        if run.population is None or (not lower and upper is None):
            return
        if role is None:
            failure = Failure("the schema is faulty: the INVERSE is for no explicit attribute")
            for instance in instances:
                self._recorder.failure(
                    failure, attribute.qualified_name, attribute, instance, attribute=attribute
                )
            return
        if run.sweeping and not isinstance(lower, Formula) and not isinstance(upper, Formula):
            instances = _doubtful(instances, uses(run, role), lower or 0, upper)
        counts_repeats = isinstance(type, AggregateType) and type.kind == "BAG"
        limits = (self._bounds(each, attribute, instances) for each in (lower, upper))
        for instance, fewest, most in zip(instances, *limits, strict=True):
            users: list[Any] = users_in(run, instance, role)
            if len(users) > 1 and not counts_repeats:
                users = list(dict.fromkeys(users))
            if len(users) < (fewest or 0) or (most is not None and len(users) > most):
                remark = (
                    f"{counted(len(users), 'referrer')} where the schema wants {_range(fewest or 0, most)}"
                )
                values = [(instance._layout.name_of(attribute), users)]
                name = attribute.qualified_name
                self._recorder.violation(
                    INVERSE_CARDINALITY,
                    name,
                    attribute,
                    instance,
                    values,
                    attribute=attribute,
                    remark=remark,
                )


def _doubtful(
    instances: Sequence[Any], index: dict[Any, Any], fewest: int, most: int | None
) -> Sequence[Any]:
    """Those that may have too few or too many users. One user may stand in the index several times."""
    if fewest > 1:
        return instances
    unused = list(filterfalse(index.__contains__, instances)) if fewest else []
    if most is None or not index:
        return unused
    if most >= 1 and BagValue not in set(map(type, map(index.get, instances))):
        return unused
    used = filter(index.__contains__, instances)
    return unused + [x for x in used if (len(index[x]) if isinstance(index[x], list) else 1) > most]


def _range(fewest: int, most: int | None) -> str:
    if most is None:
        return f"at least {fewest}"
    return f"exactly {most}" if fewest == most else f"{fewest} to {most}" if fewest else f"at most {most}"
