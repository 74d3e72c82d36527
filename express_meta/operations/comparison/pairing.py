"""Decides which instance of the new model stands for which of the old.

Equal instances are paired first, then those whose own values are equal, then those that hold the same place
or are much alike. The pairs are compared afterwards, so a poor choice here cannot hide a difference.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cache

from express_meta.binding.instance import Instance
from express_meta.operations.comparison.graph import UNPAIRED, Graph
from express_meta.operations.comparison.partition import Cell, Partition

# Failed trials may cost this many passes over the nodes, and this many moves more, so time stays near linear.
_TRIALS, _SMALL = 8, 200_000


def mates_in(graph: Graph) -> Sequence[int]:
    """For each node, its counterpart or `UNPAIRED`."""
    return _Pairing(graph).run()


def codes_of(mates: Sequence[int]) -> list[int]:
    """A number for each node, which the two of a pair share."""
    return [mate if UNPAIRED < mate < node else node for node, mate in enumerate(mates)]


class _Pairing:
    def __init__(self, graph: Graph) -> None:
        self._graph, self._partition = graph, Partition(graph)
        self._followed, self._may_be_equal = 0, False
        self._features = cache(lambda node: frozenset(graph.contents(node, graph.deep).items()))

    def run(self) -> Sequence[int]:
        graph, partition = self._graph, self._partition
        partition.regroup(range(len(graph.nodes)), graph.deep.__getitem__)
        self._may_be_equal = not partition.loose()
        partition.regroup(partition.loose(), graph.shallow.__getitem__)
        self._settle()
        self._pair_by_likeness(partition.is_alone)
        self._break_ties()
        # Splitting may have parted equal leftovers.
        partition.regroup(partition.loose(), graph.shallow.__getitem__)
        self._break_ties()
        self._pair_by_likeness(lambda node: True)
        self._pair_by_sets()
        return partition.mates

    def _settle(self) -> None:
        """Make every further pair that follows from those made so far."""
        graph, partition = self._graph, self._partition
        partition.refine()
        while partition.cells:
            self._followed = partition.next_beside_loose(self._followed)
            if self._followed == len(partition.paired):
                break
            old = partition.paired[self._followed]
            self._followed += 1
            for links in (graph.children, graph.parents):
                groups: dict[tuple[int, str], dict[int, None]] = defaultdict(dict)
                for role, other in (*links[old], *links[partition.mates[old]]):
                    if partition.is_loose(other):
                        groups[role, graph.entities[other]][other] = None
                for (role, _), group in groups.items():
                    self._pair_off(group, held=role > 0, shared=role < 0)

    def _pair_by_likeness(self, wanted: Callable[[int], bool]) -> None:
        for group in _grouped(filter(wanted, self._partition.loose()), self._graph.entities.__getitem__):
            self._pair_off(group, held=False, shared=False)
        self._settle()

    def _pair_by_sets(self) -> None:
        """Pair the last old and new instance of an entity, if a set of theirs changed only in part."""
        graph, partition = self._graph, self._partition
        groups = map(graph.sides, _grouped(partition.loose(), graph.entities.__getitem__))
        if pairs := [(olds[0], news[0]) for olds, news in groups if len(olds) == 1 == len(news)]:
            codes = codes_of(partition.mates)
            for old, new in pairs:
                if self._share_sets(old, new, codes):
                    partition.pair(old, new)
            self._settle()

    def _share_sets(self, old: int, new: int, codes: list[int]) -> bool:
        """Whether a set keeps half of its instances, and counting such sets, half the attributes agree."""
        graph = self._graph
        before, after = (
            {
                name.lower(): {
                    graph.content(node, each, codes) for each in value if isinstance(each, Instance)
                }
                for name, value in graph.values(node).items()
                if not getattr(value, "ordered", True) and isinstance(value, list)
            }
            for node in (old, new)
        )
        agreeing = {
            name
            for name, held in before.items()
            if held and 2 * len(held & after.get(name, set())) >= max(len(held), len(after.get(name, ())))
        }
        if not agreeing:
            return False
        was, now = graph.contents(old, codes), graph.contents(new, codes)
        agreeing.update(name for name, _ in was.items() & now.items())
        return 2 * len(agreeing) >= max(len(was), len(now))

    def _pair_off(self, group: Iterable[int], *, held: bool, shared: bool) -> None:
        """`held`: one attribute of a pair holds all of `group`. `shared`: they all refer to one pair."""
        graph, partition = self._graph, self._partition

        def left() -> list[int]:
            return [node for node in group if node in partition.cells]

        def join(old: int, new: int) -> None:
            if old in partition.cells and new in partition.cells:
                partition.pair(old, new)
                partition.refine()

        def join_if_two(nodes: list[int]) -> None:
            olds, news = graph.sides(nodes)
            if len(olds) == 1 == len(news) and (held or self._are_alike(olds[0], news[0], shared)):
                join(olds[0], news[0])

        olds, news = graph.sides(left())
        if not olds or not news:
            return
        if len(olds) + len(news) > 2:
            holders: dict[Hashable, list[int]] = defaultdict(list)
            for node in (*olds, *news):
                for feature in self._features(node):
                    holders[feature].append(node)
            votes = Counter(
                (nodes[0], nodes[1])
                for nodes in holders.values()
                if len(nodes) == 2 and nodes[0] < graph.border <= nodes[1]
            )
            for old, new in sorted(votes, key=lambda pair: (-votes[pair], pair)):
                if held or self._are_alike(old, new, shared):
                    join(old, new)
        # An id says something only of two that have no closer match: the file may have been renumbered.
        for nodes in _grouped(filter(partition.is_alone, left()), graph.id):
            join_if_two(nodes)
        join_if_two(left())

    def _are_alike(self, old: int, new: int, shared: bool) -> bool:
        """Whether at least half of their attributes agree. An anchor and the header are known by name."""
        before, after = self._features(old), self._features(new)
        named = not self._graph.id(old)
        return named or 2 * max(len(before & after), shared) >= max(len(before), len(after))

    def _break_ties(self) -> None:
        """Pair instances that cannot be told apart, from the roots down, refining after each choice."""
        graph, partition = self._graph, self._partition
        deep, id, sizes = graph.deep, graph.id, partition.island_sizes()
        preferences: list[Callable[[int], Hashable]] = [
            lambda node: (deep[node], sizes[node], id(node)),
            lambda node: (deep[node], sizes[node]),
            deep.__getitem__,
            id,
            lambda node: None,
        ]
        for node in reversed(graph.bottom_up):
            while (cell := partition.cells.get(node)) and cell.old and cell.new:
                for old, new in self._candidates(cell, preferences):
                    if old in partition.cells and partition.cells[old] is partition.cells.get(new):
                        self._choose(old, new)
                        self._settle()

    def _choose(self, old: int, preferred: int) -> None:
        """Pick a pair. While the models may be equal, a choice that shows a difference is taken back."""
        partition = self._partition
        if self._may_be_equal:
            if partition.try_pair(old, preferred):
                return
            for new in sorted(partition.cells[old].new - {preferred}):
                if partition.wasted > _TRIALS * len(partition.mates) + _SMALL:
                    break
                if partition.try_pair(old, new):
                    return
            self._may_be_equal = False
        partition.pair(old, preferred)

    def _candidates(
        self, cell: Cell, preferences: list[Callable[[int], Hashable]]
    ) -> Iterator[tuple[int, int]]:
        """The pairs under the first preference that gives any."""
        for key in preferences:
            groups = map(self._graph.sides, _grouped(sorted([*cell.old, *cell.new]), key))
            if pairs := [pair for olds, news in groups for pair in zip(olds, news, strict=False)]:
                yield from pairs
                return


def _grouped(nodes: Iterable[int], key: Callable[[int], Hashable]) -> list[list[int]]:
    groups: dict[Hashable, list[int]] = defaultdict(list)
    for node in nodes:
        groups[key(node)].append(node)
    return list(groups.values())
