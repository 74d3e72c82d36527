"""A damaged file gives the rest, and what is lost is reported."""

import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from express_meta import ExpressWarning, meta, step
from tests.step.design import id_of
from tests.step.tolerancing import cases
from tests.step.tolerancing.drawing import Drawing, own_schema


def reported(found):
    return [f"#{each.instance}" for each in found.diagnostics]


def test_a_lost_datum_keeps_its_place_in_the_frame():
    d = Drawing()
    broken = d.compartment("#9999")
    d.tolerance("position", 0.1, datums=[d.system(broken, "#9998", d.compartment(d.datum("C")))])
    d.tolerance("flatness", 0.2)
    found = d.pmi(damaged=True)
    assert [(str(each), each.complete) for each in found.tolerances] == [
        ("⌖ | 0.1 | ? | ? | C", False),
        ("⏥ | 0.2", True),
    ]
    assert broken in reported(found) and "#9999, which is not in the file" in str(found.diagnostics)


def test_a_lost_number_is_not_made_up_and_gives_one_warning():
    d = Drawing()
    tolerance = d.tolerance("flatness", "#9999")
    d.dimension(d.value(5), tolerance=f"TOLERANCE_VALUE({d.turn(-1)},{d.size(0.1)})")
    model = d.model(damaged=True)
    with pytest.warns(ExpressWarning) as warned:
        found = step.pmi(model)
    assert len(warned) == 1 and tolerance in reported(found)
    assert (found.tolerances[0].value, str(found.tolerances[0])) == (None, "⏥ | ?")
    (dimension,) = found.dimensions
    assert (dimension.lower, dimension.upper, str(dimension), dimension.complete) == (
        None,
        0.1,
        "⌀5 +0.1/?",
        False,
    )


def test_what_belongs_to_nothing_or_is_not_read_is_reported():
    d = Drawing()
    expected = [
        d.add(f"PLUS_MINUS_TOLERANCE({d.add(d.deviations(-1, 1))},#9999)"),
        d.zone("#9999"),
        d.feature(0, "DATUM_FEATURE"),
        d.represent("SURFACE_TEXTURE_REPRESENTATION", [d.value(1.6, "Ra")]),
        d.add("WAVINESS_TOLERANCE('','',$,$)"),
        d.tolerance(None, 0.1, name="wobble"),
        d.aspect("DATUM_TARGET", "'1'"),
    ]
    assert set(reported(d.pmi(damaged=True))) == set(expected)


def test_a_modifier_that_the_schema_lacks_is_kept():
    d = Drawing()
    d.tolerance("flatness", 0.1, "GEOMETRIC_TOLERANCE_WITH_MODIFIERS((.UNITED_FEATURE.,.PEAK_HEIGHT.))")
    assert str(d.pmi(damaged=True).tolerances[0]) == "⏥ | 0.1 UF PEAK HEIGHT"


def test_bounds_in_the_wrong_order_are_given_as_written_with_a_warning():
    d = Drawing()
    d.dimension(d.value(5), tolerance=d.deviations(0.2, 0.1))
    found = d.pmi()
    assert (found.dimensions[0].lower, [each.code for each in found.diagnostics]) == (0.2, ["assumed"])


def test_the_habits_of_open_cascade_lose_nothing():
    d = Drawing()
    elements = [d.compartment(d.datum(each), entity="DATUM_REFERENCE_ELEMENT") for each in "AB"]
    common = d.compartment(f"COMMON_DATUM_LIST(\n  {','.join(elements)})")
    d.add(f"RUNOUT_ZONE_DEFINITION({d.zone(d.tolerance('position', 0.1, datums=[d.system(common)]))},(),$)")
    found = d.pmi(damaged=True)
    assert [(str(each), each.complete) for each in found.tolerances] == [("⌖ | ⌀0.1 | A-B", True)]
    assert (reported(found), found.diagnostics[0].code) == ([common], "assumed")


def test_cycles_and_long_chains_end():
    d = Drawing()
    chain = [d.feature(2), *(d.aspect("COMPOSITE_SHAPE_ASPECT") for _ in range(1500))]
    for relating, related in zip(chain[1:] + chain[:1], chain, strict=True):
        d.relate(relating, related)
    element = d.add(None)
    common = f"COMMON_DATUM_LIST(({element},{element}))"
    d.put(element, f"DATUM_REFERENCE_ELEMENT('','',{d.whole},.F.,{common},$)")
    tolerance = d.tolerance("position", 1, on=chain[-1], datums=[d.system(d.compartment(common))])
    d.add(f"GEOMETRIC_TOLERANCE_RELATIONSHIP('composite','',{tolerance},{tolerance})")
    found = d.pmi()
    assert [meta(each).id for each in found.tolerances[0].geometry] == [id_of(d.faces[2])]
    assert reported(found) == [element]


WHOLE = cases.drawn(*cases.ALL).text().decode()
VALUES = [each.span() for each in re.finditer(r"(?<=[(,])(#\d+|'[^']*'|\.[A-Z_]+\.|-?\d[\d.E+-]*)", WHOLE)]
JUNK = ["$", "*", "#9999", "'x'", ".X.", "1", "()", "(1,$)", "X(#1)", "X((#1))", "1.E400"]


@settings(max_examples=40)
@given(
    st.dictionaries(
        st.sampled_from(VALUES[12:]),
        st.sampled_from(JUNK) | st.integers(1, 400).map("#{}".format),
        min_size=1,
        max_size=25,
    )
)
def test_whatever_values_are_damaged_every_item_is_returned(damage):
    text = WHOLE
    for (start, end), junk in sorted(damage.items(), reverse=True):
        text = text[:start] + junk + text[end:]
    found = step.pmi(text.encode(), registry=own_schema(), warn=False)
    assert len(found.tolerances) == len(re.findall(r"(?m)^#\d+=.*[A-Z]_TOLERANCE\('", WHOLE))
    assert len(found.dimensions) == WHOLE.count("=DIMENSIONAL_CHARACTERISTIC")
    assert found.diagnostics or all(each.complete for each in found.items)
    json.dumps(found.as_dict(), allow_nan=False)


def test_a_lost_optional_number_prints_as_a_question_mark():
    d = Drawing()
    d.dimension(d.value(5), tolerance="TOLERANCE_VALUE(#9999,#9999)")
    d.tolerance("surface_profile", 1, "UNEQUALLY_DISPOSED_GEOMETRIC_TOLERANCE(#9999)")
    modifiers = "GEOMETRIC_TOLERANCE_WITH_MODIFIERS((.MAXIMUM_MATERIAL_REQUIREMENT.))"
    d.tolerance("position", 1, "GEOMETRIC_TOLERANCE_WITH_MAXIMUM_TOLERANCE(#9999)", modifiers)
    d.add(f"PROJECTED_ZONE_DEFINITION({d.zone(d.tolerance('position', 1))},(),{d.feature(2)},#9999)")
    assert [(str(each), each.lost) for each in d.pmi(damaged=True).items] == [
        ("⌀5 ±?", ("lower", "upper")),
        ("⌓ | 1 Ⓤ ?", ("displacement",)),
        ("⌖ | 1 Ⓜ ? MAX", ("maximum",)),
        ("⌖ | ⌀1 Ⓟ ?", ("projected",)),
    ]
