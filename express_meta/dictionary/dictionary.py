"""The dictionary: everything that a set of schemas declares, by name."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from express_meta.diagnostics import CATALOGUE, Diagnostic
from express_meta.dictionary.algorithms import Algorithm, Constant, Function, Procedure, Rule
from express_meta.dictionary.entities import Entity
from express_meta.dictionary.entry import Declaration, lazy
from express_meta.dictionary.layouts import Layout, with_supertypes
from express_meta.dictionary.legality import illegality
from express_meta.dictionary.namespace import Namespace
from express_meta.dictionary.records import Tables
from express_meta.dictionary.schemas import Schema
from express_meta.dictionary.store import Store
from express_meta.dictionary.types import NamedType
from express_meta.express.source import Source


class Dictionary:
    """Everything that a registry's schemas declare. The registry has the same mappings as attributes.

    Attributes:
        digest: A hash of the schemas' texts, which does not depend on the names of their files.
        schemas: The schemas, by name.
        entities: The entities, by name.
        types: The named types, by name.
        functions: The functions, by name.
        procedures: The procedures, by name.
        rules: The global rules, by name.
        constants: The constants, by name.
    """

    def __init__(self, sources: tuple[Source, ...], digest: str, tables: Tables) -> None:
        self.sources = sources
        """Internal: the texts of the schemas' files."""
        self.digest = digest
        self._store = store = Store(sources, tables)
        self._verdicts: dict[frozenset[Entity], str | None] = {}
        self._layouts: dict[frozenset[Entity], Layout] = {}
        by_name = {schema.key: index for index, schema in enumerate(store.schemas)}
        self.schemas: Namespace[Schema] = Namespace(
            "schema", by_name, {}, store.schemas.__getitem__, lambda _: None
        )
        self.entities: Namespace[Entity] = self._namespace("entity", Entity)
        self.types: Namespace[NamedType] = self._namespace("type", NamedType)
        self.functions: Namespace[Function] = self._namespace("function", Function)
        self.procedures: Namespace[Procedure] = self._namespace("procedure", Procedure)
        self.rules: Namespace[Rule] = self._namespace("rule", Rule)
        self.constants: Namespace[Constant] = self._namespace("constant", Constant)

    @lazy
    def diagnostics(self) -> list[Diagnostic]:
        """The faults in declarations, in the order of the text. Bodies are left to `check_schemas`."""
        found = []
        for code, message, index, offset in self._store.tables.faults:
            line, column = self.sources[index].locate(offset)
            found.append(CATALOGUE[code](message, file=self.sources[index].name, line=line, column=column))
        return found

    def rename_sources(self, names: Sequence[str]) -> None:
        """Internal: make messages name other files, from which the same texts were loaded again."""
        for source, name in zip(self.sources, names, strict=True):
            if source.name != name:
                source.name = name
                vars(self).pop("diagnostics", None)

    def illegality(self, entities: Iterable[Entity]) -> str | None:
        """Internal: why these entities and their supertypes cannot form an instance, or None."""
        present = with_supertypes(entities)
        if present not in self._verdicts:
            self._verdicts[present] = illegality(present)
        return self._verdicts[present]

    def layout(self, entities: Iterable[Entity]) -> Layout:
        """Internal: the attribute layout of an instance of these entities and their supertypes."""
        present = with_supertypes(entities)
        return self._layouts.get(present) or self._layouts.setdefault(present, Layout(present))

    def names_of(self, declaration: Declaration) -> tuple[str, ...]:
        """Internal: each lower-case "schema.name" of a declaration: its own, then interfaced ones."""
        if len(self.schemas) == 1:
            return (declaration.key,)
        return (declaration.key, *self._interfaced_names.get(declaration, ()))

    @lazy
    def _interfaced_names(self) -> dict[Declaration, list[str]]:
        found: dict[Declaration, list[str]] = {}
        for schema in self._store.schemas:
            for name, declaration in schema.visible.items():
                if (key := f"{schema.key}.{name}") != declaration.key:
                    found.setdefault(declaration, []).append(key)
        return found

    def _namespace(self, noun: str, kind: type[Declaration]) -> Namespace[Any]:
        tables = self._store.tables
        return Namespace(
            noun, tables.names[noun], tables.other_names[noun], self._store.entry, self._finder(kind)
        )

    def _finder(self, kind: type[Declaration]) -> Callable[[str], Declaration | None]:
        def find(qualified: str) -> Declaration | None:
            first, *rest = qualified.split(".")
            found = self.schemas.get(first)
            for name in rest:
                found = found.lookup(name) if isinstance(found, Schema | Algorithm) else None
            return found if isinstance(found, kind) else None

        return find

    def __repr__(self) -> str:
        first = next(iter(self.schemas), "nothing")
        more = f" and {len(self.schemas) - 1} more" if len(self.schemas) > 1 else ""
        return f"<Dictionary of {first}{more}: {len(self.entities)} entities, {len(self.types)} types>"
