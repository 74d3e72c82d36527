"""`write_report` and `express-meta report`, on a schema that is neither STEP's nor IFC's."""

import json
import os
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from express_meta import FileError, InvalidValueError, read, write_report
from express_meta.cli.main import main
from express_meta.demo import SCHEMA, build_model
from tests.corpus import files, needs_corpus
from tests.formats.stock import file_of, stock
from tests.sheets.reading import Page, book_of, facts_of, followed, report_of, rows_of


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    os.makedirs("in/deep")
    for name in ("a.stp", "in/b.stp", "in/deep/c.stp"):
        build_model().write(name)


def run(line):
    return CliRunner().invoke(main, ["report", *line.split(), "--schema", str(SCHEMA)])


def test_any_schema_gets_header_counts_verdict_and_a_link_for_each_reference():
    model = read("a.stp", schema=SCHEMA)
    model.header.author = ["Ada", "Bo"]
    model[2].number_of_sides = 5
    book = report_of(model)
    assert facts_of(book)["Author"] == "Ada\nBo" and facts_of(book)["Verdict"].startswith(
        "Not valid: 1 error"
    )
    assert {each["Entity"]: each["Instances"] for each in rows_of(book["Entity counts"])} == model.counts()
    assert rows_of(book["Verdict"])[0]["Rule or code"] == "rectangle.four_sides"
    assert followed(book, book["Findings"]["C2"]) is book["rectangle"]["A2"]
    links = [cell for row in book["drawing"] for cell in row if cell.hyperlink]
    assert len(links) >= len(model.by_type("drawing")[0].items) > 1
    assert [followed(book, cell).value for cell in links] == [cell.value for cell in links]


def test_the_verdict_and_the_entities_can_be_left_out():
    assert run("a.stp -o a.xlsx --no-verdict --no-entities").stdout == "a.stp -> a.xlsx\n"
    book = book_of("a.xlsx")
    assert (book.sheetnames, facts_of(book)["Verdict"]) == (["Summary", "Entity counts"], "Not validated")


def test_types_surplus_values_and_unknown_entities_are_kept():
    data = "#1=ITEM('a',1,$,$,AMOUNT(1.5),'more');#2=ODD(((#1,#1),()),('it''s',$,.X.,N(2)));"
    book = report_of(stock(file_of(data)))
    assert list(book["item"].values)[1][-3:] == (1.5, "amount", "more")
    odd = list(book[next(name for name in book.sheetnames if name.lower() == "odd")].values)[1:]
    assert odd == [("#2", "(#1", "('it''s', $, .X., N(2))"), ("#2", "#1)", None), ("#2", "()", None)]


def test_no_schema_is_needed():
    assert facts_of(report_of("a.stp", schemaless=True))["Verdict"].startswith("Not fully checked")


@pytest.mark.parametrize("jobs", ["", "-j 2"])
def test_a_folder_is_mirrored_and_a_bad_file_does_not_stop_the_rest(jobs):
    Path("in/bad.stp").write_text("nothing")
    result = run(f"in -o out --to html --json {jobs}")
    assert result.exit_code == 2
    assert [each["out"] is None for each in json.loads(result.stdout)] == [False, True, False]
    assert "door" in Page(Path("out/deep/c.html").read_bytes()).cells


def test_reports_beside_their_files_are_not_taken_for_input():
    for _ in range(2):
        assert run("in -o in").stdout.endswith("2 of 2 reports written\n")


@pytest.mark.parametrize(
    "line",
    ["a.stp", "a.stp -o a.pdf", "a.stp -o a.xlsx --to html", "in -o all.xlsx", "in -o -", "no.stp -o a.html"],
)
def test_a_wrong_line_writes_nothing(line):
    assert (run(line).exit_code, sorted(os.listdir())) == (2, ["a.stp", "in"])


def test_no_model_is_replaced():
    before = Path("a.stp").read_bytes()
    os.symlink("../a.stp", "in/b.xlsx")
    assert run("in -o in").exit_code == 2
    with pytest.raises(InvalidValueError, match="would replace"):
        write_report(build_model(), "a.stp", to="html")
    assert Path("a.stp").read_bytes() == before


def test_a_failed_write_leaves_the_old_report(monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    Path("a.xlsx").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(FileError, match="No space"):
        write_report(build_model(), "a.xlsx")
    assert (Path("a.xlsx").read_text(), sorted(os.listdir())) == ("old", ["a.stp", "a.xlsx", "in"])


def test_without_xlsxwriter_the_message_names_the_extra_and_pages_still_work(monkeypatch):
    monkeypatch.setitem(sys.modules, "xlsxwriter", None)
    for line in ("a.stp -o a.xlsx", "in -o out"):
        result = run(line)
        assert (result.exit_code, result.stderr.count("express-meta[xlsx]")) == (2, 1)
    assert run("a.stp -o - --to html").stdout.endswith("</html>\n")


@needs_corpus
@pytest.mark.skipif(not os.environ.get("EXPRESS_META_FULL"), reason="slow")
@pytest.mark.parametrize("path", files("step/*.stp") + files("ifc/*.ifc*"), ids=lambda path: path.name)
def test_every_file_of_the_corpus_gives_both_forms(path, catalog):
    assert write_report(path, "a.xlsx", verdict=False) == write_report(path, "a.html", verdict=False)
    page = Page(Path("a.html").read_bytes())
    assert "Entity counts" in book_of("a.xlsx") and {each[1:] for each in page.links} <= page.ids
