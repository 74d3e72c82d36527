"""`plain`, `as_dict` and `copy.replace`."""

import copy
import json

import pytest

from express_meta import UNKNOWN, ReadOnlyError, TypeMismatchError, meta, plain
from tests.samples import VARIED, model_of

replace = getattr(copy, "replace", lambda instance, /, **changes: instance.__replace__(**changes))


def test_every_kind_of_value_becomes_one_that_json_takes():
    model = model_of(VARIED)
    assert repr(meta(model[3]).as_dict()) == repr(
        {"i": -12, "r": 15.0, "n": 3.0, "s": "a\\b", "b": True, "l": "UNKNOWN", "x": "111011"}
        | {"e": "Both_Ways", "c": "abc"}
    )
    one, two = model[1], model[2]
    assert repr(plain(model[4].m)) == repr([1.0, [1.0, 2.0], "left", False, one, [one, two], 2.0])
    assert (
        json.dumps(plain({"a": model.registry.Label("b"), "c": (UNKNOWN,)})) == '{"a": "b", "c": ["UNKNOWN"]}'
    )


def test_what_a_faulty_file_leaves_becomes_text():
    model = model_of("#1=COLLECTIONS((#99,.ODD.,WHAT((1)),#PI),$,$,$,$,$,$,'surplus');")
    assert json.dumps(meta(model[1]).as_dict()["l"]) == '["#99", "ODD", [1], "#PI"]'


def test_as_dict_has_the_names_that_late_access_takes_and_shares_no_list():
    model = model_of(VARIED)
    assert meta(model[7]).as_dict() == {"name": "metre", "si_b.name": "m"}
    assert list(meta(model[9]).as_dict()) == ["special", "size", "count", "items"]
    meta(model[4]).as_dict()["g"][0].clear()
    assert model[4].g[0] == [0, 1] and not model.unsaved


def test_replace_gives_a_changed_copy_outside_the_model():
    model = model_of(VARIED)
    other = replace(model[4], l=[3], u=None)
    other.g[0][0] = 9.0
    other.l.append(4)
    assert (other.l, other.u, other.s, meta(other).model) == ([3, 4], None, [model[2]], None)
    assert (model[4].l, model[4].g[0][0], model.unsaved) == ([1, 2], 0, False)
    assert meta(replace(model[7], si_b__name="km")).as_dict() == {"name": "metre", "si_b.name": "km"}


def test_replace_checks_as_the_constructor_does():
    model = model_of(VARIED)
    with pytest.raises(TypeMismatchError, match="expected special_node"):
        replace(model[9], item=model[1])
    with pytest.raises(TypeMismatchError, match="twice"):
        replace(model[9], item=model[2], special=model[2])
    with pytest.raises(TypeError, match="no attribute 'nmae'"):
        replace(model[1], nmae="")
    with pytest.raises(ReadOnlyError):
        replace(model[7], power=2)


def test_sets_and_numpy_values_become_built_in_too():
    numpy = pytest.importorskip("numpy")
    values = [{UNKNOWN}, numpy.float32(0.5), numpy.float64(1), numpy.eye(1, dtype="int8"), numpy.True_]
    assert json.dumps(plain(values)) == '[["UNKNOWN"], 0.5, 1.0, [[1]], true]'
