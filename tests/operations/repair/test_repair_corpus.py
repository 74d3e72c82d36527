import os
from collections import Counter

import pytest

from express_meta import SchemaNotFoundError, read, repair, validate
from tests.corpus import CORPUS, files, needs_corpus
from tests.operations.open_cascade import Assembly
from tests.samples import written

SAMPLE = [
    "step/zoo_gear.stp",
    "step/sw2018_cp1251_cap.stp",
    "ifc/blenderbim_ifc4.ifc",
]
ALL = [
    path.relative_to(CORPUS).as_posix()
    for pattern in ("step/*", "ifc/*", "conformance/**/*.ifc")
    for path in files(pattern)
    if path.suffix.lower() in (".stp", ".step", ".stpz", ".ifc", ".ifczip")
]


def faults(model):
    return Counter((each.code, each.instance) for each in validate(model, rules=False).findings)


def solids(path):
    assembly = Assembly(path)
    return len(assembly.shapes), *assembly.measures()


def elements(path):
    ifcopenshell = pytest.importorskip("ifcopenshell")
    try:
        file = ifcopenshell.open(path)
    except ifcopenshell.Error:
        return None
    return {each.id(): (each.is_a(), each.GlobalId, each.Name) for each in file.by_type("IfcProduct")}


@needs_corpus
@pytest.mark.peer
@pytest.mark.filterwarnings("ignore:.*which is a guess")
@pytest.mark.parametrize("name", ALL if os.environ.get("EXPRESS_META_FULL") else SAMPLE)
def test_another_toolkit_finds_the_same_in_a_repaired_file(name, catalog, tmp_path):
    source = CORPUS / name
    try:
        model = read(source, edition="declared", warn=False)
    except SchemaNotFoundError:
        pytest.skip("its schema is not in the corpus")
    original = written(model)
    if not repair(model):
        assert name not in SAMPLE
        assert written(model) == original
        return
    out = tmp_path / source.name
    model.write(out)
    model.undo()
    assert written(model) == original
    again = read(out, edition="declared", warn=False)
    assert faults(again) < faults(model)
    assert repair(again) == []
    if name.startswith("step/"):
        assert solids(out) == pytest.approx(solids(source), rel=1e-12)
    elif (before := elements(source)) is None:
        assert name not in SAMPLE
        pytest.skip("IfcOpenShell refuses the original, so there is nothing to compare")
    else:
        assert elements(out) == before
