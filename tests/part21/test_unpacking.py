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
