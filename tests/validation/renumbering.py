"""Gives a Part 21 file other ids and another order of records, without the reader that is under test."""

import random
import re

_STRING_OR_COMMENT = rb"'(?:[^']|'')*'|/\*.*?\*/"


def shuffled(content, seed=0):
    head, data, tail = re.fullmatch(rb"(?s)(.*?\bDATA\s*;)(.*)(ENDSEC\s*;.*)", content).groups()
    chance = random.Random(seed)
    ids = sorted({int(each) for each in re.findall(rb"#(\d+)", data)})
    new = dict(zip(ids, chance.sample(range(1, 3 * len(ids) + 1), len(ids)), strict=True))
    data = re.sub(
        rb"(?s)%s|#(\d+)" % _STRING_OR_COMMENT, lambda m: b"#%d" % new[int(m[1])] if m[1] else m[0], data
    )
    ends = [m.end() for m in re.finditer(rb"(?s)%s|;" % _STRING_OR_COMMENT, data) if m[0] == b";"]
    records = [data[start:end].strip() for start, end in zip([0, *ends], ends, strict=False)]
    chance.shuffle(records)
    return b"\n".join([head, *records, tail])
