"""`meta(x)`: all that can be asked of an instance besides its attributes."""

from __future__ import annotations

from typing import Any, NoReturn

from express_meta.binding.display import describe
from express_meta.binding.domains.aggregates import AggregateDomain
from express_meta.binding.domains.domain import Domain
from express_meta.binding.graph import comment_of
from express_meta.binding.instance import Instance, assign, find, notes_of, placed, position_of, put, value_of
from express_meta.binding.names import python_name
from express_meta.binding.registry import Registry
from express_meta.binding.storage import View, make_quick
from express_meta.diagnostics import (
    TypeMismatchError,
    UnknownNameError,
    did_you_mean,
    file_codes,
    value_codes,
)
from express_meta.dictionary import Attribute, Entity
from express_meta.values import Aggregate
from express_meta.values.plain import plain


class Meta(View):
    """The id, model, entities and values of an instance. Call it as `meta(instance)`.

    These are kept apart from the instance, so that they cannot clash with the names of a schema's attributes.

    Raises:
        TypeMismatchError: The argument is not an instance.

    Examples:
        >>> about = meta(model[3])
        >>> about.id, about.name, "polygon" in about.entities
        (3, 'square', True)
    """

    __slots__ = ()
    _instance: Instance

    def _refuse(self, value: object) -> NoReturn:
        raise TypeMismatchError(value_codes.ENTITY_EXPECTED(f"expected an instance, found {describe(value)}"))

    @property
    def model(self) -> Any:
        """The model that it is in, or None."""
        return None if self._instance._population is None else self._instance._population.model

    @property
    def registry(self) -> Registry:
        """The registry that made its class."""
        registry: Registry = self._instance._binding.registry
        return registry

    @property
    def name(self) -> str:
        """The name of its entity; for a complex instance, those of its leaves, joined by "&"."""
        return self._instance._binding.name

    @property
    def entities(self) -> frozenset[str]:
        """The lower-case names of all its entities, supertypes included."""
        return self._instance._binding.entity_names

    @property
    def line(self) -> int | None:
        """Where its record starts in the file that was read."""
        return (
            None if self._instance._population is None else self._instance._population.line_of(self._instance)
        )

    @property
    def record(self) -> str | None:
        """Its Part 21 record as the model would write it now, or None if it is in no model."""
        return (
            None
            if self._instance._population is None
            else self._instance._population.record_of(self._instance)
        )

    @property
    def attributes(self) -> tuple[AttributeValue, ...]:
        """Its explicit attributes in Part 21 order, as in `values`, less any that the schema lacks."""
        return tuple(
            AttributeValue(self._instance, slot.original, stored=True)
            for slot in self._instance._layout.slots
        )

    @property
    def derived(self) -> tuple[AttributeValue, ...]:
        """Its derived attributes. Each is computed when its `value` is read."""
        return self._of_kind("derived")

    @property
    def inverse(self) -> tuple[AttributeValue, ...]:
        """Its inverse attributes. Each is looked up when its `value` is read."""
        return self._of_kind("inverse")

    def attribute(self, name: str) -> AttributeValue:
        """Find one of its attributes, whether explicit, derived or inverse.

        Args:
            name: The attribute's name, or "entity.name", in any letter case.

        Returns:
            The attribute, with its declaration and its value.

        Raises:
            UnknownAttributeError: There is no such attribute.
        """
        return AttributeValue(self._instance, find(self._instance, name))

    def as_dict(self) -> dict[str, Any]:
        """Get its explicit attributes as built-in values, converted as by `plain`.

        Returns:
            A new dictionary in Part 21 order, with None for what is unset. References stay instances. The
            keys are the schema's names, or "entity.name" where the bare name means another attribute.

        Examples:
            >>> meta(shapes.Point(1.0, 2.0)).as_dict()
            {'x': 1.0, 'y': 2.0}
        """
        pairs = zip(self._instance._binding.fields, self._instance._values, strict=False)
        return {field.name: plain(value) for field, value in pairs if not field.derived}

    def array(self, name: str) -> Any:
        """Get an aggregate of numbers as a NumPy array, with one dimension for each level of nesting.

        A record that has not been touched is read straight from the file's text.

        Args:
            name: The attribute's name, or "entity.name", in any letter case.

        Returns:
            A new array, of int64 for INTEGER and of float64 for REAL and NUMBER. Changing it does not change
            the instance. It is a masked array if an ARRAY OF OPTIONAL has unset elements. An unset attribute
            gives None.

        Raises:
            UnknownAttributeError: There is no such attribute.
            TypeMismatchError: Its type is no aggregate of numbers.
            InvalidValueError: Its rows differ in length, or the array could not hold an element exactly.
            ModuleNotFoundError: NumPy is not installed.
        """
        from express_meta.binding.numeric.arrays import array_of

        return array_of(self._instance, name)

    def part(self, entity: str | type[Instance] | Entity) -> PartialEntity:
        """See the instance as one of its entities does, like the group qualifier of EXPRESS.

        Args:
            entity: The name or class of its entity, of a supertype, or of a part of a complex instance.

        Returns:
            A view through which that entity's attributes can be read and assigned.

        Raises:
            UnknownNameError: The instance is not of that entity.

        Examples:
            >>> meta(model[4]).part("circle").radius
            0.03
        """
        layout = self._instance._layout
        name = entity.lower() if isinstance(entity, str) else self.registry._entity_of(entity).key
        for each in layout.entities:
            if name in (each.name.lower(), each.key):
                return PartialEntity(self._instance, each)
        hint = did_you_mean(name, (each.name for each in layout.entities))
        raise UnknownNameError(file_codes.UNKNOWN_NAME(f"{self.name} has no partial entity {name!r}{hint}"))

    @property
    def comment(self) -> str | None:
        """The comment that is written just before its record."""
        return comment_of(self._instance)

    @comment.setter
    def comment(self, text: str | None) -> None:
        if not isinstance(text, str | None):
            raise TypeMismatchError(
                value_codes.STRING_EXPECTED(f"a comment is a string, found {describe(text)}")
            )
        if self._instance._population is None:
            notes_of(self._instance)["comment"] = text
        else:
            self._instance._population.set_comment(self._instance, text)

    @property
    def user_data(self) -> Any:
        """Anything of the user's; at first an empty dictionary. It is pickled and copied, but not written."""
        return notes_of(self._instance).setdefault("user_data", {})

    @user_data.setter
    def user_data(self, data: Any) -> None:
        notes_of(self._instance)["user_data"] = data

    def _of_kind(self, kind: str) -> tuple[AttributeValue, ...]:
        narrowest = self._instance._layout.narrowest
        return tuple(
            AttributeValue(self._instance, each) for each in narrowest if narrowest[each].kind == kind
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return Meta, (self._instance,)

    def __repr__(self) -> str:
        return f"meta({self._instance!r})"


make_quick(Meta)

meta = Meta
"""`meta(instance)` gives the id, model, entities and values of an instance, as a `Meta`."""


class AttributeValue:
    """One attribute of one instance, as `meta(x).attribute` and `meta(x).attributes` give it.

    Attributes:
        entry: Its declaration in the dictionary. If subtypes redeclare it, this is the most specific one.

    Examples:
        >>> height = meta(model[2]).attribute("height")
        >>> height.value = height.parse("2.5")
        >>> model[2].height
        2.5
    """

    __slots__ = ("_instance", "_original", "_stored", "entry")

    def __init__(self, instance: Instance, original: Attribute, *, stored: bool = False) -> None:
        self._instance, self._original, self._stored = instance, original, stored
        self.entry = instance._layout.narrowest[original]

    @property
    def name(self) -> str:
        """The attribute's name, as `entry` spells it."""
        return self.entry.name

    @property
    def value(self) -> Any:
        """Its current value, or None if it is unset. An explicit attribute can be assigned through this."""
        if self._stored:
            return self._instance._values[self._instance._layout.positions[self._original]]
        return value_of(self._instance, self._original)

    @value.setter
    def value(self, value: Any) -> None:
        assign(self._instance, position_of(self._instance, self._original), value)

    def format(self, *, part21: bool = False) -> str:
        """Give the value as text.

        Args:
            part21: Spell it as in a Part 21 file, instead of as a person would type it.

        Returns:
            Text that `parse` reads back.
        """
        from express_meta.binding.notation import format_value

        return format_value(self.value, self._domain, part21=part21)

    def parse(self, text: str, *, part21: bool = False) -> Any:
        """Read text as a value for this attribute. Nothing is assigned.

        Args:
            text: The text. `#12` is looked up in the instance's model.
            part21: Read it as in a Part 21 file, instead of as a person would type it.

        Returns:
            The value.

        Raises:
            TypeMismatchError: The text is no value of the attribute's type.
        """
        from express_meta.binding.notation import parse_value

        try:
            return parse_value(text, self._domain, self._instance._population, part21=part21)
        except TypeMismatchError as error:
            raise placed(error, self._instance, self.name) from None

    def start(self) -> Aggregate[Any]:
        """Assign an empty aggregate, whatever its lower bound, so that it can be filled one element at a
        time.

        Returns:
            The aggregate.

        Raises:
            TypeMismatchError: The attribute's type is not an aggregate.
        """
        position, domain = position_of(self._instance, self._original), self._domain
        if not isinstance(domain, AggregateDomain):
            error = TypeMismatchError(value_codes.AGGREGATE_EXPECTED(f"{domain.description} is no aggregate"))
            raise placed(error, self._instance, self.name)
        put(self._instance, position, aggregate := domain.empty(self._instance))
        return aggregate

    @property
    def _domain(self) -> Domain:
        binding = self._instance._binding
        if self.entry.kind == "explicit" or self._stored:
            return binding.fields[binding.layout.positions[self._original]].domain
        return binding.domains.of_slot((self.entry,))

    def __repr__(self) -> str:
        return f"<{self.entry.qualified_name} = {describe(self.value)}>"


class PartialEntity:
    """An instance seen as one of its entities, from `meta(x).part(entity)`.

    `view.name` and `view["name"]` read and assign the attribute that this entity calls so, even if another
    part of a complex instance has one of the same name.
    """

    __slots__ = ("_entity", "_instance")
    _entity: Entity
    _instance: Instance

    def __init__(self, instance: Instance, entity: Entity) -> None:
        object.__setattr__(self, "_instance", instance)
        object.__setattr__(self, "_entity", entity)

    def __getitem__(self, name: str) -> Any:
        return self._instance[f"{self._entity.key}.{name}"]

    def __setitem__(self, name: str, value: Any) -> None:
        self._instance[f"{self._entity.key}.{name}"] = value

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return self[name]

    def __reduce__(self) -> tuple[Any, ...]:
        return Meta.part, (Meta(self._instance), self._entity.key)

    __setattr__ = __setitem__
    __iter__ = None

    def __dir__(self) -> list[str]:
        return [python_name(attribute.name) for attribute in self._entity.attributes]

    def __repr__(self) -> str:
        slots = zip(self._instance._layout.slots, self._instance._values, strict=False)
        own = (
            f"{s.original.name}={describe(value)}" for s, value in slots if s.original.owner is self._entity
        )
        return f"{self._entity.name}({', '.join(own)})"
