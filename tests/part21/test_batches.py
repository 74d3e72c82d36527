"""The index is the same however the text is cut into batches, and whichever thread scans them."""

import os
import threading

import pytest
from hypothesis import example, given, settings

from express_meta import load_schema, meta, read
from express_meta.accelerator import COMPILED
from tests import damage
from tests.accelerator.outcome import in_batches_of, outcome
from tests.samples import EVERYTHING, VARIED, file_of, model_of, read_quietly

pytestmark = pytest.mark.skipif(not COMPILED, reason="the accelerator is not built, or is switched off")
DECOYS = "".join(f"#{id}=TEXT('a;#{id + 1}=TEXT(''b'');#9');/*;#{id}=NODE();*/\n" for id in range(1, 80))


@settings(max_examples=40)
@given(damage.changes)
@example([])
def test_damaged_files(changes):
    data = damage.damaged(file_of(VARIED), changes)
    with in_batches_of(90):
        cut = outcome(data)
    assert cut == outcome(data)


@pytest.mark.parametrize("size", [1, 37, 200])
def test_strings_and_comments_that_look_like_records(size):
    with in_batches_of(size):
        cut = outcome(file_of(DECOYS))
    assert cut == outcome(file_of(DECOYS))


def test_a_thread_is_used_only_for_large_texts_and_does_not_linger(monkeypatch):
    started, start = [], threading.Thread.start
    monkeypatch.setattr(threading.Thread, "start", lambda thread: (started.append(thread), start(thread)))
    model_of(DECOYS)
    assert not started
    with in_batches_of(200):
        model_of(DECOYS)
    assert started
    assert not any(thread.is_alive() for thread in started)


def test_a_process_that_may_have_no_more_threads(monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    with in_batches_of(200):
        assert len(model_of(DECOYS)) == 79


@pytest.mark.parametrize("gap", ["", "\n"], ids=["scanned", "parsed"])
def test_an_id_beyond_32_bits_after_smaller_ones(gap):
    wide = 2**32 + 1
    with in_batches_of(20):
        model = read(
            file_of(f"#1=A(#2);#2=A(#1);#3=A(#{wide});#{wide}=A{gap}B(#1);"), schemaless=True, warn=False
        )
    assert [meta(each).id for each in model] == [1, 2, 3, wide]
    assert [meta(meta(each).values[0]).id for each in model] == [2, 1, wide, 1]


def test_more_keywords_than_one_batch_can_hold():
    names = [f"SAME_HEAD_{id:04}_SAME_TAIL" for id in range(1, 2300)]
    text = "".join(f"#{id}={name}();" for id, name in enumerate(names, 1))
    index = read(file_of(text), schemaless=True, warn=False)._population.index
    assert [index.kind_table[kind][0][0] for kind in index.kinds] == names


def test_a_large_file_is_read_whole_or_left_to_python(tmp_path):
    from express_meta.accelerator.scan import read_file

    data = file_of(f"#1=A('{'x' * 5_000_000}');")
    (path := tmp_path / "large.stp").write_bytes(data)
    assert read(path, schemaless=True, warn=False)._population.exchange.data == data
    with path.open("rb") as stream:
        assert [read_file(stream.fileno(), len(data) + change) for change in (-1, 1)] == [None, None]
        assert os.lseek(stream.fileno(), 0, os.SEEK_CUR) == 0


@pytest.mark.parametrize("digits", range(1, 19))
@pytest.mark.parametrize("ending", [b"", b"ENDSEC;END-ISO-10303-21;"], ids=["cut off", "whole"])
def test_ids_and_fractions_of_every_length(digits, ending):
    id = "918273645091827364"[:digits]
    data = file_of(f"#{id}=NODE($,#{id});#5=REALS((0.{id},1234.000{id}));#6=NODE($,#{id});")
    model = read_quietly(data[: data.rindex(b"ENDSEC")].rstrip() + ending, load_schema(EVERYTHING))
    assert model[6].next is model[int(id)] is model[int(id)].next
    assert model[5].r == [float(f"0.{id}"), float(f"1234.000{id}")]


def test_an_interrupt_while_the_thread_starts_ends_it(monkeypatch):
    started, start = [], threading.Thread.start

    def interrupted(thread):
        started.append(thread)
        start(thread)
        raise KeyboardInterrupt

    monkeypatch.setattr(threading.Thread, "start", interrupted)
    with in_batches_of(200), pytest.raises(KeyboardInterrupt):
        model_of("".join(f"#{id}=TEXT('a');" for id in range(1, 500)))
    assert [thread.is_alive() for thread in started] == [False]
