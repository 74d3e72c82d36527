"""Every fault of type in the published long forms of the corpus, with the reason that it is a real slip."""

from collections import Counter

_AP242 = ("ap242e1", "ap242e2", "ap242e3", "ap242e4")
_LATER_PROTOCOLS = ("ap203e2", "ap209e2", "ap214e3", *_AP242)
_GROUP = "expected a value that can be of {0} before \\{0}, found {1}".format

# Each message, and how often each schema has it.
_SLIPS = {
    # The rules on surface shapes select face bounds by TYPEOF(bnds.bound), and then treat the face bound as
    # its own loop: `.bound` is missing before the group qualifier, which therefore gives `?`.
    _GROUP("path", "face_bound"): {"ap203": 5, "ap238": 5, **dict.fromkeys(_LATER_PROTOCOLS, 10)},
    _GROUP("vertex_loop", "face_bound"): {"ap203": 2, "ap238": 2, **dict.fromkeys(_LATER_PROTOCOLS, 4)},
    # make_array_of_array has a comma where the colon of a repetition belongs.
    "expected ARRAY [low2:u2] OF GENERIC in the aggregate for 'res', found INTEGER": {"ap203": 1},
    # odd_function passes SELF, a Boolean expression, where its numeric operand is meant.
    "expected numeric_expression for 'arg' of is_int_expr, found odd_function": {"ap214e3": 1},
    # The function takes a solid, but calls itself on the two operands of that solid's tree.
    "expected csg_solid_2d for 'input' of valid_csg_2d_primitives, found boolean_operand_2d": dict.fromkeys(
        ("ap209e2", *_AP242), 2
    ),
    # A property set definition has the rule of an object, and is none.
    _GROUP("IfcObject", "IfcServiceLifeFactor"): {"ifc2x3": 1},
    # A type has the rule of an occurrence, and an occurrence that of a type.
    _GROUP("IfcObject", "IfcImpactProtectionDeviceType"): {"ifc4x3_rc4": 1},
    _GROUP("IfcElementType", "IfcTransportElement"): {"ifc4x3_rc4": 1},
}


def type_slips(stem):
    return Counter({message: counts[stem] for message, counts in _SLIPS.items() if stem in counts})
