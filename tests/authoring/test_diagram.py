import json
import os
import re
import shutil
import subprocess
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

from express_meta import ExpressError, diagram, load_schema
from express_meta.cli.main import main
from express_meta.demo import SCHEMA
from tests.corpus import needs_corpus

needs_graphviz = pytest.mark.skipif(shutil.which("dot") is None, reason="Graphviz is not installed")
AWKWARD = Path(__file__).parents[1] / "interop" / "awkward.exp"


class Picture:
    """What Graphviz makes of some DOT: the labels, their places, and the lines that can be seen."""

    def __init__(self, dot):
        result = subprocess.run(["dot", "-Tjson0"], input=dot, capture_output=True, text=True, check=True)
        assert result.stderr == ""
        graph = json.loads(result.stdout)
        self.nodes = {each["_gvid"]: each for each in graph["objects"] if "pos" in each}
        self.lines = [each for each in graph.get("edges", []) if each.get("style") != "invis"]

    def label(self, node):
        """Its text, with | for a second line down one side. None for a corner."""
        found = self.nodes[node]
        text = re.sub("<.*?>|&nbsp;", "", re.sub("<td width.*?>", "|", found["label"]))
        return None if found["shape"] == "point" else text

    def place(self, node):
        return tuple(map(float, self.nodes[node]["pos"].split(",")))

    def after(self, label):
        """What the lines from the first node with `label` lead to, past any corners."""
        pending, found = [next(node for node in self.nodes if self.label(node) == label)], {}
        for node in pending:
            for line in self.lines:
                if line["tail"] == node and self.label(line["head"]) is None:
                    pending.append(line["head"])
                elif line["tail"] == node:
                    found[self.label(line["head"])] = line
        return found

    def check(self):
        """Every line is level or plumb, and no two plumb ones run into each other."""
        plumb = []
        for line in self.lines:
            (x0, y0), (x1, y1) = self.place(line["tail"]), self.place(line["head"])
            assert abs(x0 - x1) < 1 or abs(y0 - y1) < 1.5
            if abs(x0 - x1) < 1:
                assert y0 > y1
                plumb.append((x0, y0, y1))
        for (x, top, bottom), (other_x, other_top, other_bottom) in combinations(plumb, 2):
            assert abs(x - other_x) > 1 or bottom >= other_top or other_bottom >= top


def run(*arguments):
    return CliRunner().invoke(main, ["diagram", *map(str, arguments)])


@needs_graphviz
def test_attributes_have_the_symbols_of_their_kinds_and_types():
    picture = Picture(diagram(SCHEMA, "circle"))
    lines = picture.after("(ABS) shape")
    assert {name: line.get("style") for name, line in lines.items()} == {
        "circle": None,
        "item_name": None,
        "item_color": "dashed",
        "position": "dashed",
        "(INV) drawings S[0:?]": None,
    }
    assert float(lines["circle"]["penwidth"]) > 2
    assert lines["circle"]["arrowhead"] == "odot"
    chain = ["radius", "*positive_length", "length_measure", "REAL|"]
    assert [[*picture.after(each)] for each in chain[:-1]] == [[each] for each in chain[1:]]
    assert [*picture.after("item_color")] == ["color|"]
    assert [*Picture(diagram(SCHEMA, "drawing")).after("notes L[0:?]")] == ["|note_value"]
    assert set(picture.after("circle")) == {"radius", "(DER) area"}


@needs_graphviz
def test_multiple_inheritance_and_redeclarations():
    picture = Picture(diagram(SCHEMA, "square"))
    assert {"(RT) (DER) height", "(RT) (DER) width"} == set(picture.after("square"))
    ends = [picture.label(line["head"]) for line in picture.lines if line.get("arrowsize") == "1.1"]
    assert sorted(ends) == ["*polygon", "*rectangle", "regular_polygon", "square", "square"]


@needs_graphviz
def test_subtypes_fork_as_the_supertype_expression_says():
    subtypes = "".join(f"ENTITY {name} SUBTYPE OF (top); END_ENTITY;" for name in "abcde")
    text = (
        f"SCHEMA s; ENTITY top SUPERTYPE OF (ONEOF (a, b AND c) ANDOR d); END_ENTITY; {subtypes} END_SCHEMA;"
    )
    picture = Picture(diagram(load_schema(text=text), "top"))
    picture.check()
    assert set(picture.after("top")) == {"1", "d", "e"}
    assert set(picture.after("1")) == {"a", "&amp;"}
    assert set(picture.after("&amp;")) == {"b", "c"}


def test_depth_and_most_limit_what_is_drawn():
    assert "title" not in diagram(SCHEMA, "drawing", depth=0)
    assert "item_name" not in diagram(SCHEMA, "drawing")
    assert "item_name" in diagram(SCHEMA, "drawing", depth=2)
    assert "3 more choices" in diagram(SCHEMA, "drawing", depth=2, most=1)
    assert "2 more subtypes" in diagram(SCHEMA, "shape", most=1)
    assert diagram(SCHEMA, "drawing", depth=1000).count("item_name") == 1


@needs_graphviz
def test_schema_text_stays_text():
    formula = """LENGTH('"]; evil -> x \\N &lt; <b>')"""
    text = f"SCHEMA s; ENTITY node; edge : LIST [0:{formula}] OF STRING({formula}); END_ENTITY; END_SCHEMA;"
    svg = ElementTree.fromstring(diagram(load_schema(text=text), "node", to="svg"))
    texts = [each.text.replace("\xa0", " ") for each in svg.findall(".//{*}text")]
    assert texts[:2] == ["node", f"edge L[0:{formula}]"]
    assert texts[2].strip() == f"STRING({formula})"


@needs_graphviz
@pytest.mark.parametrize("schema", [SCHEMA, AWKWARD])
def test_every_entity_of_a_small_schema_is_laid_out_cleanly(schema):
    registry = load_schema(schema)
    for name in registry.entities:
        Picture(diagram(registry, name, depth=3)).check()


@needs_corpus
@needs_graphviz
@pytest.mark.parametrize("schema", ["ifc4", "ap242"])
def test_published_schemas_are_laid_out_cleanly(catalog, schema):
    registry = load_schema(schema)
    entities = list(registry.entities.values())
    if not os.environ.get("EXPRESS_META_FULL"):
        entities = entities[::150] + [each for each in entities if len(each.supertypes) > 1][::25]
    for entity in entities:
        Picture(diagram(registry, entity, depth=2)).check()


@needs_graphviz
@pytest.mark.parametrize(
    ("name", "start"), [("a.SVG", b"<?xml"), ("a.png", b"\x89PNG"), ("a.pdf", b"%PDF"), ("a.gv", b"digraph")]
)
def test_the_suffix_chooses_the_format(tmp_path, name, start):
    assert run(SCHEMA, "--around", "circle", "-o", tmp_path / name).exit_code == 0
    assert (tmp_path / name).read_bytes().startswith(start)


def test_without_graphviz_there_is_dot_and_a_clear_refusal(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert run(SCHEMA, "--around", "CIRCLE").stdout.startswith('digraph "circle"')
    with pytest.raises(ExpressError, match="needs Graphviz"):
        diagram(SCHEMA, "circle", tmp_path / "a.svg")
    assert not (tmp_path / "a.svg").exists()


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ([SCHEMA], "Missing option '--around'"),
        (["absent.exp", "--around", "a"], "absent.exp: cannot read"),
        ([SCHEMA, "--around", "circel"], "did you mean 'circle'"),
        ([SCHEMA, "--around", "color"], "color is a type"),
        ([SCHEMA, "--around", "circle&point"], "around one entity"),
        ([SCHEMA, "--around", "circle", "-o", "a.bmp"], "found 'bmp'"),
        ([SCHEMA, "--around", "circle", "--to", "png"], "name a file"),
        ([SCHEMA, "--around", "circle", "-o", "absent/a.dot"], "cannot write"),
    ],
)
def test_the_command_says_why_it_cannot_run(tmp_path, monkeypatch, arguments, complaint):
    monkeypatch.chdir(tmp_path)
    result = run(*arguments)
    assert result.exit_code == 2
    assert complaint in result.stderr
