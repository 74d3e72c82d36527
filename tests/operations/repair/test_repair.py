import copy
import gzip
import pickle
import re
import warnings
import zipfile

import pytest

from express_meta import ExpressWarning, TypeMismatchError, load_schema, meta, read, repair, validate
from tests.samples import EVERYTHING, HEADER, VARIED, contents, file_of, model_of, read_quietly, written

NODES = "#1=NODE($,$);#2=SPECIAL_NODE($,$);\n"


def findings(model):
    return sorted((x.code, x.instance or 0, x.attribute or "") for x in validate(model, rules=False).findings)


def repaired(text, schema=EVERYTHING, **options):
    """The changes and the new text, after checking all that holds for every repair."""
    registry = load_schema(schema)
    model = read(text, registry, warn=False, **options)
    changes = repair(model)
    result = written(model)
    again = read_quietly(result, registry, **({} if result.isascii() else options))
    assert contents(again) == contents(model)
    assert findings(again) == findings(model)
    assert sorted(each.code for each in changes.left) == [code for code, _, _ in findings(again)]
    assert repair(model) == [] == repair(again)
    assert written(model) == result == written(pickle.loads(pickle.dumps(model)))
    assert model.unsaved is False
    assert model.can_undo == bool(changes) == (result != text)
    if changes:
        model.undo()
        fresh = read_quietly(text, registry, **options)
        assert (written(model), model.can_undo) == (text, False)
        assert (contents(model), findings(model)) == (contents(fresh), findings(fresh))
        model.redo()
        assert written(model) == result
    return changes, result


# In each, <a|b> is text that is `a` before the repair and `b` after it.
MENDED = [
    ("misplaced-star", "NODE( <*|$> /* c */ ,#1)"),
    ("misplaced-star", "COLLECTIONS($,$,(#1,<*|$>,#1),$,$,$,$)"),
    ("star-expected", "(LENGTH_UNIT()SI('m')SI_B('m')UNIT(<$|*>))"),
    ("missing-value", "TEXT(<$|''>)"),
    ("missing-value", "(LENGTH_UNIT()SI(<*|''>)SI_B(<$|''>)UNIT(*))"),
    ("bad-number", "REALS((1.50E+01,<5E-3|5.E-3>,\n <-.50|-0.50>,<1.e+05|1.E+05>,<1E5.|1.E5>))"),
    ("number-coerced", "COLLECTIONS((<1.|1>,+02,<3E1|30>),$,$,$,$,((0.0,<1|1.>),(<-07|-07.>,2.0)),$)"),
    ("number-coerced", "CHOICE(PAIR((<1|1.>,2.00)))"),
    ("number-coerced", "CHOICE(RENAMED_INNER(AMOUNT(2)));#8=REALS((<9007199254740993|9007199254740993.>))"),
    ("lower-case", '<simple_values|SIMPLE_VALUES>($,$,$,\'a\',<.t.|.T.>,$,<"0ab"|"0AB">,<.left.|.LEFT.>,$)'),
    ("lower-case", "CHOICE(<label|LABEL>('x'));#8=(<length_unit|LENGTH_UNIT>()<sign|SIGN>()UNIT(1))"),
    ("bad-escape", r"TEXT(<'C:\temp\x'|'C:\\temp\\x'>)"),
    ("bad-escape", r"TEXT(<'\X2\00e9\X0\'|'\X2\00E9\X0\'>)"),
    ("bad-escape", r"TEXT(<'\X2\00E9'|'\X2\00E9\X0\'>)"),
    ("bad-escape", r"CHOICE(LABEL(<'a\b\X2\00E9\X0\'|'a\\b\X2\00E9\X0\'>))"),
    ("bad-record", "NODE(<'Baker's wall'|'Baker''s wall'>,#1)"),
    ("unescaped-text", "TEXT('<é|\\X2\\00E9\\X0\\> \\X\\E4\n<😀|\\X4\\0001F600\\X0\\>')"),
    ("unescaped-text", "TEXT(/* <é|\\X2\\00E9\\X0\\> */'') /* <ü|\\X2\\00FC\\X0\\>\n */"),
    ("untyped-select", "GUESS(<|DISTANCE(>1.50<|)>)"),
    ("untyped-select", "COLLECTIONS($,$,$,$,$,$,(<|LABEL(>'a'<|)>,#1,<|SIDE(>.LEFT.<|)>,<|CROWD(>(#1)<|)>))"),
    ("untyped-select", "CHOICE(<|RENAMED_INNER(>AMOUNT(2.0)<|)>)"),
    ("untyped-select", "NARROW_HOLDER(#2,<|DISTANCE(>1.0<|)>,1.,(#2))"),
    ("needless-type", "NODE(<LABEL(|>'a' /* c */<)|>,<NODE(|>#1<)|>)"),
    ("needless-type", "REALS((1.0,<DISTANCE(|>2.0<)|>));#8=CHOICE(<NODE(|>#1<)|>)"),
    ("duplicate-element", "COLLECTIONS($,$,$,(#1,#1),(#1<,|> /* c */ <#1|>,#2<,#1|>),$,$)"),
    ("duplicate-element", "CHOICE(CROWD((#2,#1<,#2|>)))"),
    ("duplicate-element", "NARROW_HOLDER(#2,DISTANCE(1.),1.,(#2<,#2|>))"),
]


def sides(marked):
    return [re.sub(r"(?s)<([^|]*)\|([^>]*)>", rf"\{side}", marked) for side in (1, 2)]


@pytest.mark.parametrize("newline", [b"\n", b"\r\n"])
@pytest.mark.parametrize(("code", "marked"), MENDED)
def test_only_the_faulty_text_changes(code, marked, newline):
    before, after = (file_of(f"{NODES}#7={each};").replace(b"\n", newline) for each in sides(marked))
    changes, result = repaired(before)
    assert result == after
    assert {each.code for each in changes} == {code}
    assert changes.left == []


@pytest.mark.parametrize(
    "marked",
    [
        "GUESS(<5|DISTANCE(5.)>)",
        "REALS((<distance(5e0)|5.E0>))",
        "CHOICE(<(#1,#1)|CROWD((#1))>)",
        "TEXT(<label('é\\b')|'\\X2\\00E9\\X0\\\\\\b'>)",
        "SIMPLE_VALUES(1 2,<5|5.>,$,<'é'|'\\X2\\00E9\\X0\\'>,$,$,$,.UP.,$)",
        "NODE(<'é's'|'\\X2\\00E9\\X0\\''s'>,#99)",
        "INTEGERS((<1.|1>,1.00000000000000000001,<2.|2>))",
        "REALS((<DISTANCE(1.)|1.>,INCHES(<2e0|2.E0>)))",
        "STRANGER(<5E3|5.E3>,5,*)",
        "(LENGTH_UNIT()SI(<$|''>)SI_B('m')UNIT(3))",
    ],
)
def test_faults_that_meet(marked):
    before, after = (file_of(f"{NODES}#7={each};") for each in sides(marked))
    assert repaired(before)[1] == after


@pytest.mark.parametrize(
    ("code", "record"),
    [
        ("untyped-select", "HOLDER(#1,1.5,$,$)"),
        ("missing-value", "HOLDER($,DISTANCE(1.),$,$)"),
        ("misplaced-star", "UNIT(*)"),
        ("misplaced-star", "REALS((1.,*))"),
        ("star-expected", "(LENGTH_UNIT()SI('m')SI_B('m')UNIT(3))"),
        ("not-a-number", "REALS((1.#IND,1e999))"),
        ("integer-expected", "INTEGERS((1.5))"),
        ("number-coerced", "INTEGERS((1.00000000000000000001))"),
        ("undefined-reference", "NODE($,#99)"),
        ("duplicate-element", "COLLECTIONS($,('a','a'),$,$,$,$,$)"),
        ("bad-escape", r"TEXT('\\server\share')"),
        ("bad-escape", r"TEXT('C:\Users\N\x')"),
        ("bad-escape", r"TEXT('\X2\00E\X0\')"),
        ("bad-escape", r"TEXT('\X2\D83D\X0\')"),
        ("too-many-attributes", "TEXT($,'a')"),
        ("needless-type", "REALS((INCHES(2.)))"),
        ("needless-type", "CHOICE(DISTANCE(ANGLE(2.)))"),
        ("bad-record", "REALS((1,2 3))"),
        ("bad-record", "TEXT('it''s Baker's')"),
    ],
)
def test_what_could_mean_two_things_is_left_and_listed(code, record):
    changes, _ = repaired(file_of(f"{NODES}#7={record};"))
    assert changes == []
    assert code in [each.code for each in changes.left]


@pytest.mark.parametrize(
    "marked",
    [
        "A((<SPAN(|>1.<)|>,<SHORT(|>2.<)|>,<GAP(|>3.<)|>,ANGLE(4.),NOTE(5.)),<NOTE(|>'x'<)|>,())",
        "A((),'',(0.1,0.10000000000000000001<,1.E-1|>,0.,1.E-999,1.E999,2.E999))",
    ],
    ids=["a name that contradicts the declared type", "numbers that are equal only after rounding"],
)
def test_a_repair_drops_no_meaning(tmp_path, marked):
    schema = tmp_path / "s.exp"
    schema.write_text("""SCHEMA everything;
        TYPE span = REAL; END_TYPE; TYPE short = span; END_TYPE; TYPE gap = span; END_TYPE;
        TYPE angle = REAL; END_TYPE; TYPE label = STRING; END_TYPE; TYPE note = STRING; END_TYPE;
        ENTITY a; sizes : LIST OF short; name : label; xs : SET OF REAL; END_ENTITY; END_SCHEMA;""")
    before, after = (file_of(f"#1={each};") for each in sides(marked))
    changes, result = repaired(before, schema)
    assert result == after and changes.left


def test_two_changes_to_one_value_are_listed_in_an_order_that_reads_true():
    changes, _ = repaired(file_of("#1=GUESS(5);"))
    assert [(each.before, each.after) for each in changes] == [("5", "DISTANCE(5)"), ("5", "5.")]


def test_labels_and_sets_that_have_no_one_repair(tmp_path):
    schema = tmp_path / "s.exp"
    schema.write_text("""SCHEMA everything;
        TYPE label = STRING(9); END_TYPE; TYPE identifier = STRING; END_TYPE;
        TYPE long_text = STRING; WHERE LENGTH(SELF) > 3; END_TYPE;
        ENTITY a; name : label; id : identifier; t : long_text; k : label; f : STRING(2) FIXED; UNIQUE k;
        END_ENTITY;
        ENTITY b; two : SET [2:?] OF INTEGER; sets : SET OF SET OF REAL; u : LIST OF UNIQUE SET OF INTEGER;
        END_ENTITY; END_SCHEMA;""")
    marked = "#1=A(<$|''>,$,$,$,$);#3=A('',$,$,'',$);#2=B((1,1),((1.<,1.0|>,2.)<,(2,1.)|>),((1,1),(1)));"
    before, after = map(file_of, sides(marked))
    assert repaired(before, schema)[1] == after


@pytest.mark.parametrize(
    "marked",
    [
        "FILE_DESCRIPTION(<'a'|('a')>,<$|'2;1'>);"
        "FILE_NAME(<('n')|'n'>, <*|''> ,<()|('')>,('o',<$|''>),'','',<$|''>);",
        r"FILE_DESCRIPTION((''),'2;1');"
        r"<file_name|FILE_NAME>(<'C:\a'|'C:\\a'>,'',<$|('')>,('<é|\X2\00E9\X0\>'),'','','');",
        "FILE_DESCRIPTION(<$|('')>,'2;1');FILE_NAME($,'',(''),(''),'','','','surplus');",
        "FILE_DESCRIPTION(<'|('><é'|\\X2\\00E9\\X0\\')>,'1');FILE_NAME('','',(4,5),(''),'','','');",
    ],
)
def test_header_fields(marked):
    before, after = (file_of(NODES, f"{each}FILE_SCHEMA(('EVERYTHING'));".encode()) for each in sides(marked))
    model = read_quietly(before, load_schema(EVERYTHING))
    changes = repair(model)
    assert written(model) == after
    assert len(changes) == marked.count("|")
    assert len(changes.left) == len(findings(read_quietly(after, model.registry)))
    assert repair(model) == []
    model.undo()
    assert written(model) == before


def test_the_level_is_raised_and_a_repeated_schema_dropped():
    header = HEADER.replace(b"'EVERYTHING'", b"'EVERYTHING','EVERYTHING'") + b"SECTION_LANGUAGE($,'eng');\n"
    expected = HEADER.replace(b"2;1", b"3;1") + b"SECTION_LANGUAGE($,'eng');\n"
    assert repaired(file_of(NODES, header))[1] == file_of(NODES, expected)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_a_byte_order_mark_or_a_wide_encoding_goes(encoding):
    changes, result = repaired(file_of("#1=TEXT('é');").decode().encode(encoding))
    assert result == file_of(r"#1=TEXT('\X2\00E9\X0\');")
    assert [each.code for each in changes] == ["byte-order-mark", "unescaped-text"]


def test_edition_3_keeps_its_utf_8():
    assert repaired(file_of("#1=TEXT('é');", HEADER.replace(b"2;1", b"4;1")))[0] == []


@pytest.mark.parametrize(
    ("text", "encoding"), [("Вырез", "cp1251"), ("標準品表", "cp932"), ("Fläche", "cp1252")]
)
def test_a_guessed_code_page_is_said_and_a_named_one_is_used(text, encoding):
    data = file_of(f"#1=TEXT('{text}');".encode(encoding))
    with pytest.warns(ExpressWarning, match=f"{encoding}, which is a guess"):
        (change,), result = repaired(data)
    assert (change.before, change.note) == (f"'{text}'", f"read as {encoding}, which is a guess")
    assert result.isascii()
    with warnings.catch_warnings(action="error"):
        assert repaired(data, encoding=encoding)[1] == result


def test_bytes_that_the_named_encoding_lacks_are_left():
    changes, _ = repaired(file_of(b"#1=TEXT('\xe4');"), encoding="utf-8")
    assert (changes, [each.code for each in changes.left]) == ([], ["bad-encoding"])


def test_a_line_end_inside_a_character():
    assert repaired(file_of(b"#1=TEXT('\xc3\n\xa9');"))[1] == file_of(r"#1=TEXT('\X2\00E9\X0\');")


def test_a_sound_file_is_not_touched():
    changes, _ = repaired(file_of(VARIED))
    assert changes == changes.left == []


def test_compressed_files_stay_compressed(tmp_path):
    before, after = file_of("#1=TEXT($);"), file_of("#1=TEXT('');")
    (tmp_path / "a.gz").write_bytes(gzip.compress(before))
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.stp", before)
        archive.writestr("notes.txt", "kept")
    for suffix in ("gz", "zip"):
        model = read(tmp_path / f"a.{suffix}", load_schema(EVERYTHING))
        repair(model)
        model.write(tmp_path / f"b.{suffix}")
        model.undo()
        model.write(tmp_path / f"c.{suffix}")
        assert (tmp_path / f"c.{suffix}").read_bytes() == (tmp_path / f"a.{suffix}").read_bytes()
    assert gzip.decompress((tmp_path / "b.gz").read_bytes()) == after
    with zipfile.ZipFile(tmp_path / "b.zip") as archive:
        assert (archive.read("a.stp"), archive.read("notes.txt")) == (after, b"kept")


def test_edits_after_a_repair():
    model = model_of(NODES + "#3=TEXT($);#4=NODE('é',*);#5=REALS((1));#6=CHOICE(CROWD((#1,#1)));")
    repair(model)
    mended = written(model)
    assert meta(model[4]).record == r"#4=NODE('\X2\00E9\X0\',$);"
    assert model.referrers(model[1]) == [model[6]]
    with model.transaction():
        model[3].s = "x"
        model[4].next = model[2]
        model[6].v.remove(model[1])
        model.remove(model[5])
    assert model.referrers(model[1]) == []
    assert written(model) == file_of(NODES + r"#3=TEXT('x');#4=NODE('\X2\00E9\X0\',#2);#6=CHOICE(CROWD(()));")
    model.undo()
    assert written(model) == mended == written(copy.deepcopy(model))


def test_edits_before_a_repair():
    model = model_of(NODES + "#3=COLLECTIONS((1),('é'),$,$,(#1,#1),$,$);#4=TEXT('é');#5=TEXT('é');")
    model[3].l.append(2)
    model[4].s = "x"
    model.remove(model[5])
    model.create("text")
    edited = written(model)
    changes = repair(model)
    assert [(each.instance, each.code) for each in changes] == [
        (3, "duplicate-element"),
        (3, "unescaped-text"),
        (6, "missing-value"),
    ]
    records = r"#3=COLLECTIONS((1,2),('\X2\00E9\X0\'),$,$,(#1),$,$);#4=TEXT('x');"
    assert written(model) == file_of(f"{NODES}{records}\n#6=TEXT('');")
    assert repair(model) == changes.left == []
    model.undo()
    assert written(model) == edited


def test_a_transaction_that_fails_takes_the_repair_back():
    text = b"\xef\xbb\xbf" + file_of("#1=TEXT($);", HEADER.replace(b"'2;1'", b"$"))
    model = read_quietly(text, load_schema(EVERYTHING))

    def fail():
        with model.transaction():
            assert len(repair(model)) == 3
            raise KeyError

    with pytest.raises(KeyError):
        fail()
    assert written(model) == text


def test_a_change_says_where_and_what():
    changes = repair(model_of("#1=REALS((0.,\n5E-3));"))
    assert list(map(str, changes)) == ["line 9: #1 r: 5E-3 -> 5.E-3 [bad-number]"]
    assert pickle.loads(pickle.dumps(changes)) == changes


def test_a_path_is_refused():
    with pytest.raises(TypeMismatchError, match="expected a model"):
        repair("part.stp")


def test_a_label_under_a_unique_rule_is_mended_unless_it_would_clash(tmp_path):
    schema = tmp_path / "s.exp"
    schema.write_text("SCHEMA everything; ENTITY a; n, v : STRING; UNIQUE n, v; END_ENTITY; END_SCHEMA;")
    before, after = map(file_of, sides("#1=A('x',<$|''>);#2=A('y',$);#3=A('y',$);"))
    assert repaired(before, schema)[1] == after


def test_a_header_record_with_a_bare_apostrophe_is_mended_in_one_go():
    marked = HEADER.decode().replace("FILE_NAME('',''", "FILE_NAME(<'Bob's'|'Bob''s'>,<$|''>")
    before, after = (file_of(NODES, each.encode()) for each in sides(marked))
    assert repaired(before)[1] == after


def test_a_signed_file_gives_a_warning():
    text = file_of("#1=TEXT($);", HEADER.replace(b"2;1", b"4;1")) + b"SIGNATURE\nQUJD\nENDSEC;\n"
    with pytest.warns(ExpressWarning, match="signature does not hold"):
        assert repaired(text)[1] == text.replace(b"TEXT($)", b"TEXT('')")
