import pytest

from express_meta import UNKNOWN, Binary, Instance, ReadError, Reference, meta, read
from express_meta.values import DefinedValue
from tests.corpus import CORPUS, files, needs_corpus, table
from tests.samples import read_quietly, written

pytestmark = [needs_corpus, pytest.mark.usefixtures("catalog"), pytest.mark.filterwarnings("ignore")]


def same(ours, theirs):
    if isinstance(ours, Instance):
        return meta(ours).id == meta(theirs).id
    if isinstance(ours, list | tuple):
        return type(ours) is type(theirs) and len(ours) == len(theirs) and all(map(same, ours, theirs))
    return ours == theirs and (type(ours) is type(theirs) or {type(ours), type(theirs)} == {int, float})


@pytest.mark.parametrize("row", table("EXPECTED.tsv"), ids=lambda row: row["file"])
def test_a_real_file_opens_whole_and_is_written_back(row, tmp_path):
    path = CORPUS / row["file"]
    model = read(path)
    values = [meta(each).values for each in model]
    assert len(values) == int(row["instances"])
    lacking = {keyword for each in set(map(type, model)) for keyword in each._binding.unknown}
    assert lacking == set(row["entities_not_in_schema"].strip("-").upper().replace(",", " ").split())
    model.write(tmp_path / path.name)
    assert (tmp_path / path.name).read_bytes() == path.read_bytes()
    again = read(written(model, canonical=True), model.registry)
    assert list(map(type, again)) == list(map(type, model))
    assert same(values, [meta(each).values for each in again])


@pytest.mark.peer
@pytest.mark.parametrize("path", files("ifc/*"), ids=lambda path: path.name)
def test_every_value_equals_ifcopenshells(path):
    ifcopenshell = pytest.importorskip("ifcopenshell")
    try:
        peer = ifcopenshell.open(path)
    except (ifcopenshell.Error, OSError) as error:
        pytest.skip(f"IfcOpenShell does not open it: {error}")
    model = read_quietly(path)

    def ours(value):
        if isinstance(value, Instance):
            return meta(value).id
        if isinstance(value, DefinedValue):
            return type(value).__name__, ours(value._plain())
        if isinstance(value, list):  # IfcOpenShell drops a dangling reference, and we keep a placeholder.
            return tuple(ours(each) for each in value if not isinstance(each, Reference))
        if isinstance(value, Binary) or value is UNKNOWN:
            return str(value)
        return None if isinstance(value, Reference) else value

    def theirs(value):
        if isinstance(value, ifcopenshell.entity_instance):
            return value.id() or (value.is_a(), theirs(value.wrappedValue))
        return tuple(map(theirs, value)) if isinstance(value, tuple) else value

    differences = []
    for instance in peer:
        mine = meta(model[instance.id()])
        assert (mine.name, len(mine.values)) == (instance.is_a(), len(instance))
        pairs = ((ours(value), theirs(instance[at])) for at, value in enumerate(mine.values))
        differences += [pair for pair in pairs if pair[0] != pair[1]]
    assert len(model) == len(peer.entity_names())
    if path.name == "strucad_newlines.ifc":
        # The peer keeps a line end that falls inside a string. Part 21 says that it means nothing.
        assert [mine == other.replace("\n", "") for mine, other in differences] == [True]
    else:
        assert not differences


# Where the standard and a suite's verdict part.
STANDARD_DISAGREES = {
    "pass-advanced-anchor.p21": "an anchor names #1, which no section defines",
    "pass-edition3-all-sections.p21": "#2 and @2 share a number, which Part 21 forbids",
}


@pytest.mark.parametrize(
    "path", files("conformance/syntax/*.*") + files("conformance/edition3/*.*"), ids=lambda path: path.name
)
def test_a_conformance_case_gets_its_verdict(path):
    options = {"schemaless": path.parent.name == "edition3"}
    if path.name.startswith("fail") != (path.name in STANDARD_DISAGREES):
        with pytest.raises(ReadError):
            read(path, strict=True, **options)
    else:
        assert written(read(path, strict=True, **options)) == path.read_bytes()
