"""NIST's test cases: their PMI as we read it, and a form in which their spelling and ours compare.

`python -m tests.step.tolerancing.nist` prints the score against the drawings, and each annotation missed.
"""

import csv
import os
import re
from collections import Counter
from functools import cache

from express_meta import step
from tests.corpus import CORPUS, files

ANSWERS = CORPUS / "answers" / "nist"
FULL = bool(os.environ.get("EXPRESS_META_FULL"))
# The file of each drawing. FTC 08's has no semantic PMI, so its simplified variant stands in.
DRAWINGS = {
    "CTC 01": "nist_ctc_01_ap242e1",
    "CTC 02": "nist_ctc_02_ap242e2",
    "CTC 03": "nist_ctc_03_ap242e2",
    "CTC 04": "nist_ctc_04_ap242e1",
    "CTC 05": "nist_ctc_05_ap242e1",
    "FTC 06": "nist_ftc_06_ap242e2",
    "FTC 07": "nist_ftc_07_ap242e2",
    "FTC 08": "nist_stc_08_ap242e3",
    "FTC 10": "nist_ftc_10_ap242e2",
    "FTC 11": "nist_ftc_11_ap242e2",
}
SAMPLE = [each.stem for each in files("step/nist_*")] if FULL else list(DRAWINGS.values())[:5]

_SPELLINGS = {
    "∅": "⌀", "⊕": "⌖", "⏊": "⟂", "▱": "⏥", "◯": "○", "//": "∥", "- |": "⏤ |", "(M)": "Ⓜ", "(L)": "Ⓛ",
    "(F)": "Ⓕ", "(T)": "Ⓣ", "(P)": "Ⓟ", "(U)": "Ⓤ", "(ST)": "<ST>", "(All Around)": "(ALL AROUND)",
    "(UOS)": "(ALL OVER)",
}  # fmt: skip
_NUMBER = re.compile(r"\d*\.\d+|\d+")


@cache
def pmi_of(name):
    return step.pmi(CORPUS / "step" / f"{name}.stp", warn=False)


def meaning(text):
    """Text with one symbol for each thing, no spaces, and no zeros or signs that add nothing."""
    for theirs, ours in _SPELLINGS.items():
        text = text.replace(theirs, ours)
    text = _NUMBER.sub(lambda number: f"{float(number[0]):g}", text)
    text = re.sub(r"^⌀([\d.]+)/([\d.]+)$", r"⌀\2-\1", text)  # Limits, with the upper on top.
    return re.sub(r"[+-]0(?![\d.])", "0", "".join(text.split()))


def parts(annotation):
    """An annotation as the items that a file has for it: a composite frame's rows, or a hole's dimensions."""
    if "|" not in annotation:
        return re.split(r" X (?=\d+°)| (?=↧)", annotation)
    frame, around, _ = annotation.partition(" (All Around)")
    first, *others = re.split(r" / (?=[^/]*\d[^/|]*\| [A-Z])", frame)
    symbol = first.partition("|")[0]
    return [
        row + around for row in (first, *(symbol + "|" + each.removeprefix(symbol + "|") for each in others))
    ]


def core(text):
    """An item without what a drawing adds as text: counts, hole symbols, remarks and a target's size."""
    text = re.sub(r"^\d+X +|[⌴⌵↧⌒](?! \|)| \((Origin|Oriented|Arc Length|movable)\)", "", text)
    text = re.sub(r" / (\d\w* (COPLANAR |)(SURFACES|INDIVIDUALLY)|SIM REQT \d|SWITCH \.\.\.)$", "", text)
    return meaning(re.sub(r"^([A-Z]\d) \((line|rectangle|circular curve) .*\)$", r"\1 (\2)", text))


def score():
    """For each drawing: the counts of whole and of core matches, what is missed, and what is extra."""
    with open(ANSWERS / "CTC-FTC-Test-Cases.csv", encoding="utf-8-sig", newline="") as stream:
        rows = list(csv.DictReader(stream))
    scores = {}
    for case in dict.fromkeys(row["Test Case"] for row in rows):
        left = [row["PMI Annotation"] for row in rows if row["Test Case"] == case]
        items = pmi_of(DRAWINGS[case]).items if case in DRAWINGS else []
        ours, matched = [str(each) for each in items if not isinstance(each, step.Note)], Counter()
        for form in meaning, core:
            for annotation in list(left):
                wanted = [form(each) for each in parts(annotation)]
                if Counter(wanted) <= Counter(map(form, ours)):
                    for part in wanted:
                        ours.remove(next(each for each in ours if form(each) == part))
                    left.remove(annotation)
                    matched[form] += 1
        scores[case] = matched[meaning], matched[core], left, ours
    return scores


if __name__ == "__main__":
    for case, (whole, at_core, missed, unused) in score().items():
        print(f"{case}: {whole} + {at_core} of {whole + at_core + len(missed)}")
        if case in DRAWINGS:
            print(
                *(f"  drawing only: {each}" for each in missed),
                *(f"  file only: {each}" for each in unused),
                sep="\n",
            )
