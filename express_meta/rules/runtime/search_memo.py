"""Memoizes a recursive search without its probed parameter, which it uses only in membership tests.

A result is stored with the instances that were tested for, provided that every test failed. It is then valid
for any argument that contains none of them. `compiler.search_memo` recognizes these functions.
"""

from collections.abc import Hashable, Iterable
from typing import Any

from express_meta.rules.memo import Source
from express_meta.rules.runtime.aggregates import Collection, SetValue, key, kind_of
from express_meta.rules.runtime.arithmetic import multiply
from express_meta.rules.runtime.calls import MISSING, descend, identify, is_reusable, keep
from express_meta.rules.runtime.logic import KIND
from express_meta.rules.runtime.run import Operation, Run, Table, operation
from express_meta.rules.runtime.sets import keys_of, member
from express_meta.values import Logical

_NOBODY = object()
_FEW = 4


@operation
def asked_member(run: Run, value: Any, aggregate: Any) -> Logical:
    run.asked.add(key(value) if isinstance(value, list) else value)
    return member(run, value, aggregate)


@operation
def asked_overlap(run: Run, aggregate: Any, probed: Any, its_set: Any) -> Any:
    if isinstance(aggregate, list):
        run.asked.update(keys_of(run, aggregate))
    return multiply(run, aggregate, SetValue() if probed is _NOBODY else its_set)


class Search:
    """`getters` reads the probed parameter's set, unless that parameter is an aggregate itself.

    If there is `gather`, the function is TRUE only where that set overlaps the one that `gather` gives.
    """

    def __init__(
        self, function: Operation, position: int, getters: Table | None, gather: Operation | None
    ) -> None:
        self._function, self._position, self._getters, self._gather = function, position, getters, gather

    def _held(self, run: Run, probed: Any) -> set[Hashable] | None:
        """The instances for which a membership test succeeds. None if a `?` could make a test UNKNOWN."""
        if probed is _NOBODY:
            return set()
        aggregate = probed if self._getters is None else self._getters[type(probed)](run, probed)
        if not isinstance(aggregate, list):
            return None
        keys = keys_of(run, aggregate)
        return None if None in keys else keys

    def call(self, run: Run, *arguments: Any) -> Any:
        position, results, outer = self._position, run.memo[self], run.asked
        others = arguments[:position] + arguments[position + 1 :]
        rest = identify(others)
        held = None if rest is MISSING else self._held(run, arguments[position])
        known, reads = results.get(rest), run.reads
        reads.add(self)
        if known is not None and held is not None and held.isdisjoint(known[1]):
            run.steps -= len(known[1]) >> 4
            outer.update(known[1])
            return known[0]
        made, run.asked = run.made, set()
        descend(run)
        run.reads = results.reads
        try:
            result = self._function(run, *arguments)
        finally:
            run.reads = reads
        run.depth += 1
        asked, run.asked = run.asked, outer
        outer |= asked
        if held is not None and held.isdisjoint(asked) and is_reusable(run, result, made):
            if isinstance(result, Collection):
                result.keys = None
            keep(run.memo[self], rest, (result, tuple(asked)))
        return result

    def narrowed(self, run: Run, source: Any, *others: Any) -> Any:
        """The elements of `source` for which the function may be TRUE, each taken as the probed parameter."""
        if not isinstance(source, list) or len(source) <= _FEW or kind_of(source) == "ARRAY":
            return source
        known = run.memo[self, Search]
        run.reads.add(Source.EVERYTHING)
        if self._gather and (gathered := self._gather(run, *others)) is not None:
            # Most instances share their set with others.
            if (id(source), id(gathered)) not in known:
                known[id(source), id(gathered)] = self._holding(run, source, gathered), gathered
            return known[id(source), id(gathered)][0]
        outer, run.asked = run.asked, set()
        usual = self.call(run, *others[: self._position], _NOBODY, *others[self._position :])
        asked, run.asked = run.asked, outer
        return source if KIND[type(usual)] == "logical" and usual else self._holding(run, source, asked)

    def _holding(self, run: Run, source: list[Any], instances: Iterable[Any]) -> SetValue:
        holders = self._holders(run, source)
        places = {at for each in (*instances, None) for at in holders.get(each, ())}
        return SetValue(source[at] for at in sorted(places))

    def _holders(self, run: Run, source: list[Any]) -> dict[Hashable, list[int]]:
        """Map each instance to the positions in `source` that contain it, and None to the unknown ones."""
        known = run.memo[self, Search]
        known.reads.add(Source.EVERYTHING)
        run.reads.add(Source.EVERYTHING)
        if id(source) not in known:
            run.spend(len(source))
            holders: dict[Hashable, list[int]] = {}
            for at, probed in enumerate(source):
                held = self._held(run, probed)
                for each in (None,) if held is None else held:
                    holders.setdefault(each, []).append(at)
            known[id(source)] = holders, source
        found: dict[Hashable, list[int]] = known[id(source)][0]
        return found
