"""`units`: the units of a file's geometry, and of each of its representation contexts."""

from dataclasses import dataclass, field
from typing import Any, Unpack

from express_meta.answers.inquiry import Inquiry
from express_meta.answers.results import Result
from express_meta.answers.units import Measure, Unit
from express_meta.binding.instance import Instance
from express_meta.binding.meta import meta
from express_meta.diagnostics import Diagnostic
from express_meta.formats.read_options import ReadOptions
from express_meta.formats.sources import Source
from express_meta.step.measures import UNIT_ENTITIES, context_unit, measure, unit
from express_meta.step.opening import inquire
from express_meta.step.shapes import Shapes
from express_meta.traversal.navigation import is_a, targets


@dataclass(frozen=True, eq=False)
class ContextUnits(Result):
    """The units of one representation context. Each is None where the context assigns none.

    Attributes:
        length: The unit of coordinates.
        angle: The unit of plane angles.
        solid_angle: The unit of solid angles.
        mass: The unit of mass.
        uncertainty: The distance within which two points count as one.
        assigned: Every unit that the context assigns, of these kinds and others.
        instance: The context.
    """

    length: Unit | None = None
    angle: Unit | None = None
    solid_angle: Unit | None = None
    mass: Unit | None = None
    uncertainty: Measure | None = None
    assigned: tuple[Unit, ...] = field(default=(), repr=False)
    instance: Any = field(default=None, repr=False)


@dataclass(frozen=True, eq=False)
class Units(ContextUnits):
    """The units of the top product's shape, with those of every context.

    Attributes:
        contexts: Each context that assigns units, in file order.
        diagnostics: What could not be interpreted.
    """

    contexts: tuple[ContextUnits, ...] = field(default=(), repr=False)
    diagnostics: tuple[Diagnostic, ...] = ()

    @property
    def mixed(self) -> bool:
        """Whether the contexts have more than one unit of length between them."""
        return len({each.length.scale for each in self.contexts if each.length}) > 1


def units(source: Source, **reading: Unpack[ReadOptions]) -> Units:
    """The units of a STEP file.

    Args:
        source: A model, or a file to read.
        **reading: The options of `read`. `warn=False` also silences this reader's warning.

    Returns:
        The units of the top product's shape, or else of the first context that has a length. A tolerance or
        a property has a unit of its own, which may differ.

    Raises:
        InvalidValueError: The schema is not one of STEP's.

    Example:
        >>> units = step.units("step/proe_ap203e2_as1.stp")  # doctest: +SKIP
        >>> units.length.name, units.length.scale  # doctest: +SKIP
        ('inch', 0.0254)
    """
    inquiry = inquire(source, reading)
    contexts = {each: _context(inquiry, each) for each in inquiry.all("global_unit_assigned_context")}
    shapes = Shapes(
        Inquiry(inquiry.model)
    )  # Faults of the product structure are for `occurrences` to report.
    tops = (shape for definition in shapes.roots() for shape in shapes.of(definition))
    preferred = [
        contexts[each] for top in tops for each in targets(top, "context_of_items") if each in contexts
    ]
    candidates = [*preferred, *contexts.values()]
    # Another context stands in for one that assigns no length, but not for one whose length is damaged.
    damaged = {each.instance for each in inquiry.diagnostics}
    usable = [each for each in candidates if each.length or meta(each.instance).id in damaged]
    main = next(iter(usable or candidates), ContextUnits())
    return Units(**vars(main), contexts=tuple(contexts.values()), diagnostics=tuple(inquiry.finish()))


def _context(inquiry: Inquiry, context: Instance) -> ContextUnits:
    found: dict[str, Any] = {}
    assigned = []
    for each in inquiry.members(context, "units"):
        with inquiry.reading(context):
            assigned.append(unit(each))
    for kind in UNIT_ENTITIES:
        with inquiry.reading(context):
            found[kind.replace(" ", "_")] = context_unit(context, kind)
    if is_a(context, "global_uncertainty_assigned_context"):
        for each in inquiry.members(context, "uncertainty"):
            with inquiry.reading(each):
                if (stated := measure(each)).unit.kind == "length":
                    found.setdefault("uncertainty", stated)
    return ContextUnits(**found, assigned=tuple(assigned), instance=context)
