"""Where the corpus of real schemas and files lies. Tests read it in place."""

import csv
import os
from pathlib import Path

import pytest

CORPUS = Path(os.environ.get("EXPRESS_META_CORPUS") or Path(__file__).parents[2] / "shared" / "corpus")

needs_corpus = pytest.mark.skipif(
    not CORPUS.is_dir(), reason="no corpus: put it at ../shared/corpus or set EXPRESS_META_CORPUS"
)


def table(name):
    """The rows of one of the corpus's tab-separated tables; none if the corpus is absent."""
    if not CORPUS.is_dir():
        return []
    with open(CORPUS / name, encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream, delimiter="\t"))


def files(pattern):
    return sorted(CORPUS.glob(pattern))
