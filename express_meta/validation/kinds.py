"""The kinds of finding, and the profiles that say how much each kind counts."""

from typing import Literal, get_args

from express_meta.diagnostics import (
    Code,
    InvalidValueError,
    did_you_mean,
    exchange_codes,
    rule_codes,
    value_codes,
)
from express_meta.diagnostics.file_codes import BAD_ARGUMENT

Kind = Literal["syntax", "structure", "rule", "practice", "erratum"]
Profile = Literal["published", "standard", "practical"]

KINDS: tuple[Kind, ...] = get_args(Kind)
"""In the order of a report."""
PROFILES: tuple[Profile, ...] = get_args(Profile)
WAIVED: dict[Profile, frozenset[Kind]] = {
    "published": frozenset(),
    "standard": frozenset({"erratum"}),
    "practical": frozenset({"erratum", "practice"}),
}
"""The kinds that each profile reports as warnings."""

_RULE_CODES = {each.name for each in vars(rule_codes).values() if isinstance(each, Code)}
_STRUCTURE_CODES = {
    *(each.name for each in vars(value_codes).values() if isinstance(each, Code)),
    exchange_codes.UNDEFINED_REFERENCE.name,
    exchange_codes.SCHEMA_SUBSTITUTED.name,
}


def kind_of_code(code: str) -> Kind:
    """The kind of a finding that is not waived. What keeps a file from being read counts as syntax."""
    return "structure" if code in _STRUCTURE_CODES else "rule" if code in _RULE_CODES else "syntax"


def expect_profile(profile: object) -> None:
    """Raise unless it is the name of a profile."""
    if profile not in PROFILES:
        hint = did_you_mean(profile, PROFILES) if isinstance(profile, str) else ""
        message = f"expected the profile 'published', 'standard' or 'practical', found {profile!r}{hint}"
        raise InvalidValueError(BAD_ARGUMENT(message))
