"""The materials, and the sets of layers, profiles and constituents that they make up."""

from collections import Counter, defaultdict
from typing import Any

from express_meta.answers.inquiry import Inquiry, text
from express_meta.ifc.associations import materials_of
from express_meta.sheets.tables import Link, Sheet, columns, instance_link, listed
from express_meta.traversal.navigation import extent


def material_sheets(inquiry: Inquiry, length: str) -> list[Sheet]:
    """`length` follows the title of thicknesses."""
    users: dict[Any, Counter[str]] = {each: Counter() for each in extent(inquiry.model, "IfcMaterial")}
    builds: dict[tuple[Any, ...], Counter[str]] = defaultdict(Counter)
    for product in extent(inquiry.model, "IfcProduct"):
        found, entity = materials_of(inquiry, product), product._binding.name
        for material in dict.fromkeys(each.instance for each in found if each.instance is not None):
            users.setdefault(material, Counter())[entity] += 1
        if any(each.part is not None for each in found):
            build = tuple((x.set_name, x.kind, x.instance, x.thickness, x.fraction) for x in found)
            builds[build][entity] += 1

    titles = columns("Material", "Category", "Description", "Elements", "Used by", "Id")
    materials = Sheet("Materials", "Each material, and the elements that have it.", titles)
    for material, counts in sorted(users.items(), key=lambda pair: text(pair[0], "Name").casefold()):
        about = (text(material, each) for each in ("Name", "Category", "Description"))
        anchor = "material", material._id
        materials.add(*about, counts.total(), _kinds(counts), instance_link(material._id), anchor=anchor)

    titles = columns("Set", "Position", "Kind", "Material", f"Thickness{length}", "Fraction", "Used by")
    sets = Sheet("Material sets", "The layers, profiles or constituents of each set that is in use.", titles)
    for build, counts in builds.items():
        for position, (name, kind, material, thickness, fraction) in enumerate(build, 1):
            link = None
            if material is not None:
                link = Link(text(material, "Name") or f"#{material._id}", ("material", material._id))
            sets.add(name, position, kind, link, thickness, fraction, _kinds(counts) * (position == 1))
    return [materials, sets]


def _kinds(counts: Counter[str]) -> str:
    return listed(f"{count:,} {entity}" for entity, count in counts.most_common())
