import gzip
import io
import tracemalloc

import pytest

from express_meta import ExpressWarning, ReadError, Reference, iter_records, read_header
from tests.corpus import CORPUS, needs_corpus, table
from tests.samples import VARIED, file_of


class Endless(io.RawIOBase):
    """A file that is made up as it is read, and cannot seek."""

    def __init__(self, records):
        start, end = file_of("@").split(b"@")
        lines = (b"#%d=NODE('%b',#1);\n" % (id, b"x" * 200) for id in range(1, records + 1))
        self.pieces, self.served = (piece for part in ([start], lines, [end]) for piece in part), 0

    def read(self, size):
        piece = next(self.pieces, b"")
        self.served += len(piece)
        return piece


def test_the_header_is_read_without_the_data():
    source = Endless(10**9)
    assert read_header(source).schemas == ["EVERYTHING"]
    assert source.served < 2**20


def test_memory_does_not_grow_with_the_file():
    peaks = []
    for records in (4_000, 16_000):
        tracemalloc.start()
        assert sum(1 for _ in iter_records(Endless(records))) == records
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.3 * peaks[0]


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_records_come_with_ids_for_references(pack):
    records = list(iter_records(pack(file_of(VARIED)), strict=True))
    assert [record.id for record in records] == [1, 2, 3, 4, 7, 9]
    assert records[0].parts == [("NODE", ["it's é", Reference(2)])]
    assert (records[4].external, len(records[4].parts)) == (True, 4)


def test_faults_are_told_with_their_lines_however_far_in():
    data = file_of(
        "".join(f"#{id}=A('{'x' * 100}');\n" for id in range(1, 9000)) + "#9000=A(1 2);\n#9001=A();"
    )
    faults = []
    assert sum(1 for _ in iter_records(data, on_fault=faults.append)) == 9001
    assert [(each.code, each.line) for each in faults] == [("bad-record", 9007)]
    with pytest.warns(ExpressWarning, match="9007"):
        list(iter_records(data))
    with pytest.raises(ReadError):
        list(iter_records(data, strict=True))


@needs_corpus
@pytest.mark.parametrize("row", table("EXPECTED.tsv")[::6], ids=lambda row: row["file"])
def test_real_files_stream_whole(row):
    records = list(iter_records(CORPUS / row["file"], on_fault=lambda fault: None))
    assert (len(records), sum(each.external for each in records)) == (
        int(row["instances"]),
        int(row["complex"]),
    )
