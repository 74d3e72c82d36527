import os
import subprocess
import sys

import pytest

from express_meta import cache
from express_meta.catalog import loading
from tests.dictionary.texts import entities, load, schema, write

TEXT = schema(entities("a", "b SUBTYPE OF (a)", "c SUBTYPE OF (nowhere)"))
PROGRAM = """
import sys
from express_meta.catalog.loading import load_dictionary
from express_meta.catalog.choosing import find_schema
from express_meta.express.source import Source
print(*load_dictionary([Source.from_path(find_schema("s"))]).entities)
print(*sorted({"textx", "pydantic", "pickle", "requests", "rich", "click"} & set(sys.modules)))
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("EXPRESS_META_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def builds(monkeypatch):
    calls, build = [], loading._build
    monkeypatch.setattr(loading, "_build", lambda sources: calls.append(sources) or build(sources))
    return calls


def test_the_same_text_is_parsed_once(builds):
    first, second = load(TEXT), load(TEXT)
    assert len(builds) == 1
    assert first.diagnostics == second.diagnostics != []
    assert list(load(TEXT.replace("ENTITY b", "ENTITY d")).entities) == ["a", "d", "c"]


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda data: data[:-9], lambda data: data[:99] + bytes([data[99] ^ 1]) + data[100:]],
    ids=["empty", "cut", "flipped"],
)
def test_a_damaged_entry_is_made_again(folder, builds, damage):
    load(TEXT)
    (entry,) = folder.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert [list(load(TEXT).entities) for _ in range(2)] == [["a", "b", "c"]] * 2
    assert len(builds) == 2


def test_an_entry_under_another_name_is_not_believed(folder):
    cache.put("test1", "x", b"for x")
    (first,) = folder.iterdir()
    cache.put("test1", "y", b"for y")
    first.replace(*set(folder.iterdir()) - {first})
    assert cache.get("test1", "y") is None


def test_a_cache_that_cannot_be_written_only_costs_time(folder, builds):
    folder.write_text("A file in the way stops even the superuser.")
    assert len(load(TEXT).entities) == len(load(TEXT).entities) == 3
    assert len(builds) == 2


def test_another_version_has_its_own_entries(builds, monkeypatch):
    load(TEXT)
    monkeypatch.setattr(cache, "__version__", "999")
    load(TEXT)
    assert len(builds) == 2


def test_trimming_drops_the_oldest(folder):
    cache.put("test1", "old", bytes(100))
    os.utime(*folder.iterdir(), (0, 0))
    cache.put("test1", "new", bytes(100))
    cache.trim(200)
    assert (cache.get("test1", "old"), cache.get("test1", "new")) == (None, bytes(100))


def test_processes_at_once_leave_entries_that_load_without_heavy_imports(data, folder):
    write(data / "s.exp", TEXT)
    command = [sys.executable, "-c", PROGRAM]
    racers = [subprocess.Popen(command, stdout=subprocess.PIPE, text=True) for _ in range(3)]
    assert [racer.communicate()[0].splitlines()[0] for racer in racers] == ["a b c"] * 3
    assert {entry.suffix for entry in folder.iterdir()} == {".cached"}
    assert subprocess.check_output(command, text=True).splitlines() == ["a b c", ""]
