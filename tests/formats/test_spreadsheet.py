import csv
import io

import pytest

from express_meta import UnknownNameError, rows
from tests.formats.stock import exported, file_of, stock


def cells(model, entity):
    return list(
        csv.DictReader(io.StringIO(exported(model, "csv", entity=entity).decode("utf-8-sig"), newline=""))
    )


def test_rows_are_plain_values_with_subtypes_included():
    found = {row["_id"]: row for row in rows(stock(), "ITEM")}
    assert list(found) == [10, 11, 12, 13, 30, 32, 34]
    assert list(found[10].items())[:8] == [
        *{"_id": 10, "_entity": "item", "id": "=1+1", "count": -3, "mass": 2.5}.items(),
        *{"class": "Fine", "note": 1.0, "note_type": "amount"}.items(),
    ]
    assert (found[12]["note"], found[12]["note_type"]) == (10, "item")
    assert found[13]["count"] == 1  # Its subtype derives it.
    assert {type(value) for row in found.values() for value in row.values()} <= {
        int,
        float,
        str,
        bool,
        list,
        type(None),
    }


def test_aggregates_same_names_and_unknown_entities():
    model = stock()
    assert rows(model, "bin")[0]["grid"] == [[1, 2], [], [3]]
    assert cells(model, "bin")[0]["items"] == "[12, 10]"
    assert [(row["name"], row["priced.name"]) for row in rows(model, "boxed&priced")] == [("outer", "tag")]
    assert rows(model, model.registry.Priced)[0]["name"] == "tag"
    assert rows(model, "gadget")[0]["_value_1"] == "g"


@pytest.mark.parametrize("text", ["=A1", "+1", "-1", "@SUM(A1)", "\t=A1", "\r=A1", "  =A1", "＝A1", "'=A1"])
def test_no_text_becomes_a_formula(text):
    model = stock(file_of(""))
    model.create("item", id=text, count=-3)
    (row,) = cells(model, "item")
    assert (row["id"], row["count"]) == (f"'{text}", "-3")


def test_pandas_takes_the_rows_and_the_csv_alike():
    pandas = pytest.importorskip("pandas")
    model = stock(
        file_of("#1=ITEM('\\X2\\00E5\\X0\\,\"\\X\\0Ab',2,0.1,.PLAIN.,$);#2=ITEM('c',3,$,.FINE.,$);")
    )
    direct = pandas.DataFrame(rows(model, "item")).drop(columns=["note", "note_type"])
    through_csv = pandas.read_csv(io.BytesIO(exported(model, "csv", entity="item")))
    pandas.testing.assert_frame_equal(direct, through_csv[direct.columns])
    assert direct["id"][0] == 'å,"\nb'


def test_no_instances_give_the_heading_and_no_entity_an_error():
    model = stock(file_of(""))
    assert exported(model, "csv", entity="bin").decode("utf-8-sig").startswith('"_id","_entity","first"')
    with pytest.raises(UnknownNameError, match="did you mean 'item'"):
        rows(model, "iten")
