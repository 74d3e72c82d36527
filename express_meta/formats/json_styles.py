"""Tells the accelerator how each attribute's values look in JSON. Imported only if there is one."""

from collections.abc import Callable
from typing import Any

from express_meta.accelerator.json_out import Style
from express_meta.binding.domains.aggregates import AggregateDomain
from express_meta.binding.domains.choices import SelectDomain
from express_meta.binding.domains.domain import Domain
from express_meta.binding.domains.simple import IntegerDomain
from express_meta.binding.entity_binding import Binding
from express_meta.formats.json_values import attribute_names, to_json
from express_meta.values import UNKNOWN, DefinedLogical, DefinedValue, Enumeration, TypedParameter

_DEEPEST = 16  # A type may be an aggregate of itself.


class Styles:
    """`dumped` gives the text of a JSON value."""

    def __init__(self, dumped: Callable[[Any], bytes]) -> None:
        self._dumped = dumped
        self._styles: dict[Domain, Style] = {}

    def form(self, binding: Binding, entity: str, names: list[str]) -> tuple[bytes, tuple[Any, ...]]:
        """What `Lines` needs to write instances as `entity`, with attributes in the order of `names`."""
        positions = {name: position for position, name in enumerate(attribute_names(binding.layout))}
        attributes = []
        for at, name in enumerate(names):
            field = binding.fields[positions[name]]
            key = b"%b%b: " % (b", " if at else b"", self._dumped(name))
            unset = b'{"derived": true}' if field.derived else b"null"
            attributes.append((positions[name], key, unset, self._of(field.domain)))
        return b', "entity": %b, "attributes": {' % self._dumped(entity), tuple(attributes)

    def _of(self, domain: Domain, depth: int = 0) -> Style:
        if domain not in self._styles:
            nests = isinstance(domain, AggregateDomain) and depth < _DEEPEST
            self._styles[domain] = Style(
                lambda value: self._dumped(to_json(domain.encode(value))),
                lambda value: self._learn(domain, value),
                type(domain) is IntegerDomain,
                self._of(domain.element, depth + 1) if nests else None,  # type: ignore[attr-defined]
            )
        return self._styles[domain]

    def _learn(self, domain: Domain, value: Any) -> Any:
        if value is UNKNOWN or isinstance(value, Enumeration | DefinedLogical):
            return {}
        if not (isinstance(domain, SelectDomain) and isinstance(value, DefinedValue)):
            return None
        parameter, openings = domain.encode(value), []
        while isinstance(parameter, TypedParameter):
            openings.append(b'{"type": %b, "value": ' % self._dumped(parameter.keyword))
            parameter = parameter.value
        within = self._of(domain.domain_of(value._type))  # type: ignore[attr-defined]
        return b"".join(openings), within, b"}" * len(openings)
