"""`Place`: an attribute of an instance, or one element of it, as an editor shows and changes it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import nullcontext
from typing import Any, NamedTuple

from express_meta.binding.domains.aggregates import AggregateDomain
from express_meta.binding.domains.choices import EntityDomain, SelectDomain
from express_meta.binding.domains.domain import AllOf, Domain
from express_meta.binding.domains.simple import EnumerationDomain, LogicalDomain
from express_meta.binding.meta import AttributeValue
from express_meta.binding.notation import format_value, parse_value
from express_meta.dictionary import Entity
from express_meta.values import Aggregate

_DEEPEST = 16  # A type may be an aggregate of itself.


class Choice(NamedTuple):
    """A suggestion for what to type into a `Place`.

    Attributes:
        text: The text to type. An empty pair of brackets, as in "label()", is for the user to fill.
        about: The type of what goes in those brackets, or "" if `text` is complete.
    """

    text: str
    about: str


class Place:
    """An attribute of an instance, or one element of it, with what an editor needs to show and change it.

    Args:
        attribute: The attribute, from `meta(instance).attribute(name)`.
        offset: The position of an element, from 0. None stands for the whole attribute.
        new: Stand for the gap before that element, so that `set` inserts.

    Examples:
        >>> place = Place(meta(model[2]).attribute("height"))
        >>> place.set(place.parse("2.5"))
        >>> place.format()
        '2.5'
    """

    def __init__(self, attribute: AttributeValue, offset: int | None = None, *, new: bool = False) -> None:
        self.attribute, self.offset, self.new = attribute, offset, new

    @property
    def name(self) -> str:
        """Such as "items" or "items[2]", with the index that EXPRESS would use."""
        if self.offset is None:
            return self.attribute.name
        first = self.attribute.value.indices.start if isinstance(self.attribute.value, Aggregate) else 1
        return f"{self.attribute.name}[{first + self.offset}]"

    @property
    def description(self) -> str:
        """The type of its values."""
        optional = self.offset is None and self.attribute.entry.optional
        return "OPTIONAL " * optional + self._domain.description

    @property
    def value(self) -> Any:
        """The value that is here now. None if it is unset, or if this is the gap for a new element."""
        if self.offset is None:
            return self.attribute.value
        return None if self.new else self.attribute.value[self.offset]

    @property
    def has_elements(self) -> bool:
        """Whether the attribute is an aggregate, or unset and meant to be one."""
        domain = self.attribute._domain
        return isinstance(domain, AggregateDomain) and isinstance(self.attribute.value, Aggregate | None)

    @property
    def is_list(self) -> bool:
        """Whether what is typed here is a list of values."""
        return isinstance(self._domain, AggregateDomain)

    def format(self, *, part21: bool = False) -> str:
        """Give the value as text for editing.

        Args:
            part21: Spell it as in a Part 21 file, instead of as a person would type it.

        Returns:
            Text that `parse` reads back. It is empty for an unset value.
        """
        return "" if self.value is None else format_value(self.value, self._domain, part21=part21)

    def parse(self, text: str, *, part21: bool = False) -> Any:
        """Read text as a value for this place. Nothing is changed.

        Args:
            text: What was typed. `#12` is looked up in the instance's model.
            part21: Read it as in a Part 21 file.

        Returns:
            The value, for `set`. None if `text` is blank.

        Raises:
            TypeMismatchError: The text is no value of this type.
        """
        if not text.strip():
            return None
        return parse_value(text, self._domain, self.attribute._instance._population, part21=part21)

    def set(self, value: Any) -> None:
        """Store a value here, as one step to undo.

        Setting an element of an unset aggregate starts that aggregate, even if one element is fewer than its
        lower bound.

        Args:
            value: The new value.

        Raises:
            TypeMismatchError: It does not fit.
        """
        population = self.attribute._instance._population
        with nullcontext() if population is None else population.journal.step():
            if self.offset is None:
                self.attribute.value = value
                return
            started = self.attribute.value is None
            elements = self.attribute.start() if started else self.attribute.value
            if self.new and not (started and elements):
                elements.insert(self.offset, value)
            else:
                elements[self.offset] = value

    def clear(self) -> None:
        """Unset an attribute or an array's element, or drop the element of any other aggregate."""
        if self.offset is not None and self.attribute.value.kind != "ARRAY":
            del self.attribute.value[self.offset]
        elif self.value is not None:
            self.set(None)

    @property
    def choices(self) -> list[Choice]:
        """The items of an enumeration or a logical, or the types of a select; for a list, its elements'."""
        domain = self._innermost
        if not isinstance(domain, SelectDomain):
            return [Choice(word, "") for word in _words(domain)]
        return [
            Choice(f"{named.name}({word})", "" if word else named.fundamental.description)
            for named in domain.branches
            for word in list(_words(domain.domain_of(named))) or [""]
        ]

    @property
    def entities(self) -> list[Entity]:
        """The entities whose instances may be given here; for a list, those allowed as its elements."""
        domain = self._innermost
        if not isinstance(domain, EntityDomain):
            return []
        everything = self.attribute._instance._binding.registry.entities.values()
        return sorted(everything if domain.entities is None else domain.entities, key=lambda each: each.key)

    def split(self, text: str) -> tuple[str, str, str]:
        """Find the word that is being typed, which a choice would replace.

        Args:
            text: All that has been typed so far.

        Returns:
            The text before the word, the word, and the text after it.
        """
        if not self.is_list:
            return "", text.strip(), ""
        body = text.rstrip("] ")
        start = max(body.rfind(","), body.rfind("[")) + 1
        word, after = body[start:].strip(), text[len(body) :]
        is_reference = word.startswith("#") and word[1:].isdigit()
        if is_reference or word.endswith((")", "'")) or word in _words(self._innermost):
            return f"{body}, ", "", after
        return body[:start] + " " * body[:start].endswith(","), word, after

    @property
    def _domain(self) -> Domain:
        domain: Any = self.attribute._domain
        return domain if self.offset is None else domain.element  # type: ignore[no-any-return]

    @property
    def _innermost(self) -> Domain:
        domain = self._domain
        for _ in range(_DEEPEST):
            domain = domain.element if isinstance(domain, AggregateDomain) else domain
        return domain.domains[0] if isinstance(domain, AllOf) else domain


def _words(domain: Domain) -> Iterator[str]:
    if isinstance(domain, EnumerationDomain | LogicalDomain):
        yield from (format_value(item, domain, part21=False) for item in domain.items.values())
