"""`properties`: users' attributes, and the volumes, areas and centroids that a file states."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Unpack

from express_meta.answers.inquiry import Inquiry, fault, numbers, required, text, untyped
from express_meta.answers.results import Result, Results
from express_meta.answers.units import Unit
from express_meta.binding.instance import Instance
from express_meta.formats.read_options import ReadOptions
from express_meta.formats.sources import Source
from express_meta.step.measures import length_unit, unit
from express_meta.step.opening import inquire
from express_meta.step.shapes import subject_of
from express_meta.traversal.navigation import is_a, stored, targets
from express_meta.values import UNKNOWN

_VALUE_ATTRIBUTES = (
    ("descriptive_representation_item", "description"),
    ("value_representation_item", "value_component"),
    ("measure_with_unit", "value_component"),
    ("literal_number", "the_value"),
    ("boolean_literal", "the_value"),
    ("string_literal", "the_value"),
    ("logical_literal", "lit_value"),
)
# The names that exporters give to the items, or else the representations, of geometric validation properties.
_ROLES = {
    "volume measure": "volume",
    "volume": "volume",
    "surface area measure": "area",
    "wetted area measure": "area",
    "surface area": "area",
    "centre point": "centroid",
    "center point": "centroid",
    "centroid": "centroid",
}


@dataclass(frozen=True, eq=False)
class Property(Result):
    """One stated value.

    Attributes:
        name: The name of a user's attribute, or of the value.
        value: A string, a number, a bool, or a point as a tuple. Geometry is given as its instance. None if
            the file gives no value.
        unit: The unit of a measure or a point, or None.
        kind: "user", "validation" or "material".
        role: "volume", "area" or "centroid" for those geometric validation properties, or else None.
        group: The name of the property definition, such as "geometric validation property".
        definition: The product definition that it is about, or that has the face or feature. May be None.
        usages: If it is about one use of that definition, the usages that lead there.
        subject: What the file attaches it to: a definition, its shape, a shape aspect, a tolerance...
        item: The representation item that holds the value.
        instance: The property definition.
    """

    name: str
    value: Any
    unit: Unit | None
    kind: str
    role: str | None
    group: str = field(repr=False)
    definition: Any = field(repr=False)
    usages: tuple[Any, ...] = field(repr=False)
    subject: Any = field(repr=False)
    item: Any = field(repr=False)
    instance: Any = field(repr=False)

    @property
    def si(self) -> Any:
        """The value in SI units if it has a unit, and otherwise as it is. None for a size with no unit."""
        if self.role and self.unit is None:
            return None
        if self.unit is None or not isinstance(self.value, int | float | tuple):
            return self.value
        return (
            tuple(map(self.unit.to_si, self.value))
            if isinstance(self.value, tuple)
            else self.unit.to_si(self.value)
        )


def properties(source: Source, **reading: Unpack[ReadOptions]) -> Results[Property]:
    """The properties of a STEP file's parts, occurrences, faces and annotations.

    Args:
        source: A model, or a file to read.
        **reading: The options of `read`. `warn=False` also silences this reader's warning.

    Returns:
        One result for each value, in the order of the property definitions, and `diagnostics`. Values are
        as the exporter stated them: nothing is computed from geometry.

    Raises:
        InvalidValueError: The schema is not one of STEP's.

    Example:
        >>> found = step.properties("step/nist_ctc_01_ap242e1.stp")  # doctest: +SKIP
        >>> [each.unit.symbol for each in found if each.role == "volume"]  # doctest: +SKIP
        ['mm³']
    """
    inquiry = inquire(source, reading)
    return inquiry.results(PropertyReader(inquiry).read(inquiry.all("property_definition")))


class PropertyReader:
    def __init__(self, inquiry: Inquiry) -> None:
        self._inquiry = inquiry
        self._links: dict[Instance, list[Instance]] = defaultdict(list)
        for link in inquiry.all("property_definition_representation"):
            with inquiry.reading(link):
                self._links[required(link, "definition")].append(link)
        self._general = {
            derived: text(each, "base_definition", "name")
            for each in inquiry.all("general_property_association")
            for derived in targets(each, "derived_definition")
        }

    def read(self, definitions: list[Instance]) -> Iterator[Property]:
        for instance in definitions:
            links = self._links.get(instance, [])
            valued = [each for each in links if not is_a(each, "shape_definition_representation")]
            if not valued and (links or is_a(instance, "product_definition_shape")):
                continue
            subject = None
            owner: tuple[Any, tuple[Any, ...]] = None, ()
            with self._inquiry.reading(instance):
                subject = required(instance, "definition")
                owner = subject_of(subject)
            group = text(instance, "name")
            for name, value, its_unit, role, item in self._values(instance, valued):
                yield Property(
                    name, value, its_unit, _kind(instance), role, group, *owner, subject, item, instance
                )

    def _values(self, instance: Instance, links: list[Instance]) -> Iterator[tuple[Any, ...]]:
        inquiry, own = self._inquiry, text(instance, "name") or self._general.get(instance, "")
        if not links:
            yield own, None, None, None, None
        for link in links:
            with inquiry.reading(link):
                holder = required(link, "used_representation")
                items = inquiry.members(holder, "items")
                for item in items:
                    label = text(item, "representation_item.name")
                    stated = label or text(holder, "name")
                    is_own = _kind(instance) == "user" and (len(items) == 1 or not label)
                    geometric = normal(own) == "geometric validation property"
                    role = _ROLES.get(normal(stated)) if geometric else None
                    value = its_unit = None
                    with inquiry.reading(item):
                        value = _value(item)
                        its_unit = _unit(item, holder, role)
                    yield (own or stated) if is_own else (stated or own), value, its_unit, role, item


def normal(name: str) -> str:
    """A name as the recommended practices spell it: some exporters use capitals or underscores."""
    return name.lower().replace("_", " ").strip()


def _kind(instance: Instance) -> str:
    name = normal(text(instance, "name"))
    if name.endswith("validation property"):
        return "validation"
    return "material" if name == "material property" or is_a(instance, "material_property") else "user"


def _value(item: Instance) -> Any:
    if is_a(item, "cartesian_point"):
        return numbers(item, "coordinates")
    attribute = next((attribute for entity, attribute in _VALUE_ATTRIBUTES if is_a(item, entity)), None)
    if attribute is None:
        return item
    value = untyped(stored(item, attribute))
    if isinstance(value, bool) or value is UNKNOWN:
        return value
    if is_a(item, "int_literal") and isinstance(value, float) and value.is_integer():
        return int(value)
    for plain in (str, int, float):
        if isinstance(value, plain):
            return plain(value)
    raise fault(item, f"expected text, a number or a logical as its {attribute}, found {value!r}")


def _unit(item: Instance, holder: Instance, role: str | None) -> Unit | None:
    if is_a(item, "measure_with_unit"):
        found = unit(required(item, "unit_component"))
        if role in ("volume", "area") and found.kind != role:
            raise fault(item, f"expected a unit of {role}, found {found.name}")
        return found
    return length_unit(holder) if is_a(item, "cartesian_point") else None
