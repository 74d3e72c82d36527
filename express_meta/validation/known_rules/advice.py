"""What a published rule asks, in plain words, and how a file that breaks it is usually mended."""

from dataclasses import dataclass
from functools import cache

from express_meta.validation.known_rules.fingerprints import fingerprint
from express_meta.validation.known_rules.tables import rows

_TABLES = ("advice_step.toml", "advice_ifc.toml")


@dataclass(frozen=True)
class Advice:
    """The sentences on one rule.

    Attributes:
        rules: The names that the rule has, as `Declaration.Label`.
        texts: Pairs of a published schema and the fingerprint that the rule has in it.
        asks: What the rule asks.
        mend: How a file that breaks it is usually mended.
    """

    rules: tuple[str, ...]
    texts: tuple[tuple[str, str], ...]
    asks: str
    mend: str


@cache
def advice_by_name() -> dict[str, list[Advice]]:
    """By the lower-case name of the rule. One name can stand for different rules in different schemas."""
    found: dict[str, list[Advice]] = {}
    for row in (row for file in _TABLES for row in rows(file, "advice")):
        advice = Advice(tuple(row["rules"]), tuple(row["texts"].items()), row["asks"], row["mend"])
        for name in advice.rules:
            found.setdefault(name.lower(), []).append(advice)
    return found


def advice_on(rule: str | None, express: str | None) -> Advice | None:
    """The advice for the rule of this name and text, as a finding gives them; None if there is none."""
    if rule is None or express is None:
        return None
    named = advice_by_name().get(rule.lower(), ())
    return next((each for each in named if fingerprint(express) in dict(each.texts).values()), None)
