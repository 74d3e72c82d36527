import codecs
import gzip
import io
import os
import zipfile

import pytest

from express_meta import ExpressError, LimitError, Limits, ReadError, read
from tests.samples import VARIED, codes, contents, file_of, model_of, read_quietly, written

DATA = file_of(VARIED)


def zipped(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name.replace("_", "."), content)
    return stream.getvalue()


@pytest.mark.parametrize("packed", [gzip.compress(DATA), zipped(a_ifc=DATA, readme_txt=b"hello")])
def test_compression_is_known_by_content(everything, tmp_path, packed):
    (tmp_path / "plain.stp").write_bytes(packed)
    assert written(read(tmp_path / "plain.stp", everything, strict=True)) == DATA


@pytest.mark.parametrize(
    ("name", "magic"), [("a.step.gz", b"\x1f\x8b"), ("a.ifczip", b"PK"), ("a.stpZ", b"PK"), ("a.stp", b"ISO")]
)
def test_compression_is_written_by_suffix(everything, tmp_path, name, magic):
    model_of(VARIED).write(tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(magic)
    assert written(read(tmp_path / name, everything)) == DATA


def test_a_zip_is_written_back_as_it_came_and_keeps_its_other_members(everything, tmp_path):
    path, packed = tmp_path / "a.ifczip", zipped(a_ifc=DATA, texture_png=b"pixels")
    model = read(packed, everything)
    model.write(path)
    assert path.read_bytes() == packed
    model[1].name = "changed"
    model.write(path)
    assert zipfile.ZipFile(path).read("texture.png") == b"pixels"
    assert read(path, everything)[1].name == "changed"


@pytest.mark.parametrize(
    "packed", [gzip.compress(DATA)[:-30], zipped(a_stp=DATA, b_stp=DATA), zipped(), b"PK\3\4junk"]
)
def test_a_bad_archive_is_refused(everything, packed):
    with pytest.raises(ReadError) as caught:
        read(packed, everything)
    assert caught.value.code == "bad-archive"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_marks_and_wide_encodings_are_read_and_kept(everything, encoding):
    data = DATA.decode().encode(encoding)
    model = read_quietly(data, everything)
    assert (codes(model), contents(model)) == (["byte-order-mark"], contents(model_of(VARIED)))
    assert written(model) == data
    assert written(model, canonical=True).startswith(b"ISO-10303-21;")
    model[1].name = "é"
    assert read_quietly(written(model), everything)[1].name == "é"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Café crème", "cp1252"),
        ("Вырез корпуса", "cp1251"),
        ("零件装配", "gbk"),
        ("表示ソリッド", "shift_jis"),
    ],
)
def test_a_legacy_code_page_is_guessed_aloud_or_named(text, encoding):
    data = f"#1=TEXT('{text}');".encode(encoding)
    guessed, told = model_of(data), model_of(data, encoding=encoding)
    assert guessed[1].s == told[1].s == text
    assert "encoding=" in guessed.diagnostics[0].message
    assert (codes(guessed), codes(told)) == (["encoding-guessed"], [])
    assert written(guessed) == file_of(data)


def test_raw_utf8_is_valid_from_edition_3_on(everything):
    data = file_of("#1=TEXT('é');")
    assert codes(read_quietly(data, everything)) == ["unescaped-text"]
    assert read(data.replace(b"2;1", b"4;1"), everything, strict=True)[1].s == "é"


@pytest.mark.parametrize(
    ("name", "data", "enough"),
    [
        ("nesting", file_of(f"#1=!A({'(' * 100}{')' * 100});"), 101),
        ("token_length", file_of(f"#1=TEXT('{'x' * 500}');"), 502),
        ("decompressed_size", gzip.compress(DATA), len(DATA)),
        ("decompressed_size", zipped(a_stp=DATA), len(DATA)),
    ],
    ids=["nesting", "token", "gzip", "zip"],
)
def test_each_limit_refuses_and_can_be_raised(everything, name, data, enough):
    with pytest.raises(LimitError, match=rf"Limits\({name}="):
        read(data, everything, limits=Limits(**{name: enough - 1}))
    assert len(read(data, everything, limits=Limits(**{name: enough})))


def test_absurd_nesting_is_refused_by_default(everything):
    with pytest.raises(LimitError):
        read(file_of("#1=A(" + "(" * 1_000_000), everything)


@pytest.mark.parametrize(
    ("source", "hint"),
    [
        (b"", "empty"),
        (codecs.BOM_UTF8 + b"<?xml?>", "XML"),
        (b"SCHEMA s; END_SCHEMA;", "load_schema"),
        (DATA.decode(), "as bytes"),
        (io.StringIO(""), "'rb'"),
        ("missing.stp", "missing.stp"),
        (os.curdir, "directory"),
    ],
    ids=range(7),
)
def test_what_is_no_part21_file_is_explained(everything, source, hint):
    with pytest.raises(ExpressError, match=hint):
        read(source, everything)


def test_a_zip_that_is_named_like_a_plain_file_keeps_its_other_members(tmp_path, everything):
    path = tmp_path / "a.stp"
    path.write_bytes(packed := zipped(a_stp=DATA, notes_txt="kept"))
    model = read_quietly(path, everything)
    with pytest.raises(ExpressError, match=r"would lose 'notes\.txt'"):
        model.write(path)
    assert path.read_bytes() == packed
    model.write(tmp_path / "b.stp")
    assert (tmp_path / "b.stp").read_bytes() == DATA

    path.write_bytes(zipped(a_stp=DATA))
    read_quietly(path, everything).write(path)
    assert path.read_bytes() == DATA
