"""All that can be observed of reading a file. As a script, it answers for one file after another."""

import json
import sys
from contextlib import contextmanager
from unittest.mock import patch

from express_meta import ExpressError, load_schema, meta, read
from tests.accelerator.grids import arrays_of
from tests.samples import EVERYTHING, contents, read_quietly, written


def outcome(data):
    try:
        model = read_quietly(data, load_schema(EVERYTHING))
    except ExpressError as error:
        return ascii(error.diagnostics)
    referrers = [[meta(user).id for user in model.referrers(each)] for each in model]
    arrays = arrays_of(read(data, model.registry, warn=False))
    return ascii(
        (
            arrays,
            model.diagnostics,
            contents(model),
            referrers,
            model.counts(),
            written(model, canonical=True),
        )
    )


@contextmanager
def in_batches_of(size):
    """Has the compiled scanner treat a small text as a large one, on two threads."""
    with patch.multiple("express_meta.part21.batches", BATCH_SIZE=size, _cores=lambda: 2):
        yield


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(outcome(bytes.fromhex(line))), flush=True)
