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
from express_meta.operations.migration.converting import MisfitError
from express_meta.operations.migration.parameters import size_limits
from express_meta.traversal.migration.instances import MigratingInstance, Workspace, key_of
from express_meta.values import UNKNOWN, Binary, EnumerationItem, TypedParameter

_NEUTRAL_ITEMS = ("NOTDEFINED", "NOT_DEFINED", "UNDEFINED", "UNSPECIFIED", "UNKNOWN", "NONE", "OTHER")
_NEUTRAL_VALUES = {"INTEGER": 0, "REAL": 0.0, "NUMBER": 0.0, "BOOLEAN": False, "LOGICAL": UNKNOWN}


class NeutralValues:
    """Values that say as little as their types allow."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self.placeholders: set[MigratingInstance] = set()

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
                    return [self.of(fundamental.element, True, at) for at in range(least)]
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
    """What the source computes for an attribute that the target stores. None if that fails."""
    try:
        return _stored(getattr(instance.source, attribute.name), instance.workspace)
    except (ExpressError, MisfitError):
        return None


def _stored(value: Any, workspace: Workspace) -> Any:
    """An instance that an expression built becomes one of the new model."""
    if isinstance(value, list):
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
