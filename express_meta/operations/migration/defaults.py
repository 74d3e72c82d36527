"""Makes values for the mandatory attributes that the source leaves without one."""

from typing import Any

from express_meta.binding.instance import Instance
from express_meta.binding.records import parameters_of
from express_meta.diagnostics import ExpressError
from express_meta.dictionary import (
    AggregateType,
    Attribute,
    DataType,
    Entity,
    EnumerationType,
    NamedType,
    SelectType,
    SimpleType,
)
from express_meta.dictionary.counterparts import choices_of, counterpart
from express_meta.operations.migration.converting import Converter, MisfitError
from express_meta.operations.migration.parameters import is_unique, size_limits
from express_meta.traversal.migration.instances import MigratingInstance, Workspace, key_of
from express_meta.values import UNKNOWN, Binary, EnumerationItem, TypedParameter

_NEUTRAL_ITEMS = ("NOTDEFINED", "NOT_DEFINED", "UNDEFINED", "UNSPECIFIED", "UNKNOWN", "NONE", "OTHER")
_NEUTRAL_VALUES = {"INTEGER": 0, "REAL": 0.0, "NUMBER": 0.0, "BOOLEAN": False, "LOGICAL": UNKNOWN}


class NeutralValues:
    """Values that say as little as their types allow."""

    def __init__(self, workspace: Workspace, converter: Converter) -> None:
        self._workspace, self._converter = workspace, converter
        self.placeholders: set[MigratingInstance] = set()

    def near(self, misfit: Any, type: DataType, essential: bool, index: int = 0) -> Any:
        """As `of`, but with what can be kept of a value that does not fit."""
        fundamental, bare = type.fundamental, misfit.value if isinstance(misfit, TypedParameter) else misfit
        if isinstance(fundamental, AggregateType) and bare is not None:
            return self._filled(bare if isinstance(bare, list) else [bare], fundamental)
        if isinstance(fundamental, SelectType) and bare is not None:
            for each in fundamental.choices:
                if isinstance(each, NamedType) and self._converter.fits(bare, each):
                    return TypedParameter(each.name.upper(), bare)
        return self.of(type, essential, index)

    def _filled(self, values: list[Any], aggregate: AggregateType) -> list[Any]:
        """The values that fit, and neutral ones up to the least size. Those of an array keep their places."""
        element, (least, most) = aggregate.element, size_limits(aggregate)
        kept: list[Any] = []
        for at, value in enumerate(values):
            try:
                value = self._converter.convert(value, element, None)
            except MisfitError:
                if aggregate.kind != "ARRAY" and not isinstance(value, list):
                    continue
                value = self.near(value, element, True, at)
            if not (is_unique(aggregate) and value in kept):
                kept.append(value)
        if not is_unique(aggregate):
            kept += [self.of(element, True, at) for at in range(len(kept), least)]
        for at in range(least):
            if len(kept) < least and (value := self._numbered(element, at)) not in kept:
                kept.append(value)
        return kept[:most]

    def _numbered(self, type: DataType, index: int) -> Any:
        """A value that differs for each `index`, where the type has enough."""
        first = self.of(type, True, index)
        match fundamental := type.fundamental:
            case SimpleType(kind="INTEGER" | "REAL" | "NUMBER"):
                return first + index
            case SimpleType(kind="STRING") if index:
                return str(index).ljust(len(first))
            case EnumerationType():
                items = list(dict.fromkeys([first, *map(str.upper, fundamental.items)]))
                return EnumerationItem(items[index % len(items)])
        return first

    def of(self, type: DataType, essential: bool, index: int = 0) -> Any:
        """Only an `essential` instance gets placeholders and made-up elements. `index` tells those apart."""
        match fundamental := type.fundamental:
            case SimpleType(kind="STRING" | "BINARY"):
                width = fundamental.width if fundamental.fixed and isinstance(fundamental.width, int) else 0
                return " " * width if fundamental.kind == "STRING" else Binary("0" * width)
            case SimpleType():
                return _NEUTRAL_VALUES[fundamental.kind]
            case EnumerationType() if fundamental.items:
                items = [each.upper() for each in fundamental.items]
                return EnumerationItem(next((each for each in _NEUTRAL_ITEMS if each in items), items[0]))
            case AggregateType():
                least = size_limits(fundamental)[0]
                if fundamental.optional or not least:
                    return [None] * least
                if essential:
                    return self._filled([], fundamental)
            case Entity() | SelectType() if essential:
                choices = choices_of(type)
                for each in choices:
                    if isinstance(each, NamedType) and not isinstance(each.fundamental, AggregateType):
                        return TypedParameter(each.name.upper(), self.of(each, True))
                return self._workspace.shared((type, index), lambda: self._placeholder(choices))
        raise MisfitError

    def _placeholder(self, choices: tuple[DataType, ...]) -> MigratingInstance:
        target = self._workspace.target
        entities = [each for one in choices if isinstance(one, Entity) for each in (one, *one.descendants)]
        layouts = [target.layout([each]) for each in entities if not target.illegality([each])]
        if not layouts:
            raise MisfitError
        made = self._workspace.add(min(layouts, key=lambda each: sum(not s.optional for s in each.slots)))
        self.placeholders.add(made)
        return made


def derived_value(instance: MigratingInstance, attribute: Attribute) -> Any:
    """The value of a derived or inverse attribute that the target stores. None if computing it fails."""
    try:
        return _stored(getattr(instance.source, attribute.name), instance.workspace)
    except (ExpressError, MisfitError):
        return None


def _stored(value: Any, workspace: Workspace) -> Any:
    """An instance that an expression built becomes one of the new model."""
    if isinstance(value, list | tuple):
        return [_stored(each, workspace) for each in value]
    if not isinstance(value, Instance) or value._population is not None:
        return value
    layout = value._layout
    entities = [found for each in layout.leaves if (found := counterpart(each, workspace.target))]
    if len(entities) < len(layout.leaves):
        raise MisfitError
    parameters = parameters_of(value)
    made = workspace.add(workspace.target.layout(entities))
    for slot, parameter in zip(layout.slots, parameters, strict=False):
        if not slot.derived:
            made.store(key_of(layout, slot), parameter)
    return made
