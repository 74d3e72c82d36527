"""What exporters write in FILE_SCHEMA, and which published schemas can stand for it."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from express_meta.catalog.published import Publication, publications_called

# The first pattern that matches the start of a name counts. Its schemas are in order of likeness.
_BY_NAME = (
    (r"ap_?239\w*_arm", "ap239"),
    # An application reference model, or a business object model, shares no records with its protocol's MIM.
    (r"\w*_(arm(_lf)?$|business_object|bo_model|domain_model)", ""),
    (r"ap_?203_?(e|ed)2|ap203_config|config(uration)?_control\w*_(ed?2|mim_lf)", "ap203e2"),
    (r"ap_?203|config(uration)?_control|ccd_", "ap203 ap203e2"),
    (r"ap_?209|structural_analysis_design", "ap209e2"),
    (r"ap_?214|automotive_design", "ap214e3"),
    (r"ap_?238|integrated_cnc|model_based_integrated_manufacturing", "ap238"),
    (r"ap_?242|managed_model_based_3d", "ap242"),
    (r"pdm_schema", "pdm"),
    (r"ifc_?2[x_]4", "ifc4"),  # The drafts of IFC4 were called IFC2x4.
    (r"ifc_?2", "ifc2x3"),
    (r"ifc_?4[x_][12]", "ifc4x3_rc1 ifc4x3_rc2 ifc4 ifc4x3_rc4 ifc4x3_add2"),
    (r"ifc_?4[x_]3_?rc1", "ifc4x3_rc1 ifc4x3_rc2 ifc4x3_rc4 ifc4x3_add2"),
    (r"ifc_?4[x_]3_?rc2", "ifc4x3_rc2 ifc4x3_rc4 ifc4x3_rc1 ifc4x3_add2"),
    (r"ifc_?4[x_]3_?rc", "ifc4x3_rc4 ifc4x3_rc2 ifc4x3_add2 ifc4x3_rc1"),
    (r"ifc_?4[x_][3-9]", "ifc4x3"),
    (r"ifc_?4", "ifc4"),
    # Modules that were listed after a protocol to extend it, and that later protocols include.
    (
        r"shape_appearance_layer|geometric_validation_propert|colours?_and_layers",
        "ap203e2 ap214e3 ap242",
    ),
)
# By the part of ISO 10303 in an object identifier.
_BY_PART = {
    "203": "ap203 ap203e2",
    "403": "ap203e2",
    "209": "ap209e2",
    "409": "ap209e2",
    "214": "ap214e3",
    "238": "ap238",
    "242": "ap242",
    "442": "ap242",
}
_PART = re.compile(r"\b10303\W+(?:part\W+)?(\d+)(?:\)?\s+(?:version\W+)?(\d{1,4})\b)?")


class Identifier(NamedTuple):
    """A schema's name in lower case, and the part and version numbers in its object identifier."""

    name: str
    part: str | None
    version: int | None = None

    def other_forms(self) -> list[str]:
        """The names of the same schema's long form or short form, as X_MIM_LF is to X_MIM."""
        if self.name.endswith("_lf"):
            return [self.name.removesuffix("_lf")]
        return [f"{self.name}_lf", f"{self.name}_mim_lf"]

    def stand_ins(self) -> list[Publication]:
        by_name = (names for pattern, names in _BY_NAME if re.match(pattern, self.name))
        names = next(by_name, _BY_PART.get(self.part or "", ""))
        return [each for name in names.split() for each in publications_called(name)]


def identifiers_in(strings: Iterable[str]) -> list[Identifier]:
    """Exporters add full stops and spaces to a name, and some put several names in one string."""
    found: dict[str, Identifier] = {}
    for string in strings:
        for written, braces in re.findall(r"([^,{]+)(\{[^}]*\}?)?", string.lower()):
            if name := "_".join(re.findall(r"\w+", written)):
                part = _PART.search(braces)
                number, version = part.groups() if part else (None, None)
                found.setdefault(name, Identifier(name, number, int(version) if version else None))
    return list(found.values())
