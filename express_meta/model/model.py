"""`Model`: a population of instances, and the file that it came from or will become."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from copy import deepcopy
from functools import partial
from numbers import Integral
from types import MappingProxyType
from typing import Any, Literal, NamedTuple, TypeVar, overload

from express_meta import hooks
from express_meta.binding.display import describe, describe_found
from express_meta.binding.graph import join
from express_meta.binding.instance import Instance
from express_meta.binding.registry import EntityName, Registry
from express_meta.diagnostics import (
    Diagnostic,
    EditError,
    TypeMismatchError,
    UnknownNameError,
    file_codes,
    value_codes,
)
from express_meta.dictionary import Attribute
from express_meta.model import searching
from express_meta.model.editable_population import EditablePopulation
from express_meta.model.editing import adding as editing
from express_meta.model.editing import removing
from express_meta.model.faults import faults_as_read
from express_meta.model.pickle_state import (
    ModelState,
    mark_as_pickled,
    restore_arguments,
    restore_options,
    restore_state,
    restored_exchange,
    state_of_model,
)
from express_meta.model.population import Population
from express_meta.moved_modules import named_in
from express_meta.part21.exchange import Exchange
from express_meta.part21.faults import FaultLog
from express_meta.part21.files.packaging import Output
from express_meta.part21.header import Header
from express_meta.part21.limits import DEFAULT_LIMITS
from express_meta.part21.outline import Anchor

E = TypeVar("E", bound=Instance)


class Section(NamedTuple):
    """One DATA section of a file.

    Attributes:
        name: The section's name. None unless the file names its sections, as one with several must.
        schema: The name of the schema that it declares, or None likewise.
        instances: Its instances, in file order.
    """

    name: str | None
    schema: str | None
    instances: list[Any]


class Model:
    """A collection of instances with ids, in file order, which can be searched, edited and written.

    `read` gives the model of a file. `model[12]` is the instance #12, and `len`, `in` and loops work as for a
    list.

    Args:
        registry: The schemas of a new, empty model, from `load_schema`.

    Raises:
        TypeMismatchError: `registry` is not a registry.

    Examples:
        >>> drawing = Model(shapes)
        >>> point = drawing.create("point", x=1.0, y=2.0)
        >>> len(drawing), drawing[1] is point
        (1, True)
    """

    def __init__(self, registry: Registry) -> None:
        if not isinstance(registry, Registry):
            message = f"expected what load_schema gives, found {describe(registry)}; read() opens a file"
            raise TypeMismatchError(file_codes.BAD_ARGUMENT(message))
        from express_meta.model.writer.composing import empty_file

        log = FaultLog(None)
        exchange = Exchange(empty_file(registry), log, DEFAULT_LIMITS, None)
        log.diagnostics.clear()
        self._population = EditablePopulation(self, registry, exchange, {})

    @classmethod
    def _of(cls, registry: Registry, exchange: Exchange, long_names: Mapping[str, str]) -> Model:
        model = cls.__new__(cls)
        model._population = EditablePopulation(model, registry, exchange, long_names)
        model._population.python_decoder.report_forms()
        return model

    @property
    def registry(self) -> Registry:
        """The schemas and classes of its instances."""
        return self._population.registry

    @property
    def file(self) -> str | None:
        """The path or name of the file that it was read from, if that has one."""
        return self._population.file

    @property
    def header(self) -> Header:
        """The file's HEADER section. Assign to its fields to change what is written."""
        return self._population.header

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """Every fault of the file as it was read. `validate` judges the model as it is now."""
        return faults_as_read(self._population)

    @property
    def sections(self) -> list[Section]:
        """The DATA sections, each with the instances that it has now. Most files have one."""
        from express_meta.model.sections import sections_of

        return [
            Section(each.name, each.schema, instances)
            for each, instances in sections_of(self._population, rename_schema=False)
        ]

    @property
    def anchors(self) -> Mapping[str, Anchor]:
        """The ANCHOR section, by name."""
        return MappingProxyType(self._population.anchors.by_name)

    @property
    def references(self) -> Mapping[str, str]:
        """The REFERENCE section: the URI of each name such as "#12" or "@3". Nothing is fetched."""
        entries = self._population.exchange.outline.references
        return MappingProxyType({name: str(entry.value) for name, entry in entries.items()})

    @property
    def signatures(self) -> tuple[str, ...]:
        """The base64 of each SIGNATURE section. None is verified."""
        return tuple(self._population.exchange.outline.signatures)

    def __len__(self) -> int:
        return len(self._population)

    def __iter__(self) -> Iterator[Any]:
        """The instances that it has now, in file order. Edits do not disturb the loop."""
        return self._population.one_by_one()

    def __reversed__(self) -> Iterator[Any]:
        return reversed(self._population.all())

    def __getitem__(self, id: int) -> Any:
        if (instance := self.get(id)) is None:
            hint = "" if isinstance(id, Integral) else "; an id is an integer, and by_type() finds entities"
            raise UnknownNameError(
                file_codes.UNKNOWN_NAME(f"the model has no instance #{describe(id)}{hint}")
            )
        return instance

    def get(self, id: int) -> Any:
        """Look up an instance by its id.

        Args:
            id: The number after the `#`.

        Returns:
            The instance, or None if there is none. `model[id]` raises `UnknownNameError` instead.
        """
        return self._population.get(int(id)) if type(id) is int or isinstance(id, Integral) else None

    def __contains__(self, item: Instance | int) -> bool:
        return (
            item._population is self._population if isinstance(item, Instance) else self.get(item) is not None
        )

    @overload
    def by_type(self, entity: type[E], *, subtypes: bool = True) -> list[E]: ...
    @overload
    def by_type(self, entity: EntityName, *, subtypes: bool = True) -> list[Any]: ...
    def by_type(self, entity: Any, *, subtypes: bool = True) -> list[Any]:
        """Find the instances of an entity.

        Args:
            entity: Its name in any letter case, or its class. A class of your own gives only instances of
                that class.
            subtypes: Include the instances of its subtypes, and the complex instances that it is a part of.

        Returns:
            A new list, in file order.

        Raises:
            UnknownNameError: Neither the schema nor the file has such an entity.

        Examples:
            >>> [each.item_name for each in model.by_type("rectangle")]
            ['door', 'pane']
            >>> [each.item_name for each in model.by_type("rectangle", subtypes=False)]
            ['door']
        """
        return searching.of_entity(self._population, entity, subtypes=subtypes)

    def counts(self) -> dict[str, int]:
        """Count the instances of each entity. An instance counts once, and not under its supertypes.

        Returns:
            The counts by name, the commonest first. A complex instance's name joins its entities with "&".

        Examples:
            >>> model.counts()["rectangle"], model.counts()["circle&filled_shape"]
            (1, 1)
        """
        return dict(self._population.counts().most_common())

    def referrers(self, instance: Instance, role: EntityName | Attribute | None = None) -> list[Any]:
        """The instances that refer to this one, at any depth of a value, once each and in file order.

        Args:
            instance: An instance of this model.
            role: An entity, as for `by_type`, to keep only the referrers of that entity. Or an explicit
                attribute, such as "shape.position", to keep those of the entity that refer through it.

        Returns:
            A new list.

        Raises:
            UnknownNameError: The schema has no such entity.
            UnknownAttributeError: The entity has no such attribute.
            TypeMismatchError: The attribute is derived or inverse.

        Examples:
            >>> model.referrers(model[1], "shape.position") == [model[2]]
            True
        """
        return searching.referrers(self._population, self._member(instance), role)

    def create(self, entities: EntityName | Iterable[EntityName], /, *values: Any, **attributes: Any) -> Any:
        """Make an instance and add it to the model, with any new instances that it refers to.

        Args:
            entities: An entity's name or class, or a list of them for a complex instance.
            *values: Values of its explicit attributes, in Part 21 order.
            **attributes: Values by name. Required attributes may stay unset until later.

        Returns:
            The instance, which has a new id.

        Raises:
            UnknownNameError: The schema has no such entity.
            TypeMismatchError: The entities are abstract or no legal combination, or a value does not fit.

        Examples:
            >>> meta(model.create("point", 3.0, y=4.0)).record
            '#6=POINT(3.,4.);'
        """
        return self.add(self._population.registry._class_to_create(entities)(*values, **attributes))

    @overload
    def add(self, instances: E) -> E: ...
    @overload
    def add(self, instances: Iterable[E]) -> list[E]: ...
    def add(self, instances: Any) -> Any:
        """Add one instance or many, with all that they refer to, and return them.

        An instance is in one model at most: for one that is in another, a copy is added and returned. An
        earlier copy is used again if it still equals its original at every depth.

        Args:
            instances: An instance, or an iterable of them.

        Returns:
            The instance as it is in this model, or a list of them.

        Raises:
            EditError: An instance is of another registry, or uses another file's REFERENCE section.
        """
        if join(self._population, instances):
            return instances
        if isinstance(instances, Instance):
            return editing.add(self._population, [instances])[0]
        return editing.add(self._population, _listed(instances))

    @overload
    def add_copy(self, instances: E) -> E: ...
    @overload
    def add_copy(self, instances: Iterable[E]) -> list[E]: ...
    def add_copy(self, instances: Any) -> Any:
        """Add a new copy of one instance or many, even if they are in this model or were copied before.

        The copies share whatever they refer to in this model. What they refer to elsewhere is copied too.

        Args:
            instances: An instance, or an iterable of them.

        Returns:
            The copy, or a list of the copies.

        Examples:
            >>> twin = model.add_copy(model[2])
            >>> twin is model[2], twin.position is model[2].position
            (False, True)
        """
        added = editing.add_copies(self._population, _listed(instances))
        return added[0] if isinstance(instances, Instance) else added

    @overload
    def remove(
        self, instances: Instance | Iterable[Instance], *, detach: bool = ..., cascade: Literal[True]
    ) -> dict[int, Any]: ...
    @overload
    def remove(
        self, instances: Instance | Iterable[Instance], *, detach: bool = ..., cascade: bool = ...
    ) -> dict[int, Any] | None: ...
    def remove(self, instances: Any, *, detach: bool = False, cascade: bool = False) -> Any:
        """Remove one instance or many, as one step to undo.

        Args:
            instances: An instance of this model, or an iterable of them.
            detach: Take out the references to them. That unsets an attribute or an array's element, and
                drops the element of any other aggregate.
            cascade: Detach them, and also remove what cannot stand without them and what only they used.

        Returns:
            With `cascade`, all that was removed, by the id that each instance had. Otherwise None.

        Raises:
            EditError: Others refer to them, and neither `detach` nor `cascade` is set; or the cascade
                would take an IFC project that is not among them.

        Examples:
            >>> list(model.remove(model[2], cascade=True))
            [1, 2]
        """
        chosen = [self._member(each) for each in _listed(instances)]
        if cascade:
            from express_meta.model.editing.cascade.removal import remove_in_cascade

            return remove_in_cascade(self._population, chosen)
        removing.remove(self._population, chosen, detach=detach)
        return None

    def replace(self, old: Instance, new: E) -> E:
        """Make all that refer to `old` refer to `new`, and remove `old`.

        If `new` needs `old`, directly or through others, those references are kept and `old` stays.

        Args:
            old: An instance of this model.
            new: Its replacement, which is added as by `add`.

        Returns:
            `new` as it is in this model.

        Raises:
            TypeMismatchError: `new` does not fit somewhere. Nothing is changed.
        """
        replacement: Any = editing.replace(self._population, self._member(old), _listed([new])[0])
        return replacement  # type: ignore[no-any-return]

    @overload
    def retype(self, instance: Instance, entities: type[E], /, **attributes: Any) -> E: ...
    @overload
    def retype(
        self, instance: Instance, entities: EntityName | Iterable[EntityName], /, **attributes: Any
    ) -> Any: ...
    def retype(self, instance: Instance, entities: Any, /, **attributes: Any) -> Any:
        """Make an instance one of other entities: a subtype, a supertype, a sibling or a complex one.

        It keeps its id, its referrers and the values that still apply. One `ExpressWarning` names the values
        that are dropped. If the edit is refused, nothing is changed.

        Args:
            instance: An instance of this model.
            entities: All that it is to be, as for `create`: a name, a class, or a list of them.
            **attributes: Values to assign. As after `create`, required ones may stay unset.

        Returns:
            The same object, which is now of the new class.

        Raises:
            TypeMismatchError: The entities are abstract or no legal combination, a value does not fit its
                attribute, or the instance would no longer fit one of its referrers.

        Examples:
            >>> door = model.retype(model[2], ["rectangle", "filled_shape"], fill="red", opaque=True)
            >>> door is model[2], meta(door).name
            (True, 'filled_shape&rectangle')
        """
        from express_meta.model.editing import retyping

        instance = self._member(instance)
        cls = retyping.class_for(self._population, instance, entities)
        retyping.retype(self._population, instance, cls, attributes)
        return instance

    @contextmanager
    def transaction(self) -> Iterator[Model]:
        """Make the edits of a `with` block one step to undo. An exception takes them all back.

        A transaction inside another becomes a part of the outer one.

        Yields:
            The model.

        Examples:
            >>> with model.transaction():
            ...     model[1].x, model[1].y = 5.0, 6.0
            >>> model.undo()
            >>> model[1].x, model[1].y
            (1.0, 0.0)
        """
        with self._population.transaction():
            yield self

    def undo(self) -> None:
        """Take back the last edit or transaction.

        Raises:
            EditError: There is nothing to undo, or a transaction is open.
        """
        self._population.journal.undo()

    def redo(self) -> None:
        """Make again the edit or transaction that was last undone.

        Raises:
            EditError: There is nothing to redo, or a transaction is open.
        """
        self._population.journal.redo()

    @property
    def can_undo(self) -> bool:
        """Whether there is an edit for `undo` to take back."""
        return bool(self._population.journal.done)

    @property
    def can_redo(self) -> bool:
        """Whether there is an undone edit for `redo` to make again. A new edit makes this False."""
        return bool(self._population.journal.undone)

    @property
    def unsaved(self) -> bool:
        """Whether it differs from what was last read or written."""
        return self._population.unsaved

    def write(self, target: Output, *, canonical: bool = False) -> None:
        """Write to a path, atomically, or to a binary file. A suffix such as .gz or .ifczip compresses.

        What was not edited is written as it was read, unless `canonical` is set.

        Args:
            target: A path or a binary file. A path that ends in .json or .json.gz gets the JSON export.
            canonical: Spell all Part 21 text afresh.

        Raises:
            InvalidValueError: The path's suffix is that of CSV or SQLite, which `export` writes.
        """
        from express_meta.model.writer.writing import format_of, write

        if format_of(target) == "json":
            hooks.EXPORT(self, "json", target)
        else:
            write(self._population, target, canonical=canonical)
        self._population.mark_saved()

    def _member(self, instance: Instance) -> Instance:
        """Check that `instance` is in this model. For one added from another model, return its copy."""
        if _listed([instance])[0]._population is not self._population:
            instance = self._population.copies.of(instance) or instance
        if instance._population is not self._population:
            raise EditError(value_codes.FOREIGN_INSTANCE(f"{describe_found(instance)} is not in this model"))
        return instance

    def __repr__(self) -> str:
        name = f" {self._population.file}" if self._population.file else ""
        return f"<Model{name}: {len(self):,} instances of {self._population.schema_name or 'no schema'}>"

    def _repr_html_(self) -> str:
        html: str = hooks.NOTEBOOK_HTML(self)
        return html

    def __reduce__(self) -> tuple[Any, ...]:
        marker = mark_as_pickled(self._population)
        arguments = (*restore_arguments(self._population), marker)
        return named_in("model.pickling", restore_model), arguments, state_of_model(self._population)

    def __setstate__(self, state: ModelState) -> None:
        restore_state(self, state)

    def __deepcopy__(self, memo: dict[int, Any] | None = None) -> Model:
        copy, state = restore_model(*restore_arguments(self._population)), state_of_model(self._population)
        if memo is not None:
            memo[id(self)] = copy
        restore_state(copy, state if memo is None else deepcopy(state, memo))
        return copy

    __copy__ = __deepcopy__  # An instance is in one model, so even a shallow copy has its own.


def snapshot(population: Population) -> Callable[[], Model]:
    """Take the model's text at once. The function that is returned makes a copy from it, in any thread.

    The copy has none of the user's classes, which another process may be unable to import.
    """
    registry, text, options = restore_arguments(population)
    options.pop("classes", None)
    return partial(named_in("model.pickling", restore_model), registry._unextended, text, options)


def restore_model(registry: Registry, text: bytes, options: dict[str, Any], witness: object = None) -> Model:
    """Named in pickles, as a member of `model.pickling`: keep its name and parameters."""
    model = Model._of(registry, restored_exchange(text, options), options["long_names"])
    restore_options(model._population, options)
    return model


def _listed(instances: Any) -> list[Instance]:
    many = isinstance(instances, Iterable) and not isinstance(instances, str | bytes)
    listed = list(instances) if many else [instances]
    for each in listed:
        if not isinstance(each, Instance):
            raise TypeMismatchError(
                value_codes.ENTITY_EXPECTED(f"expected an instance, found {describe(each)}")
            )
    return listed
