"""No output option of any command replaces an input, or a model or a schema with something else.

The options are found from the commands, so a new one is covered, or fails here until it is.
"""

import gzip
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

from express_meta import export
from express_meta.cli.main import main
from express_meta.cli.options.output_option import OutputOption, names_paths, output_option
from express_meta.part21.files.file_kinds import FileKind
from tests.corpus import CORPUS, needs_corpus
from tests.formats.stock import SCHEMA, file_of, stock

# For each output option, lines that succeed with a new path for OUT, and the kind of file that they write.
# The files that a line names are its inputs.
USES = {
    ("demo", "--output"): [("demo -o OUT", None)],
    ("validate", "--html"): [("validate a.stp models --schema stock.exp --html OUT", None)],
    ("validate", "--sarif"): [("validate a.stp models --schema stock.exp --sarif OUT", None)],
    ("stubs", "--output"): [("stubs stock.exp -o OUT", None)],
    ("export", "--out"): [
        ("export a.stp --to p21 --canonical --short-names names.csv -o OUT", FileKind.PART21),
        ("export a.stp --to json --schema stock.exp -o OUT", FileKind.JSON),
        ("export a.stp --to sqlite -o OUT", None),
        ("export a.stp --to csv --entity item --short-names names.csv -o OUT", None),
    ],
    ("extract", "--out"): [("extract a.stp 1 --schema stock.exp -o OUT", FileKind.PART21)],
    ("merge", "--out"): [("merge a.stp models/b.stp -o OUT", FileKind.PART21)],
    ("repair", "--out"): [("repair a.stp --schema stock.exp -o OUT", FileKind.PART21)],
    ("migrate", "--out"): [("migrate a.stp --to stock.exp -o OUT", FileKind.PART21)],
    ("report", "--out"): [
        ("report a.stp --to xlsx --schema stock.exp -o OUT", None),
        ("report a.stp --to html --short-names names.csv -o OUT", None),
    ],
    ("diagram", "--output"): [("diagram stock.exp --around bin --to dot -o OUT", None)],
    ("longform", "--out"): [("longform stock.exp -o OUT", FileKind.SCHEMA)],
}
# The options that take a path and only read it.
READ_ONLY = {"--schema", "--short-names", "--path", "--baseline", "--to"}

MODEL = file_of("#1=ITEM('a',1,$,$,AMOUNT(1.));\n#2 = BIN($,$,(#1),$,$);")
BYSTANDERS = {
    "other.ifc": FileKind.PART21,
    "model.txt": FileKind.PART21,
    "packed.bin": FileKind.PART21,
    "other.zip": FileKind.PART21,
    "damaged.stp": FileKind.PART21,
    "export.dat": FileKind.JSON,
    "stock.exp": FileKind.SCHEMA,
    "schema.txt": FileKind.SCHEMA,
}
LINES = [use for uses in USES.values() for use in uses]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("EXPRESS_META_PATH", str(tmp_path))
    os.mkdir("models")
    for name in ("a.stp", "models/b.stp", "other.ifc", "model.txt"):
        Path(name).write_bytes(MODEL)
    Path("packed.bin").write_bytes(gzip.compress(MODEL))
    with zipfile.ZipFile("other.zip", "w") as archive:
        archive.writestr("inner.stp", MODEL)
    Path("damaged.stp").write_bytes(MODEL[200:])
    export(stock(MODEL), "json", "export.dat")
    shutil.copy(SCHEMA, "stock.exp")
    Path("schema.txt").write_text("(* Mine. *) SCHEMA mine; END_SCHEMA;", "utf-16")
    Path("names.csv").write_text("ITEM,ITM\n")


def run(line, out="", command=main):
    return CliRunner().invoke(command, line.replace("OUT", out).split())


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def options(group=main, prefix=""):
    context = click.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        yield from ((prefix + name, each) for each in command.params if isinstance(each, click.Option))
        if isinstance(command, click.Group):
            yield from options(command, f"{prefix}{name} ")


def test_every_option_that_may_name_an_output_is_declared_as_one_and_tried_here():
    suspects = {
        (name, each.opts[0]): each
        for name, each in options()
        if not each.is_flag
        and each.opts[0] not in READ_ONLY
        and (
            isinstance(each, OutputOption)
            or names_paths(each)
            or isinstance(each.type, click.File)
            or {"-o", "--out", "--output"} & set(each.opts)
            or re.search(r"(?i)\b(write|save)\b", each.help or "")
        )
    }
    undeclared = [key for key, each in suspects.items() if not isinstance(each, OutputOption)]
    assert undeclared == [], "declare these with output_option, or list them in READ_ONLY"
    assert suspects.keys() == USES.keys(), "give each output option a line in USES"


@pytest.mark.parametrize(("line", "kind"), LINES)
def test_an_output_replaces_its_own_earlier_result(line, kind):
    for _ in range(2):
        result = run(line, "fresh")
        assert result.exit_code == 0, result.output
        assert os.path.exists("fresh")


@pytest.mark.parametrize(("line", "kind"), LINES)
def test_no_output_replaces_an_input_by_any_of_its_names(line, kind):
    named = [word for word in line.split() if os.path.exists(word)]
    inputs = ["models/b.stp" if word == "models" else word for word in named] or ["a.stp"]
    for at, path in enumerate(inputs):
        os.symlink(path, f"soft{at}")
        os.link(path, f"hard{at}")
        before = contents()
        for out in (path, f"models/../{path}", f"soft{at}", f"hard{at}"):
            assert (run(line, out).exit_code, contents()) == (2, before), out


@pytest.mark.parametrize(("line", "kind"), LINES)
def test_no_output_replaces_a_model_or_a_schema_with_something_else(line, kind):
    before = contents()
    for out in (name for name, its_kind in BYSTANDERS.items() if its_kind is not kind):
        assert (run(line, out).exit_code, contents()) == (2, before), out


@needs_corpus
def test_real_models_and_schemas_are_known_by_their_content_alone():
    found = [path for part in ("step", "ifc", "schemas") for path in sorted((CORPUS / part).rglob("*"))]
    found = [path for path in found if path.suffix.lower() in (".stp", ".ifc", ".ifczip", ".exp")]
    for path in found if os.environ.get("EXPRESS_META_FULL") else found[::10]:
        shutil.copyfile(path, "victim")
        assert "would replace" in run("validate a.stp --html victim").stderr, path


def test_a_pattern_after_html_does_not_cost_the_first_file():
    result = run("validate --html a.stp other.ifc")
    assert (result.exit_code, result.stdout, Path("a.stp").read_bytes()) == (2, "", MODEL)
    assert "would replace a Part 21 file" in result.stderr


def test_in_place_lets_a_model_be_rewritten_in_its_own_format_only():
    assert run("export a.stp --to json --in-place -o a.stp").exit_code == 2
    assert run("export models --to p21 --canonical -o models").exit_code == 2
    assert Path("a.stp").read_bytes() == Path("models/b.stp").read_bytes() == MODEL
    assert run("export models --to p21 --canonical --in-place -o models").exit_code == 0
    assert b"#2=BIN" in Path("models/b.stp").read_bytes()
    assert run("merge a.stp other.ifc --in-place -o a.stp").stdout == "a.stp: 4 instances\n"


def test_the_demo_keeps_a_drawing_that_is_not_its_own():
    Path("models/shapes.stp").write_bytes(MODEL)
    before = contents()
    assert (run("demo -o models").exit_code, contents()) == (2, before)


def test_a_new_command_gets_the_guard_by_declaring_its_outputs():
    @click.command()
    @click.argument("schema")
    @click.option("--path", metavar="FOLDER")
    @output_option("--out", writes=FileKind.SCHEMA, help="")
    @output_option("--log", help="")
    def command(schema, path, out, log):
        Path(out).write_text("SCHEMA new; END_SCHEMA;")

    shutil.copy("stock.exp", "models/part.exp")
    before = contents()
    for line in ("stock --out stock.exp", "x --path models --out models/part.exp", "x --out y --log ./y"):
        assert (run(line, command=command).exit_code != 0, contents()) == (True, before), line
    assert run("stock --out models/part.exp", command=command).exit_code == 0


@pytest.mark.skipif(not os.path.exists("/dev/stdout"), reason="needs /dev/stdout")
@pytest.mark.parametrize("line", ["export a.stp --to p21", "extract a.stp 1"])
def test_dev_stdout_is_the_descriptor_and_not_the_file_behind_it(line):
    Path("log").write_text("earlier\n")
    with open("log", "ab") as log:
        command = [sys.executable, "-m", "express_meta", *line.split(), "-o", "/dev/stdout"]
        subprocess.run(command, stdout=log, check=True)
    text = Path("log").read_text()
    assert text.startswith("earlier\nISO-10303-21;") and text.endswith("END-ISO-10303-21;\n")
