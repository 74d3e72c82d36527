"""Finds instances that describe the extracted ones, in ways that no table of relationships lists."""

from collections.abc import Container, Iterator

from express_meta.binding.graph import instances_in
from express_meta.binding.instance import Instance
from express_meta.operations.back_references import Links


def references(instance: Instance) -> Iterator[Instance]:
    """What it refers to, one by one: a relationship may list a whole model, and a few often decide."""
    for value in instance._values:
        for element in value if isinstance(value, list) else [value]:
            yield from instances_in([element])


class Attachments:
    """An attachment is an instance that leads to a subject, and that at most kept lists refer to.

    It must not lead to anything independent that is left out, such as another product.
    """

    def __init__(self, links: Links, kept: Container[Instance]) -> None:
        self._users, self._independent, self._kept = links.model._population.users, links.independent, kept
        self._climbed: set[Instance] = set()
        self._is_foreign: dict[Instance, bool] = {}

    def of(self, subject: Instance) -> Iterator[Instance]:
        """The attachments of a kept instance, but for those that were given before."""
        climbing = self._users(subject)
        for instance in climbing:
            if instance not in self._kept and instance not in self._climbed:
                self._climbed.add(instance)
                if not self._leads_elsewhere(instance):
                    if users := [each for each in self._users(instance) if each not in self._kept]:
                        climbing += users
                    else:
                        yield instance

    def _leads_elsewhere(self, start: Instance) -> bool:
        path: list[Instance] = []
        pending = [iter([start])]
        while pending:
            instance = next((each for each in pending[-1] if each not in self._kept), None)
            if instance is None:
                del pending[-1], path[-1:]
            elif self._is_foreign.get(instance) or self._independent & instance._binding.entity_names:
                self._is_foreign.update(dict.fromkeys(path, True))
                return True
            elif instance not in self._is_foreign:
                self._is_foreign[instance] = False
                path.append(instance)
                pending.append(references(instance))
        return False
