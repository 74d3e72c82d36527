"""Gives each finding a fingerprint that does not depend on ids, lines or the order of records.

Users keep fingerprints in their baselines, so a change to what goes into one makes their old findings new.
"""

import re
from hashlib import blake2b
from typing import Any

from express_meta.binding.instance import Instance
from express_meta.diagnostics.rule_codes import UNIQUE_RULE
from express_meta.rules.runtime.run import Table
from express_meta.validation.context.owner_table import links_of, text_at
from express_meta.validation.report import Finding, Owner
from express_meta.values import Binary, Enumeration, Reference, TypedParameter, Unknown, Unreadable

_PLACES = re.compile(r"(?<=#)\d+|(?<=\bline )\d[\d,]*")


def without_places(text: str) -> str:
    """A message without its ids and line numbers."""
    return _PLACES.sub("", text) if "#" in text or "line " in text else text


class Fingerprints:
    """For the findings of one model, while it does not change."""

    def __init__(self) -> None:
        self._links = Table(links_of)
        self._of_repeats = Table(_of_repeat)
        self._alone = Table(lambda instance: self._content(instance, follow=False))
        self._with_targets = Table(lambda instance: self._content(instance, follow=True))

    def of(self, finding: Finding, instance: Any, owner: Owner | None) -> str:
        """The fingerprint of a finding, given its instance and that instance's owner, where it has them."""
        if finding.code == UNIQUE_RULE.name:
            repeat: str = self._of_repeats[finding.rule, finding.attribute, finding.values]
            return repeat
        parts = _heading(finding.code, finding.rule, finding.attribute)
        if instance is not None:
            parts += [self._with_targets[instance], (owner and (owner.identifier or owner.name)) or ""]
        elif finding.rule is None:
            parts.append(without_places(finding.message))
        return _digest(parts)

    def _content(self, instance: Any, *, follow: bool) -> str:
        """Its entity, and its identifier or else its values. Aggregates of references tend to grow, so only
        single references are followed."""
        entity = instance._binding.name.lower()
        if identifier := text_at(instance, self._links[type(instance)].identifier):
            return _digest([entity, identifier])
        values = (
            self._alone[value] if follow and isinstance(value, Instance) else _spelled(value)
            for value in instance._values
        )
        return _digest([entity, *values])


def _heading(code: str, rule: str | None, attribute: str | None) -> list[str]:
    return [code, (rule or "").lower(), (attribute or "").lower()]


def _of_repeat(repeat: tuple[str | None, str | None, tuple[tuple[str, str], ...]]) -> str:
    """The instance is left out: which of the equal ones is reported depends on their order."""
    rule, attribute, values = repeat
    return _digest(_heading(UNIQUE_RULE.name, rule, attribute) + [without_places(text) for _, text in values])


def _spelled(value: Any) -> str:
    """References come to nothing, and so does an unset value."""
    if isinstance(value, list | tuple):
        # Point lists and index lists make up most of what is spelled.
        classes = set(map(type, value))
        if classes == {float} or classes == {int}:
            return f"({','.join(map(float.__repr__ if float in classes else hex, value))})"
        return f"({','.join(filter(None, map(_spelled, value)))})"
    match value:
        case None | Instance() | Reference():
            return ""
        case Enumeration():
            return f".{value.value}."
        case bool() | Unknown():
            return str(value)
        case float():
            return float.__repr__(value)
        case int():
            return hex(value)
        case str():
            return str.__repr__(value)
        case TypedParameter():
            return _spelled(value.value)
        case Binary():
            return value.bits
        case Unreadable():
            return without_places(value.text)
    return "?"


def _digest(parts: list[str]) -> str:
    return blake2b("\0".join(parts).encode("utf-8", "surrogatepass"), digest_size=10).hexdigest()
