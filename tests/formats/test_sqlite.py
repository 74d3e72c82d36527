import sqlite3
from contextlib import closing

import pytest

from express_meta import Model, load_schema, meta
from tests.corpus import CORPUS, needs_corpus
from tests.formats.stock import HERE, exported, quietly, stock


@pytest.fixture
def database():
    with closing(sqlite3.connect(":memory:")) as connection:

        def of(model):
            connection.deserialize(exported(model, "sqlite"))
            assert connection.execute("PRAGMA foreign_key_check").fetchall() == []
            return connection

        yield of


def test_version_1_is_what_is_written(database):
    def contents(connection):
        tables = connection.execute("SELECT name, sql FROM sqlite_master WHERE type = 'table'").fetchall()
        return {sql: connection.execute(f'SELECT * FROM "{name}"').fetchall() for name, sql in tables}

    written = database(stock())
    with closing(sqlite3.connect(":memory:")) as sample:
        sample.executescript((HERE / "stock-1.sql").read_text("utf-8"))
        assert contents(written) == contents(sample)
    assert written.execute("PRAGMA user_version").fetchone() == (1,)


def test_foreign_keys_are_declared_to_the_attributes_entity(database):
    connection = database(stock())
    keys = {row[3]: row[2] for row in connection.execute("PRAGMA foreign_key_list(bin)")}
    assert keys == {"_id": "_instances", "first": "item", "within": "_instances"}
    connection.execute("PRAGMA foreign_keys = ON")
    with pytest.raises(sqlite3.IntegrityError):
        connection.execute("DELETE FROM item WHERE _id = 11")


def test_what_fits_no_column_is_kept_aside(database):
    query = "SELECT attribute, value FROM _other_values WHERE _id = 33"
    assert dict(database(stock()).execute(query)) == {
        "first": "#20",
        "within": "#99",
        "items": "(#90,#13)",
        "grid": "5",
    }


def test_names_that_sqlite_reserves_or_that_meet(database):
    registry = load_schema(
        text="""SCHEMA s; TYPE word = STRING; END_TYPE; TYPE choice = SELECT (word, sqlite); END_TYPE;
        ENTITY sqlite; master : LIST OF INTEGER; END_ENTITY;
        ENTITY sqlite_master; rowid, index : INTEGER; END_ENTITY;
        ENTITY order; values : LIST OF INTEGER; group : choice; group_type : STRING; END_ENTITY;
        ENTITY order_values; END_ENTITY; END_SCHEMA;"""
    )
    model = Model(registry)
    model.create("sqlite", [1])
    model.create("sqlite_master", 7, 8)
    model.create("order", [5], "'); DROP TABLE x; --", "mine")
    model.create("order_values")
    connection = database(model)
    assert connection.execute('SELECT rowid, "index" FROM _sqlite_master').fetchall() == [(7, 8)]
    assert connection.execute("SELECT value FROM _sqlite_master_2").fetchall() == [(1,)]
    assert connection.execute("SELECT value FROM order_values_2").fetchall() == [(5,)]
    row = connection.execute('SELECT "group", group_type, group_type_2 FROM "order"').fetchone()
    assert row == ("'); DROP TABLE x; --", "mine", "word")


def test_more_attributes_than_a_table_has_columns(database):
    names = ", ".join(f"a{n}" for n in range(2100))
    model = Model(load_schema(text=f"SCHEMA s; ENTITY wide; {names} : INTEGER; END_ENTITY; END_SCHEMA;"))
    model.create("wide", *range(2100))
    assert database(model).execute("SELECT a5, a2099 FROM wide JOIN wide_2 USING (_id)").fetchall() == [
        (5, 2099)
    ]


def test_an_empty_model(database):
    assert database(Model(stock().registry)).execute("SELECT count(*) FROM _instances").fetchone() == (0,)


@needs_corpus
def test_a_step_file(database, catalog):
    model = quietly(CORPUS / "step/occ61_as1.stp")
    connection = database(model)
    for entity in ("product", "representation_item", "si_unit"):
        assert connection.execute(f"SELECT count(*) FROM {entity}").fetchone() == (
            len(model.by_type(entity)),
        )
    point = model.by_type("cartesian_point")[-1]
    query = "SELECT value FROM cartesian_point_coordinates WHERE _id = ? ORDER BY position"
    assert [value for (value,) in connection.execute(query, [meta(point).id])] == point.coordinates


@needs_corpus
def test_properties_by_query_are_those_of_ifcopenshell(database, catalog):
    path = CORPUS / "ifc/revit2022_oda.ifc"
    peer = pytest.importorskip("ifcopenshell").open(path)
    found = database(quietly(path)).execute("""
        SELECT s.GlobalId, p.Name, p.NominalValue FROM IfcPropertySet s
        JOIN IfcPropertySet_HasProperties h USING (_id) JOIN IfcPropertySingleValue p ON p._id = h.value""")
    expected = {
        (group.GlobalId, each.Name, each.NominalValue and each.NominalValue.wrappedValue)
        for group in peer.by_type("IfcPropertySet")
        for each in group.HasProperties
        if each.is_a("IfcPropertySingleValue")
    }
    assert {(*row[:2], "UNKNOWN" if row[2] == "unknown" else row[2]) for row in found} == expected != set()
