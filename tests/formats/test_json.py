import gzip
import json
import os

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from express_meta import (
    ExpressError,
    ExpressWarning,
    LimitError,
    ReadError,
    diff,
    export,
    load_schema,
    meta,
    read,
    validate,
)
from tests.corpus import CORPUS, needs_corpus, table
from tests.formats.stock import HERE, SCHEMA, exported, file_of, quietly, stock

SAMPLE = HERE / "stock-1.json"


def canonical(model):
    return exported(model, "p21", canonical=True)


def edited(change):
    document = json.loads(SAMPLE.read_bytes())
    change(document)
    return json.dumps(document, indent=1).encode()


def test_version_1_is_what_is_written():
    assert exported(stock(), "json") == SAMPLE.read_bytes()


def test_version_1_reads_back_with_nothing_lost():
    original, back = stock(), stock(SAMPLE)
    assert canonical(back) == canonical(original)
    assert diff(original, back, header=True) == []
    assert meta(back[10]).comment == "The first"
    assert back[12]["priced.name"] == "tag"
    assert exported(back, "json") == SAMPLE.read_bytes()
    assert [section.name for section in back.sections] == ["sound", "faulty"]


def test_the_faults_come_back_too_at_the_lines_of_the_json():
    def faults(model):
        return {(each.code, each.instance) for each in model.diagnostics}

    back = stock(SAMPLE)
    assert faults(back) == faults(stock())
    lines = SAMPLE.read_text("utf-8").split("\n")
    for fault in (each for each in back.diagnostics if each.instance and each.code != "duplicate-id"):
        assert lines[fault.line - 1].startswith(f'{{"id": {fault.instance},')
    assert lines[meta(back[10]).line - 1].startswith('{"id": 10,')


def test_it_is_strict_json():
    json.loads(SAMPLE.read_bytes(), parse_constant=pytest.fail)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_layout_order_of_keys_and_encoding_do_not_matter(encoding):
    text = json.dumps(json.loads(SAMPLE.read_bytes()), indent=3, sort_keys=True, ensure_ascii=False)
    assert canonical(stock(text.encode(encoding))) == canonical(stock())


def test_no_schema_is_needed():
    assert meta(quietly(SAMPLE, schemaless=True)[11]).values[0] == "b's"


def test_edits_are_exported_and_an_edited_export_is_read():
    model = stock()
    model[10].mass = 4.0
    model.create("item", id="new")
    document = json.loads(exported(model, "json"))
    del document["instances"][0]["attributes"]["count"]
    document["instances"][-1]["attributes"]["id"] = "newer"
    back = stock(json.dumps(document).encode())
    assert (back[10].mass, back[10].count, back.by_type("item")[-1].id) == (4.0, None, "newer")


def test_gzip_by_suffix(tmp_path):
    export(stock(), None, tmp_path / "a.json.gz")
    assert gzip.decompress((tmp_path / "a.json.gz").read_bytes()) == SAMPLE.read_bytes()
    stock(tmp_path / "a.json.gz").write(tmp_path / "b.stp.gz")
    assert gzip.decompress((tmp_path / "b.stp.gz").read_bytes()).startswith(b"ISO-10303-21;")


def test_half_a_surrogate_pair_survives():
    model = stock(file_of(r"#1=ITEM('\X2\D83D\X0\',$,$,$,$);"))
    assert stock(exported(model, "json"))[1].id == "\ud83d"


@settings(max_examples=50)
@given(st.text(), st.text(), st.floats(allow_nan=False, allow_infinity=False), st.integers())
def test_any_value_survives(text, comment, real, integer):
    model = stock(file_of(""))
    meta(model.create("item", id=text, count=integer, mass=real)).comment = comment
    back = stock(exported(model, "json"))
    assert repr(meta(back[1]).values) == repr(meta(model[1]).values)
    assert meta(back[1]).comment == comment


def attributes(**values):
    return lambda document: document["instances"][0]["attributes"].update(values)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (attributes(mas=1.0), "did you mean 'mass'"),
        (attributes(note={"ref": "10"}), "expected a value such as"),
        (attributes(note={"enum": "A.);#77=ITEM(.B"}), "expected a value such as"),
        (attributes(note={"type": "A(1));#77=B(C", "value": 1}), "expected a value such as"),
        (lambda document: document["instances"][0].update(entity="itme"), "did you mean 'item'"),
        (lambda document: document["instances"][0].update(id="10"), "an integer for id"),
        (lambda document: document["instances"][0].update(section=2), 'one of "sections"'),
        (lambda document: document["instances"].append(3), "an object for an instance"),
        (lambda document: document["references"].update({"#5": "a>;"}), "expected a URI"),
        (lambda document: document.update(instance=[]), "did you mean 'instances'"),
        (lambda document: document.pop("entities"), "an object for entities"),
        (lambda document: document.pop("format"), '"format": "express-meta"'),
    ],
)
def test_what_is_not_the_format_is_refused(change, message):
    with pytest.raises(ReadError, match=message) as caught:
        stock(edited(change))
    assert caught.value.code == "bad-json"


def test_a_fault_of_syntax_has_its_line():
    with pytest.raises(ReadError, match="no valid JSON") as caught:
        stock(SAMPLE.read_bytes().replace(b'"entity": "single",', b'"entity": single,'))
    assert caught.value.diagnostic.line == 14


def test_other_json_is_refused():
    with pytest.raises(ReadError, match="the JSON that export writes"):
        stock(b"[1]")


def test_a_repeated_key_is_refused():
    with pytest.raises(ReadError, match="each key once"):
        stock(SAMPLE.read_bytes().replace(b'"count": -3', b'"count": -3, "count": 4'))


def test_a_newer_version_is_refused():
    with pytest.raises(ReadError, match="upgrade express-meta"):
        stock(edited(lambda document: document.update(version=2)))


@pytest.mark.parametrize("depth", [100, 600, 100_000])
def test_deep_nesting_is_refused(depth):
    with pytest.raises(LimitError):
        stock(SAMPLE.read_bytes().replace(b"[[1, 2], [], [3]]", b"[" * depth + b"]" * depth))


def test_unreadable_text_cannot_bring_in_a_record():
    back = stock(edited(attributes(note={"unreadable": "1);\n#77=ITEM('x',$,$,$,$"})))
    assert len(back) == len(stock())


@pytest.mark.parametrize(
    ("text", "as_stray"),
    [("?!;", True), ("#77=ITEM('x',$,$,$,$);", False), ("ENDSEC;", False), ("/* a;", False)],
)
def test_unread_text_stays_unread(text, as_stray):
    back = stock(edited(lambda document: document.update(unread=[text])))
    assert len(back) == len(stock())
    assert text.encode() in exported(back, "p21")
    assert any(each.code == "stray-text" for each in back.diagnostics) == as_stray


def _places(value):
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from _places(value[key])


@pytest.mark.parametrize("wrong", [None, -1, "x'", [[]], {}], ids=repr)
def test_a_wrong_value_anywhere_is_read_or_refused(wrong):
    document, refused = json.loads(SAMPLE.read_bytes()), 0
    for holder, key in list(_places(document)):
        right, holder[key] = holder[key], wrong
        try:
            assert len(stock(json.dumps(document).encode())) in (0, 10)
        except ExpressError:
            refused += 1
        holder[key] = right
    assert refused > 50


def test_a_cut_file_is_refused():
    data, registry = SAMPLE.read_bytes().strip(), load_schema(SCHEMA)
    for end in range(1, len(data), 7):
        with pytest.raises(ReadError):
            read(data[:end], registry)


@needs_corpus
@pytest.mark.parametrize(
    "name",
    [
        row["file"]
        for row in table("EXPECTED.tsv")
        if os.environ.get("EXPRESS_META_FULL") or int(row["instances"]) < 6000
    ],
)
def test_the_corpus_survives(name, catalog):
    model = quietly(CORPUS / name)
    back = quietly(exported(model, "json"))
    assert diff(model, back, header=True) == []
    assert canonical(back) == canonical(model)


@needs_corpus
def test_the_cases_of_edition_3_survive():
    paths = sorted(CORPUS.glob("conformance/edition3/pass-*"))
    assert paths
    for path in paths:
        model = quietly(path, schemaless=True)
        assert canonical(quietly(exported(model, "json"), schemaless=True)) == canonical(model)


@pytest.mark.parametrize("text", ["'a'é", "'a';b", "'a"])
def test_unreadable_text_that_must_become_a_string_is_still_a_fault(text):
    document = json.loads(exported(stock(file_of("#1=ITEM('a',1,$,$,$);#2=ITEM('b',1,$,$,$);")), "json"))
    document["instances"][1]["attributes"]["id"] = {"unreadable": text}
    data = json.dumps(document, indent=1).encode()
    with pytest.warns(ExpressWarning, match="is now a string"):
        back = read(data, schema=SCHEMA)
    (fault,) = back.diagnostics
    assert (fault.code, fault.instance, fault.line) == ("bad-record", 2, meta(back[2]).line)
    assert back[2].id == text
    assert [each.code for each in validate(back).errors] == ["bad-record"]
    with pytest.raises(ReadError, match="is now a string"):
        read(data, schema=SCHEMA, strict=True)
