import ast
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from express_meta import ExpressError, ReadError, load_schema, write_stubs
from express_meta.cli.main import main
from express_meta.demo import SCHEMA

HERE = Path(__file__).parent


def run(*arguments):
    return CliRunner().invoke(main, ["stubs", *map(str, arguments)])


def test_the_module_works_elsewhere_without_the_schema_files(tmp_path):
    source = tmp_path / "source"
    source.mkdir()
    (source / "a.exp").write_text(
        "SCHEMA Top; USE FROM base; ENTITY nut SUBTYPE OF (part); END_ENTITY; END_SCHEMA;"
    )
    (source / "base.exp").write_text("SCHEMA base; ENTITY part; mass : REAL; END_ENTITY; END_SCHEMA;")
    result = run(source / "a.exp", "-o", tmp_path / "new" / "out")
    assert (result.exit_code, result.output.split()[-2:]) == (0, ["import", "top"])
    shutil.rmtree(source)
    moved = (tmp_path / "new" / "out").rename(tmp_path / "moved")
    assert sorted(each.name for each in moved.iterdir()) == ["top.py", "top.pyi"]
    assert str(source) not in (moved / "top.py").read_text()
    script = "import sys; from top import Nut; print(Nut(mass=2).mass, 'pydantic' in sys.modules)"
    environment = {**os.environ, "EXPRESS_META_CACHE": str(tmp_path / "empty")}
    output = subprocess.check_output([sys.executable, "-c", script], cwd=moved, env=environment, text=True)
    assert output.split() == ["2.0", "False"]


def test_the_module_has_the_classes_that_loading_gives_and_that_its_stub_lists(tmp_path):
    module = write_stubs(HERE / "awkward.exp", tmp_path)
    namespace = {"__name__": "awkward"}
    exec(module.read_text(), namespace)
    assert namespace["registry"] is load_schema(HERE / "awkward.exp")
    listed = set()
    for node in ast.parse(module.with_suffix(".pyi").read_text()).body:
        match node:
            case ast.ClassDef(name=name) | ast.AnnAssign(ast.Name(name)) | ast.Assign([ast.Name(name)]):
                listed.add(name)
    assert {name for name in listed if name[0] != "_"} == set(namespace["__dir__"]())
    assert {"SparePart", "None_", "Step1"} < listed


def test_a_module_of_format_1_is_still_read_and_a_newer_one_refused():
    sample = HERE / "format_1.py.txt"
    assert runpy.run_path(str(sample))["registry"].Bolt(length=2).length == 2.0
    with pytest.raises(ReadError, match="upgrade"):
        exec(sample.read_text().replace("    1,", "    99,"), {})


@pytest.mark.parametrize(("schema", "module"), [("Class", "class_"), ("types", "types_"), ("IFC4", "ifc4")])
def test_the_module_is_named_so_that_it_can_be_imported(tmp_path, schema, module):
    assert write_stubs(load_schema(text=f"SCHEMA {schema}; END_SCHEMA;"), tmp_path).name == f"{module}.py"


def test_only_generated_files_are_replaced(tmp_path):
    first = write_stubs(SCHEMA, tmp_path, name="mine").read_bytes()
    assert write_stubs(SCHEMA, tmp_path, name="mine").read_bytes() == first
    (tmp_path / "shapes.pyi").write_text("precious: int")
    with pytest.raises(ExpressError, match="will not replace"):
        write_stubs(SCHEMA, tmp_path)
    assert (tmp_path / "shapes.pyi").read_text() == "precious: int"
    assert not (tmp_path / "shapes.py").exists()


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ([], "Missing argument"),
        (["absent.exp"], "absent.exp: cannot read"),
        (["faulty.exp"], "faulty.exp:1:"),
        ([SCHEMA, "-o", "faulty.exp"], "is a file"),
        ([SCHEMA, "-o", "faulty.exp/out"], "cannot write"),
        ([SCHEMA, "--name", "../up"], "cannot be the name of a Python module"),
    ],
)
def test_the_command_says_why_it_cannot_run(tmp_path, monkeypatch, arguments, complaint):
    monkeypatch.chdir(tmp_path)
    Path("faulty.exp").write_text("SCHEMA;")
    result = run(*arguments)
    assert result.exit_code == 2
    assert complaint in result.stderr
    assert os.listdir() == ["faulty.exp"]
