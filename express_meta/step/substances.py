"""`materials`: what each part is made of, in the four ways that files say it, and its density."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Unpack

from express_meta.answers.inquiry import Inquiry, fault, number, required, text
from express_meta.answers.results import Result, Results
from express_meta.answers.units import Measure, derived_unit
from express_meta.binding.instance import Instance
from express_meta.formats.read_options import ReadOptions
from express_meta.formats.sources import Source
from express_meta.step.attributes import Property, PropertyReader, normal
from express_meta.step.measures import context_unit
from express_meta.step.opening import inquire
from express_meta.step.shapes import subject_of
from express_meta.step.structure import product_names
from express_meta.traversal.navigation import is_a, stored, targets

_MISWRITTEN = "cm²·g³"  # Open CASCADE gives g/cm³ the exponents 3 and 2, in place of 1 and -3.


@dataclass(frozen=True, eq=False)
class Material(Result):
    """The material of one part, or of one of its bodies.

    Attributes:
        name: Its name. Empty if the file gives only a density.
        description: More about it, which may be empty.
        density: In kg/m³. None if the file gives none, or gives one in no unit of density.
        stated_density: The density in the file's own unit.
        definition: The product definition of the part. None for a material of finite elements.
        subject: What the file attaches it to: the definition, or a shape aspect for one body.
        instance: The instance that says so.
    """

    name: str
    description: str
    density: float | None
    stated_density: Measure | None = field(repr=False)
    definition: Any = field(repr=False)
    subject: Any = field(repr=False)
    instance: Any = field(repr=False)


def materials(source: Source, **reading: Unpack[ReadOptions]) -> Results[Material]:
    """The materials of a STEP file's parts.

    Args:
        source: A model, or a file to read.
        **reading: The options of `read`. `warn=False` also silences this reader's warning.

    Returns:
        One result for each part and material, and `diagnostics`.

    Raises:
        InvalidValueError: The schema is not one of STEP's.

    Example:
        >>> (material,) = step.materials("step/inventor2022_german.stp")  # doctest: +SKIP
        >>> material.name, material.density  # doctest: +SKIP
        ('Generisch', 1000.0)
    """
    inquiry = inquire(source, reading)
    return inquiry.results(_MaterialReader(inquiry).read())


class _MaterialReader:
    def __init__(self, inquiry: Inquiry) -> None:
        self._inquiry = inquiry
        self._names: dict[Any, list[Property]] = defaultdict(list)
        self._densities: dict[Any, list[Property]] = defaultdict(list)
        self._characterized: set[Any] = set()
        self._properties = PropertyReader(inquiry)
        wanted = [
            each
            for each in inquiry.all("property_definition")
            if normal(text(each, "name")) in ("material property", "material", "density")
            or is_a(each, "material_property")
        ]
        # What the file marks as a material property comes before a user's attribute of the same name.
        for each in sorted(self._properties.read(wanted), key=lambda each: each.kind == "user"):
            words = normal(f"{each.name} {text(each.instance, 'description')}")
            subject = _whole(each.subject)
            if "density" in words and not is_a(each.item, "fea_mass_density"):
                self._densities[subject].append(each)
            elif _names_a_material(inquiry, each) and (
                each.kind != "user" or (each.value and not self._names.get(subject))
            ):
                self._names[subject].append(each)

    def read(self) -> Iterator[Material]:
        inquiry, stock = self._inquiry, set()
        found = [*self._designated()]
        for option in inquiry.all("make_from_usage_option"):
            with inquiry.reading(option):
                part, raw = (required(option, f"{end}_product_definition") for end in ("relating", "related"))
                stock.add(raw)
                name, identifier = product_names(raw)
                densities = self._densities.get(raw) or self._densities.get(part, [])
                found.append(self._material(name, identifier, densities, part, option))
        named = {(each.subject, each.name) for each in found}
        for subject, names in self._names.items():
            for each in () if subject in stock else names:
                if not isinstance(each.value, str | None):
                    inquiry.report(each.item, "expected text as the name of a material")
                    continue
                label, value = text(each.item, "name"), each.value or ""
                name, description = (value, "") if each.kind == "user" or not label else (label, value)
                if normal(name) == "material name":
                    name, description = value, ""
                if (subject, name) not in named:
                    densities = self._densities.get(subject, []) if len(names) == 1 else []
                    found.append(self._material(name, description, densities, subject, each.instance))
        taken = {
            each.subject
            for each in found
            if each.stated_density or len(self._names.get(each.subject, ())) < 2
        }
        yield from found
        for subject, densities in self._densities.items():
            if subject not in taken and subject not in stock and subject not in self._characterized:
                yield self._material("", "", densities, subject, densities[0].instance)
        yield from self._of_elements()

    def _designated(self) -> Iterator[Material]:
        inquiry = self._inquiry
        described: dict[Instance, list[Property]] = defaultdict(list)
        for link in inquiry.all("material_designation_characterization"):
            with inquiry.reading(link):
                stated = self._properties.read([required(required(link, "property"), "definition")])
                densities = [each for each in stated if each.unit and each.unit.kind == "density"]
                described[required(link, "designation")] += densities
                self._characterized.update(_whole(each.subject) for each in densities)
        for designation in inquiry.all("material_designation"):
            for subject in map(_whole, inquiry.members(designation, "definitions")):
                densities = described[designation] or self._densities.get(subject, [])
                yield self._material(text(designation, "name"), "", densities, subject, designation)

    def _material(
        self, name: str, description: str, densities: list[Property], subject: Any, instance: Instance
    ) -> Material:
        stated = density = definition = None
        if densities:
            first = densities[0]
            if first.unit and isinstance(first.value, int | float):
                stated = Measure(float(first.value), first.unit)
            if stated and stated.unit.kind == "density":
                density = float(f"{stated.si:.15g}")
            elif stated and stated.unit.symbol == _MISWRITTEN:
                density = float(f"{stated.value * 1000:.15g}")
                reason = f"its density is in {_MISWRITTEN}, which was read as g/cm³, as Open CASCADE means it"
                self._inquiry.assume(first.instance, reason)
            else:
                found = stated or f"{first.value!r} with no unit"
                self._inquiry.report(
                    first.instance, f"expected a mass per volume as a density, found {found}"
                )
            if any(each.si != first.si for each in densities if each.kind == first.kind):
                self._inquiry.assume(first.instance, "other densities differ from this one, which was taken")
        with self._inquiry.reading(instance):
            definition = subject_of(subject)[0]
        return Material(name, description, density, stated, definition, subject, instance)

    def _of_elements(self) -> Iterator[Material]:
        """AP209 gives the density as a bare number, in the units of its context."""
        for material in self._inquiry.all("element_material"):
            stated = None
            for holder in targets(material, "properties", "used_representation"):
                for item in targets(holder, "items"):
                    if is_a(item, "fea_mass_density"):
                        with self._inquiry.reading(material):
                            stated = _element_density(item, required(holder, "context_of_items"))
            name, description = text(material, "material_id"), text(material, "description")
            yield Material(name, description, stated.si if stated else None, stated, None, None, material)


def _element_density(item: Instance, context: Instance) -> Measure:
    mass, length, value = (
        context_unit(context, "mass"),
        context_unit(context, "length"),
        number(item, "fea_constant"),
    )
    if mass is None or length is None:
        raise fault(context, f"it lacks a unit of mass or of length for the density {value:g}")
    return Measure(value, derived_unit([(mass, 1), (length, -3)]))


def _whole(subject: Any) -> Any:
    """A property of a part's shape is one of the part."""
    return stored(subject, "definition") if is_a(subject, "product_definition_shape") else subject


def _names_a_material(inquiry: Inquiry, stated: Property) -> bool:
    if not is_a(stated.item, "descriptive_representation_item"):
        return False
    holders = (text(each, "name") for each in inquiry.model.referrers(stated.item))
    labels = (stated.name, text(stated.instance, "description"), *holders)
    return any(normal(each) in ("material name", "material") for each in labels)
