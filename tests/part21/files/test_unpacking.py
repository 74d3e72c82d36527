"""A compressed file that is too large is refused before it fills memory, whatever size it claims."""

import gzip
import io
import random
import struct
import tracemalloc
import zipfile
from contextlib import contextmanager

import pytest

from express_meta import LimitError, Limits, ReadError, iter_records, read, read_header
from express_meta.part21.files.file_kinds import FileKind, kind_of
from tests.samples import VARIED, file_of, written

MIB = 2**20
DATA = file_of(VARIED)
HEAD, _, TAIL = DATA.partition(b"ENDSEC;")
FILLER = gzip.compress(b" " * MIB)


def padded(mebibytes):
    """A valid file of many gzip members. The last trailer tells nothing of the whole."""
    return gzip.compress(HEAD) + FILLER * mebibytes + gzip.compress(b"ENDSEC;" + TAIL)


def zipped(content, method):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        archive.writestr("a.stp", content)
    return stream.getvalue()


@contextmanager
def memory_below(mebibytes):
    tracemalloc.start()
    try:
        yield
        assert tracemalloc.get_traced_memory()[1] < mebibytes * MIB
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("reader", [read, read_header, lambda *a, **k: list(iter_records(*a, **k))])
def test_a_gzip_file_past_the_limit_is_not_held(reader):
    with memory_below(64), pytest.raises(LimitError, match="decompressed_size"):
        reader(padded(130), limits=Limits(decompressed_size=128 * MIB))


def test_gigabytes_of_filler_are_refused_without_unpacking_them_all():
    with memory_below(64), pytest.raises(LimitError, match=r"estimated at 3,\d{3},\d{3},\d{3}"):
        read(padded(3000))


def test_filler_after_ordinary_content_is_not_held():
    noise = gzip.compress(random.Random(1).randbytes(17 * MIB), 0)
    packed = noise + FILLER * 200
    with memory_below(80), pytest.raises(LimitError):
        read(packed, limits=Limits(decompressed_size=200 * MIB))


def test_a_file_that_was_measured_and_fits_is_read_whole(everything):
    packed, text = padded(20), HEAD + b" " * 20 * MIB + b"ENDSEC;" + TAIL
    limits = Limits(decompressed_size=len(text))
    assert written(read(packed, everything, limits=limits)) == text
    assert list(iter_records(packed, limits=limits)) == list(iter_records(DATA))


def test_a_cut_file_that_was_measured_is_called_damaged():
    with pytest.raises(ReadError) as caught:
        read(padded(20)[:-30], limits=Limits(decompressed_size=24 * MIB))
    assert caught.value.code == "bad-archive"


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_each_method_of_a_zip_is_read(everything, method):
    packed = zipped(DATA, method)
    assert written(read(packed, everything)) == DATA
    assert list(iter_records(packed)) == list(iter_records(DATA))


@pytest.mark.parametrize("method", [zipfile.ZIP_DEFLATED, zipfile.ZIP_LZMA])
def test_a_zip_that_understates_its_size_is_not_unpacked(method):
    packed = bytearray(zipped(bytes(48 * MIB), method))
    struct.pack_into("<I", packed, packed.rindex(b"PK\1\2") + 24, 1000)
    with memory_below(24), pytest.raises(ReadError) as caught:
        read(packed)
    assert caught.value.code == "bad-archive"


def test_telling_the_kind_of_a_zip_does_not_unpack_it_whole(tmp_path):
    path = tmp_path / "no_suffix"
    path.write_bytes(zipped(DATA + b" " * 40 * MIB, zipfile.ZIP_LZMA))
    tracemalloc.start()
    try:
        assert kind_of(path) is FileKind.PART21
        assert tracemalloc.get_traced_memory()[1] < 20 * MIB
    finally:
        tracemalloc.stop()


def with_others(method):
    stream = io.BytesIO(zipped(DATA, zipfile.ZIP_DEFLATED))
    with zipfile.ZipFile(stream, "a", method) as archive:
        archive.comment = b"issued"
        archive.writestr("b.png", b"b" * MIB)
        archive.writestr("c.png", b"c" * MIB)
    return stream.getvalue()


@pytest.mark.parametrize("method", [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2])
def test_the_other_members_of_a_zip_are_copied_within_the_limit(everything, tmp_path, method):
    path = tmp_path / "a.zip"
    read(with_others(method), everything, limits=Limits(decompressed_size=2 * MIB)).write(
        path, canonical=True
    )
    kept = path.read_bytes()
    with zipfile.ZipFile(path) as archive:
        assert (archive.read("c.png"), archive.comment) == (b"c" * MIB, b"issued")
    model = read(with_others(method), everything, limits=Limits(decompressed_size=2 * MIB - 1))
    with pytest.raises(LimitError, match="other members"):
        model.write(path, canonical=True)
    assert path.read_bytes() == kept


def test_a_damaged_other_member_is_not_taken_for_a_failure_to_write(everything, tmp_path):
    model = read(with_others(zipfile.ZIP_BZIP2).replace(b"BZh9", b"XXXX"), everything)
    with pytest.raises(ReadError, match="cannot carry over"):
        model.write(tmp_path / "a.zip", canonical=True)
    assert not (tmp_path / "a.zip").exists()
