"""Seeded trials of the exports, of reading JSON and of `diff`."""

import io
import json
import random
import sqlite3
import struct
import warnings
from contextlib import closing

from express_meta import ExpressError, diff, export, load_schema, meta, read
from express_meta.operations.comparison.wording import as_data
from tests.damage import PIECES, damaged
from tests.samples import EVERYTHING, VARIED, file_of, model_of, read_quietly, written

JSON_PIECES = [
    *(each.encode() for each in "{}[],:\"\\'-+.eE09 \n\0é😀"),
    *rb'null true NaN -0 1e999 1E-7 1.50 \u00e9 \ud800 \u12 "id":7, "section":0, "comment":"c",'.split(),
    *rb'{"ref":1} {"enum":"a"} {"derived":true} {"logical":"unknown"} {"type":"A","value":[]}'.split(),
    b"9" * 70,
    b"[" * 40 + b"]" * 40,
]
GRAPHS = """SCHEMA everything;
ENTITY node; mark : INTEGER; next : OPTIONAL node; others : SET OF node; rows : BAG OF LIST OF node;
END_ENTITY; END_SCHEMA;"""

# The first instance of each class goes to Python, so there is a second of each.
TWICE = VARIED.replace(b"\n#", b"\n#10").replace(b"#1=", b"#101=") + b"\n" + VARIED


def exported(model, to):
    stream = io.BytesIO()
    export(model, to, stream)
    return stream.getvalue()


def changes(chance, data, start, pieces):
    count = chance.randint(0, 3)
    return [
        (chance.randint(start, len(data)), chance.randint(0, 3), chance.choice([b"", *pieces]))
        for _ in range(count)
    ]


def damaged_file(chance):
    whole = file_of(TWICE)
    data = damaged(whole, changes(chance, whole, whole.index(b"DATA;"), PIECES))
    model = _lazily(data)
    with closing(sqlite3.connect(":memory:")) as database:
        text = exported(model, "json")
        database.deserialize(exported(model, "sqlite"))
        return text, list(database.iterdump()), list(map(as_data, diff(model_of(TWICE), _lazily(data))))


def _lazily(data):
    return read(data, load_schema(EVERYTHING), warn=False)


def damaged_json(chance):
    whole = exported(model_of(VARIED), "json")
    if chance.random() < 0.3:
        layout = {"indent": chance.choice([None, 1]), "sort_keys": chance.random() < 0.5}
        whole = json.dumps(json.loads(whole), **layout).encode()
    data = damaged(whole, changes(chance, whole, whole.index(b'"instances"'), JSON_PIECES))
    if chance.random() < 0.1:  # Most overruns need the text to end inside a token.
        data = data[: chance.randint(1, len(data))]
    model = read_quietly(data, load_schema(EVERYTHING))
    return model.diagnostics, written(model), [meta(each).line for each in model]


def reals(chance):
    short = [
        float(f"{chance.randrange(10 ** chance.randint(1, 17))}e{chance.randint(-22, 3)}") for _ in range(60)
    ]
    any_bits = [each for each in struct.unpack("20d", chance.randbytes(160)) if each - each == 0]
    model = model_of("#1=REALS((0.));#2=REALS((0.));")
    model[2].r = [*short, *any_bits, -short[0], -0.0, 1e-4, 1e15, 1e16, 999999999999999.9]
    text = exported(model, "json")
    return text, written(read_quietly(text, model.registry))


def look_alikes(chance):
    """Two graphs with many nodes that nothing tells apart, so that the order of each step matters."""
    size, copies, marks = chance.randint(1, 8), chance.randint(1, 5), chance.randint(1, 2)
    some = lambda most: chance.sample(range(size), chance.randint(0, min(most, size)))  # noqa: E731
    nodes = [(chance.randrange(marks), some(1), some(2), some(chance.randint(0, 2))) for _ in range(size)]

    def graph(edits):
        ids, records = chance.sample(range(1, size * copies + 1), size * copies), []
        for at, id in enumerate(ids):
            mark, *links = nodes[at % size]
            base = chance.randrange(copies) * size if chance.random() < edits else at - at % size
            following, others, row = (",".join(f"#{ids[base + each]}" for each in to) for to in links)
            mark += chance.random() < edits
            records.append(f"#{id}=NODE({mark},{following or '$'},({others}),(({row}),()));")
        chance.shuffle(records)
        return read_quietly(file_of("".join(records)), load_schema(text=GRAPHS))

    return list(map(as_data, diff(graph(0), graph(chance.choice([0, 0.1, 0.3])))))


TRIALS = (damaged_file, damaged_json, damaged_json, damaged_json, reals, look_alikes, look_alikes)


def observed(seed):
    with warnings.catch_warnings(action="ignore"):
        try:
            return ascii(TRIALS[seed % len(TRIALS)](random.Random(seed)))
        except ExpressError as error:
            return ascii(error.diagnostics)
