"""Which edition of a protocol a file's header declares, and which edition a schema file holds."""

import hashlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from express_meta.catalog.aliases import identifiers_in
from express_meta.catalog.folders import edition_in
from express_meta.catalog.published import PUBLICATIONS, Publication, in_family, publications_called

# By the part of ISO 10303 in an object identifier: the family, and the edition that each version stands for.
# AP242's schema is a module, part 442, whose versions are counted apart from the protocol's editions.
_EDITIONS = {
    "442": ("ap242", {1: 1, 2: 2, 3: 2, 4: 3, 5: 4, 7: 4}),
    "214": ("ap214", {1: 1, 2: 2, 3: 3}),
}


class Edition(NamedTuple):
    """One of the editions of a protocol that share a schema name, such as edition 2 of "ap242"."""

    family: str
    number: int

    @property
    def schema(self) -> str:
        """The lower-case name of the schema."""
        return self.published()[0].schema

    @property
    def publication(self) -> Publication | None:
        return next((each for each in self.published() if edition_in(each.name) == self.number), None)

    @property
    def declaration(self) -> str:
        """How each notice about it begins."""
        return f"the file declares edition {self.number} of {self.family.upper()}"

    def published(self) -> list[Publication]:
        """The editions of its family that can be fetched, the nearest first."""
        return sorted(publications_called(self.family), key=lambda each: self.distance(edition_in(each.name)))

    def distance(self, number: int) -> tuple[bool, int, int]:
        """Orders editions by nearness. Later ones know more, so they win ties; 0, unknown, comes last."""
        return not number, abs(number - self.number), -number


def declared_edition(file_schema: Iterable[str]) -> Edition | None:
    """What FILE_SCHEMA declares. None unless it names one schema, and a known version of that."""
    identifiers = identifiers_in(file_schema)
    if len(identifiers) != 1 or identifiers[0].part not in _EDITIONS:
        return None
    (identifier,) = identifiers
    family, numbers = _EDITIONS[str(identifier.part)]
    if identifier.version in numbers and any(in_family(each.name, family) for each in identifier.stand_ins()):
        return Edition(family, numbers[identifier.version])
    return None


def edition_at(path: str) -> int:
    """The edition in a schema file's name, or that of the publication with its checksum, or else 0."""
    if number := edition_in(Path(path).stem.lower()):
        return number
    with suppress(OSError, ValueError):
        checksum = hashlib.sha256(Path(path).read_bytes()).hexdigest()
        return next((edition_in(each.name) for each in PUBLICATIONS if each.sha256 == checksum), 0)
    return 0
