"""`meta(x).array`, from the text and from decoded values."""

import math
import os
import pickle
import random
import subprocess
import sys
from decimal import Decimal

import pytest

from express_meta import (
    ExpressWarning,
    InvalidValueError,
    TypeMismatchError,
    UnknownAttributeError,
    meta,
    read,
)
from express_meta.demo import SCHEMA
from tests.corpus import CORPUS, needs_corpus
from tests.samples import file_of, written

numpy = pytest.importorskip("numpy")
CLOUD = "#1=CLOUD('a',((0.,1.,2.),(3.,4.,-5.E-1)));"
POINTS = [[0, 1, 2], [3, 4, -0.5]]


@pytest.fixture(params=["untouched", "decoded"])
def first(request, grids):
    def first(record):
        instance = read(file_of(record), grids, warn=False)[1]
        if request.param == "decoded":
            repr(instance)
        return meta(instance)

    return first


@pytest.mark.parametrize(
    ("record", "name", "expected", "dtype"),
    [
        (CLOUD, "POINTS", POINTS, "float64"),
        (CLOUD, "first", POINTS[0], "float64"),
        ("#1=CLOUD('''),((9.,9.,9.)),/*',((1.,2.,3.)));", "points", [[1, 2, 3]], "float64"),
        ("#1 /*(*/ = CLOUD /*'*/ ($ /*,*/, (\n(1. /*9.,*/ ,2.,+3.) ) );", "points", [[1, 2, 3]], "float64"),
        ("#1=CLOUD($,((1,2.,3.)));", "points", [[1, 2, 3]], "float64"),
        ("#1=CLOUD($,((1.,2\n5.,3.)));", "points", [[1, 25, 3]], "float64"),
        ("#1=CLOUD($,((1.,2.,3.)),(7.));", "points", [[1, 2, 3]], "float64"),
        ("#1=(CLOUD(((1.,2.,3.)))FACES(((4,-5)))ITEM('a'));", "corners", [[4, -5]], "int64"),
        ("#1=(ITEM('a')FACES(((4,5)))CLOUD(((1.,2.,3.))));", "cloud.points", [[1, 2, 3]], "float64"),
        ("#1=FACES($,((9007199254740993,2.)));", "corners", [[2**53 + 1, 2]], "int64"),
        ("#1=FACES($,((-9223372036854775808)));", "corners", [[-(2**63)]], "int64"),
        ("#1=WHOLE((1.,2.));", "r", [1, 2], "int64"),
        ("#1=OTHERS((1.,$,3.));", "gaps", [1, None, 3], "float64"),
        ("#1=OTHERS($,(1,2.5));", "amounts", [1, 2.5], "float64"),
        ("#1=OTHERS($,$,(PAIR((1,2)),PAIR((2,3))));", "segments", [[1, 2], [2, 3]], "int64"),
    ],
)
def test_the_numbers_come_with_their_shape_and_kind(first, record, name, expected, dtype):
    array = first(record).array(name)
    assert (array.tolist(), array.dtype, array.flags.writeable) == (expected, dtype, True)


def test_an_empty_aggregate_keeps_its_dimensions_and_an_unset_one_is_none(first):
    assert first("#1=CLOUD($,());").array("points").shape == (0, 3)
    assert first("#1=FACES($,());").array("corners").shape == (0, 0)
    assert first("#1=FACES($,((),()));").array("corners").shape == (2, 0)
    for record in ("#1=CLOUD($,$);", "#1=CLOUD($);", "#1=CLOUD($,*);", "#1=(CLOUD()FACES(((1)))ITEM($));"):
        assert first(record).array("points") is None


@pytest.mark.parametrize(
    ("record", "name", "message"),
    [
        (
            "#1=FACES($,((1,2),(3),(4,5,6)));",
            "corners",
            r"faces.corners: at \[1\]: expected 2 .*ragged, found 1",
        ),
        ("#1=FACES($,((1,2),3));", "corners", r"at \[1\]: expected an aggregate, found 3"),
        ("#1=FACES($,((1,2.5)));", "corners", r"at \[0\]\[1\]: .*int64.*found 2.5"),
        ("#1=FACES($,((9223372036854775808)));", "corners", "int64 holds exactly"),
        ("#1=REALS((1.,$));", "r", r"at \[1\]: .*found None"),
        ("#1=REALS((1.,'2.'));", "r", "found '2.'"),
        ("#1=REALS((1.,.T.));", "r", "found EnumerationItem"),
        ("#1=REALS(((1.)));", "r", r"found \[1.0\]"),
        ("#1=REALS(1.);", "r", "expected an aggregate, found 1.0"),
        ("#1=OTHERS($,(9007199254740993));", "amounts", "float64 holds exactly"),
        ("#1=OTHERS($,$,(PAIR((1,2)),TRIPLE((1,2,3))));", "segments", "ragged"),
    ],
)
def test_what_no_array_can_hold_is_refused(first, record, name, message):
    with pytest.raises(InvalidValueError, match=message):
        first(record).array(name)


def test_only_aggregates_of_numbers_have_an_array(grids):
    for name in ("size", "flags", "names"):
        with pytest.raises(TypeMismatchError, match=f"others.{name}: expected an aggregate of numbers"):
            meta(grids.Others()).array(name)
    with pytest.raises(UnknownAttributeError, match="points"):
        meta(grids.Cloud()).array("pionts")


def test_a_faultless_record_is_not_decoded_and_a_faulty_one_warns(grids):
    model = read(file_of(f"{CLOUD} #2=REALS((1,2.));"), grids)
    assert meta(model[1]).array("points").tolist() == POINTS
    assert model[1]._stored is None
    with pytest.warns(ExpressWarning):
        meta(model[2]).array("r")


def test_it_follows_edits_undo_removal_and_pickling(grids):
    model = read(file_of(CLOUD), grids)
    cloud = meta(model[1])
    cloud.array("points")[0, 0] = 9
    assert cloud.array("points").tolist() == POINTS and written(model) == file_of(CLOUD)
    model[1].points[0][0] = 7.0
    assert cloud.array("points")[0, 0] == 7
    model[1].points = cloud.array("points") * 2
    assert meta(pickle.loads(pickle.dumps(model))[1]).array("points")[0, 0] == 14
    model.undo()
    model.undo()
    assert cloud.array("points").tolist() == POINTS
    model.remove(model[1])
    assert cloud.array("points").tolist() == POINTS


def test_reals_are_exact_to_the_last_bit(grids):
    generator, texts = random.Random(0), ["-0.", "9007199254740993.", "4.9406564584124654E-324", "1.E-999"]

    def digits(fewest, most):
        return "".join(generator.choices("0123456789", k=generator.randint(fewest, most)))

    for _ in range(1000):
        exponent = generator.choice(["", "", f"E{digits(1, 2)}", f"E-{digits(1, 3)}", f"E+0{digits(1, 1)}"])
        texts.append(f"{generator.choice(['', '+', '-'])}{digits(1, 18)}.{digits(0, 25)}{exponent}")
        real = 10 ** generator.uniform(-12, 17)
        tie = (Decimal(real) + Decimal(math.nextafter(real, math.inf))) / 2
        texts += (f"{tie:.{places}E}" for places in range(14, 21))
    reals = read(file_of(f"#1=REALS(({','.join(texts)}));"), grids)[1]
    assert meta(reals).array("r").tobytes() == numpy.array(list(map(float, texts))).tobytes()
    assert reals._stored is None


@needs_corpus
@pytest.mark.peer
def test_real_meshes_are_as_ifcopenshell_reads_them(catalog):
    ifcopenshell, compared = pytest.importorskip("ifcopenshell"), 0
    paths = sorted(CORPUS.glob("ifc/*.ifc"), key=lambda path: path.stat().st_size)
    paths = [path for path in paths if b"IFCTRIANGULATEDFACESET" in path.read_bytes()]
    for path in paths if os.environ.get("EXPRESS_META_FULL") else paths[:2]:
        ours, theirs = read(path, warn=False), ifcopenshell.open(path)
        for entity, name in (
            ("IfcCartesianPointList3D", "CoordList"),
            ("IfcTriangulatedFaceSet", "CoordIndex"),
        ):
            for each in theirs.by_type(entity):
                array, expected = meta(ours[each.id()]).array(name), numpy.array(getattr(each, name))
                assert (array.shape, array.tobytes()) == (expected.shape, expected.tobytes())
                compared += 1
    assert compared


def test_numpy_is_needed_for_arrays_alone():
    program = f"""
import sys
from express_meta import load_schema, meta, same_value
point = load_schema({str(SCHEMA)!r}).Point(1, 2)
assert same_value(point, point) and "numpy" not in sys.modules
sys.modules["numpy"] = None
point.x = 3
meta(point).array("x")"""
    said = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stderr
    assert "pip install numpy" in said.splitlines()[-1]
