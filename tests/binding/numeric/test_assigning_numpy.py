"""NumPy's arrays and scalars are stored as Python's own values, exactly or not at all."""

import pytest

from express_meta import InvalidValueError, List, Model, TypeMismatchError, meta, read
from tests.samples import plain, written

np = pytest.importorskip("numpy")
LONG = 2**53 + 1


@pytest.mark.parametrize(
    ("name", "value", "stored"),
    [
        ("size", np.float32(0.1), "0.10000000149011612"),
        ("size", np.float64(0.1), "0.1"),
        ("size", np.longdouble(0.5), "0.5"),
        ("size", np.int64(2**60), repr(2.0**60)),
        ("size", np.array(2.5), "2.5"),
        ("count", np.uint64(2**64 - 1), str(2**64 - 1)),
        ("count", np.int8(-3), "-3"),
        ("sure", np.True_, "True"),
        ("chosen", np.False_, "Flag(False)"),
        ("chosen", np.float16(2), "Distance(2.0)"),
        ("flags", np.array([True, False]), "List[True, False]"),
        ("flags", [np.True_], "List[True]"),
        ("names", np.array(["a", "b"]), "Set['a', 'b']"),
        ("amounts", np.array([LONG, 1]), f"List[{LONG}, 1]"),
        ("amounts", np.empty(0, "int32"), "List[]"),
        ("amounts", np.arange(4, dtype=">f4")[::-2], "List[3.0, 1.0]"),
        ("amounts", np.ma.array([1.0, 2.0]), "List[1.0, 2.0]"),
        ("gaps", np.ma.masked_invalid([1, np.nan, 3]), "Array[1.0, None, 3.0]"),
        ("segments", np.array([[1, 2], [2, 3]], "uint8"), "List[Pair[1, 2], Pair[2, 3]]"),
    ],
)
def test_what_is_stored_and_read_back(grids, name, value, stored):
    model = Model(grids)
    made = model.create("others", **{name: value})
    assert plain(made[name]) == stored
    assert read(written(model), grids)[1][name] == made[name]


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("size", np.float32("nan"), "expected a finite number, found nan"),
        ("gaps", np.array([1, np.inf, 3]), r"at \[1\] .*expected a finite number, found inf"),
        ("size", np.int64(LONG), "would round"),
        ("gaps", np.array([1, 2, LONG]), r"at \[2\] .*would round"),
        ("size", np.True_, "expected REAL, found True"),
        ("amounts", np.array([True]), "expected NUMBER, found True"),
        ("size", np.array([1.0]), "expected REAL"),
        ("size", np.complex128(1), "complex128 has no counterpart"),
        ("size", np.ma.masked, "masked"),
        ("count", np.float64(2), "expected INTEGER"),
        ("count", np.timedelta64(1, "ns"), "timedelta64"),
        ("sure", np.int8(1), "expected LOGICAL"),
        ("amounts", np.array([1], "datetime64[ns]"), "datetime64"),
        ("amounts", np.array(1.0), "expected LIST OF NUMBER"),
        ("amounts", np.ones((1, 1)), r"at \[0\]"),
        ("amounts", np.ma.array([1, 2], mask=[0, 1]), r"at \[1\] .*takes a masked element"),
    ],
)
def test_what_is_refused(grids, name, value, message):
    others = grids.Others()
    with pytest.raises(TypeMismatchError, match=f"others.{name}: .*{message}"):
        others[name] = value
    assert others[name] is None


@pytest.mark.skipif(np.finfo(np.longdouble).nmant == 52, reason="a long double is a double here")
def test_a_long_double_is_not_rounded(grids):
    with pytest.raises(InvalidValueError, match="would round"):
        grids.Reals(np.ones(2, np.longdouble) / 3)


def test_aggregates_take_arrays_and_copy_them(grids):
    points = np.zeros((1, 3), "float32")
    cloud = grids.Cloud(points=points)
    cloud.points.append(np.ones(3))
    cloud.points += np.full((1, 3), 2)
    cloud.points[0][1:] = np.array([4, 5])
    points += 9
    with pytest.raises(InvalidValueError, match="found 2 elements"):
        cloud.points = np.zeros((4, 2))
    assert meta(cloud).array("points").tolist() == [[0, 4, 5], [1, 1, 1], [2, 2, 2]]
    assert plain(List(np.arange(2))) == "List[0, 1]"
    assert grids.cast(np.array([1.0, 2.0], "float32"), "pair") == [1, 2]


def test_a_data_frame_is_not_taken_for_its_column_labels(grids):
    frame = pytest.importorskip("pandas").DataFrame([[1.5, 2.5, 3.5]])
    others = grids.Others(amounts=[9])
    for attempt in (
        lambda: grids.Others(gaps=frame),
        lambda: grids.Cloud(points=[frame]),
        lambda: setattr(others, "amounts", frame),
        lambda: others.amounts.extend(frame),
        lambda: List(frame),
        lambda: grids.Others(names=[]).names.update(frame.rename(columns=str)),
    ):
        with pytest.raises(TypeMismatchError, match=r"DataFrame .* to_numpy\(\)"):
            attempt()
    assert others.amounts == [9]
    assert grids.Cloud(points=frame.to_numpy()).points == [[1.5, 2.5, 3.5]]
    assert grids.Others(gaps=frame.iloc[0]).gaps == [1.5, 2.5, 3.5]
