"""The terminal's text, the page and the SARIF log of `express-meta validate`."""

import json
import re
import shutil
import subprocess

import pytest
from click.testing import CliRunner

from express_meta.cli.main import main
from tests.corpus import CORPUS, needs_corpus
from tests.validation.products import PRODUCTS, products_file

NAMELESS = "#30=REPRESENTATION_ITEM('',());"
CUT_OFF = "#40=TYPO('a',(#41));#41=REPRESENTATION_ITEM('b',());"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(others, *options, name="a.stp"):
        (tmp_path / name).write_bytes(products_file("#30", others=others))
        arguments = ["validate", name, "--schema", str(PRODUCTS), *options]
        return CliRunner().invoke(main, arguments, catch_exceptions=False)

    return run


def test_the_output_opens_with_verdicts_names_the_part_and_folds_consequences(run):
    assert run(NAMELESS + CUT_OFF).output.splitlines() == [
        "a.stp: 3 errors, 0 warnings in 14 instances of products (products.exp)",
        "  syntax     none",
        "  structure  1 error",
        "  rule       2 errors; 1 follows from another",
        "  practice   none",
        "  erratum    none",
        "",
        "error: unknown-entity (1)",
        "  | A file uses an entity that the schema lacks",
        "  a.stp:20: #40 the schema lacks TYPO",
        "    leads to representation_item.wr1 (1)",
        "",
        "error: representation_item.named (1) [where-rule]",
        "  | named : name <> '';",
        "  a.stp:19: #30 representation_item: name = '' (in #1 product 'bolt')",
        "",
    ]
    assert "leads to representation_item.wr1: a.stp:21: #41" in run(NAMELESS + CUT_OFF, "--all").output


@needs_corpus
def test_a_real_file_fits_a_screen_and_all_gives_everything():
    arguments = ["validate", f"{CORPUS}/step/catia_v5_sg1.stp", "--schema", f"{CORPUS}/schemas/ap214e3.exp"]
    brief, whole, data = (
        CliRunner().invoke(main, [*arguments, "--profile", "practical", *more]).stdout
        for more in ([], ["--all"], ["--json"])
    )
    findings = json.loads(data)["reports"][0]["findings"]
    assert len(brief.splitlines()) < 24 and "SIZEOF" not in brief and "SIZEOF" in whole
    for rule in {each["rule"] for each in findings if each["reason"]}:
        assert (
            len(re.findall(rf"(?m)^warning: {rule} \(\d+\) \[(?:erratum|practice)\] [A-Z].*\.$", brief)) == 1
        )
    assert len(re.findall(r"(?m)^ .*catia_v5_sg1\.stp:", whole)) == len(findings) > 2


def test_a_baseline_fails_and_shows_only_what_is_new(run, tmp_path):
    (tmp_path / "old.json").write_text(run(NAMELESS, "--json").stdout)
    same = run(NAMELESS, "--baseline", "old.json", name="renamed.stp")
    assert same.exit_code == 0 and "no new errors" in same.output and "#30" not in same.output
    worse = run(NAMELESS + CUT_OFF, "--baseline", "old.json")
    assert worse.exit_code == 1 and "2 new, 1 known, 0 gone" in worse.output and "#30" not in worse.output
    assert "'bolt') [known]" in run(NAMELESS, "--baseline", "old.json", "--all").output


def test_no_output_replaces_the_baseline_or_the_file(run, tmp_path):
    (tmp_path / "old.json").write_text(text := run(NAMELESS, "--json").stdout)
    assert run(NAMELESS, "--baseline", "old.json", "--sarif", "old.json").exit_code == 2
    assert run(NAMELESS, "--sarif", "a.stp").exit_code == 2
    assert (tmp_path / "old.json").read_text() == text


def test_sarif(run, tmp_path):
    (tmp_path / "old.json").write_text(run(NAMELESS, "--json", name="a b.stp").stdout)
    run(NAMELESS + CUT_OFF, "absent.stp", "--sarif", "log.sarif", "--baseline", "old.json", name="a b.stp")
    log = json.loads((tmp_path / "log.sarif").read_text())
    (only,) = log["runs"]
    cause, nameless, follower = results = only["results"]
    rules = only["tool"]["driver"]["rules"]
    assert log["version"] == "2.1.0"
    assert [rules[each["ruleIndex"]]["id"] for each in results] == [each["ruleId"] for each in results]
    assert [each["baselineState"] for each in results] == ["new", "unchanged", "new"]
    assert nameless["locations"] == [
        {
            "physicalLocation": {"artifactLocation": {"uri": "a%20b.stp"}, "region": {"startLine": 19}},
            "logicalLocations": [
                {"name": "#30", "fullyQualifiedName": "#1 product 'bolt'/#30", "kind": "object"}
            ],
        }
    ]
    assert follower["relatedLocations"][0]["physicalLocation"] == cause["locations"][0]["physicalLocation"]
    (invocation,) = only["invocations"]
    assert not invocation["executionSuccessful"]
    assert "cannot read" in invocation["toolExecutionNotifications"][0]["message"]["text"]


def test_a_file_s_text_is_no_placeholder_link_or_tag(run, tmp_path):
    (tmp_path / "b.stp").write_bytes(products_file("#30", others=NAMELESS).replace(b"bolt", b"<i>{0}[a](b)"))
    run(NAMELESS, "b.stp", "--sarif", "log.sarif", "--html", "page.html")
    message = json.loads((tmp_path / "log.sarif").read_text())["runs"][0]["results"][1]["message"]["text"]
    assert "<i>{{0}}[a] (b)" in message
    page = (tmp_path / "page.html").read_text("utf-8")
    assert "&lt;i&gt;" in page and "<i>" not in page


# Chooses each option in turn, and writes down which groups the browser then shows.
CHOOSING = """<script>
const shown = [];
for (const option of document.querySelectorAll("option:not([value=''])")) {
  option.selected = true;
  const names = [...document.querySelectorAll(".name")].filter(each => each.checkVisibility());
  shown.push(`${option.text}: ${names.map(each => each.textContent).join(" ")}`);
  option.form.reset();
}
document.body.textContent = shown.join("|");
</script>"""


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_the_page_filters_in_a_browser(run, tmp_path):
    run(NAMELESS + CUT_OFF, "--html", "page.html")
    page = tmp_path / "page.html"
    page.write_text(re.sub("<meta http-equiv.*", "", page.read_text("utf-8")) + CHOOSING, "utf-8")
    flags = ["--headless", "--no-sandbox", "--disable-background-networking", "--dump-dom"]
    command = ["chromium", *flags, f"--user-data-dir={tmp_path / 'profile'}", page.as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=120).stdout
    assert re.search("<body>(.*)</body>", dom)[1].split("|") == [
        "structure (1): unknown-entity",
        "rule (2): unknown-entity representation_item.named",
        "representation_item.named (1): representation_item.named",
        "representation_item.wr1 (1): unknown-entity",
        "unknown-entity (1): unknown-entity",
    ]
