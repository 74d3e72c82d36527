"""Published schemas. A fixed sample runs, or with EXPRESS_META_FULL=1 all of them."""

import os
import re
from collections import Counter

import pytest

from express_meta.express.declarations import (
    EntityDeclaration,
    FunctionDeclaration,
    RuleDeclaration,
    TypeDeclaration,
)
from express_meta.express.nodes import walk
from express_meta.express.parser import parse_declarations, parse_recovering
from express_meta.express.source import Source
from tests.corpus import CORPUS, files, needs_corpus, table
from tests.express.samples import assert_round_trip

pytestmark = needs_corpus
FULL = os.environ.get("EXPRESS_META_FULL") == "1"

# The line of the first fault. For the first two, the corpus's README gives the line before: an empty line
# above a stray END_ENTITY, and the word INVERSE above an attribute that is FOR a SELF\ qualifier.
FAULTY = {
    "iso-archive/APs/10303-204-aim-long.exp": 2355,
    "iso-archive/APs/10303-214e2-arm.exp": 1223,
    "iso-archive/APs/10303-214e2-aim-short.exp": 589,
    "iso-archive/APs/10303-232-aim-short.exp": 139,
    "iso-archive/modules/10303-0439-mim-ap239_product_life_cycle_support.exp": 21,
    "conformance/express/fail_missing_semicolon.exp": 6,
}
# It has `a <> 'x' AND a <> 'y'`, which 12.1 reads as a chain of comparisons. The README does not list it.
CHAINED = "iso-archive/APs/10303-207-aim-long.exp"


def sound(pattern):
    return [name for path in files(pattern) if (name := path.relative_to(CORPUS).as_posix()) not in FAULTY]


def sample():
    archive = sound("iso-archive/*/*.exp")
    if FULL:
        return archive + sound("schemas/*.exp")
    return [name for name in archive[::8] if (CORPUS / name).stat().st_size < 60_000]


@pytest.mark.parametrize("name", sample() + sound("conformance/express/*.exp"))
def test_parses_and_round_trips(name):
    source = Source.from_path(CORPUS / name)
    assert parse_declarations(source)[1] == []
    once = assert_round_trip(source)
    # A check that owes nothing to the parser: only spaces and letter case differ.
    assert re.sub(r"\s", "", once).upper() == re.sub(r"\s", "", source.text).upper()


@pytest.mark.parametrize(("name", "line"), FAULTY.items())
def test_faulty_as_published(name, line):
    source = Source.from_path(CORPUS / name)
    parse = parse_recovering if FULL or len(source.text) < 60_000 else parse_declarations
    fault = parse(source)[1][0]
    assert (fault.code, fault.line) == ("syntax-error", line)


def test_chained_comparison_as_published():
    fault = parse_recovering(Source.from_path(CORPUS / CHAINED))[1][0]
    assert (fault.code, fault.line) == ("chained-comparison", 766)


@pytest.mark.parametrize(
    "row", table("schemas/EXPECTED.tsv")[:: 1 if FULL else 5], ids=lambda row: row["file"]
)
def test_declaration_counts(row):
    (schema,), faults = parse_declarations(Source.from_path(CORPUS / "schemas" / row["file"]))
    counts = Counter(map(type, walk(schema)))
    found = [
        counts[kind] for kind in (EntityDeclaration, TypeDeclaration, FunctionDeclaration, RuleDeclaration)
    ]
    assert (faults, found) == ([], [int(row[key]) for key in ("entities", "types", "functions", "rules")])
