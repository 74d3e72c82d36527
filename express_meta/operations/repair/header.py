"""Plans the repair of the header."""

from typing import Any

from express_meta.diagnostics import exchange_codes as codes
from express_meta.model.mends import Edit, not_replaced
from express_meta.operations.repair.nodes import strings_with_apostrophes
from express_meta.operations.repair.plan import Plan, edits_in
from express_meta.operations.repair.records import keyword_mends, spelling_mends
from express_meta.operations.repair.results import Repair
from express_meta.part21.header import REQUIRED, Header
from express_meta.part21.spelling import spell


def plan_header_spellings(plan: Plan, made: list[Edit]) -> None:
    """Escapes and keywords, where the edits that were `made` have not replaced the text."""
    exchange = plan.population.exchange
    for statement in exchange.outline.header_records:
        if statement.broken:
            continue
        bare, names = strings_with_apostrophes(exchange.parser, statement), REQUIRED.get(statement.name, ())
        found = [(statement.name, keyword_mends(exchange.data, statement))]
        for at, (value, span) in enumerate(
            zip(statement.parts[0].parameters, statement.spans[0], strict=True)
        ):
            name = f"{statement.name}.{names[at]}" if at < len(names) else statement.name
            found.append((name, spelling_mends(plan.population, span, value, bare)))
        for name, mends in found:
            if mends := [mend for mend in mends if not_replaced(mend.edits, made)]:
                plan.list_mends(mends, None, name)
                plan.spellings += edits_in(mends)
                plan.settle_spellings(mends, exchange.log.diagnostics)


def plan_header_fields(plan: Plan) -> None:
    """Unset fields, a string for a list or the reverse, and a level that is too low."""
    population, blank = plan.population, Header()
    outline = population.exchange.outline
    statements = {each.name: each for each in outline.header_records if each.name in REQUIRED}
    if len(statements) < len(REQUIRED):
        return  # With a record missing, the writer would spell the whole file afresh.
    for keyword, statement in statements.items():
        damaged = statement.broken or statement.damage > len(statement.mended)
        if damaged or len(statement.spans[0]) != len(REQUIRED[keyword]):
            continue
        for name, span in zip(REQUIRED[keyword], statement.spans[0], strict=True):
            old = getattr(population.header, name)
            new = _as_its_type(old, getattr(blank, name))
            if name == "implementation_level" and new is not None:
                new = outline.features().fitting(new)
            elif name == "schema_identifiers" and new is not None:
                new = list(dict.fromkeys(new)) if any(new) else None
            if new is not None and new != (list(old) if isinstance(old, tuple) else old):
                plan.header[name] = new
                line, field = plan.line_at(span[0]), f"{keyword}.{name}"
                plan.changes.append(Repair(codes.BAD_HEADER.name, spell(old), spell(new), line, None, field))


def _as_its_type(value: Any, blank: Any) -> Any:
    """`value` as a string or a list of strings, whichever `blank` is. None if it is neither."""
    elements = list(value) if isinstance(value, list | tuple) else [value]
    if not all(each is None or type(each) is str for each in elements):
        return None
    if value is None or not elements:
        return blank
    if isinstance(blank, list):
        return [each or "" for each in elements]
    return (blank if elements[0] is None else elements[0]) if len(elements) == 1 else None
