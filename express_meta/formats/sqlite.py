"""The `sqlite` output: a table for each entity in use, and one for each aggregate attribute."""

import shutil
import sqlite3
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import IO, Any

from express_meta import accelerator
from express_meta.binding.domains.domain import as_parameter
from express_meta.binding.graph import comment_of
from express_meta.binding.instance import Instance
from express_meta.binding.records import parameters_of
from express_meta.diagnostics import FileError, output_codes
from express_meta.dictionary import Attribute, Entity
from express_meta.formats.cells import Holding, Names
from express_meta.formats.comments import commented_rows
from express_meta.formats.json_values import attribute_names
from express_meta.formats.sqlite_columns import (
    INSTANCES,
    Columns,
    MisfitError,
    foreign_key,
    quoted,
    storable_text,
)
from express_meta.formats.sqlite_tables import BATCH, Batches, Declarations, batched, create_table
from express_meta.model.model import Model
from express_meta.model.reader.garbage_collection import leaving_unread, paused
from express_meta.model.unread import warn_of_unread
from express_meta.model.writer.composing import header_records
from express_meta.part21.header import REQUIRED
from express_meta.part21.spelling import spell

_COMPILED = accelerator.has("sqlite_rows")
if _COMPILED:
    import express_meta.accelerator.sqlite_rows as compiled

VERSION = 1
APPLICATION_ID = int.from_bytes(b"EXPR")
_MOST_COLUMNS = 2000  # What every build of SQLite opens.


def write(model: Model, stream: IO[bytes]) -> None:
    warn_of_unread(model._population, "the database", kept=False)
    with paused(), leaving_unread(model._population), tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.sqlite")
        try:
            with closing(sqlite3.connect(path, isolation_level=None, cached_statements=2)) as connection:
                connection.executescript(
                    f"PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {VERSION};"
                    "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; BEGIN"
                )
                _Database(model, connection).fill()
                connection.execute("COMMIT")
        except sqlite3.Error as error:
            raise FileError(output_codes.OUTPUT_FAILED(f"SQLite cannot write {path}: {error}")) from error
        with path.open("rb") as database:
            shutil.copyfileobj(database, stream)


class _Database:
    def __init__(self, model: Model, connection: sqlite3.Connection) -> None:
        self._model, self._connection = model, connection
        self._names = Names([INSTANCES, "_header", "_other_values"])
        self._extents: dict[Entity, list[Instance]] = defaultdict(list)
        self._unknown: dict[str, list[Instance]] = defaultdict(list)
        self._instances: list[Instance] = list(model)
        classes: Iterable[Any] = dict.fromkeys(map(type, self._instances))
        self._classes: dict[type[Instance], list[list[Instance]]] = {
            cls: [self._extents[entity] for entity in cls._layout.entities]
            + [self._unknown[keyword.lower()] for keyword in cls._binding.unknown]
            for cls in classes
        }
        """For each class in use, the extents that its instances are in."""
        for instance in self._instances:
            for extent in self._classes[type(instance)]:
                extent.append(instance)
        # Entities are named first, so that no other table takes the name of one.
        entities = sorted(self._extents, key=lambda entity: entity.key)
        self._tables = {entity: self._table_name(entity.name) for entity in entities}
        self._misfits: dict[Instance, set[int]] = defaultdict(set)

    def fill(self) -> None:
        self._table("_header", [("name", "TEXT"), ("value", "TEXT")], self._header_rows())
        create_table(
            self._connection,
            INSTANCES,
            [("_id", "INTEGER PRIMARY KEY"), ("entity", "TEXT NOT NULL"), ("comment", "TEXT")],
            self._listing(),
        )
        for keyword, instances in self._unknown.items():
            self._table(self._table_name(keyword), [_key(INSTANCES)], ([each._id] for each in instances))
        for entity in self._tables:
            self._entity_table(entity)
        self._table(
            "_other_values",
            [
                ("_id", foreign_key(INSTANCES)),
                ("position", "INTEGER"),
                ("attribute", "TEXT"),
                ("value", "TEXT"),
            ],
            self._other_rows(),
        )
        # This object is part of a cycle, and would hold the instances until a collection.
        for instances in (self._instances, *self._extents.values()):
            instances.clear()

    def _listing(self) -> Batches:
        def comment(instance: Instance) -> str | None:
            return (text := comment_of(instance)) and storable_text(text)

        if not _COMPILED:
            return batched((each._id, each._binding.name, comment(each)) for each in self._instances)
        names: dict[type, str] = {cls: cls._binding.name for cls in self._classes}
        rows = commented_rows(self._model._population.exchange)
        return _in_batches(self._instances, lambda some: compiled.listing_cells(some, names, rows, comment))

    def _entity_table(self, entity: Entity) -> None:
        layout, instances = self._model.registry.dictionary.layout([entity]), self._extents[entity]
        attributes = attribute_names(layout)
        names = Names(attributes)
        declarations: Declarations = []
        held: list[tuple[Attribute, Columns | None]] = []
        for name, slot in zip(attributes, layout.slots, strict=True):
            if slot.derived:
                continue
            holding = Holding.of(slot.original.type)
            if holding.depth:
                declarations.append((names.new(f"{name}_count"), "INTEGER"))
                held.append((slot.original, None))
                if slot.original.owner is entity:
                    self._aggregate_table(slot.original, holding)
            else:
                columns = Columns(holding, self._tables)
                declarations += [
                    (names.new(name + end) if end else name, kind) for end, kind in columns.declarations
                ]
                held.append((slot.original, columns))
        table = self._tables[entity]
        if _COMPILED and len(declarations) < _MOST_COLUMNS:
            sources = [self._source(original, columns) for original, columns in held]
            batches = _in_batches(instances, lambda some: compiled.instance_cells(some, sources))
            create_table(self._connection, table, [_key(INSTANCES), *declarations], batches)
            return
        ids, cells = [instance._id for instance in instances], list[Sequence[Any]]()
        for original, found in held:
            if found:
                cells += zip(*self._cells(instances, original, found), strict=True)
            else:
                cells.append([self._count(instance, original) for instance in instances])
        for start in range(0, len(declarations) or 1, _MOST_COLUMNS - 1):
            some = slice(start, start + _MOST_COLUMNS - 1)
            self._table(
                self._names.new(table) if start else table,
                [_key(table if start else INSTANCES), *declarations[some]],
                zip(ids, *cells[some], strict=True),
            )

    def _source(self, original: Attribute, columns: Columns | None) -> "compiled.Source":
        """Without columns, the attribute is an aggregate whose elements are counted."""
        if columns is None:
            return compiled.Source(original, 0)
        return compiled.Source(
            original,
            len(columns.unset),
            lambda value, instance, position: self._fitted(value, columns, instance, position),
            lambda instance, position: self._misfits[instance].add(position),
        )

    def _cells(
        self, instances: list[Instance], original: Attribute, columns: Columns
    ) -> Iterator[Sequence[Any]]:
        for instance in instances:
            position = instance._layout.positions[original]
            yield self._fitted(instance._values[position], columns, instance, position)

    def _fitted(self, value: Any, columns: Columns, instance: Instance, position: int) -> tuple[Any, ...]:
        if value is not None:
            try:
                return columns.cells(value)
            except MisfitError:
                self._misfits[instance].add(position)
        return columns.unset

    def _count(self, instance: Instance, original: Attribute) -> int | None:
        value = instance._values[instance._layout.positions[original]]
        return len(value) if isinstance(value, list) else None

    def _aggregate_table(self, original: Attribute, holding: Holding) -> None:
        columns, owner = Columns(holding, self._tables), self._tables[original.owner]

        def rows(value: Any, place: tuple[Any, ...], instance: Instance, position: int) -> Iterator[Any]:
            if len(place) > holding.depth:
                yield place + self._fitted(value, columns, instance, position)
            elif isinstance(value, list) and value:
                for index, element in enumerate(value, 1):
                    yield from rows(element, (*place, index), instance, position)
            else:
                if value is not None and not isinstance(value, list):
                    self._misfits[instance].add(position)
                if len(place) > 1:  # An inner aggregate with no elements still takes up its place.
                    yield place + (None,) * (holding.depth + 1 - len(place)) + columns.unset

        places = ["position", *(f"position_{level}" for level in range(2, holding.depth + 1))]
        name = self._names.new(f"{owner}_{original.name}")
        instances = iter(self._extents[original.owner])
        if _COMPILED:
            source = self._source(original, columns)
            batches = iter(lambda: compiled.element_cells(instances, source, holding.depth, 4 * BATCH), [])
        else:
            batches = batched(
                row
                for each in instances
                for position in [each._layout.positions[original]]
                for row in rows(each._values[position], (each._id,), each, position)
            )
        create_table(
            self._connection,
            name,
            [
                ("_id", f"{foreign_key(owner)} NOT NULL"),
                *((place, "INTEGER") for place in places),
                *((f"value{suffix}", kind) for suffix, kind in columns.declarations),
            ],
            batches,
        )
        index = self._names.new(f"_index_{name}")
        self._connection.execute(f'CREATE INDEX {quoted(index)} ON {quoted(name)} ("_id")')

    def _header_rows(self) -> Iterator[tuple[str, str | None]]:
        for keyword, values in header_records(self._model._population):
            if keyword not in REQUIRED:
                yield keyword, spell(values)
            for name, value in zip(REQUIRED.get(keyword, ()), values, strict=False):
                for each in value if isinstance(value, list) else [value]:
                    yield name, None if each is None else storable_text(str(each))

    def _other_rows(self) -> Iterator[tuple[int, int, str | None, str]]:
        """The values that have no column, or do not fit theirs, as Part 21 spells them."""
        sizes = {cls: len(cls._layout.slots) for cls in self._classes}
        longer = {each for each in self._instances if len(each._values) > sizes[type(each)]}
        wanted = longer | self._misfits.keys()
        for instance in filter(wanted.__contains__, self._instances if wanted else ()):
            size, values = sizes[type(instance)], instance._values
            if instance in self._misfits:
                names, parameters = attribute_names(instance._layout), parameters_of(instance)
                for position in sorted(self._misfits[instance]):
                    yield instance._id, position + 1, names[position], spell(parameters[position])
            for position, value in enumerate(values[size:], size + 1):
                yield instance._id, position, None, spell(as_parameter(value))

    def _table_name(self, name: str) -> str:
        """SQLite keeps names that start with sqlite_ to itself. An aggregate's table adds the underscore."""
        return self._names.new(f"_{name}" if f"{name.lower()}_".startswith("sqlite_") else name)

    def _table(self, name: str, declarations: Declarations, rows: Iterable[Sequence[Any]]) -> None:
        create_table(self._connection, name, declarations, batched(rows))


def _in_batches(instances: list[Instance], cells: Callable[[list[Instance]], list[Any]]) -> Batches:
    return (cells(instances[start : start + BATCH]) for start in range(0, len(instances), BATCH))


def _key(parent: str) -> tuple[str, str]:
    return "_id", f"{foreign_key(parent)} PRIMARY KEY"
