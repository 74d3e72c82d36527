"""The accelerator and pure Python give the same results, diagnostics included."""

import json
import math
import os
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from express_meta import meta
from express_meta.part21.files.code_pages import UTF_8
from tests import damage
from tests.accelerator.outcome import outcome
from tests.accelerator.pure_python import needs_accelerator
from tests.samples import VARIED, file_of, model_of

pytestmark = needs_accelerator
PURE = {"EXPRESS_META_PURE": "1"}


@pytest.fixture(scope="module")
def pure_outcome():
    command, root = [sys.executable, "-m", "tests.accelerator.outcome"], Path(__file__).parents[2]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=root, env=os.environ | PURE, **pipes) as process:

        def ask(data):
            print(data.hex(), file=process.stdin, flush=True)
            return json.loads(process.stdout.readline())

        yield ask


@settings(max_examples=1500)
@given(damage.changes)
@example([])
def test_on_valid_and_damaged_files(pure_outcome, changes):
    data = damage.damaged(file_of(VARIED), changes)
    assert outcome(data) == pure_outcome(data)


@settings(max_examples=600)
@given(
    st.sampled_from(["TEXT('%b')", "REALS((1%b))", "CHOICE(%b)", "NODE(%b)", "%b()"]),
    st.lists(st.sampled_from(damage.PIECES), max_size=5),
)
def test_on_odd_tokens_at_the_very_end_too(pure_outcome, record, pieces):
    data = file_of(b"#1=%b;" % (record.encode() % b"".join(pieces)))
    for text in (data, data[: data.rindex(b")")]):
        assert outcome(text) == pure_outcome(text)


@settings(max_examples=500)
@given(st.from_regex(r"[+-]?[0-9]{1,18}\.[0-9]{0,25}(E[+-]?0?[0-9]{1,2}|E-[0-9]{3,25})?", fullmatch=True))
@example("9007199254740993.")
@example("-0.")
@example("0.000000000000000000000000000001")
def test_reals_are_rounded_as_python_rounds_them(text):
    assert model_of(f"#1=REALS(({text}));")[1].r[0].hex() == float(text).hex()


@settings(max_examples=200)
@given(st.floats(1e-12, 1e17))
@example(2.0**52 + 1)
def test_reals_of_many_digits_near_a_tie(real):
    tie = (Decimal(real) + Decimal(math.nextafter(real, math.inf))) / 2
    texts = [f"{tie:.{places}E}" for places in range(14, 21)]
    assert model_of(f"#1=REALS(({','.join(texts)}));")[1].r == list(map(float, texts))


@settings(max_examples=100)
@given(
    st.lists(
        st.from_regex(
            r"''|\\\\|\\S\\[ -&(-~]|\\X\\[0-9A-F]{2}|\\X2\\([0-9A-F]{4}){1,3}\\X0\\"
            r"|[a-zSX024 ]{1,20}|[\n\x7fé]",
            fullmatch=True,
        )
    )
)
def test_escapes_are_decoded_as_python_decodes_them(pieces):
    content = "".join(pieces).encode()
    assert meta(model_of(b"#1=TEXT('%b');" % content)[1]).values[0] == UTF_8.string(content)


def test_the_version_says_which_runs():
    command = [sys.executable, "-m", "express_meta", "--version"]
    assert b"compiled accelerator" in subprocess.check_output(command)
    assert b"pure Python" in subprocess.check_output(command, env=os.environ | PURE)
