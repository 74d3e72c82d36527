import io
import os
import signal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from express_meta import ExpressError, Model, meta, read
from tests.samples import EVERYTHING, VARIED, codes, contents, file_of, model_of, read_quietly, written

DATA = file_of(VARIED)


def test_an_unchanged_model_is_written_as_it_came_after_every_value_was_read():
    model = model_of(VARIED)
    assert len(contents(model)) == 6
    assert written(model) == DATA


@pytest.mark.parametrize("newline", [b"\n", b"\r\n", b"\r"])
def test_edits_touch_only_their_own_text(everything, newline):
    model = read(DATA.replace(b"\n", newline), everything)
    model[2].name = "2"
    model[3].i = 5
    model[4].g[0][1] = 9
    model[7]["si_b.name"] = "M"
    model.remove(model[9])
    model.create("text", s="new")
    expected = DATA.replace(b"'two'", b"'2'").replace(b"-12", b"5").replace(b"'m'", b"'M'")
    expected = expected.replace(b"(0.,1.)", b"(0.,9.)").replace(VARIED.splitlines()[-1], b"#10=TEXT('new');")
    assert written(model) == expected.replace(b"\n", newline)


def test_assigning_the_same_value_keeps_its_spelling():
    model = model_of(VARIED)
    model[3].r = 15
    assert written(model) == DATA


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("#1=HOLDER(#2, 5E-3 ,*,$);", "#1=HOLDER(#2, 0.005 ,$,());"),
        ("#1=holder(#2, ANGLE(1.),$,$);", "#1=HOLDER(#2,ANGLE(1.),$,());"),
        ("#1=HOLDER(#2,ANGLE(1.));", "#1=HOLDER(#2,ANGLE(1.),$,());"),
        ("#1=HOLDER(#2,.ODD.,$,$, 'more');", "#1=HOLDER(#2,.ODD.,$,(), 'more');"),
    ],
)
def test_an_edited_record_is_mended_where_its_meaning_is_clear(before, after):
    model = model_of(f"{before}#2=NODE($,$);")
    model[1].items = []
    assert meta(model[1]).record == after
    assert written(model) == file_of(f"{after}#2=NODE($,$);")


def test_comments_are_read_changed_added_and_removed(everything):
    model = model_of(VARIED)
    assert [meta(model[id]).comment for id in (1, 2)] == [None, "the second"]
    meta(model[2]).comment = None
    meta(model[3]).comment = "two\nlines */ é"
    meta(model.create("text", s="")).comment = "new"
    again = read(written(model), everything, strict=True)
    assert [meta(each).comment for each in again] == [None, None, "two\nlines */ é", None, None, None, "new"]


def test_a_header_edit_changes_one_field(everything):
    data = DATA.replace(b"FILE_NAME('',", b"FILE_NAME(/* name */ '', ")
    model = read(data, everything)
    model.header.author.append("é")
    assert written(model) == data.replace(b"'',(''),('')", rb"'',('','\X2\00E9\X0\'),('')")
    model.header.name = 5
    with pytest.raises(TypeError, match=r"header\.name: expected a string"):
        written(model)


def test_the_canonical_form(everything):
    model = model_of(VARIED)
    text = written(model, canonical=True)
    assert b"/* the second */\n#2=SPECIAL_NODE('two',$);\n#3=SIMPLE_VALUES(-12,15.,3.," in text
    again = read(text, everything, strict=True)
    assert (contents(again), written(again, canonical=True)) == (contents(model), text)


@pytest.mark.parametrize("ending", [b"", b"#2=TEXT('cut", b"/* cut", b"#2=REALS((1.,"])
def test_what_is_added_to_a_cut_file_can_be_read_back(everything, ending):
    model = read_quietly(file_of("#1=TEXT('a');\n@").partition(b"@")[0] + ending, everything)
    id = meta(model.create("text", s="new")).id
    again = read_quietly(written(model), everything)
    assert (again[1].s, again[id].s) == ("a", "new")
    assert "truncated" in codes(again)


def test_a_new_model_names_its_schema_and_opens_through_the_catalog(everything, tmp_path, monkeypatch):
    model = Model(everything)
    model.create("text", s="a")
    model.write(tmp_path / "new.stp")
    monkeypatch.setenv("EXPRESS_META_PATH", str(EVERYTHING.parent))
    again = read(tmp_path / "new.stp", strict=True)
    assert (again.registry, again[1].s, again.header.time is None) == (everything, "a", False)


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX permissions")
def test_the_source_file_can_be_replaced_or_deleted(everything, tmp_path):
    path = tmp_path / "a.stp"
    path.write_bytes(DATA)
    path.chmod(0o640)
    model = read(path, everything)
    model[1].name = "a much longer name than before"
    model.write(path)
    assert (read(path, everything)[1].name, path.stat().st_mode & 0o777) == (model[1].name, 0o640)
    path.unlink()
    assert model[9].count == 4


def test_a_full_disk_leaves_the_old_file_whole(everything, tmp_path):
    resource = pytest.importorskip("resource", reason="needs a POSIX limit on the size of files")
    path = tmp_path / "a.stp"
    path.write_bytes(DATA)
    model = read(path, everything)
    model[1].name = "x" * 2**24
    limits, handler = resource.getrlimit(resource.RLIMIT_FSIZE), signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2**23, limits[1]))
    try:
        with pytest.raises(OSError, match="cannot write") as caught:
            model.write(path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)
    assert isinstance(caught.value, ExpressError)
    assert (path.read_bytes(), os.listdir(tmp_path), model.unsaved) == (DATA, ["a.stp"], True)


@pytest.mark.parametrize("faulty", ["abc def", "1.#IND", "1.0 2.0", ".ODD."])
def test_an_edit_leaves_alone_what_is_not_understood(faulty):
    model = model_of(f"#1=SIMPLE_VALUES($,{faulty},3,$,$,$,$,$,$);")
    model[1].i = 1
    assert meta(model[1]).record == f"#1=SIMPLE_VALUES(1,{faulty},3,$,$,$,$,$,$);"


def test_the_other_elements_of_a_list_keep_their_spelling():
    model = model_of("#1=REALS((1.00, /* keep */ 2.50,\n 3.0E0));")
    model[1].r[0] = 5
    assert meta(model[1]).record == "#1=REALS((5., /* keep */ 2.50,\n 3.0E0));"
    model.undo()
    model[1].r.append(4)
    assert meta(model[1]).record == "#1=REALS((1.00, /* keep */ 2.50,\n 3.0E0,4.));"


@given(st.lists(st.integers(0, 2), max_size=5), st.lists(st.integers(0, 2), max_size=5))
def test_any_list_can_become_any_other(everything, old, new):
    model = model_of(f"#1=INTEGERS(( {' , '.join(map(str, old))} ));")
    model[1].i = new
    assert read(written(model), everything, strict=True)[1].i == new


def test_a_missing_semicolon_hides_no_record_on_its_line():
    model = model_of("#1=TEXT('a') #2=TEXT('b') junk;")
    model[1].s = model[2].s = "c"
    assert b"#1=TEXT('c'); #2=TEXT('c'); /* Not understood: junk */" in written(model)
    assert b"/* Not understood: junk */" in written(model, canonical=True)


def test_a_removed_record_takes_its_trailing_comment_and_leaves_no_duplicate_in_its_place(everything):
    model = model_of("#1=TEXT('a'); /* about one */\n#2=TEXT('b');\n#1=NODE($,#7);")
    model.remove(model[1])
    again = read(written(model), everything, strict=True)
    assert ([meta(each).comment for each in again], b"#1=NODE($,#7);" in written(model)) == ([None], True)
    assert meta(model.create("text")).id == 8


def test_streams_that_take_little_at_a_time_or_nothing(tmp_path):
    class Trickle(io.RawIOBase):
        taken = b""

        def writable(self):
            return True

        def write(self, data):
            self.taken += data[:7]
            return len(data[:7])

    model, trickle, closed = model_of(VARIED), Trickle(), io.BytesIO()
    model.write(trickle)
    assert (trickle.taken, trickle.closed) == (DATA, False)
    closed.close()
    for target in (closed, io.StringIO(), "a\0b", tmp_path / "no" / "folder.stp"):
        with pytest.raises(ExpressError):
            model.write(target)


def test_a_real_that_overflowed_is_written_as_a_real():
    model = model_of("#1=REALS((1.E999,-2.E400,1.#INF));")
    text = written(model, canonical=True)
    assert b"REALS((1.E999,-1.E999,1.E999))" in text
    assert read_quietly(text, model.registry)[1].r == model[1].r
