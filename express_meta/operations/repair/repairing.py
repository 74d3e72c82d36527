"""`repair`: plans the changes, and makes them as one step."""

from collections.abc import Iterable
from dataclasses import replace

from express_meta.binding.display import describe
from express_meta.binding.faults import faults_of
from express_meta.binding.instance import Instance
from express_meta.diagnostics import Diagnostic, TypeMismatchError, exchange_codes, file_codes
from express_meta.diagnostics.warning import warn_of
from express_meta.formats.declared_edition import edition_notice
from express_meta.model.editing.changes import Assignment, Mending
from express_meta.model.faults import current_faults, faults_as_read, faults_of_the_text
from express_meta.model.mends import Mends, not_replaced
from express_meta.model.model import Model
from express_meta.model.population import Population
from express_meta.model.reader import garbage_collection
from express_meta.model.writer.splicing import edits_of
from express_meta.operations.repair.encodings import plan_encoding
from express_meta.operations.repair.header import plan_header_fields, plan_header_spellings
from express_meta.operations.repair.plan import Plan
from express_meta.operations.repair.records import plan_record, plan_values
from express_meta.operations.repair.results import Repairs
from express_meta.validation.checks.header import header_warnings
from express_meta.validation.checks.structure import all_sound


def repair(model: Model) -> Repairs:
    """Mend, in place, the faults that have only one meaning.

    These are `$` and `*` swapped, an unset required label, the spelling of numbers and keywords, escapes and
    encodings, a missing or needless type name, header fields, and repeated elements of a set. Geometry and
    references are never guessed. `model.write` then changes only the listed text, and one `model.undo()`
    takes all of it back. If there is nothing to mend, no undo step is made.

    Args:
        model: The model to mend. It is mended for the schema that it was read with, so read it with
            `edition="declared"` to get the edition by which `validate` judges the file.

    Returns:
        A list with a `Repair` for each change. Its attribute `left` has the faults that remain.

    Raises:
        TypeMismatchError: `model` is not a model.

    Examples:
        >>> from pathlib import Path
        >>> faulty = Path("shapes.stp").read_bytes().replace(b"4,*,*,", b"4,$,*,")
        >>> mended = read(faulty, shapes, warn=False)
        >>> len(repair(mended))
        1
        >>> mended.write("mended.stp")
    """
    if not isinstance(model, Model):
        message = f"expected a model, found {describe(model)}; repair(read(path)) mends a file's model"
        raise TypeMismatchError(file_codes.BAD_ARGUMENT(message))
    population = model._population
    with garbage_collection.paused():
        suspects = _suspects(population)
        plan = _plan(population, suspects)
    if plan.changes:
        _warn(plan)
        with model.transaction():
            _apply(plan)
    left = [*_faults_outside_records(population), *current_faults(population, suspects)]
    return Repairs(
        sorted(plan.changes, key=lambda each: (each.line is None, each.line or 0)), _in_order(left)
    )


def _suspects(population: Population) -> list[Instance]:
    """The instances that have a fault, in their values or in their text."""
    ids = {fault.instance for fault in faults_as_read(population)}
    everything, by_class = population.all(), dict[type[Instance], list[Instance]]()
    for instance in everything:
        by_class.setdefault(type(instance), []).append(instance)
    for group in by_class.values():
        if not all_sound(group):
            ids.update(each._id for each in group if faults_of(each))
    return [each for each in everything if each._id in ids]


def _plan(population: Population, suspects: list[Instance]) -> Plan:
    plan = Plan(population)
    for instance in suspects:
        if population.index.row_of(instance._id) < 0:
            plan_values(plan, instance)
        elif population.mends.of_record(instance, population.stamps) is None:
            (plan_values if instance in population.stamps else plan_record)(plan, instance)
    plan_header_fields(plan)
    # If the writer has no place for the edits that were made, it spells all text afresh anyway.
    if (edits := edits_of(population, rename_schema=False)) is not None:
        made = [(start, end, text) for start, end, text in edits if isinstance(text, str)]
        plan_header_spellings(plan, made)
        plan_encoding(plan, made)
    return plan


def _warn(plan: Plan) -> None:
    population = plan.population
    escaped = (
        exchange_codes.ENCODING_GUESSED.name,
        exchange_codes.BAD_ESCAPE.name,
        exchange_codes.BAD_RECORD.name,
    )
    guessed = any(each.code == exchange_codes.ENCODING_GUESSED.name for each in faults_as_read(population))
    if guessed and any(each.code in escaped and not each.before.isascii() for each in plan.changes):
        page = population.exchange.page.name
        message = (
            f"the repair writes text outside ASCII as escapes, and takes it for {page}, which is a guess; "
            "check the listed text, and if it is wrong, read again with encoding= or --encoding"
        )
        warn_of([exchange_codes.ENCODING_GUESSED(message, file=population.file)], "")
    if population.exchange.outline.signatures:
        message = "the repair changes text that is signed, so the signature does not hold for the result"
        warn_of(
            [replace(exchange_codes.BAD_SIGNATURE(message, file=population.file), severity="warning")], ""
        )


def _apply(plan: Plan) -> None:
    population, earlier = plan.population, plan.population.mends
    for instance, position, value in plan.assignments:
        population.journal.apply(Assignment(instance, position, value))
    for name, value in plan.header.items():
        setattr(population.header, name, value)
    records = {each: (population.stamps.get(each), edits) for each, edits in plan.records.items()}
    mends = Mends(
        {**earlier.records, **records},
        sorted(not_replaced(earlier.spellings, plan.spellings) + plan.spellings),
        earlier.settled | plan.settled,
        earlier.narrow or plan.narrow,
    )
    population.journal.apply(Mending(mends))


def _faults_outside_records(population: Population) -> list[Diagnostic]:
    faults = [*faults_of_the_text(population), *header_warnings(population)]
    if notice := edition_notice(population):
        faults.append(notice)
    # A changed header is judged by its fields alone, but its records keep their order and their length.
    of_the_header = (
        each for each in faults_as_read(population) if each.code == exchange_codes.BAD_HEADER.name
    )
    return faults + [
        each for each in of_the_header if ": expected " not in each.message and each not in faults
    ]


def _in_order(faults: Iterable[Diagnostic]) -> list[Diagnostic]:
    return sorted(faults, key=lambda each: (each.line is None, each.line or 0))
