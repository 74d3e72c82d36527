"""Reports a value that can never be of the type that its place needs."""

from express_meta.checker.scope import Scope
from express_meta.checker.values import Value, describe
from express_meta.diagnostics import Code
from express_meta.dictionary import inference
from express_meta.dictionary.inference import Static
from express_meta.dictionary.types import SimpleType


def expect(value: Value, wanted: Static, place: str, code: Code, scope: Scope) -> bool:
    """Whether `value` may be a `wanted`. If not, that is reported; `place` reads like "as an index"."""
    if value.members and (element := inference.element_of(wanted)):
        place = place if place.startswith("in the aggregate") else f"in the aggregate {place}"
        return all(expect(member, element, place, code, scope) for member in value.members)
    found = _unfit_literal(value, wanted) if scope.findings.types.overlap(value.type, wanted) else str(value)
    if found:
        refuse(value, f"expected {describe(wanted)} {place}, found {found}", code, scope)
    return not found


def expect_like(value: Value, other: Value, place: str, code: Code, scope: Scope) -> bool:
    """Whether `value` can be compared with `other`. If not, that is reported."""
    fits = scope.findings.types.overlap(value.type, other.type)
    if not fits:
        refuse(value, f"expected {other} {place}, found {value}", code, scope)
    return fits


def expect_element(value: Value, aggregate: Value, place: str, code: Code, scope: Scope) -> bool:
    """Whether `value` may be an element of `aggregate`, if that is one. If not, that is reported."""
    elements = scope.findings.types.elements(aggregate.type)
    if not elements or any(scope.findings.types.overlap(value.type, each) for each in elements):
        return True
    refuse(value, f"expected an element of {aggregate} {place}, found {value}", code, scope)
    return False


def expect_count(value: Value, least: int, place: str, code: Code, scope: Scope) -> None:
    """Reports a value that is no integer, or is below `least`."""
    number = value.literal
    if expect(value, inference.INTEGER, place, code, scope) and isinstance(number, float) and number < least:
        refuse(value, f"expected {least} or more {place}, found {number:g}", code, scope)


def refuse(value: Value, message: str, code: Code, scope: Scope) -> None:
    assert value.node is not None
    scope.report(code, message, value.node)


def _unfit_literal(value: Value, wanted: Static) -> str | None:
    """Describes a literal that is of the right kind, but outside the type."""
    match value.literal, wanted and wanted.fundamental:
        case float(number), SimpleType(kind="INTEGER") if value.type is inference.REAL:
            return f"the REAL {number}"
        case str(text), SimpleType(kind="STRING", width=int(width), fixed=fixed):
            if len(text) > width or (fixed and len(text) < width):
                return f"a string of length {len(text)}"
    return None
