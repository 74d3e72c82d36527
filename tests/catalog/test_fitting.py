import pytest

from express_meta import SchemaNotFoundError, find_schema, read
from tests.catalog.mirror import path_of, publish
from tests.dictionary.texts import schema, write

PROTOCOL = (
    "ENTITY application_protocol_definition; status, name : STRING; year, context : OPTIONAL INTEGER"
    "; END_ENTITY;"
)


def beams(name, *attributes):
    """An edition of a schema whose `beam` has these attributes."""
    own = "".join(f"{each} : OPTIONAL STRING;" for each in attributes)
    root = "ENTITY root; sizes : LIST OF LIST OF REAL; END_ENTITY;"
    return schema(f"{root} ENTITY beam SUBTYPE OF (root); {own} END_ENTITY;", name)


def exchange(name, records):
    return (
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');"
        f"FILE_NAME('','2020-01-02T03:04:05',(''),(''),'','','');FILE_SCHEMA(({name}));ENDSEC;"
        f"DATA;{records}ENDSEC;END-ISO-10303-21;"
    ).encode()


def opened(name, records, **options):
    model = read(exchange(name, records), warn=False, **options)
    notes = [each.message for each in model.diagnostics if each.code == "schema-substituted"]
    return next(iter(model.registry.schemas)), " ".join(notes)


SHORT = "#1=BEAM(((1.,2.),(3.,4.)),/* a, 'b */'it''s (a, b');"
LONG = "#1=BEAM((),$,'x');"


@pytest.fixture
def candidates(data):
    write(data / "ifc4x3_rc2.exp", beams("ifc4x3_rc2", "mark"))
    write(data / "ifc4x3_rc4.exp", beams("ifc4x3_rc4", "zone", "mark"))


@pytest.mark.parametrize(
    ("records", "chosen"),
    [
        (SHORT, "ifc4x3_rc2"),
        (LONG, "ifc4x3_rc4"),
        ("#1=beam((),'lower case');", "ifc4x3_rc2"),
        (f"#9=BEAM((),$,$,$,$);{SHORT}", "ifc4x3_rc2"),
        ("#1=BEAM();", "ifc4x3_rc4"),
        ("", "ifc4x3_rc4"),
    ],
)
def test_of_stand_ins_the_one_whose_attribute_counts_fit_wins(candidates, records, chosen):
    assert opened("'IFC4X3_RC3'", records)[0] == chosen


def test_the_named_schema_is_kept_though_another_would_fit(candidates):
    assert opened("'IFC4X3_RC4'", SHORT) == ("ifc4x3_rc4", "")


def test_a_stand_in_that_does_not_fit_leads_to_the_next(server, data, monkeypatch):
    write(data / "ifc4x3_rc4.exp", beams("ifc4x3_rc4", "zone", "mark"))
    for fetch in (False, True):  # The server lacks it as yet.
        chosen, note = opened("'IFC4X3_RC3'", SHORT, fetch=fetch)
        assert chosen == "ifc4x3_rc4" and "BEAM has another number" in note and "fetch ifc4x3_rc2" in note
    publish(server, monkeypatch, "ifc4x3_rc2", beams("ifc4x3_rc2", "mark"))
    assert opened("'IFC4X3_RC3'", SHORT, fetch=True)[0] == "ifc4x3_rc2"
    assert server.asked == [path_of("ifc4x3_rc2")] * 2


@pytest.mark.parametrize(
    ("named", "declared"), [("x_mim", "x_mim_lf"), ("x_arm", "x_arm_lf"), ("x_mim_lf", "x_mim")]
)
def test_a_short_form_and_its_long_form_find_each_other(data, named, declared):
    path = write(data / "boards.exp", beams(declared, "mark"))
    chosen, note = opened(f"'{named.upper()}'", SHORT)
    assert chosen == declared and "boards stands in" in note
    assert find_schema(named) == path
    write(data / "exact.exp", beams(named, "mark"))
    assert opened(f"'{named}'", SHORT) == (named, "")


@pytest.mark.parametrize("header", ["'HOUSE_STYLE'", "''"])
@pytest.mark.parametrize("protocol", ["automotive_design", "AP214", "boards"])
def test_the_protocol_definition_decides_where_the_header_does_not(data, header, protocol):
    write(data / "cars.exp", schema(PROTOCOL, "automotive_design"))
    write(data / "pcb.exp", schema(PROTOCOL, "boards_mim_lf"))
    records = "#1=APPLICATION_PROTOCOL_DEFINITION('',$,1,$);"
    records += f"#2=APPLICATION_PROTOCOL_DEFINITION('','{protocol}',1,$);"
    chosen, note = opened(header, records)
    assert chosen == ("boards_mim_lf" if protocol == "boards" else "automotive_design")
    assert f"APPLICATION_PROTOCOL_DEFINITION names {protocol.upper()}" in note


@pytest.mark.parametrize(("header", "protocol"), [("'AP242'", "automotive_design"), ("'ODD'", "ap242")])
def test_a_known_schema_that_is_absent_is_asked_for(data, header, protocol):
    write(data / "cars.exp", schema(PROTOCOL, "automotive_design"))
    advice = r"fetch ap242e4.*https://\S+ap242ed4_mim_lf.exp \(SHA-256 e7e93cf9\w{56}\).*--schemaless"
    with pytest.raises(SchemaNotFoundError, match=advice):
        opened(header, f"#1=APPLICATION_PROTOCOL_DEFINITION('','{protocol}',1,$);")
