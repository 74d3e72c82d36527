"""A Python that was built without some optional modules fails only at the jobs that need them."""

import gzip
import subprocess
import sys
import zipfile

import pytest

from express_meta.demo import SCHEMA, build_model

OPTIONAL = "_bz2 _ctypes _curses _lzma _sqlite3 _ssl _tkinter _uuid _zstd readline"
PROGRAM = """
import sys
for name in sys.argv.pop(1).split():
    for loaded in (name, name.lstrip("_"), "zipfile", "shutil", "gzip"):
        sys.modules.pop(loaded, None)
    sys.modules[name] = None
from express_meta.cli.main import main
main()
"""


@pytest.fixture
def run(tmp_path):
    build_model().write(tmp_path / "a.stp")

    def run(absent, command, *arguments):
        schema = [] if command == "demo" else ["--schema", str(SCHEMA)]
        line = [sys.executable, "-c", PROGRAM, absent, command, *arguments, *schema]
        return subprocess.run(line, cwd=tmp_path, capture_output=True, text=True)

    return run


def test_gzip_and_zip_files_are_written_and_read(run):
    for line in ("export a.stp -o b.stp.gz", "export b.stp.gz -o c.stpz", "validate c.stpz"):
        done = run(OPTIONAL, *line.split())
        assert (done.returncode, done.stderr.count("Traceback")) == (0, 0), done.stderr


def test_plain_files_need_no_zlib(run):
    done = run(f"{OPTIONAL} zlib", "validate", "a.stp")
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    ("absent", "line"),
    [
        ("_sqlite3", "export a.stp -o a.sqlite"),
        ("_lzma", "validate lzma.stpz"),
        ("zlib", "validate a.stp.gz"),
        ("zlib", "export a.stp -o b.stp.gz"),
        ("zlib", "export a.stp -o b.stpz"),
    ],
)
def test_a_job_names_the_module_that_it_lacks(run, tmp_path, absent, line):
    (tmp_path / "a.stp.gz").write_bytes(gzip.compress((tmp_path / "a.stp").read_bytes()))
    with zipfile.ZipFile(tmp_path / "lzma.stpz", "w", zipfile.ZIP_LZMA) as archive:
        archive.write(tmp_path / "a.stp", "a.stp")
    before = set(tmp_path.iterdir())
    done = run(absent, *line.split())
    said = done.stdout + done.stderr
    assert (done.returncode, "Traceback" in said) == (2, False), said
    assert f"module {absent.lstrip('_')}" in said or f"{absent.lstrip('_')} module" in said
    assert set(tmp_path.iterdir()) == before
