"""What a damaged or odd file loses is in the result's diagnostics."""

import copy

import pytest

from express_meta import parts_list, read, step
from tests.step.design import Design, id_of, own_schema

pytestmark = pytest.mark.filterwarnings("error")

READERS = "occurrences colours layers hidden materials properties external_files units pmi"
DAMAGE = {
    "truncated": lambda text: text[: text.rindex(b"#")],
    "stray-text": lambda text: text.replace(b"DATA;\n", b"DATA;\n99=PRODUCT('lost','','',());\n"),
    "duplicate-id": lambda text: text.replace(b"\n#2=", b"\n#1=APPLICATION_CONTEXT('again');\n#2="),
}


def pair():
    design = Design()
    return design, design.product("top"), design.part("ball")


@pytest.mark.parametrize("code", DAMAGE)
def test_lost_records_are_in_every_result(code):
    text = DAMAGE[code](pair()[0].text())
    for name in READERS.split():
        found = getattr(step, name)(text, registry=own_schema(), warn=False)
        assert code in {each.code for each in found.diagnostics}, name


def test_lost_records_give_no_second_warning():
    model = read(DAMAGE["stray-text"](pair()[0].text()), own_schema(), warn=False)
    assert len(step.occurrences(model).diagnostics) == len(step.pmi(model).diagnostics) == 1


@pytest.mark.parametrize("entity", ["product", "product_definition_formation"])
def test_a_definition_that_has_lost_its_product_is_reported(entity):
    design, top, _ = pair()
    model = design.model()
    model.remove(model.by_type(entity)[0], detach=True)
    found = step.occurrences(model, warn=False)
    assert len(found) == 2 and [each.instance for each in found.diagnostics] == [id_of(top.definition)]


def test_a_property_that_has_lost_its_part_is_reported():
    design, _, ball = pair()
    shape = design.add("PRODUCT_DEFINITION_SHAPE('','',#9999)")
    stated = design.state(ball, "finish", design.add("DESCRIPTIVE_REPRESENTATION_ITEM('','matt')"), of=shape)
    found = step.properties(design.model(damaged=True), warn=False)
    assert [(each.value, each.definition) for each in found] == [("matt", None)]
    assert [each.instance for each in found.diagnostics] == [id_of(stated)]


def test_a_lost_quantity_is_reported():
    design, top, ball = pair()
    ends = f"{top.definition},{ball.definition}"
    usage = design.add(f"QUANTIFIED_ASSEMBLY_COMPONENT_USAGE('','','',{ends},$,#9999)")
    design.use(top, ball, usage=usage)
    found = step.occurrences(design.model(damaged=True), warn=False)
    assert [each.quantity for each in found] == [1]
    assert [(each.instance, "quantity" in each.message) for each in found.diagnostics] == [
        (id_of(usage), True)
    ]


def test_more_mapped_items_than_usages_are_reported():
    design, top, ball = pair()
    design.use(top, ball)
    design.map(top, ball, design.axis())
    assert len(step.occurrences(design.model())) == 1
    extra = design.map(top, ball, design.axis((5, 0, 0)))
    found = step.occurrences(design.model(), warn=False)
    assert [(each.code, each.instance) for each in found.diagnostics] == [("assumed", id_of(extra))]


def test_the_parts_list_counts_a_mapped_component_beside_those_with_usages():
    design, top, ball = pair()
    design.use(top, ball), design.map(top, ball, design.axis())
    design.map(top, design.part("pin"), design.axis())
    model = design.model()
    assert [each.name for each in step.occurrences(model)] == ["ball", "pin"]
    assert [(each.name, each.quantity) for each in parts_list(model)] == [("ball", 1), ("pin", 1)]


@pytest.mark.parametrize(("power", "density", "code"), [(2, 7850, "assumed"), (1, None, "not-interpreted")])
def test_open_cascades_unit_of_density_is_read_as_it_is_meant(power, density, code):
    design, _, ball = pair()
    centimetre = design.add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.CENTI.,.METRE.))")
    unit = design.derived((design.gram, 3), (centimetre, power))
    item = design.add(f"MEASURE_REPRESENTATION_ITEM('density',POSITIVE_RATIO_MEASURE(7.85),{unit})")
    design.state(ball, "material property", item, description="density")
    found = step.materials(design.model(damaged=True), warn=False)
    assert ([each.density for each in found], [each.code for each in found.diagnostics]) == (
        [density],
        [code],
    )


def test_a_change_of_directory_does_not_change_which_files_are_followed(tmp_path, monkeypatch):
    main, leaf = Design(), Design()
    main.refer(main.product("ball"), "ball.stp"), leaf.part("ball")
    for folder in "own", "other":
        main.save(tmp_path / folder / "main.stp"), leaf.save(tmp_path / folder / "ball.stp")
    monkeypatch.chdir(tmp_path / "own")
    model = read("main.stp", own_schema())
    monkeypatch.chdir(tmp_path / "other")
    (found,) = step.occurrences(model, follow=True, registry=own_schema())
    assert found.file == str((tmp_path / "own/ball.stp").resolve())
    copied = step.occurrences(copy.deepcopy(model), follow=True, registry=own_schema(), warn=False)
    assert [each.code for each in copied.diagnostics] == ["not-followed"]
