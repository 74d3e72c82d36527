"""Version 1 of the JSON of `repair`, `explain`, `migrate` and `diff` of schemas, and of `validate --sarif`.

Programs read these outputs, so the samples stand for what they expect: a later release may add fields and
reword sentences, but must keep all else.
"""

import json
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from express_meta.cli.main import main
from tests.corpus import CORPUS, needs_corpus

STORED = Path(__file__).with_name("stored")
SENTENCES = {"message", "text", "meaning", "note", "asks", "mend", "reason", "evidence"}
COMMANDS = {
    "repair-version-1.json": "repair shelf.stp --schema shelf.exp --dry-run --json",
    "explain-rule-version-1.json": "explain board.thick --schema shelf.exp --json",
    "explain-code-version-1.json": "explain missing-value --json",
    "explain-waiver-version-1.json": "explain styled_item.wr1 --schema ap214e3 --json",
    "migrate-version-1.json": "migrate shelf.stp --schema shelf.exp --to shelf-2.exp --dry-run --json",
    "schema-diff-version-1.json": "diff shelf.exp shelf-2.exp --json",
    "findings-version-1.sarif": "validate shelf.stp --schema shelf.exp --sarif out.sarif",
}


def output_of(sample):
    printed = CliRunner().invoke(main, COMMANDS[sample].split()).stdout
    if not sample.endswith(".sarif"):
        return json.loads(printed)
    log = json.loads(Path("out.sarif").read_bytes())
    del log["runs"][0]["tool"]["driver"]["version"]
    return log


def assert_keeps(now, stored, path=()):
    assert type(now) is type(stored), path
    if isinstance(stored, dict):
        for key, value in stored.items():
            assert_keeps(now[key], value, (*path, key))
    elif isinstance(stored, list):
        for at, pair in enumerate(zip(now, stored, strict=True)):
            assert_keeps(*pair, (*path, at))
    elif not (path[-1] in SENTENCES or stored == "..."):  # The dots stand for a published schema's text.
        assert now == stored, path


@pytest.mark.parametrize(
    "sample", [pytest.param(each, marks=[needs_corpus] * ("waiver" in each)) for each in COMMANDS]
)
def test_an_output_keeps_what_its_sample_has(sample, tmp_path, monkeypatch):
    monkeypatch.setenv("EXPRESS_META_PATH", str(CORPUS / "schemas"))
    monkeypatch.chdir(tmp_path)
    for name in ("shelf.exp", "shelf-2.exp", "shelf.stp"):
        shutil.copy(STORED / name, name)
    assert_keeps(output_of(sample), json.loads((STORED / sample).read_bytes()))
