"""The faults of a model: those of its file as it was read, and those that it has now."""

from collections.abc import Iterable, Iterator

from express_meta.binding.faults import faults_of, is_complete
from express_meta.binding.instance import Instance
from express_meta.diagnostics import Diagnostic, exchange_codes, value_codes
from express_meta.model.population import Population


def faults_as_read(population: Population) -> list[Diagnostic]:
    """Every fault of the file, in the order of its text. The first call looks at every record."""
    log = population.exchange.log
    if not population.checked:
        # Whoever asks for the list needs no warning that there is one.
        log.suppress_warning()
        population.decoder.check_all()
        population.checked = True
    return sorted(log.diagnostics, key=lambda each: (each.line or 0, each.column or 0))


def refuse_any_fault(population: Population) -> None:
    """Finish a strict read, by raising for an unset required value. Other reads leave that to validation."""
    log = population.exchange.log
    for instance in population.all():
        if not is_complete(instance):
            for fault in faults_of(instance):
                if fault.code == value_codes.MISSING_VALUE.name:
                    log.report(fault, listed=False)
    population.checked = True


def current_faults(
    population: Population, instances: Iterable[Instance] | None = None
) -> Iterator[Diagnostic]:
    """All that is wrong now, short of the schema's rules: with some instances, or with the whole model.

    An edited record is written afresh, so only the faults of its values remain.
    """
    whole = instances is None
    instances = population.all() if instances is None else list(instances)
    population.exchange.log.suppress_warning()
    found = [(instance, faults_of(instance)) for instance in instances]
    if whole:
        yield from faults_of_the_text(population)
    for instance, faults in found:
        if faults and instance._row >= 0 and instance not in population.stamps:
            # The record's own fault says the same, and has the column.
            faults = [fault for fault in faults if fault.code != value_codes.STAR_EXPECTED.name]
        yield from faults
        if instance._row >= 0 and (of_record := population.exchange.log.of_instance(instance._id)):
            shown = {(fault.code, attribute) for fault in faults for attribute in (fault.attribute, None)}
            mends, stamps = population.mends, population.stamps
            kept = instance not in stamps or mends.of_record(instance, stamps) is not None
            for fault in of_record:
                in_the_text = kept and fault not in mends.settled
                if population.retyped and fault.code == value_codes.INAPPROPRIATE_ENTITY.name:
                    in_the_text = False  # The target may fit now. If not, the value shows the fault.
                lasting = in_the_text or fault.code == exchange_codes.DUPLICATE_ID.name
                if lasting and (fault.code, fault.attribute) not in shown:
                    yield fault


def faults_of_the_text(population: Population) -> Iterator[Diagnostic]:
    """The faults that belong to no instance. A header that was edited is checked as it is now."""
    faults = [fault for fault in population.exchange.log.diagnostics if fault.instance is None]
    faults = [fault for fault in faults if fault not in population.mends.settled]
    if population.header == population.exchange.outline.header():
        yield from faults
        return
    yield from (fault for fault in faults if fault.code != exchange_codes.BAD_HEADER.name)
    for problem in population.header.problems():
        yield exchange_codes.BAD_HEADER(problem, file=population.file)
