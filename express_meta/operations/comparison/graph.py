"""Two models as one graph of numbered nodes, each with numbers that stand for its content."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from express_meta import accelerator
from express_meta.binding.entity_binding import Binding
from express_meta.binding.instance import Instance
from express_meta.model.model import Model
from express_meta.operations.comparison.contents import (
    ANYWHERE,
    Path,
    content,
    named_values,
    pattern_of,
    surplus_values,
)

COMPILED = accelerator.has("graphs") and accelerator.has("refinement")
if COMPILED:
    import express_meta.accelerator.graphs as compiled

UNPAIRED = -1


class Item(NamedTuple):
    """What is compared besides instances: an anchor, or the header."""

    name: str
    values: dict[str, Any]


class Numbers(dict[Any, int]):
    """The node of each instance of one model. Until one is removed or added, its position tells that."""

    def __init__(self, nodes: list[Instance | Item], first: int, model: Model) -> None:
        self._nodes, self._range = nodes, range(first, first + len(model))
        self._order_of = model._population.order_of

    def __missing__(self, instance: Instance) -> int:
        node = self._range.start + self._order_of(instance)
        if node in self._range and self._nodes[node] is instance:
            return node
        if self or not self._range:
            raise KeyError(instance)
        self.update(zip(self._nodes[self._range.start : self._range.stop], self._range, strict=True))
        return self[instance]


class Graph:
    """The nodes of the old model are those below `border`.

    A role is a number for where a reference lies in its instance; seen from the target, it is negative.
    """

    children: "list[list[tuple[int, int]]] | compiled.Links"
    """For each node, the role and the target of each of its references."""
    parents: "list[list[tuple[int, int]]] | compiled.Links"
    deep: list[int]
    """The same for two nodes that are equal with all that they lead to, short of any cycle."""
    bottom_up: Sequence[int]

    def __init__(self, old: Model, new: Model, old_items: list[Item], new_items: list[Item]) -> None:
        self.nodes: list[Instance | Item] = [*old, *old_items, *new, *new_items]
        self.border = len(old) + len(old_items)
        self.entities: list[str] = []
        self.shallow: list[int] = []
        """The same for two nodes whose values are equal, leaving aside what they refer to."""
        self.paths: list[Path] = [()]
        """The place that each role stands for."""
        self.outside = dict(old.references), dict(new.references)
        self.numbers = Numbers(self.nodes, 0, old), Numbers(self.nodes, self.border, new)
        self._codes: dict[Hashable, int] = {}
        self._forms: dict[Binding, tuple[str, int]] = {}
        if COMPILED:
            self._describe_compiled()
        else:
            self._describe()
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

    def doubtful(self, mates: Sequence[int], codes: list[int]) -> list[int]:
        """The old nodes that have a mate, and are not plainly equal to it. A pair shares one of `codes`."""
        # Roles do not say which element of a set a reference lies within.
        vague = {role for role, path in enumerate(self.paths) if ANYWHERE in path[:-1]}
        children, shallow = self.children, self.shallow
        if not isinstance(children, list):
            return compiled.doubtful(children, shallow, mates, codes, vague, self.border)

        def are_plainly_equal(old: int, new: int) -> bool:
            return (
                shallow[old] == shallow[new]
                and sorted([(role, codes[child]) for role, child in children[new]]) == sorted(children[old])
                and not (vague and any(role in vague for role, _ in children[old]))
            )

        pairs = enumerate(mates[: self.border])
        return [old for old, new in pairs if new != UNPAIRED and not are_plainly_equal(old, new)]

    def _describe(self) -> None:
        codes, roles = self._codes, dict[Path, int]()
        self.children = all_children = list[list[tuple[int, int]]]()
        self.parents = parents = [list[tuple[int, int]]() for _ in self.nodes]

        def link(target: Instance, path: Path) -> str:
            if path not in roles:
                roles[path] = len(self.paths)
                self.paths.append(path)
            children.append((roles[path], numbers[target]))
            parents[numbers[target]].append((-roles[path], node))
            return "#"

        for node, found in enumerate(self.nodes):
            numbers, outside = self.numbers[node >= self.border], self.outside[node >= self.border]
            children: list[tuple[int, int]] = []
            entity, form, values = self._outline(found)
            text = ",".join([content(value, (at,), link, outside) for at, value in enumerate(values)])
            self.entities.append(entity)
            self.shallow.append(codes.setdefault(f"{form}:{text}", len(codes)))
            all_children.append(children)
        self.deep, self.bottom_up = self._deep_codes()

    def _describe_compiled(self) -> None:
        children, roles = compiled.Links(), dict[Path, int]()

        def careful(value: Any, path: Path) -> bytes:
            return content(value, path, describer.link, outside).encode("utf-8", "surrogatepass")

        for side, nodes in enumerate((self.nodes[: self.border], self.nodes[self.border :])):
            outside = self.outside[side]
            describer = compiled.Describer(
                children, self.numbers[side], roles, self.paths, careful, pattern_of
            )
            describer.describe(nodes, self._outline, self._codes, self.entities, self.shallow)
        self.children, self.parents, used = children, children.inverted(), len(self._codes)
        self._codes.clear()
        self.deep, self.bottom_up = compiled.deep_codes(children, self.shallow, self.parents, used)

    def _outline(self, found: Instance | Item) -> tuple[str, int, tuple[Any, ...]]:
        """Its entity, a code for that with the names of its values, and the values."""
        if isinstance(found, Item):
            return found.name, self._code((found.name, *found.values)), tuple(found.values.values())
        binding, values = found._binding, found._values
        if binding not in self._forms:
            names = (field.name.lower() for field in binding.fields)
            self._forms[binding] = binding.name.lower(), self._code((binding.name.lower(), *names))
        entity, form = self._forms[binding]
        if len(values) <= len(binding.fields):
            return entity, form, values
        surplus = surplus_values(found)
        return entity, self._code((form, *surplus)), (*values[: len(binding.fields)], *surplus.values())

    def _deep_codes(self) -> tuple[list[int], list[int]]:
        deep, waiting = list(self.shallow), [len(self.children[node]) for node in range(len(self.nodes))]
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
