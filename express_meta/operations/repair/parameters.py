"""Finds the smallest edits that mend one parameter. The reader's own domains say what is meant."""

import math
from collections.abc import Hashable, Iterator, Mapping
from typing import Any, NamedTuple

from express_meta.binding.domains.aggregates import AggregateDomain
from express_meta.binding.domains.choices import GenericDomain, SelectDomain
from express_meta.binding.domains.domain import AllOf, Domain, Reading
from express_meta.diagnostics import Code, exchange_codes
from express_meta.diagnostics import value_codes as codes
from express_meta.dictionary import DataType, NamedType
from express_meta.model.mends import Edit
from express_meta.operations.repair.literals import (
    as_integer,
    as_real,
    escape_problems,
    exact_value,
    with_valid_escapes,
)
from express_meta.operations.repair.nodes import Node
from express_meta.operations.repair.type_names import agrees
from express_meta.part21.files.code_pages import CodePage
from express_meta.part21.strings import CONTROLS
from express_meta.values import DERIVED, Binary, EnumerationItem, Reference, TypedParameter, identity


class Mend(NamedTuple):
    """The edits that remove one fault from the text between `start` and `end`."""

    code: Code
    start: int
    end: int
    edits: list[Edit]


def replacement(code: Code, start: int, end: int, text: str) -> Mend:
    return Mend(code, start, end, [(start, end, text)])


class Place(NamedTuple):
    """Where a parameter stands: its instance, the type that is declared there, and the schema's types."""

    holder: Any
    declared: DataType
    types: Mapping[str, NamedType]


class ParameterMender:
    """Collects `mends`, whose edits are in an order that a stable sort by place keeps right."""

    def __init__(self, data: bytes, page: CodePage, reading: Reading, place: Place | None = None) -> None:
        self._data, self._page, self._reading, self._place = data, page, reading, place
        self.mends: list[Mend] = []

    def visit(self, node: Node, domain: Domain | None, *, wrapped: bool = False) -> Any:
        """Mend `node`, and return the parameter that it then stands for.

        Without a domain, only what needs no schema is mended. `wrapped` is set inside a select's name.
        """
        while isinstance(domain, AllOf):
            domain = domain.domains[0]
        value = node.value
        if value is None or value is DERIVED or isinstance(value, Reference):
            return value
        if isinstance(value, TypedParameter):
            return self._typed(node, domain, wrapped)
        if isinstance(domain, SelectDomain):
            return self._untyped(node, domain)
        if isinstance(value, list):
            return self._list(node, domain)
        self._literal(node, domain)
        return value

    def _typed(self, node: Node, domain: Domain | None, wrapped: bool) -> Any:
        (inner,), keyword = (
            node.children,
            self._reading.long_names.get(node.value.keyword, node.value.keyword),
        )
        named = domain.branch(keyword) if isinstance(domain, SelectDomain | GenericDomain) else None
        if domain and self._is_needless(domain, node.value, keyword):
            opening = [(node.start, node.keyword_end, ""), (node.bracket, node.bracket + 1, "")]
            edits = [*opening, (node.end - 1, node.end, "")]
            self.mends.append(Mend(codes.NEEDLESS_TYPE, node.start, node.end, edits))
            return self.visit(inner, domain)
        if (word := self._word(node.start, node.keyword_end)) != word.upper():
            self.mends.append(
                replacement(exchange_codes.LOWER_CASE, node.start, node.keyword_end, word.upper())
            )
        if named and isinstance(domain, SelectDomain | GenericDomain):
            value = self._visit_branch(inner, domain, named)
            if isinstance(domain, SelectDomain) and not wrapped and self._fits(domain, node.value):
                self._wrap(node, domain.wrappers.get(named, ())[:-1])
        else:
            nested = isinstance(domain, SelectDomain) and self._fits(domain, node.value)
            value = self.visit(inner, domain if nested else None, wrapped=True)
        return TypedParameter(node.value.keyword, value)

    def _untyped(self, node: Node, domain: SelectDomain) -> Any:
        # The reader gives the value a type only if no other fits as well.
        named: Any = getattr(domain.decode(node.value, self._fresh()), "_type", None)
        if named not in domain.wrappers:
            return self.visit(node, None)
        value = self._visit_branch(node, domain, named)
        self._wrap(node, domain.wrappers[named])
        return TypedParameter(domain.wrappers[named][-1], value)

    def _visit_branch(self, node: Node, domain: SelectDomain | GenericDomain, named: NamedType) -> Any:
        outer = self._place
        self._place = outer and outer._replace(declared=named)
        value = self.visit(node, domain.domain_of(named))
        self._place = outer
        return value

    def _wrap(self, node: Node, keywords: tuple[str, ...]) -> None:
        if keywords:
            opening, closing = "".join(f"{each}(" for each in keywords), ")" * len(keywords)
            edits = [(node.start, node.start, opening), (node.end, node.end, closing)]
            self.mends.append(Mend(codes.UNTYPED_SELECT, node.start, node.end, edits))

    def _list(self, node: Node, domain: Domain | None) -> list[Any]:
        if not isinstance(domain, AggregateDomain):
            generic = domain if isinstance(domain, GenericDomain) else None
            return [self.visit(child, generic) for child in node.children]
        first, values, found = len(self.mends), [], []
        for child in node.children:
            values.append(self.visit(child, domain.element))
            if child.value is DERIVED and domain.sparse:
                self.mends.append(replacement(codes.MISPLACED_STAR, child.start, child.end, "$"))
            found.append(self.mends[first:])
            del self.mends[first:]
        repeats = self._repeats(node.children, values, domain)
        for at, (child, mends) in enumerate(zip(node.children, found, strict=True)):
            if at in repeats:
                edits = [(child.comma, child.comma + 1, ""), (child.start, child.end, "")]
                self.mends.append(Mend(codes.DUPLICATE_ELEMENT, child.start, child.end, edits))
            else:
                self.mends += mends
        return [value for at, value in enumerate(values) if at not in repeats]

    def _repeats(self, nodes: list[Node], values: list[Any], domain: AggregateDomain) -> set[int]:
        """The positions to drop. In a list or an array, dropping one would move the others."""
        if domain.kind != "SET":
            return set()
        firsts: dict[Hashable, int] = {}
        repeats = set()
        for at, (node, value) in enumerate(zip(nodes, values, strict=True)):
            if value is not None and value is not DERIVED:
                key = identity(domain.element.decode(value, self._fresh())), frozenset(self._numbers(node))
                if firsts.setdefault(key, at) != at:
                    repeats.add(at)
        # If too few would be left, a repeat may stand for another element that was meant.
        fewest = domain.bounds(self._place.holder)[0] if repeats and self._place else None
        return repeats if len(values) - len(repeats) >= (fewest or 0) else set()

    def _numbers(self, node: Node) -> Iterator[Hashable]:
        """The numbers in a parameter as they are written, since two may be equal only after rounding."""
        if type(node.value) in (int, float):
            exact = exact_value(self._word(node.start, node.end)) if abs(node.value) < math.inf else None
            yield object() if exact is None else exact
        for child in node.children:
            yield from self._numbers(child)

    def _literal(self, node: Node, domain: Domain | None) -> None:
        value, word = node.value, self._word(node.start, node.end)
        code, text = exchange_codes.LOWER_CASE, None
        if isinstance(value, EnumerationItem | Binary):
            text = word.upper()
        elif node.bare_apostrophes:
            # Beside a lone apostrophe, two may be a doubled one or two of the text, as in 5' 3''.
            if "''" not in word[1:-1]:
                code, text = exchange_codes.BAD_RECORD, with_valid_escapes(word[1:-1].replace("'", "''"))
        elif type(value) is str and escape_problems(word[1:-1]):
            code, text = exchange_codes.BAD_ESCAPE, with_valid_escapes(word[1:-1])
        elif type(value) in (int, float) and domain and self._reports(codes.NUMBER_COERCED, domain, value):
            code, text = (
                codes.NUMBER_COERCED,
                as_real(word) if type(value) is int else as_integer(word, value),
            )
        elif type(value) is float and math.isfinite(value):
            code, text = exchange_codes.BAD_NUMBER, as_real(word)
        if text is not None and text != word:
            self.mends.append(replacement(code, node.start, node.end, text))

    def _is_needless(self, domain: Domain, parameter: TypedParameter, keyword: str) -> bool:
        if not isinstance(parameter.value, Reference):
            # In a select, only a reference goes without a name.
            if isinstance(domain, SelectDomain | GenericDomain) or self._place is None:
                return False
            if not agrees(self._place.types.get(keyword), self._place.declared):
                return False
        return self._reports(codes.NEEDLESS_TYPE, domain, parameter)

    def _reports(self, code: Code, domain: Domain, parameter: Any) -> bool:
        reading = self._fresh()
        domain.decode(parameter, reading)
        return any(found is code for found, _ in reading.faults)

    def _fits(self, domain: Domain, parameter: Any) -> bool:
        return domain.holds(domain.decode(parameter, self._fresh()))

    def _fresh(self) -> Reading:
        return Reading(self._reading.resolve, self._reading.long_names)

    def _word(self, start: int, end: int) -> str:
        return self._page.decode(self._data[start:end].translate(None, CONTROLS))
