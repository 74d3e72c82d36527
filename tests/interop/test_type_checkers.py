"""mypy and pyright, both strict, on generated stubs and on code that uses them."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from express_meta import load_schema, write_stubs
from express_meta.demo import SCHEMA
from tests.corpus import CORPUS, needs_corpus

HERE = Path(__file__).parent
FULL = bool(os.environ.get("EXPRESS_META_FULL"))


def output_of(folder, *command):
    # The checkers cannot follow the import hook of an editable install.
    environment = {**os.environ, "PYTHONPATH": str(HERE.parents[1]), "PYRIGHT_PYTHON_IGNORE_WARNINGS": "1"}
    result = subprocess.run(
        [sys.executable, "-m", *command], cwd=folder, env=environment, capture_output=True, text=True
    )
    assert result.returncode in (0, 1), result.stdout + result.stderr
    return result.stdout


def mypy(folder, files):
    output = output_of(folder, "mypy", "--strict", f"--cache-dir={folder.parent / 'mypy'}", *files)
    found = re.findall(r"^(.+?):(\d+): error: (.*)", output, re.MULTILINE)
    return {(file, int(line)): message for file, line, message in found}


def pyright(folder, files):
    settings = {"typeCheckingMode": "strict"}
    (folder / "pyrightconfig.json").write_text(json.dumps(settings))
    output = output_of(folder, "pyright", "--outputjson", "--pythonpath", sys.executable, *files)
    return {
        (Path(each["file"]).name, each["range"]["start"]["line"] + 1): each["message"]
        for each in json.loads(output)["generalDiagnostics"]
    }


def prepare(folder, program, schemas):
    for name, schema in schemas.items():
        write_stubs(load_schema(schema), folder, name=name)
    shutil.copy(HERE / program, folder / "use.py")
    return folder


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    schemas = {"shapes": SCHEMA, "awkward": HERE / "awkward.exp"}
    return prepare(tmp_path_factory.mktemp("small"), "use_small.py.txt", schemas)


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    schemas = {"ifc4": CORPUS / "schemas" / "ifc4.exp", "ap242": CORPUS / "schemas" / "ap242e4.exp"}
    return prepare(tmp_path_factory.mktemp("published"), "use_published.py.txt", schemas)


def expect_the_marked_lines(checker, folder, stubs):
    lines = (folder / "use.py").read_text().splitlines()
    marked = {("use.py", number) for number, line in enumerate(lines, 1) if line.endswith("# wrong")}
    found = checker(folder, ["use.py", *stubs])
    assert {place: message for place, message in found.items() if place not in marked} == {}
    assert found.keys() == marked


@pytest.mark.parametrize("checker", [mypy, pyright])
def test_small_schemas(small, checker):
    expect_the_marked_lines(checker, small, ["shapes.pyi", "awkward.pyi"])


@needs_corpus
@pytest.mark.parametrize("checker", [mypy, pyright])
def test_published_schemas(published, checker):
    # pyright is slow to go through every line of these stubs, as only an editor that opens one would.
    expect_the_marked_lines(checker, published, ["ifc4.pyi", "ap242.pyi"] if FULL or checker is mypy else [])


@pytest.mark.parametrize("name", ["small", pytest.param("published", marks=needs_corpus)])
def test_what_the_checkers_accept_runs(request, name):
    result = subprocess.run(
        [sys.executable, "use.py"], cwd=request.getfixturevalue(name), capture_output=True
    )
    assert (result.returncode, result.stderr) == (0, b"")
