"""`colours`: what each styled item colours, for which part and in which occurrences."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Unpack

from express_meta.answers.inquiry import Inquiry, fault, required
from express_meta.answers.results import Result, Results
from express_meta.binding.instance import Instance
from express_meta.binding.meta import meta
from express_meta.formats.read_options import ReadOptions
from express_meta.formats.sources import Source
from express_meta.step.opening import inquire
from express_meta.step.shapes import Shapes, is_usage, subject_of, usage_chain
from express_meta.step.styles import Paint, Rgba, paints
from express_meta.step.visibility import invisible_items
from express_meta.traversal.navigation import is_a, stored, targets
from express_meta.values import Aggregate, Reference, Unreadable

_LINK = "context_dependent_shape_representation"


@dataclass(frozen=True, eq=False)
class Colour(Result):
    """One colour of one item.

    Attributes:
        item: What is coloured: a solid, a shell, a face, an edge, a representation or a mapped item.
        rgba: Red, green, blue and opacity, from 0 to 1.
        kind: What of the item it colours: "surface", "back" (a surface's other side), "curve", "point",
            "fill", "text" or "symbol".
        name: The colour's name, which may be empty.
        definition: The product definition whose shape has the item, if any.
        usages: If it holds only for some occurrences, the usages that those have in their `usages`.
        overrides: The styled item that it takes precedence over, if any.
        overridden: Whether another colour replaces it for the same item in every occurrence.
        visible: False if the styled item or the item is hidden everywhere.
        instance: The styled item.
    """

    item: Any
    rgba: Rgba
    kind: str
    name: str
    definition: Any = field(repr=False)
    usages: tuple[Any, ...] = field(repr=False)
    overrides: Any = field(repr=False)
    overridden: bool
    visible: bool
    instance: Any = field(repr=False)


class Styling(NamedTuple):
    """One style assignment of one styled item."""

    instance: Instance
    item: Instance
    usages: tuple[Instance, ...]
    paints: tuple[Paint, ...]


def colours(source: Source, *, annotations: bool = False, **reading: Unpack[ReadOptions]) -> Results[Colour]:
    """The colours that a STEP file gives to parts, faces, edges and occurrences.

    Args:
        source: A model, or a file to read.
        annotations: Give the colours of annotations too.
        **reading: The options of `read`. `warn=False` also silences this reader's warning.

    Returns:
        The colours in file order, and `diagnostics`. A colour that no style uses is not among them.

    Raises:
        InvalidValueError: The schema is not one of STEP's.

    Example:
        >>> model = read("step/occ61_as1.stp")  # doctest: +SKIP
        >>> len({each.rgba.hex for each in step.colours(model)})  # doctest: +SKIP
        5
    """
    inquiry = inquire(source, reading)
    shapes, invisible = Shapes(inquiry), invisible_items(inquiry)
    found = list(stylings(inquiry, shapes, annotations=annotations))
    replaced = replaced_styles(found)
    return inquiry.results(
        Colour(
            item,
            paint.rgba,
            paint.kind,
            paint.name,
            shapes.definition_of(item),
            usages,
            next(iter(targets(styled, "over_ridden_style")), None),
            (styled, item, paint.kind) in replaced,
            styled not in invisible and item not in invisible,
            styled,
        )
        for styled, item, usages, painted in found
        for paint in painted
    )


def stylings(inquiry: Inquiry, shapes: Shapes, *, annotations: bool = False) -> Iterator[Styling]:
    known: dict[Instance, tuple[Paint, ...]] = {}
    # A styled item that is lost leaves no trace but in the list that names it.
    for listing in inquiry.all("mechanical_design_geometric_presentation_representation"):
        for each in inquiry.members(listing, "items"):
            if not is_a(each, "representation_item"):
                inquiry.report(listing, f"expected a styled item, found #{meta(each).id} {meta(each).name}")
    for styled in inquiry.all("styled_item"):
        if not annotations and _is_annotation(styled):
            continue
        with inquiry.reading(styled):
            item = required(styled, "item")
            in_context = is_a(styled, "context_dependent_over_riding_styled_item")
            contexts = inquiry.members(styled, "style_context") if in_context else []
            if in_context and not (contexts and len(contexts) == len(stored(styled, "style_context"))):
                raise fault(styled, "the occurrence that it colours is not known")
            for assignment in inquiry.members(styled, "styles"):
                by_context = is_a(assignment, "presentation_style_by_context")
                own = [required(assignment, "style_context")] if by_context else []
                usages = _usages(shapes, styled, [*contexts, *own])
                if assignment not in known:
                    known[assignment] = _paints_of(inquiry, styled, assignment)
                yield Styling(styled, item, usages, known[assignment])


def replaced_styles(found: list[Styling]) -> set[tuple[Instance, Instance, str]]:
    """The styled item, item and kind of each colour that another replaces in every occurrence."""
    return {
        (earlier, each.item, paint.kind)
        for each in found
        if not each.usages
        for earlier in targets(each.instance, "over_ridden_style")
        for paint in each.paints
    }


def _is_annotation(styled: Instance) -> bool:
    either = (styled, stored(styled, "item"))
    return any(is_a(each, "annotation_occurrence") or is_a(each, "draughting_callout") for each in either)


def _paints_of(inquiry: Inquiry, styled: Instance, assignment: Instance) -> tuple[Paint, ...]:
    found: list[Paint] = []
    styles = stored(assignment, "styles")
    if not isinstance(styles, Aggregate) or any(isinstance(each, Reference | Unreadable) for each in styles):
        inquiry.members(assignment, "styles")  # Only for its report: NULL_STYLE(.NULL.) is no fault.
    for style in targets(assignment, "styles"):
        with inquiry.reading(styled):
            found += paints(inquiry, style)
    return tuple(dict.fromkeys(found))


def _usages(shapes: Shapes, styled: Instance, contexts: list[Instance]) -> tuple[Instance, ...]:
    """The usages and mapped items that the contexts of a style name."""
    found: list[Instance] = []
    for context in contexts:
        if is_usage(context):
            found += usage_chain(context)
        elif is_a(context, "mapped_item"):
            found.append(context)
        elif is_a(context, "representation"):
            subjects = shapes.subjects.get(context, ())
            found += [usage for each in subjects if is_usage(each) for usage in usage_chain(each)]
        else:
            links = [
                each for each in (context, *shapes.inquiry.model.referrers(context)) if is_a(each, _LINK)
            ]
            found += [
                usage
                for each in links[:1]
                for usage in subject_of(stored(each, "represented_product_relation"))[1]
            ]
    if not found and not all(each in shapes.owners for each in contexts):
        named = ", ".join(f"#{meta(each).id}" for each in contexts)
        raise fault(
            styled, f"its style holds only in {named}, which is neither an occurrence nor a part's shape"
        )
    return tuple(dict.fromkeys(found))
