"""The `csv` output, and its rows for pandas: the instances of one entity."""

import csv
import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import IO, Any, Unpack

from express_meta.binding.instance import Instance, value_of
from express_meta.binding.registry import EntityName
from express_meta.diagnostics import EvaluationError, TypeMismatchError, file_codes
from express_meta.dictionary import Attribute
from express_meta.formats.cells import Holding, Names, plain, type_name
from express_meta.formats.json_values import attribute_names
from express_meta.formats.read_options import ReadOptions
from express_meta.formats.sources import Source, model_of
from express_meta.model.model import Model
from express_meta.model.unread import warn_of_unread

RowMaker = Callable[[Model, EntityName], Sequence[Mapping[str, Any]]]

# What a spreadsheet may take for the start of a formula, in ASCII and at full width.
_FORMULA = re.compile(r"'*(?:[\t\r\n]|[\s\x00-\x1f]*[=+\-@＝＋－＠])")


def rows(source: Source, entity: EntityName, **reading: Unpack[ReadOptions]) -> list[dict[str, Any]]:
    """Make a table of an entity's instances, ready for `pandas.DataFrame`.

    Args:
        source: A model, or a file to read.
        entity: The entity, by name or as its class. Instances of its subtypes are included.
        **reading: Options for `read`.

    Returns:
        A dictionary of plain values for each instance. The keys are `_id`, `_entity` and the entity's
        explicit attributes. A reference is an id.

    Raises:
        UnknownNameError: The schema has no such entity.

    Examples:
        >>> rows(model, "point")
        [{'_id': 1, '_entity': 'point', 'x': 1.0, 'y': 0.0}]
    """
    table = _Table(model_of(source, reading), entity)
    return [dict(zip(table.names, row, strict=True)) for row in table.rows()]


def write(model: Model, stream: IO[bytes], *, entity: EntityName, table: RowMaker | None = None) -> None:
    """Write an entity's attributes, or the rows that `table` gives for the model and the entity."""
    lines: Iterable[Iterable[Any]]
    if table is None:
        attributes = _Table(model, entity)
        names, lines = attributes.names, attributes.rows()
    elif callable(table):
        found = table(model, entity)
        warn_of_unread(model._population, "the table", kept=False)
        names = list(dict.fromkeys(chain.from_iterable(found)))
        lines = (map(row.get, names) for row in found)
    else:
        message = f"expected a function of a model and an entity as the option table, found {table!r}"
        raise TypeMismatchError(file_codes.BAD_ARGUMENT(message))
    stream.write("\ufeff".encode())  # Or Excel takes the text for the local code page.
    writer = csv.writer(_Encoding(stream), quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(map(_cell, names))
    writer.writerows(map(_cell, row) for row in lines)


class _Table:
    def __init__(self, model: Model, entity: EntityName) -> None:
        self._instances = model.by_type(entity)
        warn_of_unread(model._population, "the table", kept=False)
        registry = model.registry
        known = (
            [n for n in entity.split("&") if n.strip() in registry.entities]
            if isinstance(entity, str)
            else entity
        )
        layout = registry.dictionary.layout(registry._entities_of(known))
        attributes = attribute_names(layout)
        names = Names(attributes)
        self.names = ["_id", "_entity"]
        self._columns: list[tuple[Attribute, bool, bool]] = []
        for name, slot in zip(attributes, layout.slots, strict=True):
            holding = Holding.of(slot.attribute.type)
            typed = holding.mixed and not holding.depth
            self.names += [name, names.new(f"{name}_type")] if typed else [name]
            self._columns.append((slot.original, holding.mixed, typed))
        self._surplus = max(
            (len(each._values) - len(each._layout.slots) for each in self._instances), default=0
        )
        self.names += (f"_value_{number + 1}" for number in range(self._surplus))

    def rows(self) -> Iterator[list[Any]]:
        for instance in self._instances:
            row = [instance._id, instance._binding.name]
            for original, mixed, typed in self._columns:
                value = _value(instance, original)
                row.append(plain(value, mixed=mixed))
                if typed:
                    row.append(type_name(value))
            row += (plain(value, mixed=True) for value in instance._values[len(instance._layout.slots) :])
            yield row + [None] * (len(self.names) - len(row))


def _value(instance: Instance, original: Attribute) -> Any:
    """A subtype may derive the attribute, and a faulty file may leave it with nothing to derive it from."""
    try:
        return value_of(instance, original)
    except EvaluationError:
        return None


def _cell(value: Any) -> Any:
    if isinstance(value, list):
        return json.dumps(value, ensure_ascii=False)
    if value == float("-inf") or (isinstance(value, str) and _FORMULA.match(value)):
        return f"'{value}"
    return value


class _Encoding:
    """What `csv.writer` needs of a text file. A `TextIOWrapper` would close the user's stream."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream

    def write(self, text: str) -> None:
        self._stream.write(text.encode("utf-8", "backslashreplace"))
