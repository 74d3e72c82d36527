import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from express_meta.cli.main import main
from tests.formats.stock import SCHEMA, file_of
from tests.operations.works import BUILDINGS, PRODUCTS, cart, house


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("EXPRESS_META_PATH", str(tmp_path))
    shutil.copy(SCHEMA, tmp_path)
    Path("works.exp").write_text(PRODUCTS)
    Path("site.exp").write_text(BUILDINGS)
    cart().write("cart.stp")
    house().write("house.ifc")
    Path("a.stp").write_bytes(file_of("#1=ITEM('a',1,$,$,AMOUNT(1.));#2=BIN($,$,(#1),$,$);"))
    Path("b.stp").write_bytes(
        file_of(r"#7=ITEM('a',1,$,$,AMOUNT(2.));#2=BIN($,$,(#8,#7),$,$);#8=SINGLE('\X\1B[2J',*,$,$,$);")
    )


def run(line):
    return CliRunner().invoke(main, line.split())


def test_diff():
    result = run("diff a.stp b.stp")
    assert (result.exit_code, result.output.splitlines()) == (
        1,
        [
            "~ #1/#7 item.note: amount(1.) -> amount(2.)",
            "~ #2 bin.items: gains #8",
            r"+ #8 single(id='\x1b[2J')",
            "2 changed, 1 added",
        ],
    )
    first, _, last = json.loads(run("diff a.stp b.stp --json").output)
    assert (first["old_id"], first["new_id"], first["new_value"]) == (1, 7, {"type": "AMOUNT", "value": 2.0})
    assert (last["kind"], last["attributes"]["id"]) == ("added", "\x1b[2J")


def test_every_command_takes_json_back():
    assert run("export cart.stp -o cart.json").exit_code == 0
    result = run("diff cart.stp cart.json --header")
    assert (result.exit_code, result.output) == (0, "no differences\n")
    for line in ("info {}", "validate {}", "tree {}", "extract {} 21", "merge {} {}", "export {} --to p21"):
        assert run(line.format("cart.json", "cart.json")).exit_code == 0


def test_tree():
    assert run("tree cart.stp").output.splitlines() == [
        "cart [P1]  #13",
        "|- 2 x axle [P2]  #23",
        "|  |- 2 x wheel [P3]  #33",
        "|  `- bolt [P4]  #43",
        "`- bolt [P4]  #43",
    ]
    assert run("tree cart.stp --flat").output == "4  wheel [P3]  #33\n3  bolt [P4]  #43\n"
    assert run("tree house.ifc --depth 1").output.splitlines()[1] == "`- IfcProduct ground  #2  (2 below)"
    assert json.loads(run("tree cart.stp --json").output)[0]["children"][0]["quantity"] == 2
    assert json.loads(run("tree house.ifc --flat --json").output)[1]["ids"] == [3, 4]


def test_tree_shows_the_rest_of_a_cyclic_assembly():
    cart("#60=ASSEMBLY_COMPONENT_USAGE(#13,#13);").write("loop.stp")
    result = run("tree loop.stp")
    assert result.exit_code == 1
    assert result.output.startswith(run("tree cart.stp").output)
    assert "'cart' contains itself [cyclic-tree]" in result.output


def test_extract_takes_names_and_global_ids():
    model = cart()
    model[41].name = "bolt,M6"
    model.write("cart.stp")
    for choice in ("wheel", "P3", "bolt,M6", "--name bolt,M6"):
        assert run(f"extract cart.stp {choice} -o one.stp").output == "one.stp: 3 instances\n"
    assert run("extract house.ifc a3 -o one.ifc").output == "one.ifc: 7 instances\n"


def test_extract_and_merge():
    assert run("extract cart.stp --id #31,41 -o two.stp").output == "two.stp: 6 instances\n"
    assert run("extract cart.stp --entity product --references-only").output.count("\n#") == 4
    assert json.loads(run("merge two.stp cart.stp -o all.json --json").output)["counts"]["product"] == 6
    assert json.loads(Path("all.json").read_text())["format"] == "express-meta"


@pytest.mark.parametrize("line", ["export a.stp", "extract a.stp 1", "merge a.stp b.stp"])
def test_output_is_spelled_as_for_the_other_commands(line):
    assert run(f"{line} --output c.stp").exit_code == 0 and Path("c.stp").exists()


def test_a_reference_to_nothing_is_told_from_one_to_an_instance():
    Path("cut.stp").write_bytes(file_of("#2=BIN($,$,(#1),$,$);"))
    assert "items=(#1 (absent))" in run("diff a.stp cut.stp").stdout


def test_export_of_one_file_lists_its_faults():
    Path("odd.stp").write_bytes(file_of("#1=ITEM('a','many',$,$,$);"))
    (result,) = json.loads(run("export odd.stp -o odd.json --json").stdout)
    assert [each["code"] for each in result["diagnostics"]] == ["integer-expected"]


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize("line", ["tree cart.stp", "export a.stp --to json", "extract a.stp 1"])
def test_a_full_disk_is_told_of_and_a_closed_pipe_is_not(line):
    def ending(stdout):
        command = [sys.executable, "-m", "express_meta", *line.split()]
        done = subprocess.run(command, stdout=stdout, stderr=subprocess.PIPE, text=True, check=False)
        return done.returncode, done.stderr

    with open("/dev/full", "wb") as full:
        status, complaint = ending(full)
    assert status == 2 and complaint.count("\n") == 1 and "No space left" in complaint
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        assert ending(pipe) == (2, "")


def test_export_of_many():
    result = run("export a.stp absent.stp b.stp --to csv --entity item -o out --jobs 2")
    assert (result.exit_code, result.stdout.splitlines()[-1]) == (2, "2 of 3 files written")
    assert "absent.stp: cannot read" in result.stderr
    assert sorted(each.name for each in Path("out").iterdir()) == ["a.csv", "b.csv"]
    assert json.loads(run("export a.stp --to json -o out --json").output)[0]["out"] == str(Path("out/a.json"))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("export a.stp", "name the output with --to"),
        ("export a.stp --to jsno", "did you mean 'json'"),
        ("export a.stp --to step", "did you mean 'p21'"),
        ("export a.stp a.json", "goes after -o"),
        ("export a.stp --schema stock.exp --to json -o stock.exp", "would replace stock.exp"),
        ("extract a.stp 1 -o ./a.stp", "would replace a.stp"),
        ("extract a.stp 1 -o a.csv", "export that"),
        ("merge a.stp b.stp --schema stock.exp -o stock.exp", "would replace stock.exp"),
        ("diagram stock.exp --around bin --to dot -o stock.exp", "would replace stock.exp"),
        ("export a.stp -o a.csv", "entity"),
        ("export a.stp --to csv", "--entity"),
        ("export a.stp --to csv --entity iten", "did you mean 'item'"),
        ("export a.stp --to json --canonical", "has no option 'canonical'"),
        ("export a.stp --to json --option x", "NAME=VALUE"),
        ("export a.stp --to json --option limits=3", "no output can have an option named limits"),
        ("export a.stp --to json -o no/such/a.json", "cannot write"),
        ("export a.stp b.stp --to json", "name the folder"),
        ("export a.stp b.stp --to json -o cart.stp", "is a file"),
        ("export . --to json -o out -j 2 --scheduler x", "exclude each other"),
        ("export absent.stp --to json", "cannot read"),
        ("diff a.stp", "Missing argument"),
        ("diff a.stp absent.stp", "cannot read"),
        ("diff a.stp stock.exp", "stock.exp is a schema and a.stp is a model"),
        ("extract a.stp", "say what to extract"),
        ("extract a.stp --id 9", "no instance #9"),
        ("extract a.stp --entity bim", "did you mean 'bin'"),
        ("extract a.stp 1 --json", "needs --out"),
        ("merge a.stp", "at least two"),
        ("merge a.stp cart.stp", "name one schema"),
        ("tree a.stp", "has neither"),
        ("tree .", "cannot read"),
    ],
)
def test_what_cannot_run_says_why_and_writes_nothing(line, message):
    before = set(Path().iterdir())
    result = run(line)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert set(Path().iterdir()) == before


@pytest.mark.parametrize("command", ["extract stray.stp --id 13", "merge cart.stp stray.stp"])
def test_the_json_summary_lists_the_warnings(command):
    Path("stray.stp").write_bytes(Path("cart.stp").read_bytes().replace(b"DATA;", b"DATA; stray text;"))
    summary = json.loads(run(f"{command} -o out.stp --json").stdout)
    assert "unread-text" in [each["code"] for each in summary["diagnostics"]]


def test_a_parts_list_says_that_it_has_no_depth():
    result = run("tree cart.stp --flat --depth 1")
    assert result.stdout == run("tree cart.stp --flat").output
    assert result.exit_code == 0 and "--depth has no effect" in result.stderr


def test_canonical_as_an_option_is_read_as_a_truth_value():
    Path("spaced.stp").write_bytes(file_of("#1 = ITEM('a', /* note */ 1,$,$,$);"))
    line = "export spaced.stp --to p21 --option canonical="
    assert run(f"{line}false").stdout_bytes == Path("spaced.stp").read_bytes()
    assert "#1=ITEM('a',1,$,$,$);" in run(f"{line}true").stdout
    assert run(f"{line}perhaps").exit_code == 2
