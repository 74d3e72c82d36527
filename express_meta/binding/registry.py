"""The registry: a dictionary together with the classes made from it."""

from __future__ import annotations

import os
import threading
import weakref
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from express_meta.binding.classes import EntityClasses, EntityMeta
from express_meta.binding.display import describe
from express_meta.binding.domains.domain import Domain
from express_meta.binding.domains.factory import Domains
from express_meta.binding.handles import FORMAT, expect_format, restore_extended
from express_meta.binding.host import Host
from express_meta.binding.instance import Instance
from express_meta.binding.names import class_name
from express_meta.binding.registries import schema_sources, sharing
from express_meta.binding.registries.lookup import Lookup
from express_meta.binding.subclassing.extensions import Extensions
from express_meta.binding.subclassing.kinds import is_generated, is_users
from express_meta.binding.value_classes import ValueClasses
from express_meta.diagnostics import (
    Diagnostic,
    EditError,
    TypeMismatchError,
    file_codes,
    value_codes,
)
from express_meta.dictionary import DataType, Dictionary, Entity, Layout, NamedType
from express_meta.moved_modules import named_in

if TYPE_CHECKING:
    from express_meta.dictionary import Constant, Function, Namespace, Procedure, Rule, Schema

EntityName = str | type[Instance] | Entity
TypeName = str | type | DataType
_NAMES_KEPT = 4096


class Registry:
    """The loaded schemas, and a Python class for each of their entities and types. `load_schema` makes it.

    `registry.Rectangle` and `registry["rectangle"]` give the same class. The attributes from `schemas` on are
    mappings by name, in any letter case.

    Attributes:
        dictionary: All the declarations, with their names and inheritance resolved.
        schemas: The schemas.
        entities: The declarations of the entities. These are not the classes.
        types: The declarations of the defined types, enumerations and selects.
        functions: The functions, which `call` runs.
        procedures: The procedures, which `call` runs too.
        rules: The global rules.
        constants: The constants, whose values `constant` gives.

    Examples:
        >>> shapes.Rectangle is shapes["RECTANGLE"]
        True
    """

    dictionary: Dictionary
    schemas: Namespace[Schema]
    entities: Namespace[Entity]
    types: Namespace[NamedType]
    functions: Namespace[Function]
    procedures: Namespace[Procedure]
    rules: Namespace[Rule]
    constants: Namespace[Constant]

    def __init__(self, dictionary: Dictionary) -> None:
        self._lock = threading.RLock()
        self._token = dictionary.digest
        self._unextended, self._extensions = self, Extensions()
        self._extended = weakref.WeakValueDictionary[tuple[type, ...], Registry]()
        self._classes, self._value_classes = EntityClasses(self, self._extensions, None), ValueClasses(self)
        self._adopt(dictionary)

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """The faults in the schemas' declarations, in spite of which the rest was loaded."""
        return self.dictionary.diagnostics

    def __getitem__(self, name: str) -> Any:
        """The class of the entity or type called `name` or `schema.name`, in any letter case."""
        found = self._lookup.declaration(name)
        return self._classes.of_entity(found) if isinstance(found, Entity) else self._value_classes.of(found)

    def __contains__(self, name: object) -> bool:
        return name in self.entities or name in self.types

    __iter__ = None

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or "dictionary" not in vars(self):
            raise AttributeError(f"'Registry' object has no attribute {name!r}")
        key = self._lookup.key_of_class(name, (*vars(Registry), *vars(self)))
        vars(self)[name] = cls = self[key]
        return cls

    def __dir__(self) -> list[str]:
        declarations = (*self.entities.values(), *self.types.values())
        return sorted({*super().__dir__(), *(class_name(each.name) for each in declarations)})

    def create(self, entities: EntityName | Iterable[EntityName], /, *values: Any, **attributes: Any) -> Any:
        """Make an instance that is in no model. `Model.create` also adds it to one.

        Args:
            entities: An entity's name or class, or a list of them for a complex instance.
            *values: Values of its explicit attributes, in Part 21 order.
            **attributes: Values by name. Required attributes may stay unset until later.

        Returns:
            The instance.

        Raises:
            UnknownNameError: The schema has no such entity.
            TypeMismatchError: The entities are abstract or no legal combination, or a value does not fit.

        Examples:
            >>> meta(shapes.create(["circle", "filled_shape"], radius=1.0)).name
            'circle&filled_shape'
        """
        return self._class_to_create(entities)(*values, **attributes)

    def complex(self, *entities: EntityName | Iterable[EntityName]) -> Any:
        """Get the class of a complex entity.

        Args:
            *entities: The names or classes of the entities to combine, in any order.

        Returns:
            The class, which is always the same one for the same entities.

        Raises:
            UnknownNameError: The schema has no such entity.
            TypeMismatchError: The schema does not allow the combination.

        Examples:
            >>> shapes.complex("filled_shape", "circle") is type(model[4])
            True
        """
        own: list[type] = []
        layout = self.dictionary.layout(self._lookup.entities_of(entities, own))
        self._classes.binding(layout).refuse_if_illegal()
        return self._with_classes(own, layout) if own else self._classes.of_layout(layout)

    def extended(self, *classes: type[Instance]) -> Registry:
        """Give a registry in which your subclasses stand for their entities. This one is unchanged.

        Each class reaches the entity's subtypes too, and every complex instance that includes the entity.

        Args:
            *classes: Subclasses of this registry's entity classes. Of several for one entity, the first
                overrides the others, and all override those that this registry has already.

        Returns:
            The registry to give to `read` or `Model`. The same classes always give the same one.

        Raises:
            TypeMismatchError: A class is no subclass of one of this registry's, or it defines a name that
                belongs to the schema or to the library.

        Examples:
            >>> class Disc(shapes.Circle):
            ...     def diameter(self):
            ...         return 2 * self.radius
            >>> read("shapes.stp", shapes.extended(Disc)).by_type(Disc)[0].diameter()
            0.06
        """
        for cls in classes:
            if not (isinstance(cls, EntityMeta) and hasattr(cls, "_binding") and is_users(cls)):
                message = f"expected a class of your own that extends an entity's, found {describe(cls)}"
                raise TypeMismatchError(file_codes.BAD_ARGUMENT(message))
            self._expect_related(cls)
        plain, together = self._unextended, tuple(dict.fromkeys((*classes, *self._extensions.classes)))
        if not classes:
            return self
        with self._lock:
            if (registry := plain._extended.get(together)) is None:
                registry = plain._extended[together] = plain._with_extensions(Extensions(together))
                sharing.keep_alive(registry)
        return registry

    def pydantic_model(self, *entities: EntityName | Iterable[EntityName]) -> Any:
        """Get a pydantic model that mirrors an entity's attributes. This needs pydantic.

        Args:
            *entities: The name or class of an entity, which may be abstract, or several to combine.

        Returns:
            A subclass of `pydantic.BaseModel`.

        Raises:
            UnknownNameError: The schema has no such entity.
            TypeMismatchError: The schema does not allow the combination.
        """
        binding = self._classes.binding(self.dictionary.layout(self._entities_of(entities)))
        if binding.layout.external:
            binding.refuse_if_illegal()
        return binding.pydantic_model

    def call(self, function: str, /, *arguments: Any) -> Any:
        """Run one of the schema's functions or procedures.

        Args:
            function: Its name, in any letter case.
            *arguments: One value for each of its parameters. None stands for `?`.

        Returns:
            A function's result, with None for `?`.
            For a procedure, a tuple of the final values of its VAR parameters.

        Raises:
            UnknownNameError: The schema has no such function or procedure.
            TypeMismatchError: An argument is missing or does not fit.
            EvaluationError: The algorithm fails or passes its budget.

        Examples:
            >>> float(shapes.call("distance", shapes.Point(0.0, 0.0), shapes.Point(3.0, 4.0)))
            5.0
        """
        return self._host.call(self.procedures.get(function) or self.functions[function], arguments)

    def constant(self, name: str) -> Any:
        """Evaluate one of the schema's constants.

        Args:
            name: Its name, in any letter case.

        Returns:
            Its value.

        Raises:
            UnknownNameError: The schema has no such constant.
        """
        return self._host.constant(self.constants[name])

    def cast(self, value: Any, type: TypeName) -> Any:
        """Convert a value to a type. This takes all that assignment does, and a whole real for an integer.

        Args:
            value: The value to convert.
            type: A type's name, class or declaration, or a simple type such as "INTEGER".

        Returns:
            The value as one of that type.

        Raises:
            TypeMismatchError: It cannot be converted.

        Examples:
            >>> shapes.cast(4.0, "INTEGER")
            4
        """
        from express_meta.binding.notation import cast

        return self._typed(cast(value, self._domain(type)), type)

    def parse(self, text: str, type: TypeName, *, part21: bool = False, model: Any = None) -> Any:
        """Read text as a value of a type.

        Args:
            text: The value as a person would type it.
            type: A type's name, class or declaration, or a simple type such as "INTEGER".
            part21: Read the text as in a Part 21 file instead.
            model: The model in which references such as `#12` are looked up.

        Returns:
            The value.

        Raises:
            TypeMismatchError: The text is no value of that type.

        Examples:
            >>> shapes.parse(".RED.", "color", part21=True) is shapes.parse("red", "color")
            True
        """
        from express_meta.binding.notation import parse_value

        population = getattr(model, "_population", None)
        return self._typed(parse_value(text, self._domain(type), population, part21=part21), type)

    def format(self, value: Any, type: TypeName | None = None, *, part21: bool = False) -> str:
        """Give a value as text.

        Args:
            value: The value.
            type: The type to spell it as, given as for `parse`. By default the value alone decides.
            part21: Spell it as in a Part 21 file, instead of as a person would type it.

        Returns:
            Text that `parse` reads back as `value`.

        Raises:
            TypeMismatchError: The value is not of that type.

        Examples:
            >>> shapes.format("red", "color", part21=True)
            '.RED.'
        """
        from express_meta.binding.notation import format_value

        domain = self._domains.generic if type is None else self._domain(type)
        return format_value(None if value is None else domain.admit(value), domain, part21=part21)

    def add_schema(self, *schemas: str | os.PathLike[str], text: str | None = None) -> None:
        """Load further schemas into this registry. Its classes and instances stay valid.

        This affects all who hold the registry, so load it with `private=True` if other code uses the same
        schema.

        Args:
            *schemas: EXPRESS files, or names in the catalog, as for `load_schema`.
            text: EXPRESS text.

        Raises:
            SchemaError: A schema has a syntax error.
            SchemaNotFoundError: A name is not in the catalog.
            EditError: The registry is an extended one. Call this on the plain one.
        """
        self._expect_unextended("add_schema")
        self._change(schema_sources.extended(self.dictionary, schema_sources.sources_of(schemas, text)))

    def drop_schema(self, name: str) -> None:
        """Remove a schema that no other one interfaces.

        Args:
            name: The schema's name.

        Raises:
            UnknownNameError: No such schema is loaded.
            EditError: Another schema interfaces it, or the registry is an extended one.
        """
        self._expect_unextended("drop_schema")
        self._change(schema_sources.without(self.dictionary, self.schemas[name]))

    def __repr__(self) -> str:
        text = repr(self.dictionary).replace("Dictionary", "Registry", 1)
        names = ", ".join(cls.__name__ for cls in self._extensions.classes)
        return f"{text[:-1]}, extended by {names}>" if names else text

    def __reduce__(self) -> tuple[Any, ...]:
        arguments = FORMAT, self._unextended._token, self._unextended._packed_sources
        if self._extensions.classes:
            return restore_extended, (*arguments, self._extensions.classes)
        return named_in("binding.loading", restore_registry), arguments

    def __copy__(self) -> Registry:
        return self

    def __deepcopy__(self, memo: object) -> Registry:
        return self

    @cached_property
    def _packed_sources(self) -> bytes:
        return schema_sources.pack(self.dictionary.sources)

    def _class_to_create(self, entities: Any) -> Any:
        """`complex`, with a cache. Users' classes are not cached, so that they can be freed."""
        created = self._created
        if type(entities) is list:
            entities = tuple(entities)
        try:
            return created[entities]
        except (KeyError, TypeError):
            pass
        cls = self.complex(entities)
        names = entities if type(entities) is tuple else (entities,)
        if all(type(each) is str or (isinstance(each, EntityMeta) and is_generated(each)) for each in names):
            if len(created) >= _NAMES_KEPT:
                created.clear()
            created[entities] = cls
        return cls

    def _with_extensions(self, extensions: Extensions) -> Registry:
        """A registry with entity classes of its own. It shares the dictionary and all other types."""
        registry = Registry.__new__(Registry)
        registry._lock, registry._unextended, registry._extensions = self._lock, self, extensions
        registry._classes = EntityClasses(registry, extensions, self._classes)
        registry._value_classes = self._value_classes
        registry._adopt(self.dictionary)
        return registry

    def _with_classes(self, own: Sequence[Any], layout: Layout, unknown: tuple[str, ...] = ()) -> Any:
        for cls in own:
            self._expect_related(cls)
        return self._classes.including(own, layout, unknown)

    def _expect_related(self, cls: Any) -> None:
        if cls._binding.registry._unextended is not self._unextended:
            message = f"{cls.__name__} extends a class of another registry, {cls._binding.registry!r}"
            raise TypeMismatchError(value_codes.CLASS_NOT_USED(message))

    def _expect_unextended(self, method: str) -> None:
        if self._unextended is not self:
            message = f"an extended registry has the schemas of the plain one; call {method} on that"
            raise EditError(file_codes.BAD_ARGUMENT(message))

    def _answer_for(self, token: str, packed: bytes, cls: type) -> None:
        sharing.answer_for(self, token, packed, cls)

    def _adopt(self, dictionary: Dictionary) -> None:
        classes = [name for name, value in vars(self).items() if isinstance(value, type)]
        for name in (*classes, "_packed_sources"):
            vars(self).pop(name, None)
        self.dictionary, self._lookup = dictionary, Lookup(dictionary)
        for name in ("schemas", "entities", "types", "functions", "procedures", "rules", "constants"):
            setattr(self, name, getattr(dictionary, name))
        self._domains: Domains = Domains(self) if self._unextended is self else self._unextended._domains
        self._host = Host(self)
        self._created: dict[object, Any] = {}

    def _change(self, dictionary: Dictionary) -> None:
        if dictionary.digest == self.dictionary.digest:
            return
        with self._lock:
            earlier = self._domains
            self._adopt(dictionary)
            self._domains.take_over(earlier)
            self._classes.rebind()
            self._value_classes.rebind()
            for registry in list(self._extended.values()):
                registry._adopt(dictionary)
                registry._classes.rebind()
            self._token = sharing.set_apart(self, private=sharing.is_private(self._token))

    def _entities_of(self, given: Any) -> list[Entity]:
        return self._lookup.entities_of(given)

    def _entity_of(self, given: Any) -> Entity:
        return self._lookup.entity_of(given)

    def _domain(self, given: Any) -> Domain:
        return self._domains.of_type(self._lookup.type_of(given))

    def _typed(self, value: Any, given: Any) -> Any:
        named = self._lookup.type_of(given)
        cls = self._value_classes.of(named) if isinstance(named, NamedType) else None
        return cls._wrap(value) if value is not None and hasattr(cls, "_wrap") else value  # type: ignore[union-attr]


def registry_of(dictionary: Dictionary) -> Registry:
    """The registry that all holders of this text share."""
    return sharing.shared(Registry, dictionary)


def private_registry(dictionary: Dictionary) -> Registry:
    registry = Registry(dictionary)
    registry._token = sharing.set_apart(registry, private=True)
    return registry


def restore_registry(version: int, token: str, packed: bytes) -> Registry:
    """Named in pickles, as a member of `binding.loading`: keep its name and parameters."""
    expect_format(version)
    return sharing.restored(Registry, token, packed)
