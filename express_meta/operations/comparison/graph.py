"""Two models as one graph of numbered nodes, each with numbers that stand for its content."""

from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

from express_meta.binding.instance import Instance
from express_meta.model.model import Model
from express_meta.operations.comparison.contents import Path, content, named_values, surplus_values


class Item(NamedTuple):
    """What is compared besides instances: an anchor, or the header."""

    name: str
    values: dict[str, Any]


class Graph:
    """The nodes of the old model are those below `border`.

    A role is a number for where a reference lies in its instance; seen from the target, it is negative.
    """

    def __init__(self, old: Model, new: Model, old_items: list[Item], new_items: list[Item]) -> None:
        self.nodes: list[Instance | Item] = [*old, *old_items, *new, *new_items]
        self.border = len(old) + len(old_items)
        self.entities: list[str] = []
        self.shallow: list[int] = []
        """The same for two nodes whose values are equal, leaving aside what they refer to."""
        self.children: list[list[tuple[int, int]]] = []
        self.parents: list[list[tuple[int, int]]] = [[] for _ in self.nodes]
        self.paths: list[Path] = [()]
        """The place that each role stands for."""
        self.outside = dict(old.references), dict(new.references)
        self.numbers: tuple[dict[Any, int], dict[Any, int]] = {}, {}
        self._codes: dict[Hashable, int] = {}
        self._roles: dict[Path, int] = {}
        for side, nodes in enumerate((range(self.border), range(self.border, len(self.nodes)))):
            numbers = self.numbers[side]
            numbers.update((each, n) for n in nodes if isinstance(each := self.nodes[n], Instance))
            self._describe(nodes, numbers, self.outside[side])
        self.deep, self.bottom_up = self._deep_codes()
        """`deep` is the same for two nodes that are equal with all that they lead to, short of any cycle."""
        self._codes.clear()

    def id(self, node: int) -> int:
        found = self.nodes[node]
        return found._id if isinstance(found, Instance) else 0

    def sides(self, nodes: list[int]) -> tuple[list[int], list[int]]:
        """The old among `nodes`, and the new."""
        border = self.border
        return [each for each in nodes if each < border], [each for each in nodes if each >= border]

    def values(self, node: int) -> dict[str, Any]:
        found = self.nodes[node]
        return named_values(found) if isinstance(found, Instance) else found.values

    def content(self, node: int, value: Any, codes: list[int]) -> str:
        """One of the node's values as text, with each instance as its entry in `codes`."""
        side = node >= self.border
        return content(
            value, (), lambda target, _: f"#{codes[self.numbers[side][target]]}", self.outside[side]
        )

    def contents(self, node: int, codes: list[int]) -> dict[str, str]:
        """The content of each attribute that is set, by its name in lower case."""
        values = self.values(node).items()
        return {name.lower(): self.content(node, value, codes) for name, value in values if value is not None}

    def _describe(self, nodes: range, numbers: dict[Any, int], outside: Mapping[str, str]) -> None:
        codes, roles, parents = self._codes, self._roles, self.parents
        forms: dict[Any, tuple[str, int]] = {}

        def link(target: Instance, path: Path) -> str:
            if path not in roles:
                roles[path] = len(self.paths)
                self.paths.append(path)
            children.append((roles[path], numbers[target]))
            parents[numbers[target]].append((-roles[path], node))
            return "#"

        for node in nodes:
            found = self.nodes[node]
            children: list[tuple[int, int]] = []
            if isinstance(found, Item):
                entity, form, values = (
                    found.name,
                    self._code((found.name, *found.values)),
                    found.values.values(),
                )
            else:
                binding, values = found._binding, found._values  # type: ignore[assignment]
                if binding not in forms:
                    names = (field.name.lower() for field in binding.fields)
                    forms[binding] = binding.name.lower(), self._code((binding.name.lower(), *names))
                entity, form = forms[binding]
                if len(values) > len(binding.fields):
                    surplus = surplus_values(found)
                    form = self._code((form, *surplus))
                    values = (*found._values[: len(binding.fields)], *surplus.values())  # type: ignore[assignment]
            text = ",".join([content(value, (at,), link, outside) for at, value in enumerate(values)])
            self.entities.append(entity)
            self.shallow.append(codes.setdefault(f"{form}:{text}", len(codes)))
            self.children.append(children)

    def _deep_codes(self) -> tuple[list[int], list[int]]:
        deep, waiting = list(self.shallow), [len(each) for each in self.children]
        order = [node for node, count in enumerate(waiting) if not count]
        for node in order:
            if self.children[node]:
                deep[node] = self._code_over(node, deep)
            for _, parent in self.parents[node]:
                waiting[parent] -= 1
                if not waiting[parent]:
                    order.append(parent)
        # What leads to a cycle is told apart by one step here, and by the partition from there on.
        rest = {node: self._code_over(node, deep) for node, count in enumerate(waiting) if count}
        for node, code in rest.items():
            deep[node] = code
        return deep, [*order, *rest]

    def _code_over(self, node: int, deep: list[int]) -> int:
        return self._code(
            (self.shallow[node], *sorted([(role, deep[each]) for role, each in self.children[node]]))
        )

    def _code(self, key: Hashable) -> int:
        return self._codes.setdefault(key, len(self._codes))
