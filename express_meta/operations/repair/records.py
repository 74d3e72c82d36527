"""Plans the repair of one instance."""

from collections.abc import Iterator, Mapping
from typing import Any

from express_meta.binding.domains.domain import Faults, Reading
from express_meta.binding.instance import Instance
from express_meta.binding.records import parameters_of
from express_meta.diagnostics import Diagnostic, exchange_codes
from express_meta.diagnostics import value_codes as codes
from express_meta.model.population import Population
from express_meta.operations.repair.nodes import Node, node_of, strings_with_apostrophes
from express_meta.operations.repair.parameters import Mend, ParameterMender, Place, replacement
from express_meta.operations.repair.plan import Plan, before_and_after, edited, edits_in
from express_meta.operations.repair.results import Repair
from express_meta.part21.faults import FaultLog
from express_meta.part21.files.code_pages import UTF_8, CodePage
from express_meta.part21.limits import DEEPEST_NESTING, Limits
from express_meta.part21.parser import Parser
from express_meta.part21.records import Span, Statement
from express_meta.part21.spelling import spell
from express_meta.part21.tokens import Tokens
from express_meta.values import DERIVED, Reference

_CHANGE_THE_VALUE = (codes.MISSING_VALUE, codes.DUPLICATE_ELEMENT)
_OF_DECODING = frozenset(
    code.name
    for code in (
        codes.NUMBER_COERCED,
        codes.UNTYPED_SELECT,
        codes.NEEDLESS_TYPE,
        codes.MISPLACED_STAR,
        codes.STAR_EXPECTED,
    )
)


def plan_record(plan: Plan, instance: Instance) -> None:
    """For an instance whose record is as it was read."""
    population = plan.population
    row = population.index.row_of(instance._id)
    exchange, fields = population.exchange, instance._binding.fields
    statement = exchange.statement(row)
    if statement.broken:
        return
    form = population.python_decoder.forms[population.index.kinds[row]]
    faults, bare = (
        exchange.log.of_instance(instance._id),
        strings_with_apostrophes(exchange.parser, statement),
    )
    found = keyword_mends(exchange.data, statement)
    plan.list_mends(found, instance._id)
    for part, spans, positions in zip(statement.parts, statement.spans, form.positions, strict=True):
        # With too many or too few values, there is no telling which attribute each was meant for.
        aligned = (
            positions is not None
            and len(spans) <= len(positions)
            and all(fields[position].optional for position in positions[len(spans) :])
        )
        for index, (parameter, span) in enumerate(zip(part.parameters, spans, strict=True)):
            if not (aligned and positions):
                mends = spelling_mends(population, span, parameter, bare)
                plan.list_mends(mends, instance._id)
            else:
                name, node = fields[positions[index]].name, node_of(exchange.data, span, parameter, bare)
                mends, remaining = _attribute(
                    plan, instance, positions[index], exchange.data, exchange.page, node
                )
                plan.list_mends(mends, instance._id, name)
                if mends:
                    plan.settled.update(_gone([each for each in faults if each.attribute == name], remaining))
            found += mends
    if found:
        plan.records[instance] = edits_in(found)
        plan.settle_spellings(found, faults)


def _gone(earlier: list[Diagnostic], remaining: Faults) -> Iterator[Diagnostic]:
    """The faults of an attribute's decoding that its repair removes. Others of the same code may stay."""
    for name in _OF_DECODING:
        messages = [message for code, message in remaining if code.name == name]
        endings = tuple(set(messages))
        found = [each for each in earlier if each.code == name]
        # A message quotes the value, whose spelling may have been mended, so only the count is sure.
        yield from sorted(found, key=lambda each: not each.message.endswith(endings))[len(messages) :]


def plan_values(plan: Plan, instance: Instance) -> None:
    """For an instance that was edited or added. The writer spells it, so only its values can need repair."""
    line = plan.population.line_of(instance)
    for position, (field, parameter) in enumerate(
        zip(instance._binding.fields, parameters_of(instance), strict=False)
    ):
        data = spell(parameter).encode("ascii")
        node = node_of(data, (0, len(data)), _parsed(data, UTF_8)[0], {})
        for mend in _attribute(plan, instance, position, data, UTF_8, node)[0]:
            if mend.code in _CHANGE_THE_VALUE:
                before, after = before_and_after(data, UTF_8, mend)
                plan.changes.append(Repair(mend.code.name, before, after, line, instance._id, field.name))


def keyword_mends(data: bytes, statement: Statement) -> list[Mend]:
    """The keywords outside its parameters that are not in upper case."""
    spans = [span for spans in statement.spans for span in spans]
    offsets = (offset for code, _, offset in statement.faults if code is exchange_codes.LOWER_CASE)
    words = (Tokens(data, at, statement.end) for at in offsets if not any(a <= at < b for a, b in spans))
    return [
        replacement(exchange_codes.LOWER_CASE, word.start, word.end, word.text.decode("ascii").upper())
        for word in words
    ]


def spelling_mends(population: Population, span: Span, parameter: Any, bare: Mapping[int, int]) -> list[Mend]:
    """What can be mended in a parameter of the file whose type is not known."""
    exchange = population.exchange
    mender = ParameterMender(exchange.data, exchange.page, _reading(population))
    if node := node_of(exchange.data, span, parameter, bare):
        mender.visit(node, None)
    return mender.mends


def _attribute(
    plan: Plan, instance: Instance, position: int, data: bytes, page: CodePage, node: Node | None
) -> tuple[list[Mend], Faults]:
    """The mends of one attribute, and the faults of decoding that remain. A new value goes in the plan."""
    if node is None or not (mends := _mends_of(plan, instance, position, data, page, node)):
        return [], []
    field, reading = instance._binding.fields[position], _reading(plan.population)
    parameter, statement = _parsed(edited(data, edits_in(mends), node.start, node.end), page)
    if statement.damage:
        return [], []
    if parameter is None or parameter is DERIVED:
        return mends, []
    value = field.domain.decode(parameter, reading)
    if any(mend.code in _CHANGE_THE_VALUE for mend in mends):
        before: Faults = []
        after: Faults = []
        if (old := instance._values[position]) is not None:
            field.domain.check(old, instance, before)
        field.domain.check(value, instance, after)
        known = {code for code, _ in before} - {codes.DUPLICATE_ELEMENT}
        if any(fault not in before and fault[0] not in known for fault in after):
            return [], []  # Such as two sets in a UNIQUE list that would become equal.
        plan.assignments.append((instance, position, value))
    return mends, [*reading.faults, (codes.STAR_EXPECTED, "")] if field.derived else reading.faults


def _mends_of(
    plan: Plan, instance: Instance, position: int, data: bytes, page: CodePage, node: Node
) -> list[Mend]:
    field, span = instance._binding.fields[position], (node.start, node.end)
    if node.value is not None and node.value is not DERIVED:
        declared = instance._layout.slots[position].declarations[0].type
        place = Place(instance, declared, plan.population.registry.dictionary.types)
        mender = ParameterMender(data, page, _reading(plan.population), place)
        mender.visit(node, field.domain)
        return mender.mends
    if field.derived:
        return [replacement(codes.STAR_EXPECTED, *span, "*")] if node.value is None else []
    if field.optional:
        return [replacement(codes.MISPLACED_STAR, *span, "$")] if node.value is DERIVED else []
    return (
        [replacement(codes.MISSING_VALUE, *span, "''")]
        if plan.labels.may_be_empty(instance, position)
        else []
    )


def _parsed(data: bytes, page: CodePage) -> tuple[Any, Statement]:
    return Parser(data, page, Limits(DEEPEST_NESTING, len(data) + 1), FaultLog(None)).parameter()


def _reading(population: Population) -> Reading:
    def resolve(reference: Reference) -> Any:
        instance = population.get(reference.id)
        return population.python_decoder.resolve(reference) if instance is None else instance

    return Reading(resolve, population.long_names)
