"""The errata and practices: known ways of breaking a published rule that are not held against a file."""

from dataclasses import dataclass
from functools import cache
from typing import Literal

from express_meta.dictionary import Attribute, Rule, UniqueRule, WhereRule
from express_meta.validation.known_rules.fingerprints import fingerprint
from express_meta.validation.known_rules.tables import rows, text_of

Constraint = WhereRule | UniqueRule | Attribute
"""What a finding can name: a rule, or an INVERSE attribute."""

_TABLES: dict[Literal["erratum", "practice"], str] = {"erratum": "errata.toml", "practice": "practices.toml"}


@dataclass(frozen=True)
class Waiver:
    """One erratum or practice.

    Attributes:
        kind: "erratum" or "practice".
        rules: The names that the rule has, as `Declaration.Label`.
        texts: Pairs of a published schema and the fingerprint that the rule has in it.
        reason: What is wrong with the rule, or what exporters do.
        evidence: How that is known.
        when: An EXPRESS expression that is TRUE for the findings that are waived. SELF is the instance, and
            a string that starts with `*.` has the schema's name there.
        uses: The functions whose text is part of the fingerprint, because the slip is in them.
        undeclared: A name that the schema must lack, where that lack is the slip.
        unevaluated: Whether it also covers instances for which the rule cannot run.
        seen_in: Files of the corpus that show a practice.
    """

    kind: Literal["erratum", "practice"]
    rules: tuple[str, ...]
    texts: tuple[tuple[str, str], ...]
    reason: str
    evidence: str
    when: str
    uses: tuple[str, ...] = ()
    undeclared: str | None = None
    unevaluated: bool = False
    seen_in: tuple[str, ...] = ()

    def fingerprint_of(self, constraint: Constraint) -> str:
        """Internal: the fingerprint of a rule's text, to compare with `texts`.

        A clause of a global rule depends on the rule's variables and statements, so all of that rule counts.
        """
        rule = constraint.owner if isinstance(constraint.owner, Rule) else constraint
        used = filter(None, map(constraint.schema.lookup, self.uses))
        return fingerprint(rule.express, *(each.express for each in used))

    def is_for(self, constraint: Constraint) -> bool:
        """Internal: whether the schema has the very text that the waiver was written for."""
        if self.undeclared and constraint.schema.lookup(self.undeclared):
            return False
        return self.fingerprint_of(constraint) in dict(self.texts).values()


@cache
def all_waivers() -> tuple[Waiver, ...]:
    """The errata come first: what a rule was not meant to forbid needs no excuse as a practice."""
    return tuple(
        Waiver(
            kind=kind,
            rules=tuple(row.pop("rules")),
            texts=tuple(row.pop("texts").items()),
            uses=tuple(row.pop("uses", ())),
            seen_in=tuple(row.pop("seen_in", ())),
            **row,
        )
        for kind, file in _TABLES.items()
        for row in rows(file, "waiver")
    )


def waivers_for(name: str, constraint: Constraint) -> list[Waiver]:
    """Those for the rule of this name and text."""
    # Most rules are in neither table, and a search is far quicker than parsing them.
    if not any(name.lower() in text_of(file).lower() for file in _TABLES.values()):
        return []
    named = (each for each in all_waivers() if name.lower() in map(str.lower, each.rules))
    return [each for each in named if each.is_for(constraint)]
