"""Makes one class for each entity, and for each combination of entities, from partial-entity mixins.

Bases in declared order do not always linearize. So every MRO follows one rank, deepest entity first, and a
class with several supertypes lists all its ancestors in that order, which leaves C3 nothing to decide.
"""

from __future__ import annotations

import copyreg
from typing import TYPE_CHECKING, Any

from express_meta.binding.entity_binding import Binding
from express_meta.binding.handles import Handle, reduce_class
from express_meta.binding.instance import Instance, assign, position_of, value_of
from express_meta.binding.names import class_name, python_name
from express_meta.binding.protocols import RegistryParts
from express_meta.binding.pydantic_hooks import FieldType
from express_meta.binding.storage import Accessor
from express_meta.diagnostics import TypeMismatchError
from express_meta.diagnostics import value_codes as codes
from express_meta.dictionary import Attribute, Entity, Layout

if TYPE_CHECKING:
    from inspect import Signature


class Computed(property):
    """Early access to a derived or inverse attribute."""

    def __init__(self, original: Attribute, doc: str) -> None:
        def refuse(instance: Instance, value: object = None) -> None:
            position_of(instance, original)

        super().__init__(lambda instance: value_of(instance, original), refuse, refuse)
        self.original = original
        self.__doc__ = doc


class EntityMeta(FieldType):
    """The metaclass of entity classes."""

    _binding: Binding

    def __init__(cls, name: str, bases: tuple[type, ...], namespace: dict[str, Any], **keywords: Any) -> None:
        super().__init__(name, bases, namespace, **keywords)
        if "_binding" not in namespace:
            _expect_one_entity_class(cls)

    @property
    def _handle(cls) -> Handle | None:
        """None for a user's subclass, which is pickled by name like any class."""
        return cls._binding.handle if "_binding" in vars(cls) else None

    @property
    def _unknown(cls) -> tuple[str, ...]:
        return cls._binding.unknown

    @property
    def __signature__(cls) -> Signature:
        from inspect import Parameter, Signature

        binding, parameters = cls._binding, []
        for name, position in binding.parameters.items():
            slot = binding.layout.slots[position]
            kind = "OPTIONAL " * slot.optional + slot.attribute.type.description
            parameters.append(Parameter(name, Parameter.POSITIONAL_OR_KEYWORD, default=None, annotation=kind))
        return Signature(parameters)


def _expect_one_entity_class(cls: type) -> None:
    """Each entity class has its own positions for values, so a user's class can extend only one."""
    extended = next((each for each in cls.__mro__ if "_binding" in vars(each)), object)
    for base in cls.__mro__[1:]:
        if base not in extended.__mro__ and ("_binding" in vars(base) or "_partial_entity" in vars(base)):
            message = (
                f"{cls.__name__} cannot extend both {extended.__name__} and {base.__name__}; for a complex "
                "entity, extend the one class that registry.complex(...) gives"
            )
            raise TypeMismatchError(codes.ILLEGAL_COMBINATION(message))


copyreg.pickle(EntityMeta, reduce_class)


class EntityClasses:
    """The entity classes of one registry, each built when it is first asked for."""

    def __init__(self, registry: RegistryParts) -> None:
        self._registry = registry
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

    def rebind(self) -> None:
        """Point the classes at the registry's new dictionary. Those of dropped entities are let go."""
        old, self._classes, self._bindings, self._simple = self._classes, {}, {}, {}
        self._mixins = {key: mixin for key, mixin in self._mixins.items() if key in self._registry.entities}
        for (earlier, unknown), cls in old.items():
            if (layout := self._now(earlier)) is not None:
                self._bind(cls, layout, unknown)
                if not layout.external and not unknown:
                    self._simple[layout.leaves[0]] = cls

    def _now(self, earlier: Layout) -> Layout | None:
        """The same layout in today's dictionary, if its entities are there and hold the same attributes."""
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
        bases: list[type] = [self._mixin(entity, layout)] if entity else []
        if entity and len(entity.supertypes) == 1:
            bases.append(self._simple[entity.supertypes[0]])
        else:
            for above in sorted(layout.members - {entity}, key=lambda each: (-each.depth, each.key)):
                bases += self.of_entity(above), self._mixins[above.key]
            bases.append(Instance)
        names = [*(leaf.name for leaf in layout.leaves), *unknown]
        namespace = {
            "__slots__": (),
            "__module__": layout.leaves[0].schema.key if layout.leaves else "unknown",
            "__doc__": _documentation(layout, entity, unknown),
            "_binding": self.binding(layout, unknown),
        }
        cls: Any = EntityMeta("_".join(map(class_name, names)), tuple(bases), namespace)
        self._bind(cls, layout, unknown)
        return cls  # type: ignore[no-any-return]

    def _mixin(self, entity: Entity, layout: Layout) -> type:
        """The partial entity: the attributes that `entity` itself declares, and nothing else."""
        own = (*entity.explicit, *entity.derived, *entity.inverse)
        namespace: dict[str, Any] = {
            python_name(each.name): _descriptor(layout, each.original) for each in own
        }
        namespace.update(
            __slots__=(),
            __module__=entity.schema.key,
            __doc__=f"The attributes that {entity.name} declares.",
            _partial_entity=entity.key,
        )
        self._mixins[entity.key] = type(f"{class_name(entity.name)}Part", (), namespace)
        return self._mixins[entity.key]

    def _bind(self, cls: type[Instance], layout: Layout, unknown: tuple[str, ...]) -> None:
        """Override a mixin's descriptor where this class stores the attribute elsewhere, or derives it."""
        cls._binding, cls._layout = self.binding(layout, unknown), layout
        for name, original in layout.spellings.items():
            inherited = getattr(cls, python_name(name), None)
            if layout.narrowest[original].kind == "explicit":
                serves = isinstance(inherited, Accessor) and inherited.position == layout.positions[original]
            else:
                serves = isinstance(inherited, Computed) and inherited.original is original
            if not serves:
                setattr(cls, python_name(name), _descriptor(layout, original))
        self._classes[layout, unknown] = cls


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
