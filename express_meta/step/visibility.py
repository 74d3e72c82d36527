"""`layers` and `hidden`: how a file groups its items, and which of them it does not show."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, Unpack

from express_meta.answers.inquiry import Inquiry, required, text
from express_meta.answers.results import Result, Results
from express_meta.binding.instance import Instance
from express_meta.formats.read_options import ReadOptions
from express_meta.formats.sources import Source
from express_meta.step.opening import inquire
from express_meta.traversal.navigation import is_a, stored

_LAYER = "presentation_layer_assignment"


@dataclass(frozen=True, eq=False)
class Layer(Result):
    """All the assignments of one name: some exporters write one for each item.

    Attributes:
        name: Its name, which may be empty.
        description: The first description that an assignment has.
        visible: False if every one of its assignments is hidden everywhere.
        items: What is on it, once each.
        instances: Its `presentation_layer_assignment`s.
    """

    name: str
    description: str
    visible: bool
    items: tuple[Any, ...] = field(repr=False)
    instances: tuple[Any, ...] = field(repr=False)


@dataclass(frozen=True, eq=False)
class Hidden(Result):
    """Something that is not shown.

    Attributes:
        item: A styled item, an annotation, a representation, or an item on a hidden layer.
        layer: The name of the layer that hides it, if one does.
        context: The view or drawing in which it is hidden, or None if it is hidden everywhere.
        instance: The `invisibility`.
    """

    item: Any
    layer: str | None
    context: Any
    instance: Any = field(repr=False)


def layers(source: Source, **reading: Unpack[ReadOptions]) -> Results[Layer]:
    """The layers of a STEP file.

    Args:
        source: A model, or a file to read.
        **reading: The options of `read`. `warn=False` also silences this reader's warning.

    Returns:
        One layer for each name, in file order, and `diagnostics`.

    Raises:
        InvalidValueError: The schema is not one of STEP's.
    """
    inquiry = inquire(source, reading)
    invisible = invisible_items(inquiry)
    named: dict[str, list[Instance]] = defaultdict(list)
    for assignment in inquiry.all(_LAYER):
        named[text(assignment, "name")].append(assignment)
    return inquiry.results(
        Layer(
            name,
            next(filter(None, (text(each, "description") for each in assignments)), ""),
            not invisible.issuperset(assignments),
            tuple(
                dict.fromkeys(
                    item for each in assignments for item in inquiry.members(each, "assigned_items")
                )
            ),
            tuple(assignments),
        )
        for name, assignments in named.items()
    )


def hidden(source: Source, **reading: Unpack[ReadOptions]) -> Results[Hidden]:
    """What a STEP file hides, directly or through a layer.

    Args:
        source: A model, or a file to read.
        **reading: The options of `read`. `warn=False` also silences this reader's warning.

    Returns:
        One result for each item of each `invisibility`, and `diagnostics`.

    Raises:
        InvalidValueError: The schema is not one of STEP's.
    """
    inquiry = inquire(source, reading)
    found = []
    for invisibility in inquiry.all("invisibility"):
        with inquiry.reading(invisibility):
            in_context = is_a(invisibility, "context_dependent_invisibility")
            context = required(invisibility, "presentation_context") if in_context else None
            for each in inquiry.members(invisibility, "invisible_items"):
                layer = text(each, "name") if is_a(each, _LAYER) else None
                items = [each] if layer is None else inquiry.members(each, "assigned_items")
                found += [Hidden(item, layer, context, invisibility) for item in items]
    return inquiry.results(found)


def invisible_items(inquiry: Inquiry) -> set[Instance]:
    """All that is hidden everywhere: what an `invisibility` names, and what is on the layers among that."""
    found = {
        item
        for each in inquiry.all("invisibility")
        if stored(each, "presentation_context") is None
        for item in inquiry.members(each, "invisible_items")
    }
    layers = [each for each in inquiry.all(_LAYER) if each in found]
    return found.union(*(inquiry.members(each, "assigned_items") for each in layers))
