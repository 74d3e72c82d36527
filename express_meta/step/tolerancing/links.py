"""Follows references backwards, as nearly all PMI is attached by instances that point at it."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from express_meta.answers.inquiry import Inquiry, fault, required, text, untyped
from express_meta.binding.instance import Instance
from express_meta.diagnostics import Diagnostic
from express_meta.model.model import Model
from express_meta.traversal.navigation import stored, targets


class Links(Inquiry):
    """An inquiry that finds what points at an instance, and remembers what it was asked for.

    Attributes:
        followed: Every link that `to` has returned. The others belong to nothing that was read.
        faults: How many errors have been reported, counting repeats.
    """

    def __init__(self, model: Model, *, warn: bool) -> None:
        super().__init__(model, warn=warn)
        self.followed: set[Instance] = set()
        self.faults = 0
        self._indexes: dict[tuple[str, str], dict[Instance, list[Instance]]] = {}

    def add(self, diagnostic: Diagnostic) -> None:
        self.faults += diagnostic.severity == "error"
        super().add(diagnostic)

    def to(self, instance: Instance, entity: str, attribute: str) -> list[Any]:
        """The instances of `entity` whose `attribute` holds `instance`, in file order."""
        if (entity, attribute) not in self._indexes:
            faults = self.faults
            self._indexes[entity, attribute] = self._index(entity, attribute)
            self.faults = faults  # A link that leads nowhere is no fault of the item that asked first.
        found = self._indexes[entity, attribute].get(instance, [])
        self.followed.update(found)
        return found

    def one_or_many(self, instance: Instance, attribute: str) -> list[Any]:
        """The instances in an attribute that may hold one or an aggregate. Anything else is reported."""
        value = untyped(stored(instance, attribute))
        if isinstance(value, Instance):
            return [value]
        if value is not stored(instance, attribute) and (found := targets(instance, attribute)):
            return found  # An aggregate whose type the schema lacks.
        return self.members(instance, attribute)

    def representations(self, described: Instance) -> Iterator[tuple[Instance, Instance]]:
        """Each property definition of `described`, with each of its representations."""
        for definition in self.to(described, "property_definition", "property_definition.definition"):
            for representation in self.representations_of(definition):
                yield definition, representation

    def representations_of(self, definition: Instance) -> list[Instance]:
        found = []
        for link in self.to(definition, "property_definition_representation", "definition"):
            with self.reading(link):
                found.append(required(link, "used_representation", "representation"))
        return found

    def _index(self, entity: str, attribute: str) -> dict[Instance, list[Instance]]:
        index = defaultdict(list)
        for link in self.all(entity):
            ends = targets(link, attribute)
            for end in dict.fromkeys(ends):
                index[end].append(link)
            if not ends:
                with self.reading(link):
                    required(link, attribute)
        return index


def words(instance: Any, attribute: str) -> str:
    """A name that the practice prescribes, in lower case and with single spaces."""
    return " ".join(text(instance, attribute).lower().replace("_", " ").split())


def item_name(instance: Instance, value: Any) -> str:
    """The lower-case name of an enumeration item of `instance`, even of one that the schema lacks."""
    value = untyped(value)
    name = value if isinstance(value, str) else getattr(value, "name", None)
    if isinstance(value, Instance) or not isinstance(name, str):
        found = "nothing" if value is None else repr(value)
        raise fault(instance, f"expected an enumeration item, found {found}")
    return str(name).lower()
