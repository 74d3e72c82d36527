"""The README and the manual are true: examples run, links lead somewhere, tables are whole."""

import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from express_meta.demo import SCHEMA, build_model
from express_meta.diagnostics import CATALOGUE
from tests.corpus import CORPUS, needs_corpus

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
EXAMPLE = re.compile(r"(?ms)^```python\n(.*?)^```")


def uses_the_corpus(page):
    return page.read_text("utf-8").startswith("<!-- corpus -->")


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.name, marks=[needs_corpus] * uses_the_corpus(page))
        for page in PAGES
        if EXAMPLE.search(page.read_text("utf-8"))
    ],
)
def test_the_examples_of_a_page_run(page, tmp_path, monkeypatch):
    shutil.copy(SCHEMA, tmp_path)
    build_model().write(tmp_path / "shapes.stp")
    monkeypatch.setenv("EXPRESS_META_DATA", str(tmp_path / "data"))
    if uses_the_corpus(page):
        monkeypatch.setenv("EXPRESS_META_PATH", str(CORPUS / "schemas"))
        for name in ("step", "ifc"):
            (tmp_path / name).symlink_to(CORPUS / name)
    program = "".join(EXAMPLE.findall(page.read_text("utf-8")))
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"(?s)```.*?```|`[^`]*`", "", page.read_text("utf-8"))
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"]({page.relative_to(ROOT).as_posix()})" not in readme] == []


def test_the_table_of_layers_is_what_the_linter_holds():
    contracts = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["importlinter"][
        "contracts"
    ]
    section = (
        (ROOT / "docs/architecture.md").read_text("utf-8").partition("## Layers")[2].partition("\n## ")[0]
    )
    rows = [re.findall(r"`(\w+)`", cell) for cell in re.findall(r"(?m)^\| (`.*?) \|", section)]
    assert rows == [layer.split(" | ") for layer in reversed(contracts[0]["layers"])]


def test_the_architecture_page_names_files_that_exist():
    paths = re.findall(r"`(\w+/[\w/.]*)`", (ROOT / "docs/architecture.md").read_text("utf-8"))
    assert len(paths) > 20
    assert [
        each for each in paths if not (ROOT / "express_meta" / each).exists() and not (ROOT / each).exists()
    ] == []


def test_every_code_is_listed_with_its_meaning():
    text = (ROOT / "docs/diagnostics.md").read_text("utf-8")
    rows = {f"| `{code.name}` | {code.severity} | {code.meaning} |" for code in CATALOGUE.values()}
    assert sorted(re.findall(r"(?m)^\| `[\w-]+` \| (?:error|warning) \|.*", text)) == sorted(rows)
