"""The tables are whole without the corpus, and fingerprints change only with a rule's meaning."""

from pathlib import Path

import pytest

from express_meta.validation.known_rules.advice import advice_by_name
from express_meta.validation.known_rules.fingerprints import fingerprint
from express_meta.validation.known_rules.waivers import all_waivers

RULE = "wr1 : ('ONE.PLANE' IN TYPEOF(SELF)) OR (name = 'a b');"


@pytest.mark.parametrize(
    ("text", "same"),
    [
        (
            "WR1:('OTHER.' +\n 'PLANE' in typeof(self)) -- why\n or (* a (* b *) c *) (Name='a b');",
            True,
        ),
        (RULE.replace("OR", "XOR"), False),
        (RULE.replace("PLANE", "SURFACE"), False),
        (RULE.replace("'a b'", "'A b'"), False),
        (RULE.replace("(name = 'a b')", "name = 'a b'"), False),
    ],
)
def test_a_fingerprint_ignores_only_spelling(text, same):
    assert (fingerprint(text) == fingerprint(RULE)) == same


def test_each_waiver_has_advice_and_is_in_the_manual():
    manual = (Path(__file__).parents[3] / "docs" / "verdicts.md").read_text("utf-8")
    for waiver in all_waivers():
        assert all(name.lower() in advice_by_name() for name in waiver.rules), waiver.rules
        assert f"| {waiver.reason} |" in manual, waiver.rules
