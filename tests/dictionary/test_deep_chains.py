"""Very long chains of declarations get an answer or a stated limit."""

import pytest

from express_meta import ExpressWarning, LimitError, check_schemas, load_schema, read, validate


def schema(*declarations):
    return "SCHEMA deep;\n" + "\n".join(declarations) + "\nEND_SCHEMA;"


def file_of(records):
    return (
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');"
        "FILE_NAME('','2020-01-01T00:00:00',(''),(''),'','','');FILE_SCHEMA(('DEEP'));ENDSEC;"
        f"DATA;{records}ENDSEC;END-ISO-10303-21;"
    ).encode()


def chain(length, body=""):
    return schema(
        "ENTITY e0; size : INTEGER; WHERE positive : size > 0; END_ENTITY;",
        *(f"ENTITY e{n} SUBTYPE OF (e{n - 1}); {body} END_ENTITY;" for n in range(1, length + 1)),
    )


def test_an_entity_past_the_limit_is_refused_and_the_others_work():
    with pytest.warns(ExpressWarning, match="'e501' has more supertypes"):
        registry = load_schema(text=chain(1500))
    with pytest.raises(LimitError, match=r":1502:.*'e1500' has more supertypes.*limit of 500"):
        validate(read(file_of("#1=E1500(1);"), registry))
    assert [each.instance for each in validate(read(file_of("#1=E3(1);#2=E3(0);"), registry)).findings] == [2]


def test_an_entity_at_the_limit_is_validated():
    model = read(file_of("#1=E500(1);#2=E500(0);"), load_schema(text=chain(500), strict=True))
    assert [each.instance for each in validate(model).findings] == [2]


def test_direct_supertypes_count_too():
    names = [f"e{n}" for n in range(501)]
    roots = (f"ENTITY {name}; END_ENTITY;" for name in names)
    registry = load_schema(text=schema(*roots, f"ENTITY wide SUBTYPE OF ({','.join(names)}); END_ENTITY;"))
    with pytest.raises(LimitError, match="'wide' has more supertypes"):
        registry.Wide()


def test_the_checker_reports_the_limit(tmp_path):
    (tmp_path / "deep.exp").write_text(chain(505, r"SELF\e0.size : INTEGER;"))
    faults = check_schemas(tmp_path / "deep.exp")
    assert (faults[0].code, faults[0].line) == ("nesting-too-deep", 503)


@pytest.mark.parametrize(("depth", "width"), [(1100, 1), (40, 2)], ids=["chain", "lattice"])
def test_the_rule_at_the_bottom_of_nested_selects_is_checked(depth, width):
    def level(n):
        return ", ".join(f"s{n}_{at}" for at in range(width))

    text = schema(
        "TYPE amount = INTEGER; END_TYPE;",
        *(f"TYPE s0_{at} = SELECT (amount); WHERE positive : SELF > 0; END_TYPE;" for at in range(width)),
        *(
            f"TYPE s{n}_{at} = SELECT ({level(n - 1)}); END_TYPE;"
            for n in range(1, depth + 1)
            for at in range(width)
        ),
        f"ENTITY holder; content : s{depth}_0; END_ENTITY;",
    )
    model = read(file_of("#1=HOLDER(AMOUNT(1));#2=HOLDER(AMOUNT(0));"), load_schema(text=text))
    assert [each.instance for each in validate(model).findings] == [2]
