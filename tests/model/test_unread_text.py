"""Every output that does not write unread text as it was says so."""

import copy
import io
import pickle
import warnings

import pytest
from click.testing import CliRunner

from express_meta import ExpressWarning, Model, diff, export, extract, merge, read, rows
from express_meta.cli.main import main
from tests.samples import EVERYTHING, HEADER, file_of, model_of, read_quietly, written

SOUND = "#1=TEXT('a');\n"
FILES = {
    "stray": file_of(SOUND + "lost words;"),
    "repeated id": file_of(SOUND + "#1=TEXT('lost');"),
    "after the bracket": file_of("#1=TEXT('a') lost;"),
    "value": file_of("#1=TEXT(lost words);"),
    "header field": file_of(SOUND, HEADER.replace(b"'2;1'", b"'2;1','lost'")),
    "after a header record": file_of(SOUND, HEADER.replace(b"'2;1')", b"'2;1') lost")),
    "kept by an earlier writing": file_of(SOUND + "/* Not understood: lost */"),
}
OUTPUTS = {
    "extract": lambda model: extract(model, 1),
    "merge": lambda model: merge(model_of(SOUND), model),
    "json": lambda model: export(model, "json", io.BytesIO()),
    "sqlite": lambda model: export(model, "sqlite", io.BytesIO()),
    "csv": lambda model: export(model, "csv", io.BytesIO(), entity="text"),
    "rows": lambda model: rows(model, "text"),
    "canonical": lambda model: written(model, canonical=True),
}


@pytest.fixture(autouse=True)
def no_other_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error", ExpressWarning)
        yield


@pytest.mark.parametrize("output", OUTPUTS)
def test_an_output_warns_once_of_each_kind(everything, output):
    OUTPUTS[output](model_of(SOUND))
    for data in FILES.values():
        with pytest.warns(ExpressWarning, match=r"lost.*\[unread-text\]") as caught:
            OUTPUTS[output](read_quietly(data, everything))
        assert len(caught) == 1


@pytest.mark.parametrize("kind", FILES)
def test_a_plain_write_a_pickle_and_a_copy_keep_it_all(everything, kind):
    model = read_quietly(FILES[kind], everything)
    for each in (model, copy.copy(model), pickle.loads(pickle.dumps(model))):
        assert written(each) == FILES[kind]


@pytest.mark.parametrize("kind", FILES)
def test_it_outlasts_repeated_rewriting(everything, kind):
    warnings.simplefilter("ignore", ExpressWarning)
    once = written(read_quietly(FILES[kind], everything), canonical=True)
    assert written(read_quietly(once, everything), canonical=True).count(b"lost") == 1


@pytest.mark.parametrize("kind", ["value", "after the bracket"])
@pytest.mark.parametrize("call", ["add", "add_copy"])
def test_a_copy_in_another_model_warns(everything, kind, call):
    source = read_quietly(FILES[kind].replace(b"DATA;", b"DATA;#2=TEXT('b');"), everything)
    getattr(Model(everything), call)(source[2])
    with pytest.warns(ExpressWarning, match="#1.*the copy.*lost"):
        getattr(Model(everything), call)(source[1])


def test_an_edit_that_respells_it_warns_in_a_pickle_too():
    model = model_of("#1=NODE(lost words);#2=NODE('b',$);")
    model[1].next = model[2]
    for output in (written, pickle.dumps, copy.deepcopy):
        with pytest.warns(ExpressWarning, match="the edited record.*lost words"):
            output(model)


def test_what_was_replaced_or_removed_gives_no_warning():
    model = model_of("#1=TEXT(lost words);#2=TEXT('b') lost;")
    model[1].s = "a"
    model.remove(model[2])
    assert b"lost" not in written(model, canonical=True)


@pytest.mark.parametrize("kind", FILES)
def test_diff_sees_it(everything, kind):
    def model(data):
        return read_quietly(data, everything)

    data = FILES[kind]
    assert diff(model(data), model(data.replace(b"\n", b"\r\n"))) == []
    assert diff(model(data), model(data.replace(b"lost", b"gone")))
    assert diff(model(data), model_of(SOUND))


def test_diff_tells_unread_text_from_a_string():
    assert diff(model_of("#1=TEXT(lost words);"), model_of("#1=TEXT('lost words');"))


def test_bytes_that_cannot_be_decoded_count(everything):
    model = read(file_of(SOUND).decode().encode("utf-16") + b"x", everything, warn=False)
    with pytest.warns(ExpressWarning, match="unread-text"):
        extract(model, 1)


def test_the_commands_show_it(tmp_path):
    old, new = tmp_path / "old.stp", tmp_path / "new.stp"
    old.write_bytes(FILES["stray"])
    new.write_bytes(file_of(SOUND))

    def run(*arguments):
        return CliRunner().invoke(main, [*map(str, arguments), "--schema", str(EVERYTHING)])

    assert "the extract leaves out" in run("extract", old, 1).output
    assert (
        "the database leaves out" in run("export", old, new, "--to", "sqlite", "-o", tmp_path / "db").output
    )
    for flags in ([], ["--json"]):
        result = run("diff", old, new, *flags)
        assert result.exit_code == 1
        assert "unread_text" in result.output
