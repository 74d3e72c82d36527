"""Tells what has changed in a model since it was last read or written."""

from copy import deepcopy

from express_meta.binding.instance import Instance
from express_meta.model.instance_table import InstanceTable


class SavedState:
    """A record of a model at the moment when it was read or written, to compare the model with."""

    def __init__(self, table: InstanceTable, version: int) -> None:
        self._table = table
        self._version, self._header = version, deepcopy(table.header)
        self._added_ids, self._latest_ids = table.added_ids()
        self._removed_rows = set(table.removed)
        self._stamps = dict(table.stamps), dict(table.comment_stamps)

    def differs(self, version: int) -> bool:
        """Whether the model, whose journal is at `version`, differs from what was saved."""
        return (self._version, self._header) != (version, self._table.header)

    def is_new(self, instance: Instance) -> bool:
        """Whether an instance of the model was absent from what was saved."""
        if instance._row >= 0:
            return instance._row in self._removed_rows
        return instance._id not in self._added_ids and instance._id not in self._latest_ids

    def is_changed(self, instance: Instance) -> bool:
        """Whether an instance's values or comment have been edited since."""
        pairs = zip((self._table.stamps, self._table.comment_stamps), self._stamps, strict=True)
        return any(now.get(instance) is not then.get(instance) for now, then in pairs)

    def edited(self) -> list[Instance]:
        """The instances that are new or changed, in the model's order."""
        table = self._table
        candidates = {*table.added.values(), *table.decoder.instances(self._removed_rows - table.removed)}
        candidates.update(table.stamps, table.comment_stamps, *self._stamps)
        present = (each for each in candidates if each._population is table)
        return sorted((x for x in present if self.is_new(x) or self.is_changed(x)), key=table.order_of)
