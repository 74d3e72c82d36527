"""Finds instances by the string in one attribute, in constant time, also between edits."""

from express_meta.binding.instance import Instance
from express_meta.dictionary import Entity
from express_meta.model.instance_table import InstanceTable


class TextIndex:
    """Instances by a string. An edit only adds its instance to `changed`; `find` drops stale entries."""

    def __init__(self, table: InstanceTable, entity: Entity, attribute: str) -> None:
        self._table, self._entity, self._attribute = table, entity, attribute
        self._holders: dict[str, list[Instance]] = {}
        self.changed: set[Instance] = set(table.extent(entity))

    def find(self, text: str) -> list[Instance]:
        """The instances that have `text`, in the model's order."""
        for instance in self.changed:
            if (value := self._text_of(instance)) is not None:
                self._holders.setdefault(value, []).append(instance)
        self.changed.clear()
        found = [each for each in set(self._holders.pop(text, ())) if self._text_of(each) == text]
        if found:
            self._holders[text] = found
        return sorted(found, key=self._table.order_of)

    def _text_of(self, instance: Instance) -> str | None:
        is_member = instance._population is self._table and self._entity in instance._layout.members
        return str(value) if is_member and isinstance(value := instance[self._attribute], str) else None
