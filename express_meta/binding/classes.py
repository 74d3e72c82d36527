"""Makes one class for each entity, and for each combination of entities, from partial-entity mixins.

Bases in declared order do not always linearize. So every MRO follows one rank, deepest entity first, and a
class with several supertypes lists all its ancestors in that order, which leaves C3 nothing to decide.
"""

from __future__ import annotations

import copyreg
import sys
import weakref
from collections.abc import Sequence
from dataclasses import replace
from types import MethodType
from typing import TYPE_CHECKING, Any, NoReturn

from express_meta.accelerator import COMPILED
from express_meta.binding.entity_binding import Binding
from express_meta.binding.handles import Handle, reduce_class, restore_combination
from express_meta.binding.instance import Instance, assign, position_of, value_of
from express_meta.binding.names import by_python_name, class_name
from express_meta.binding.protocols import RegistryParts
from express_meta.binding.pydantic_hooks import FieldType
from express_meta.binding.storage import Accessor
from express_meta.binding.subclassing.bases import entity_bases
from express_meta.binding.subclassing.extensions import Extensions, boundary, rank_of
from express_meta.binding.subclassing.kinds import is_generated, is_users
from express_meta.binding.subclassing.names import clashes, hidden_attributes
from express_meta.diagnostics import Diagnostic, TypeMismatchError
from express_meta.diagnostics import value_codes as codes
from express_meta.diagnostics.warning import warn_of
from express_meta.dictionary import Attribute, Entity, Layout

if TYPE_CHECKING:
    from inspect import Signature


class Computed(property):
    """The descriptor through which `instance.name` reads a derived or inverse attribute."""

    def __init__(self, original: Attribute, doc: str) -> None:
        def refuse(instance: Instance, value: object = None) -> None:
            position_of(instance, original)

        if COMPILED and original.kind == "inverse":
            from express_meta.accelerator.editing import InverseReader

            super().__init__(InverseReader(original, value_of).read, refuse, refuse)
        else:
            super().__init__(lambda instance: value_of(instance, original), refuse, refuse)
        self.original = original
        self.__doc__ = doc


class EntityMeta(FieldType):
    """The metaclass of entity classes."""

    _binding: Binding
    _layout: Layout
    _made_from: tuple[type, ...]

    def __new__(mcs, name: str, bases: tuple[type, ...], namespace: dict[str, Any], **keywords: Any) -> Any:
        if "_binding" in namespace:
            return super().__new__(mcs, name, bases, namespace, **keywords)
        if "__module__" not in namespace:  # Otherwise `type(...)` would record this module's name.
            namespace = namespace | {"__module__": sys._getframe(1).f_globals.get("__name__", "unknown")}
        if slots := namespace.get("__slots__"):  # Every instance has a `__dict__` already.
            slots = [slots] if isinstance(slots, str) else slots
            namespace = namespace | {"__slots__": tuple(each for each in slots if each != "__dict__")}
        cls = super().__new__(mcs, name, entity_bases(name, bases), namespace, **keywords)
        if hasattr(cls, "_binding"):
            cls._made_from = (cls,)
            # A name that a base defines was reported with that base.
            inherited = [each for base in cls.__bases__ for each in _clashes(base)]
            for clash in _clashes(cls):
                if clash not in inherited:
                    warn_of([replace(clash, severity="warning")], "")
            cls._binding.registry._classes.correct_accessors(cls)
        return cls

    @property
    def _handle(cls) -> Handle | None:
        """What pickles store in place of this class. None for a user's subclass, which is pickled by name."""
        return vars(cls).get("_own_handle") or (cls._binding.handle if is_generated(cls) else None)

    @property
    def _unknown(cls) -> tuple[str, ...]:
        return cls._binding.unknown

    @property
    def __signature__(cls) -> Signature:
        from inspect import Parameter, Signature, signature

        own = next(each for each in cls.__mro__ if "__init__" in vars(each))
        if is_users(own):
            return signature(MethodType(vars(own)["__init__"], cls))
        binding, parameters = cls._binding, []
        for name, position in binding.parameters.items():
            slot = binding.layout.slots[position]
            kind = "OPTIONAL " * slot.optional + slot.attribute.type.description
            parameters.append(Parameter(name, Parameter.POSITIONAL_OR_KEYWORD, default=None, annotation=kind))
        return Signature(parameters)


def _clashes(cls: Any) -> list[Diagnostic]:
    return list(clashes(cls, cls._layout.entities)) if getattr(cls, "_made_from", ()) else []


def _refuse_by_value(descriptor: object) -> NoReturn:
    """Refuse to pickle a descriptor. Only a pickler that copies a whole class, such as cloudpickle, tries."""
    message = (
        "an entity class cannot be pickled by value; if it is your subclass, move it from `__main__`, a "
        "notebook or a function to the top level of a module that the other process can import"
    )
    raise TypeMismatchError(codes.CLASS_NOT_USED(message))


copyreg.pickle(EntityMeta, reduce_class)
copyreg.pickle(Accessor, _refuse_by_value)
copyreg.pickle(Computed, _refuse_by_value)


class EntityClasses:
    """The entity classes of one registry, each built when it is first asked for.

    Those of an extended registry are subclasses of the classes of `plain`, and of the user's in `extensions`.
    """

    def __init__(self, registry: RegistryParts, extensions: Extensions, plain: EntityClasses | None) -> None:
        self._registry, self._extensions, self._plain = registry, extensions, plain
        self._combinations: dict[tuple[type[Instance], tuple[type, ...]], type[Instance]] = {}
        self._corrected: weakref.WeakSet[type[Instance]] = weakref.WeakSet()
        self._classes: dict[tuple[Layout, tuple[str, ...]], type[Instance]] = {}
        self._bindings: dict[tuple[Layout, tuple[str, ...]], Binding] = {}
        self._simple: dict[Entity, type[Instance]] = {}
        self._mixins: dict[str, type] = {}

    def binding(self, layout: Layout, unknown: tuple[str, ...] = ()) -> Binding:
        key = layout, unknown
        return self._bindings.get(key) or self._bindings.setdefault(key, Binding(self._registry, *key))

    def of_entity(self, entity: Entity) -> type[Instance]:
        if entity not in self._simple:
            with self._registry._lock:
                for each in entity.lineage:
                    if each not in self._simple:
                        self._simple[each] = self._build(self._registry.dictionary.layout([each]), ())
        return self._simple[entity]

    def of_layout(self, layout: Layout, unknown: tuple[str, ...] = ()) -> type[Instance]:
        if found := self._classes.get((layout, unknown)):
            return found
        if layout.members and layout.leaves[0] is not self._registry.entities.get(layout.leaves[0].key):
            return self._of_earlier(layout, unknown)
        if not layout.external and not unknown:
            return self.of_entity(layout.leaves[0])
        with self._registry._lock:
            return self._classes.get((layout, unknown)) or self._build(layout, unknown)

    def including(self, own: Sequence[Any], layout: Layout, unknown: tuple[str, ...] = ()) -> type[Instance]:
        """This registry's class for `layout`, or a subclass of it that has the user's classes `own` too."""
        base = self.of_layout(layout, unknown)
        lacking = [cls for cls in dict.fromkeys(own) if not issubclass(base, cls)]
        added = tuple(a for a in lacking if not any(b is not a and issubclass(b, a) for b in lacking))
        if len(added) == 1 and added[0]._binding is base._binding:
            return added[0]  # type: ignore[no-any-return]
        if not added:
            return base
        with self._registry._lock:
            if (base, added) not in self._combinations:
                self._combinations[base, added] = self._combine(base, added)
        return self._combinations[base, added]

    def counterpart(self, cls: type[Instance]) -> type[Instance]:
        """The class that an instance of `cls` gets in this registry's models, with its user classes kept."""
        if cls._binding.registry is self._registry:
            return cls
        return self.including(cls._made_from, cls._layout, cls._binding.unknown)

    def correct_accessors(self, cls: type[Instance]) -> None:
        """Override each descriptor that a user's class inherits which would read the wrong position."""
        layout = cls._layout
        for name, original in by_python_name(layout.spellings.items()).items():
            found = getattr(cls, name, None)
            if isinstance(found, Accessor | Computed) and not _serves(found, layout, original):
                setattr(cls, name, _descriptor(layout, original))
                cls._placed = (*vars(cls).get("_placed", ()), name)  # type: ignore[attr-defined]
                self._corrected.add(cls)

    def rebind(self) -> None:
        """Point the classes at the registry's new dictionary. Those of dropped entities are let go."""
        old, self._classes, self._bindings, self._simple = self._classes, {}, {}, {}
        self._mixins = {key: mixin for key, mixin in self._mixins.items() if key in self._registry.entities}
        for (earlier, unknown), cls in old.items():
            if (layout := self._now(earlier)) is not None:
                self._bind(cls, layout, unknown)
                if not layout.external and not unknown:
                    self._simple[layout.leaves[0]] = cls
        for (base, _), cls in self._combinations.items():
            _give_layout(cls, base._binding)
        for cls in list(self._corrected):
            self.correct_accessors(cls)

    def _now(self, earlier: Layout) -> Layout | None:
        """The same layout in the current dictionary, or None if its entities are gone or have changed."""
        entities = [self._registry.entities.get(entity.key) for entity in earlier.leaves]
        layout = self._registry.dictionary.layout(filter(None, entities))
        keys = [[entity.key for entity in each.entities] for each in (earlier, layout)]
        return layout if keys[0] == keys[1] else None

    def _of_earlier(self, earlier: Layout, unknown: tuple[str, ...]) -> type[Instance]:
        if (layout := self._now(earlier)) is None:
            raise TypeMismatchError(codes.UNKNOWN_ENTITY(f"the schema of {earlier.name} was dropped"))
        return self.of_layout(layout, unknown)

    def _build(self, layout: Layout, unknown: tuple[str, ...]) -> type[Instance]:
        entity = None if layout.external or unknown else layout.leaves[0]
        if self._plain is None:
            bases = self._plain_bases(layout, entity)
        else:
            above = [self.of_entity(each) for each in sorted(layout.members - {entity}, key=rank_of)]
            bases = self._extensions.bases(layout, self._plain.of_layout(layout, unknown), above)
        names = [*(leaf.name for leaf in layout.leaves), *unknown]
        namespace = {
            "__slots__": (),
            "__module__": layout.leaves[0].schema.key if layout.leaves else "unknown",
            "__doc__": _documentation(layout, entity, unknown),
            "_binding": self.binding(layout, unknown),
            "_made_from": self._extensions.of(layout),
        }
        cls = _new_class("_".join(map(class_name, names)), bases, namespace)
        self._bind(cls, layout, unknown)
        return cls

    def _plain_bases(self, layout: Layout, entity: Entity | None) -> tuple[type, ...]:
        bases: list[type] = [self._mixin(entity, layout)] if entity else []
        if entity and len(entity.supertypes) == 1:
            return *bases, self._simple[entity.supertypes[0]]
        for above in sorted(layout.members - {entity}, key=rank_of):
            bases += self.of_entity(above), self._mixins[above.key]
        return *bases, Instance

    def _combine(self, base: type[Instance], added: tuple[type, ...]) -> type[Instance]:
        handle = Handle(restore_combination, base._binding.handle, added)
        namespace = {name: vars(base)[name] for name in ("__slots__", "__module__", "__doc__", "_binding")}
        namespace.update(_made_from=(*added, *base._made_from), _own_handle=handle)
        try:
            cls = _new_class(base.__name__, (boundary(), *added, base), namespace)
        except TypeError as error:
            names = " and ".join(each.__name__ for each in namespace["_made_from"])
            reason = " ".join(str(error).split())
            message = f"no class of {base._binding.name} can be made with {names}: {reason}"
            raise TypeMismatchError(codes.CLASS_NOT_USED(message)) from None
        _give_layout(cls, base._binding)
        return cls

    def _mixin(self, entity: Entity, layout: Layout) -> type:
        """The partial entity: the attributes that `entity` itself declares, and nothing else."""
        own = (*entity.explicit, *entity.derived, *entity.inverse)
        namespace: dict[str, Any] = by_python_name(
            (each.name, _descriptor(layout, each.original)) for each in own
        )
        namespace.update(
            __slots__=(),
            __module__=entity.schema.key,
            __doc__=f"The attributes that {entity.name} declares.",
            _partial_entity=entity.key,
        )
        self._mixins[entity.key] = type(f"{class_name(entity.name)}Part", (), namespace)
        return self._mixins[entity.key]

    def _bind(self, cls: type[Instance], layout: Layout, unknown: tuple[str, ...]) -> None:
        _give_layout(cls, self.binding(layout, unknown))
        self._classes[layout, unknown] = cls


def _new_class(name: str, bases: tuple[type, ...], namespace: dict[str, Any]) -> type[Instance]:
    cls: Any = EntityMeta(name, bases, namespace)
    # Warn if a user's class defines a name that another entity here has as an attribute, which wins.
    for clash in dict.fromkeys(each for own in cls._made_from for each in _met(own, cls)):
        warn_of([replace(clash, severity="warning")], "")
    return cls  # type: ignore[no-any-return]


def _met(own: Any, cls: Any) -> list[Diagnostic]:
    strangers = cls._binding.layout.members - own._layout.members
    return list(hidden_attributes(own, sorted(strangers, key=rank_of)))


def _give_layout(cls: type[Instance], binding: Binding) -> None:
    """Override a mixin's descriptor where this class stores the attribute elsewhere, or derives it."""
    cls._binding, cls._layout = binding, binding.layout
    for name, original in by_python_name(binding.layout.spellings.items()).items():
        if not _serves(getattr(cls, name, None), binding.layout, original):
            setattr(cls, name, _descriptor(binding.layout, original))


def _serves(descriptor: object, layout: Layout, original: Attribute) -> bool:
    if layout.narrowest[original].kind == "explicit":
        return isinstance(descriptor, Accessor) and descriptor.position == layout.positions[original]
    return isinstance(descriptor, Computed) and descriptor.original is original


def _descriptor(layout: Layout, original: Attribute) -> Accessor | Computed:
    attribute = layout.narrowest[original]
    doc = "OPTIONAL " * attribute.optional + attribute.type.description
    if attribute.kind == "explicit":
        return Accessor(layout.positions[original], assign, doc)
    return Computed(original, f"{doc} ({attribute.kind}, read-only)")


def _documentation(layout: Layout, entity: Entity | None, unknown: tuple[str, ...]) -> str:
    if entity:
        return f"The entity {entity.name} of the schema {entity.schema.name}.\n\n{entity.express}"
    if unknown:
        return (
            f"An instance with {', '.join(unknown)}, which the schema lacks. meta(x).values has its values."
        )
    return f"A complex entity: {', '.join(each.name for each in layout.entities)}."
