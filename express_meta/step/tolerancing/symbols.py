"""The symbols of ISO 1101, ISO 5459, ISO 14405 and ASME Y14.5, by the names that STEP gives them."""

CHARACTERISTICS = {
    "angularity": "∠",
    "circular_runout": "↗",
    "coaxiality": "◎",
    "concentricity": "◎",
    "cylindricity": "⌭",
    "flatness": "⏥",
    "line_profile": "⌒",
    "parallelism": "∥",
    "perpendicularity": "⟂",
    "position": "⌖",
    "roundness": "○",
    "straightness": "⏤",
    "surface_profile": "⌓",
    "symmetry": "⌯",
    "total_runout": "⌰",
}
ZONE_FORMS = {
    "cylindrical or circular": "⌀",
    "cylindrical": "⌀",
    "circular": "⌀",
    "within a circle": "⌀",
    "within a cylinder": "⌀",
    "spherical": "S⌀",
    "within a sphere": "S⌀",
}
# Of tolerances and of datum references, in the order in which they are written.
MODIFIERS = {
    "common_zone": "CZ",
    "separate_zones": "SZ",
    "maximum_material_requirement": "Ⓜ",
    "least_material_requirement": "Ⓛ",
    "regardless_of_feature_size": "Ⓢ",
    "reciprocity_requirement": "Ⓡ",
    "free_state": "Ⓕ",
    "tangent_plane": "Ⓣ",
    "associated_tangent_feature": "Ⓣ",
    "associated_minmax_feature": "Ⓒ",
    "associated_least_square_feature": "Ⓖ",
    "associated_minimum_inscribed_feature": "Ⓝ",
    "associated_maximum_inscribed_feature": "Ⓧ",
    "circle_a": "Ⓐ",
    "derived_feature": "Ⓐ",
    "statistical_tolerance": "<ST>",
    "continuous_features": "<CF>",
    "any_cross_section": "ACS",
    "any_longitudinal_section": "ALS",
    "line_element": "LE",
    "major_diameter": "MD",
    "minor_diameter": "LD",
    "pitch_diameter": "PD",
    "not_convex": "NC",
    "offset_zone": "OZ",
    "variable_angle": "VA",
    "united_feature": "UF",
    "separate_requirement": "SEP REQT",
    "unless_otherwise_specified": "UOS",
    "basic": "[BSC]",
    "translation": "▷",
    "orientation": "><",
    "point": "[PT]",
    "line": "[SL]",
    "plane": "[PL]",
    "contacting_feature": "[CF]",
    "distance_variable": "[DV]",
}
DATUM_MODIFIERS_WITH_VALUE = {
    "circular_or_cylindrical": "[⌀{}]",
    "spherical": "[S⌀{}]",
    "distance": "[{}]",
    "projected": "Ⓟ {}",
}
RELATIONS = {
    "angular": "∠",
    "inclined": "∠",
    "parallel": "∥",
    "perpendicular": "⟂",
    "including": "⌯",
    "symmetrical_to": "⌯",
    "runout": "↗",
}
DIMENSION_MODIFIERS = {
    "maximum": "MAX",
    "minimum": "MIN",
    "average": "AVG",
    "statistical": "<ST>",
    "statistical tolerance": "<ST>",
    "continuous feature": "<CF>",
    "envelope requirement": "Ⓔ",
    "independency": "Ⓘ",
    "free state condition": "Ⓕ",
    "two point size": "(LP)",
    "local size defined by a sphere": "(LS)",
    "least squares association criteria": "(GG)",
    "maximum inscribed association criteria": "(GX)",
    "minimum circumscribed association criteria": "(GN)",
    "circumference diameter calculated size": "(CC)",
    "area diameter calculated size": "(CA)",
    "volume diameter calculated size": "(CV)",
    "maximum rank order size": "(SX)",
    "minimum rank order size": "(SN)",
    "average rank order size": "(SA)",
    "median rank order size": "(SM)",
    "mid range rank order size": "(SD)",
    "range rank order size": "(SR)",
    "any part of the feature": "/Length",
    "any cross section": "ACS",
    "specific fixed cross section": "SCS",
    "common tolerance": "CT",
}


def modifier_symbol(name: str) -> str:
    """A modifier that has no symbol is spelled out."""
    return MODIFIERS.get(name) or name.replace("_", " ").upper()


def in_written_order(names: list[str]) -> tuple[str, ...]:
    """Files hold modifiers in sets, whose order means nothing."""
    places = {name: place for place, name in enumerate(MODIFIERS)}
    return tuple(sorted(set(names), key=lambda name: (places.get(name, len(places)), name)))
