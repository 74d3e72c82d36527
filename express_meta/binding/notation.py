"""Values as text: as a person types them, and as Part 21 has them. Also `cast`, which both use."""

import re
from typing import Any

from express_meta.binding.display import describe, shortened
from express_meta.binding.domains.aggregates import AggregateDomain
from express_meta.binding.domains.choices import EntityDomain, GenericDomain, SelectDomain
from express_meta.binding.domains.domain import AllOf, Domain, Reading
from express_meta.binding.domains.simple import (
    BinaryDomain,
    IntegerDomain,
    LogicalDomain,
    RealDomain,
    StringDomain,
)
from express_meta.binding.instance import Instance
from express_meta.diagnostics import InvalidValueError, TypeMismatchError, did_you_mean, exchange_codes
from express_meta.diagnostics import value_codes as codes
from express_meta.part21.faults import FaultLog
from express_meta.part21.files.code_pages import UTF_8
from express_meta.part21.limits import DEFAULT_LIMITS
from express_meta.part21.parser import Parser
from express_meta.part21.spelling import spell
from express_meta.values import UNKNOWN, Binary, DefinedValue, Enumeration, Reference, TypedParameter
from express_meta.values.numpy_values import from_numpy

_TOKEN = r"""\s*+('(?>[^']|'')*+'|"(?>[^"]|"")*+"|[][(),]|[^][(),'"]++|\S)"""
_UNSET = ("", "$", "?")
_LOGICALS = {"true": True, "yes": True, "t": True, "false": False, "no": False, "f": False}
_LOGICALS_AND_UNKNOWN: dict[str, Any] = {**_LOGICALS, "unknown": UNKNOWN, "u": UNKNOWN}


class _Quoted(str):
    """Text that was in quotes, and so is a string whatever it looks like."""


def cast(value: Any, domain: Domain) -> Any:
    value = from_numpy(value)
    if isinstance(domain, IntegerDomain) and isinstance(value, float) and value.is_integer():
        value = int(value)
    elif isinstance(domain, AggregateDomain) and isinstance(value, list | tuple):
        value = [cast(element, domain.element) for element in value]
    return None if value is None else domain.admit(value)


def format_value(value: Any, domain: Domain, *, part21: bool) -> str:
    if part21:
        return spell(None if value is None else domain.encode(value))
    if isinstance(domain, StringDomain) and domain.holds(value) and _reads_bare(value):
        return str(value)
    return _typed_out(value, domain)


def parse_value(text: str, domain: Domain, population: Any, *, part21: bool) -> Any:
    if not isinstance(text, str):
        raise TypeMismatchError(codes.STRING_EXPECTED(f"expected text to parse, found {describe(text)}"))
    if part21:
        value = _from_part21(text, domain, population)
    elif isinstance(domain, StringDomain) and _reads_bare(text.strip()):
        value = text.strip()
    else:
        value = _interpret(_tree(text, listed=isinstance(domain, AggregateDomain)), domain, population)
    return None if value is None else domain.admit(value)


def _reads_bare(text: str) -> bool:
    return (
        text == text.strip()
        and text not in _UNSET
        and not re.fullmatch(r"'(?>[^']|'')*+'|\"(?>[^\"]|\"\")*+\"", text)
    )


def _typed_out(value: Any, domain: Domain | None) -> str:
    if isinstance(value, DefinedValue | Enumeration) and isinstance(
        domain, SelectDomain | GenericDomain | AllOf
    ):
        return f"{value._type.name}({_typed_out(value, getattr(value, '_domain', None))})"  # type: ignore[union-attr]
    if isinstance(value, list | tuple):
        element = domain.element if isinstance(domain, AggregateDomain) else domain
        return f"[{', '.join(_typed_out(each, element) for each in value)}]"
    value = value._plain() if isinstance(value, DefinedValue) else value
    match value:
        case Instance() | Reference() | TypedParameter():
            return describe(value)
        case Enumeration():
            return value.value
        case _ if type(value) is str:
            return "'" + value.replace("'", "''") + "'"
        case bool():
            return str(value).lower()
        case float() | int():
            return repr(value)
        case Binary():
            return f"%{value}"
    return "unknown" if value is UNKNOWN else spell(value)


def _from_part21(text: str, domain: Domain, population: Any) -> Any:
    parser = Parser(text.encode("utf-8", "replace"), UTF_8, DEFAULT_LIMITS, FaultLog(None))
    parameter, statement = parser.parameter()
    reading = Reading(lambda reference: _instance(reference.id, population), {})
    faults = [(code, message) for code, message, _ in statement.faults]
    value = None if faults or parameter is None else domain.decode(parameter, reading)
    for code, message in faults + [fault for fault in reading.faults if fault[0].severity == "error"]:
        raise InvalidValueError(code(message))
    return value


def _instance(id: int, population: Any) -> Any:
    found = None if population is None else population.get(id)
    if found is None:
        lack = "there is no model to look it up in" if population is None else "the model lacks it"
        raise InvalidValueError(exchange_codes.UNDEFINED_REFERENCE(f"#{id} stands for nothing: {lack}"))
    return found


def _tree(text: str, *, listed: bool) -> Any:
    """Words, quoted strings, lists and typed parameters. The brackets round a whole list may be left out."""
    malformed = InvalidValueError(
        codes.INCOMPATIBLE_TYPES(f"brackets, commas or quotes are amiss in {shortened(text)}")
    )
    levels: list[tuple[list[Any], str, str | None]] = [([], "", None)]
    after_value = False
    for token in map(str.strip, re.findall(_TOKEN, text)):
        items = levels[-1][0]
        if token in ("(", "[") and len(levels) <= DEFAULT_LIMITS.nesting:
            if after_value and (token != "(" or type(items[-1]) is not str):
                raise malformed
            levels.append(([], ")" if token == "(" else "]", items.pop() if after_value else None))
        elif token == levels[-1][1] and (after_value or not items):
            name = levels.pop()[2]
            levels[-1][0].append(
                TypedParameter(name, items[0] if len(items) == 1 else items) if name else items
            )
        elif token in ("(", "[", ")", "]", "'", '"') or after_value != (token == ","):
            raise malformed
        elif token != ",":
            items.append(_Quoted(token[1:-1].replace(token[0] * 2, token[0])) if token[0] in "'\"" else token)
        after_value = token not in ("(", "[", ",")
    items = levels[0][0]
    if len(levels) > 1 or (items and not after_value):
        raise malformed
    whole = len(items) == 1 and (not listed or isinstance(items[0], list) or items[0] in _UNSET)
    return items[0] if whole else items or ""


def _interpret(node: Any, domain: Domain, population: Any) -> Any:
    """Turn parsed text into a value. Text that cannot be converted is passed on, for the domain to refuse."""
    if isinstance(domain, AllOf):
        return _interpret(node, domain.domains[0], population)
    if type(node) is str and node in _UNSET:
        return None
    if isinstance(node, TypedParameter):
        return _typed(node, domain, population)
    if isinstance(domain, SelectDomain) and not (type(node) is str and node.startswith("#")):
        return _chosen(node, domain, population)
    if isinstance(node, list):
        element = domain.element if isinstance(domain, AggregateDomain) else domain
        return [_interpret(each, element, population) for each in node]
    if isinstance(node, _Quoted) or isinstance(domain, StringDomain):
        return str.__str__(node)
    return _word(node, domain, population)


def _word(word: str, domain: Domain, population: Any) -> Any:
    generic = isinstance(domain, GenericDomain)
    if (generic or isinstance(domain, EntityDomain)) and re.fullmatch(
        r"#?[0-9]{1,18}" if not generic else r"#[0-9]{1,18}", word
    ):
        return _instance(int(word.lstrip("#")), population)
    if generic or isinstance(domain, IntegerDomain | RealDomain):
        if re.fullmatch(r"[+-]?[0-9]{1,4000}", word):
            return int(word)
        if re.fullmatch(r"[+-]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[Ee][+-]?[0-9]++)?", word):
            return cast(float(word), domain)
    if (generic or isinstance(domain, BinaryDomain)) and re.fullmatch(
        r"%[01]*+" if generic else r"%?[01]*+", word
    ):
        return Binary(word.lstrip("%"))
    word = word[1:-1] if len(word) > 2 and word[0] == word[-1] == "." else word
    return (
        _LOGICALS_AND_UNKNOWN.get(word.lower(), word)
        if generic or isinstance(domain, LogicalDomain)
        else word
    )


def _typed(node: TypedParameter, domain: Domain, population: Any) -> Any:
    if not isinstance(domain, SelectDomain | GenericDomain):
        return node
    names = {named.name.replace("_", "").lower(): named.name for named in domain.branches}
    named = domain.branch(names.get(node.keyword.replace("_", "").lower(), node.keyword))
    if named is None:
        hint = did_you_mean(node.keyword, names.values())
        raise InvalidValueError(
            codes.SELECT_EXPECTED(f"{domain.description} has no type {node.keyword!r}{hint}")
        )
    inner = domain.domain_of(named)
    single = isinstance(inner, AggregateDomain) and not isinstance(node.value, list)
    value = _interpret([node.value] if single else node.value, inner, population)
    return domain.class_of(named)._wrap(inner.admit(value))


def _chosen(node: Any, domain: SelectDomain, population: Any) -> Any:
    """Read a select value that has no type name. A bare word becomes a string only if nothing else fits."""
    values = []
    for named in domain.branches:
        try:
            values.append(_typed(TypedParameter(named.name, node), domain, population))
        except TypeMismatchError:
            continue
    values = [value for value in values if isinstance(value, list) == isinstance(node, list)]
    values = [value for value in values if not isinstance(value._domain, StringDomain)] or values
    if len(values) > 1:
        examples = " or ".join(_typed_out(value, domain) for value in values[:3])
        raise InvalidValueError(
            codes.SELECT_EXPECTED(f"several types of {domain.description} fit; say which: {examples}")
        )
    return values[0] if values else node
