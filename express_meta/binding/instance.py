"""The root of every entity class: construction, access by name, and Python's special methods."""

from __future__ import annotations

import threading
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, ClassVar, Self

from express_meta.accelerator import COMPILED
from express_meta.binding.display import NotebookView, describe_instance
from express_meta.binding.entity_binding import Binding
from express_meta.binding.graph import deep_copy, shallow_copy
from express_meta.binding.matching.patterns import MatchArguments
from express_meta.binding.pickling import reduce_instance, restore_values
from express_meta.binding.storage import Accessor, Storage, fill, store
from express_meta.binding.subclassing.names import STORAGE
from express_meta.binding.subclassing.state import is_declared, takes_any_name
from express_meta.diagnostics import (
    ReadOnlyError,
    TypeMismatchError,
    UnknownArgumentError,
    UnknownAttributeError,
    file_codes,
)
from express_meta.diagnostics import value_codes as codes
from express_meta.diagnostics.warning import warn_of
from express_meta.dictionary import Attribute, Layout
from express_meta.values import Aggregate, EntityValue

_making_notes = threading.Lock()
_INTERNAL = frozenset(STORAGE)


class Instance(Storage, EntityValue):
    """An entity instance. Its only public names are its schema's attributes; `meta(x)` gives the rest."""

    __slots__ = ()
    _binding: ClassVar[Binding]
    _layout: ClassVar[Layout]
    _made_from: ClassVar[tuple[type, ...]] = ()

    def __init__(self, /, *values: Any, **attributes: Any) -> None:
        binding = self._binding
        if binding.constructor is None:
            binding.refuse_if_illegal()
            binding.constructor = _constructor_of(binding)
        if binding.constructor and binding.constructor.fill(self, values, attributes):
            return
        if self._population is not None:
            message = "__init__ would change an instance without its model knowing; assign the attributes"
            raise TypeMismatchError(file_codes.BAD_ARGUMENT(message, instance=self._id))
        positions = binding.settable
        if len(values) > len(positions):
            message = f"{binding.name} has {len(positions)} attributes to give, found {len(values)} values"
            raise TypeMismatchError(codes.TOO_MANY_ATTRIBUTES(message))
        given = dict(zip(positions, values, strict=False))
        if attributes:
            given = by_position(self, attributes, given)
        stored: list[Any] = [None] * len(binding.fields)
        for position, value in given.items():
            stored[position] = admitted(self, position, value)
        fill(self, stored)

    def __getitem__(self, name: str) -> Any:
        return value_of(self, find(self, name))

    def __setitem__(self, name: str, value: Any) -> None:
        assign(self, position_of(self, find(self, name)), value)

    def __delitem__(self, name: str) -> None:
        self[name] = None

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and self._layout.find(name.removesuffix("_")) is not None

    __iter__ = None  # Or Python would try x[0], x[1] and so on.

    if not TYPE_CHECKING:  # Hidden, so that type checkers refuse names that a stub does not list.
        __match_args__ = MatchArguments()
        _repr_html_ = NotebookView()

        def __getattr__(self, name):
            if self._made_from and hasattr(type(self), name):
                if name == "_values" or isinstance(getattr(type(self), name), Accessor):
                    _expect_values(self)
                # A user's property has raised AttributeError, which Python hides. Have it raised again.
                return object.__getattribute__(self, name)
            if name.startswith("_"):
                raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
            if "." in name:  # A positional pattern asks for `entity.name`.
                return self[name]
            raise _unknown(self, name, UnknownAttributeError)

        def __setattr__(self, name, value):
            if name == "__class__":
                return _set_class(self, value)
            if name in _INTERNAL or not hasattr(type(self), name):
                _expect_state(self, name, value)
            return object.__setattr__(self, name, value)

    def __repr__(self) -> str:
        return describe_instance(self)

    def __copy__(self) -> Self:
        return shallow_copy(self)

    def __replace__(self, /, **attributes: Any) -> Self:
        """For `copy.replace`: a shallow copy, in no model, with other values for some attributes."""
        copy = self.__copy__()
        for position, value in by_position(self, attributes).items():
            swap(copy, position, admitted(copy, position, value))
        return copy

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return deep_copy(self, memo)

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        return reduce_instance(self)

    def __setstate__(self, state: Any) -> None:
        restore_values(state)

    def _place_of(self, aggregate: Aggregate[Any]) -> tuple[str, str | None]:
        """For a message: the entity and attribute that hold `aggregate`, and the attribute alone."""
        for field, value in zip(self._binding.fields, self._values, strict=False):
            if value is aggregate:
                return f"{self._binding.name}.{field.name}", field.name
        return self._binding.name, None

    def _splice_in(self, aggregate: Aggregate[Any], start: int, stop: int, added: list[Any]) -> None:
        if self._population is None:
            aggregate._replace(start, stop, added)
        else:
            self._population.splice(self, aggregate, start, stop, added)


def _constructor_of(binding: Binding) -> Any:
    if not COMPILED:
        return False
    from express_meta.accelerator.admitting import Constructor

    checks: list[Any] = [field.domain.quick for field in binding.fields]
    return Constructor(checks, binding.settable, binding.keywords, admitted)


def find(
    instance: Instance, name: str, error: type[UnknownAttributeError] = UnknownAttributeError
) -> Attribute:
    """The first declaration of the attribute that `name` means for `instance`."""
    layout = instance._layout
    if isinstance(name, str) and (found := layout.find(name) or layout.find(name.removesuffix("_"))):
        return found
    raise _unknown(instance, name, error)


def position_of(instance: Instance, original: Attribute) -> int:
    """Where an attribute that can be assigned to is stored."""
    attribute = instance._layout.narrowest[original]
    if attribute.kind != "explicit":
        message = f"{instance._binding.name}.{attribute.name} is {attribute.kind}, and cannot be assigned to"
        raise ReadOnlyError(codes.READ_ONLY(message, instance=id_of(instance), attribute=attribute.name))
    return instance._layout.positions[original]


def by_position(
    instance: Instance, attributes: Mapping[str, Any], earlier: dict[int, Any] | None = None
) -> dict[int, Any]:
    """Keyword arguments by the position that each is stored at, added to any `earlier` ones."""
    binding, given = instance._binding, earlier or {}
    for name, value in attributes.items():
        position = binding.keywords.get(name)
        if position is None:
            position = position_of(instance, find(instance, name, UnknownArgumentError))
        if position in given:
            raise TypeMismatchError(file_codes.BAD_ARGUMENT(f"{binding.name}.{name} is given twice"))
        given[position] = value
    return given


def value_of(instance: Instance, original: Attribute) -> Any:
    attribute = instance._layout.narrowest[original]
    if attribute.kind == "explicit":
        return instance._values[instance._layout.positions[original]]
    return instance._binding.registry._host.computed(attribute, instance)


def id_of(instance: Instance) -> int | None:
    return None if instance._population is None else instance._id


def admitted(instance: Instance, position: int, value: Any) -> Any:
    """Check and convert `value` for storing in the slot. Raises if it does not fit."""
    field = instance._binding.fields[position]
    if value is None:
        return None
    if (taken := field.domain.quick.admit(value)) is not None:
        return taken
    try:
        return field.domain.admit(value)
    except TypeMismatchError as error:
        raise placed(error, instance, field.name) from None


def placed(error: TypeMismatchError, instance: Instance, attribute: str) -> TypeMismatchError:
    """The same error, with the instance and the attribute added to it."""
    message = f"{instance._binding.name}.{attribute}: {error.diagnostic.message}"
    return type(error)(
        replace(error.diagnostic, message=message, instance=id_of(instance), attribute=attribute)
    )


def assign(instance: Instance, position: int, value: Any) -> None:
    # `x.items += more` assigns the aggregate that is there already.
    if not isinstance(value, Aggregate) or value is not instance._values[position]:
        put(instance, position, admitted(instance, position, value))


def put(instance: Instance, position: int, value: Any) -> None:
    """Store a value that needs no check, through the model if there is one."""
    if instance._population is None:
        swap(instance, position, value)
    else:
        instance._population.assign(instance, position, value)


def swap(instance: Instance, position: int, value: Any) -> Any:
    """Store a value without telling the model, and return the old one."""
    values = instance._values
    if isinstance(old := values[position], Aggregate):
        old._owner = None
    if isinstance(value, Aggregate):
        value._owner = instance
    changed = list(values)
    changed[position] = value
    store(instance, tuple(changed))
    return old


def fill_once(instance: Instance, values: list[Any] | tuple[Any, ...]) -> tuple[Any, ...]:
    """Store the decoded values of a record, unless the accelerator has done so in another thread."""
    decoded = tuple(values)
    for value in decoded:
        if isinstance(value, Aggregate):
            value._owner = instance
    # No Python code runs between this test and the store, so no other thread can interrupt.
    if (stored := instance._stored) is None:
        store(instance, stored := decoded)
    return stored


def notes_of(instance: Instance) -> dict[str, Any]:
    if instance._notes is None:
        with _making_notes:
            if instance._notes is None:
                instance._notes = {}
    return instance._notes


def _set_class(instance: Instance, cls: Any) -> None:
    """Assign `__class__`. Values are stored by position, so the entities must be the same."""
    if not isinstance(cls, type) or getattr(cls, "_binding", None) is not instance._binding:
        message = (
            f"an instance of {instance._binding.name} cannot become a {getattr(cls, '__name__', cls)} by "
            "assigning __class__; call model.retype(instance, entity)"
        )
        raise TypeMismatchError(codes.INCOMPATIBLE_TYPES(message, instance=id_of(instance)))
    if instance._population is None:
        object.__setattr__(instance, "__class__", cls)
    else:
        instance._population.set_class(instance, cls)


def _expect_values(instance: Instance) -> None:
    if instance._stored is None and instance._population is None:
        message = f"this {type(instance).__name__} has no attributes yet; call super().__init__() first"
        raise UnknownAttributeError(codes.UNKNOWN_ATTRIBUTE(message))


def _expect_state(instance: Instance, name: str, value: object) -> None:
    """Check an assignment to a name that is no schema attribute. Only a user's class may have such names."""
    cls = type(instance)
    if name in _INTERNAL:
        if name != "_notes" or not isinstance(value, dict | None):
            message = f"{cls.__name__}.{name} holds the instance's data; choose another name"
            raise ReadOnlyError(codes.HIDDEN_NAME(message, instance=id_of(instance)))
    elif not cls._made_from:
        raise _unknown(instance, name, UnknownAttributeError)
    elif not is_declared(cls, name):
        unknown = _unknown(instance, name, UnknownAttributeError).diagnostic
        advice = f"To keep it in memory only, declare it in {cls._made_from[0].__name__}, as `{name}: ...`"
        message = f"{unknown.message.rstrip('?')}{'?' if unknown.message.endswith('?') else '.'} {advice}"
        if not takes_any_name(cls):
            raise UnknownAttributeError(replace(unknown, message=message))
        warn_of([codes.UNSAVED_STATE(f"no file will have this value: {message}", attribute=name)], "")


def _unknown(instance: Instance, name: object, error: type[UnknownAttributeError]) -> UnknownAttributeError:
    binding = instance._binding
    hint = binding.hint(str(name).rpartition(".")[2])
    if binding.unknown and not hint:
        hint = f"; the schema lacks {binding.unknown[0]}, whose values are in meta(x).values"
    message = f"{binding.name} has no attribute {name!r}{hint}"
    return error(codes.UNKNOWN_ATTRIBUTE(message, instance=id_of(instance), attribute=str(name)))
