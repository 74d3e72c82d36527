import io
import zipfile

import pytest
from click.testing import CliRunner

from express_meta import ExpressError, TypeMismatchError, UnknownNameError, export, export_files
from express_meta.cli.main import main
from tests.formats.stock import FILE, SCHEMA, exported, file_of, stock

PLUG_IN = """
def tally(model, stream, *, mark="|"):
    stream.write((mark * len(model)).encode())

tally.suffix = ".txt"

def broken(model, stream):
    stream.write(b"half")
    raise KeyError("oops")
"""


@pytest.fixture
def plug_in(tmp_path, monkeypatch):
    """A package as pip leaves it."""
    info = tmp_path / "site" / "tally_marks-1.0.dist-info"
    info.mkdir(parents=True)
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: tally-marks\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text(
        "[express_meta.outputs]\ntally = tally_marks:tally\nbroken = tally_marks:broken\n"
        "absent = tally_marks:absent\njson = tally_marks:tally\n"
    )
    (info.parent / "tally_marks.py").write_text(PLUG_IN)
    monkeypatch.syspath_prepend(info.parent)


@pytest.fixture
def sound(tmp_path):
    path = tmp_path / "sound.stp"
    path.write_bytes(file_of("#1 = ITEM( 'a',$,$,$,$ );\n#2=ITEM('b',$,$,$,$);"))
    return path


def test_p21_is_as_read_or_canonical(sound, tmp_path):
    assert exported(stock(), "p21") == FILE.read_bytes()
    assert b"#1=ITEM('a',$,$,$,$);" in exported(sound, "p21", canonical=True, schema=SCHEMA)
    export(sound, None, tmp_path / "a.stpZ", schema=SCHEMA)
    assert zipfile.is_zipfile(tmp_path / "a.stpZ")


def test_an_export_is_no_save():
    model = stock()
    model[10].count = 1
    exported(model, "p21")
    assert model.unsaved


def test_a_plug_in_from_python_and_the_command_line(plug_in, sound, tmp_path):
    assert exported(stock(), "tally") == b"|" * 10
    arguments = ["export", str(sound), "--schema", str(SCHEMA), "--to", "tally", "--option", "mark=x"]
    assert CliRunner().invoke(main, arguments).output == "xx"
    assert "tally" in CliRunner().invoke(main, ["export", "--list"]).output.split()
    export_files(sound, "tally", tmp_path / "out", schema=SCHEMA)
    assert (tmp_path / "out/sound.txt").read_text() == "||"


def test_a_plug_in_cannot_take_the_place_of_ours(plug_in):
    assert exported(stock(), "json").startswith(b"{")


@pytest.mark.parametrize(("to", "message"), [("broken", "KeyError: 'oops'"), ("absent", "cannot be loaded")])
def test_a_failure_leaves_the_old_file_whole(plug_in, tmp_path, to, message):
    out = tmp_path / "out" / "old.txt"
    out.parent.mkdir()
    out.write_text("old")
    with pytest.raises(ExpressError, match=message):
        export(stock(), to, out)
    assert (list(out.parent.iterdir()), out.read_text()) == ([out], "old")


def test_wrong_arguments(sound):
    with pytest.raises(UnknownNameError, match="did you mean 'sqlite'"):
        exported(stock(), "sqllite")
    with pytest.raises(TypeMismatchError, match="needs the option 'entity'"):
        exported(stock(), "csv")
    with pytest.raises(TypeMismatchError, match="has no option 'canonical'"):
        exported(stock(), "json", canonical=True)
    with pytest.raises(TypeMismatchError, match="opened with 'wb'"):
        export(stock(), "json", io.StringIO())
    with pytest.raises(TypeMismatchError, match="suffix does not tell"):
        export(stock(), None, "a.xyz")
    with pytest.raises(TypeMismatchError, match="would replace the file"):
        export(sound, "sqlite", sound, schema=SCHEMA)


def test_a_stream_that_fails_raises_our_error():
    class Full(io.BytesIO):
        def write(self, data):
            raise OSError(28, "No space left on device")

    with pytest.raises(ExpressError, match="cannot write: No space left"):
        export(stock(), "sqlite", Full())
