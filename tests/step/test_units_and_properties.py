"""Units, materials and properties, and all the readers on damaged files."""

import json
import pickle

import pytest

from express_meta import InvalidValueError, meta, step
from tests.step import cases
from tests.step.design import Design, id_of

pytestmark = pytest.mark.filterwarnings("error")
READERS = [step.occurrences, step.colours, step.layers, step.materials, step.properties, step.external_files]


@pytest.mark.parametrize(
    ("name", "factor", "expected"),
    [("INCH", 1, "millimetre"), ("", 25.4, "inch"), ("pouce", 25.4, "inch"), ("hand", 101.6, "hand")],
)
def test_a_unit_is_known_by_its_factor(name, factor, expected):
    design = Design()
    design.part("ball", design.length(name, factor, design.millimetre))
    found = step.units(design.model())
    assert (found.length.name, found.length.scale) == (expected, pytest.approx(factor / 1000))
    assert (found.angle.name, found.mass, found.mixed) == ("radian", None, False)


def test_the_top_product_gives_the_units_of_a_mixed_file():
    design = Design()
    ball, top = design.part("ball", design.metre), design.product("top", design.inch)
    design.use(top, ball)
    found = step.units(design.model())
    assert (found.length.symbol, found.mixed) == ("in", True)
    assert [each.length.scale for each in found.contexts] == [1, 0.0254]
    assert pickle.loads(pickle.dumps(found)) == found


def test_a_derived_unit():
    design = Design()
    name = design.derived((design.inch, -3), (design.gram, 1))
    found = step.unit(design.model()[id_of(name)])
    assert (found.symbol, found.kind, found.scale) == ("g/in³", "density", pytest.approx(1e-3 / 0.0254**3))


def test_a_unit_that_is_defined_by_itself_is_reported():
    design = Design()
    endless = design.length("endless", 2, f"#{len(design.records) + 3}")
    design.part("ball", endless)
    found = step.units(design.model(), warn=False)
    assert found.length is None and found.angle.scale == 1
    assert "defined by itself" in found.diagnostics[0].message
    with pytest.raises(InvalidValueError, match="defined by itself"):
        step.unit(design.model()[id_of(endless)])


def words(design, name, value):
    return design.add(f"DESCRIPTIVE_REPRESENTATION_ITEM('{name}','{value}')")


def density(design, part, power=-3):
    unit = design.derived((design.gram, 1), (design.millimetre, power))
    item = design.add(f"MEASURE_REPRESENTATION_ITEM('density measure',POSITIVE_RATIO_MEASURE(0.0027),{unit})")
    return design.state(part, "material property", item, description="density", title="density")


def by_property(design, part):
    design.state(part, "material property", words(design, "6061", ""), title="material name")
    density(design, part)


def by_designation(design, part):
    design.add(f"MATERIAL_DESIGNATION('6061',({part.definition}))")
    density(design, part)


def by_stock(design, part):
    stock = design.product("6061")
    amount = design.add(f"MEASURE_WITH_UNIT(MASS_MEASURE(1.),{design.gram})")
    design.add(f"MAKE_FROM_USAGE_OPTION('','','',{part.definition},{stock.definition},1,'',{amount})")
    density(design, stock)


def by_attribute(design, part):
    design.state(part, "Material", words(design, "", "6061"), of=part.described)
    density(design, part)


@pytest.mark.parametrize("encode", [by_property, by_designation, by_stock, by_attribute])
def test_each_encoding_gives_one_material_with_its_density(encode):
    design = Design()
    encode(design, ball := design.part("ball"))
    (found,) = step.materials(design.model())
    assert (found.name, found.density, str(found.stated_density)) == ("6061", 2700, "0.0027 g/mm³")
    assert meta(found.definition).id == id_of(ball.definition)
    assert [each.name for each in step.occurrences(design.model())] == ["ball"]


def test_a_density_in_a_wrong_unit_is_kept_as_stated_and_reported():
    design = Design()
    stated = density(design, design.part("ball"), power=2)
    found = step.materials(design.model(), warn=False)
    assert (found[0].density, found[0].stated_density.value) == (None, 0.0027)
    assert [each.instance for each in found.diagnostics] == [id_of(stated)]


def with_properties():
    design, top, ball, upper, lower, _ = cases.two_levels()
    unit = design.derived((design.inch, 3))
    volume = design.add(f"MEASURE_REPRESENTATION_ITEM('volume measure',VOLUME_MEASURE(2.),{unit})")
    design.state(ball, "geometric_validation_property", volume, design.point((1, 2, 3), "centre point"))
    higher = design.higher(top, ball, upper[1].usage, lower[0].usage)
    design.state(ball, "Serial", words(design, "", "A-17"), of=higher)
    by_property(design, ball)
    return design


def test_properties_have_their_values_units_and_owners():
    model = with_properties().model()
    volume, centroid, serial, *_ = step.properties(model)
    assert (volume.role, volume.value, volume.si) == ("volume", 2, pytest.approx(2 * 0.0254**3))
    assert (centroid.role, centroid.kind, centroid.si) == ("centroid", "validation", (0.001, 0.002, 0.003))
    assert (serial.name, serial.value, serial.kind, serial.unit) == ("Serial", "A-17", "user", None)
    third = step.occurrences(model)[2]
    assert (serial.definition, serial.usages) == (third.definition, third.usages)


def test_no_lost_or_garbled_record_stops_a_reader_or_changes_an_answer_in_silence():
    design = with_properties()
    whole = design.model()
    expected = [
        [each.matrix for each in step.occurrences(whole)],
        [each.rgba for each in step.colours(whole)],
    ]
    for index, record in enumerate(list(design.records)):
        for damage in (None, "APPLICATION_CONTEXT('wrong')"):
            design.records[index] = damage
            model = design.model(damaged=True)
            results = [reader(model, warn=False) for reader in READERS]
            json.dumps([step.units(model, warn=False).as_dict(), *(each.as_dicts() for each in results)])
            placed, colours = results[:2]
            if model.diagnostics:  # Something refers to the record.
                assert placed.diagnostics or [each.matrix for each in placed] == expected[0], record
                assert colours.diagnostics or [each.rgba for each in colours] == expected[1], record
        design.records[index] = record


def test_a_volume_in_a_unit_of_length_is_not_converted():
    design = Design()
    item = design.add(f"MEASURE_REPRESENTATION_ITEM('volume measure',VOLUME_MEASURE(2.),{design.inch})")
    design.state(design.part("ball"), "geometric validation property", item)
    found = step.properties(design.model(), warn=False)
    assert (found[0].value, found[0].unit, found[0].si) == (2, None, None)
    assert [each.instance for each in found.diagnostics] == [id_of(item)]
