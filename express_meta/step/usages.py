"""The uses of components in assemblies within one model, each with its placement."""

from collections import Counter, defaultdict, deque
from dataclasses import dataclass
from typing import Any

from express_meta.answers.inquiry import Inquiry, fault, number, required, text
from express_meta.answers.matrices import Matrix
from express_meta.binding.instance import Instance
from express_meta.step.placements import Placements
from express_meta.step.shapes import Shapes, component, usage_chain
from express_meta.step.structure import quantity_of
from express_meta.traversal.navigation import is_a, targets

_HIGHER = ("specified_higher_usage_occurrence", "multi_level_reference_designator")


@dataclass
class Use:
    """`instance` is the usage, or the mapped item where the file has no usage."""

    instance: Instance
    parent: Instance
    child: Instance
    name: str = ""
    quantity: int | float = 1
    matrix: Matrix | None = None
    mapped_item: Instance | None = None


class Usages:
    """`uses` has the next-level uses. `moved` has the higher usages that give a placement of their own."""

    def __init__(self, inquiry: Inquiry, shapes: Shapes) -> None:
        self._inquiry, self._shapes, self._placements = inquiry, shapes, Placements(inquiry, shapes)
        self.uses: list[Use] = []
        self.moved: list[tuple[tuple[Instance, ...], Matrix | None]] = []
        self._links: dict[Instance, list[Instance]] = defaultdict(list)
        for link in inquiry.all("context_dependent_shape_representation"):
            with inquiry.reading(link):
                described = required(link, "represented_product_relation")
                self._links[required(described, "definition", "assembly_component_usage")].append(link)
        for usage in inquiry.all("assembly_component_usage"):
            with inquiry.reading(usage):
                self._read(usage)
        self._place()

    def _read(self, usage: Any) -> None:
        if is_a(usage, "promissory_usage_occurrence"):
            raise fault(usage, "it promises a use at some level below, and is no occurrence of its own")
        if not any(is_a(usage, entity) for entity in _HIGHER):
            parent, child = _ends(usage, usage)
            name = text(usage, "reference_designator") or text(usage, "name") or text(usage, "id")
            quantity = quantity_of(usage, required(usage, "related_product_definition"))
            if is_a(usage, "quantified_assembly_component_usage"):
                with self._inquiry.reading(usage):  # A damaged quantity counts as 1.
                    number(required(usage, "quantity"), "value_component")
            self.uses.append(Use(usage, parent, child, name, quantity))
        elif usage in self._links and (chain := usage_chain(usage)):
            matrix = None
            with self._inquiry.reading(usage):
                matrix = self._related(usage, *_ends(chain[0], chain[-1]))
            self.moved.append((chain, matrix))

    def _related(self, usage: Instance, parent: Instance, child: Instance) -> Matrix:
        first, *others = (
            self._placements.of_relationship(required(link, "representation_relation"), parent, child)
            for link in self._links[usage]
        )
        if any(each != first for each in others):
            self._inquiry.assume(usage, "it has several placements that differ; the first was taken")
        return first

    def _place(self) -> None:
        mapped = self._mapped_items()
        holders = {item: shape for items in mapped.values() for item, shape in items.items()}
        unplaced: dict[tuple[Instance, Instance], list[Use]] = defaultdict(list)
        for use in self.uses:
            stated = self._shapes.stated.get(use.instance, ())
            own = [
                (item, each)
                for each in stated
                for item in targets(each, "items")
                if is_a(item, "mapped_item")
            ]
            if use.instance in self._links:
                with self._inquiry.reading(use.instance):
                    use.matrix = self._related(use.instance, use.parent, use.child)
            elif own:
                item, shape = own[0]
                self._map(use, item, holders.get(item, shape))
                mapped.get((use.parent, use.child), {}).pop(item, None)
            else:
                unplaced[use.parent, use.child].append(use)
        for pair, uses in unplaced.items():
            items = deque(mapped.pop(pair, {}).items())
            if len(items) > 1:
                reason = (
                    f"nothing says which of {len(items)} mapped items places it; they were paired in order"
                )
                self._inquiry.assume(uses[0].instance, reason)
            for use in uses:
                if items:
                    self._map(use, *items.popleft())
                else:
                    self._inquiry.report(use.instance, "no transformation or mapped item places it")
            mapped[pair] = dict(items)
        # Beside usages that relationships place, mapped items only say the same again.
        related = Counter((use.parent, use.child) for use in self.uses if use.instance in self._links)
        for pair, left in mapped.items():
            if 0 < related[pair] < len(left):
                reason = (
                    f"{len(left)} items map this component, which has fewer usages; only those were taken"
                )
                self._inquiry.assume(list(left)[-1], reason)
            for item, shape in () if pair in related else left.items():
                self.uses.append(use := Use(item, *pair, text(item, "name")))
                self._map(use, item, shape)

    def _map(self, use: Use, item: Instance, holder: Instance) -> None:
        use.mapped_item = item
        with self._inquiry.reading(use.instance):
            use.matrix = self._placements.of_mapped_item(item, holder)

    def _mapped_items(self) -> dict[tuple[Instance, Instance], dict[Instance, Instance]]:
        """The items that map each child's shape into each parent's, with the shapes that hold them."""
        found: dict[tuple[Instance, Instance], dict[Instance, Instance]] = defaultdict(dict)
        owners = self._shapes.owners
        for shape, parent in owners.items():
            for item in targets(shape, "items"):
                if is_a(item, "mapped_item"):
                    with self._inquiry.reading(item):
                        child = owners.get(
                            required(required(item, "mapping_source"), "mapped_representation")
                        )
                        if child is not None and child is not parent:
                            found[parent, child][item] = shape
        return found


def _ends(top: Instance, bottom: Instance) -> tuple[Instance, Instance]:
    parent = required(top, "relating_product_definition")
    return component(parent), component(required(bottom, "related_product_definition"))
