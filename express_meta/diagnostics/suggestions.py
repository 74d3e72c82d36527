"""Suggests the name that was probably meant."""

from collections.abc import Iterable


def did_you_mean(name: str, candidates: Iterable[str]) -> str:
    """Text such as "; did you mean 'height'?" to end a message with, or "" if nothing is near."""
    from difflib import get_close_matches

    spellings = {candidate.lower(): candidate for candidate in candidates}
    nearest = get_close_matches(name.lower(), spellings, n=1)
    return f"; did you mean '{spellings[nearest[0]]}'?" if nearest else ""
