"""`validate`: a model, or some of its instances, against all that its schema says."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from typing import Any, Protocol, Unpack, cast

from express_meta.binding.display import describe
from express_meta.binding.faults import faults_of
from express_meta.binding.instance import Instance
from express_meta.binding.registry import Registry
from express_meta.diagnostics import TypeMismatchError
from express_meta.diagnostics.file_codes import BAD_ARGUMENT
from express_meta.diagnostics.rule_codes import CANCELLED, EVALUATION_FAILED
from express_meta.formats.declared_edition import edition_notice, preferring_declared
from express_meta.formats.read_options import ReadOptions, expect_read_options
from express_meta.formats.sources import Source, model_of
from express_meta.model.faults import current_faults, faults_of_the_text
from express_meta.model.model import Model
from express_meta.model.population import Population
from express_meta.model.reader import garbage_collection as collecting
from express_meta.rules.budget import Budget
from express_meta.rules.runtime.run import Cancelled, Failure
from express_meta.rules.sweep import Sweep
from express_meta.validation.applicable_rules import global_rules, named_schemas
from express_meta.validation.baseline import Baseline, BaselineSource
from express_meta.validation.checks.header import header_warnings
from express_meta.validation.checks.instance_rules import InstanceRules
from express_meta.validation.checks.population_rules import by_class, check_global
from express_meta.validation.checks.structure import all_sound
from express_meta.validation.checks.unique_rules import check_unique
from express_meta.validation.judge import Judge
from express_meta.validation.kinds import Profile, expect_profile
from express_meta.validation.recorder import Recorder, finding_of
from express_meta.validation.report import Finding, Report, in_report_order
from express_meta.validation.selection import Names, Selection
from express_meta.validation.wording import rule_name

_BATCH = 2_000


class Signal(Protocol):
    """Such as `threading.Event`."""

    def is_set(self) -> bool: ...


def validate(
    subject: Source | Instance | Iterable[Instance],
    rules: bool | Names = True,
    *,
    profile: Profile = "standard",
    baseline: BaselineSource | None = None,
    skip: Names = (),
    budget: Budget | None = None,
    progress: Callable[[int, int], object] | None = None,
    cancel: Signal | None = None,
    **reading: Unpack[ReadOptions],
) -> Report:
    """Check a file, a model as it is now, or some instances, against all that the schema says.

    Args:
        subject: A model; a path, bytes or a binary file to read; or instances of one model, for which the
            header and the global rules are left out.
        rules: False leaves out the WHERE and global rules. Names, such as "IfcWall.WR1", "IfcWall" or
            "restrict_*", choose the rules to run.
        profile: What counts as an error. "standard" reports the errata of published rules as warnings,
            "practical" also common practices, and "published" neither.
        baseline: An earlier report, or the path of a JSON report. Findings that it has are marked `known`,
            and do not keep the report from being `ok`.
        skip: Names of rules to leave out.
        budget: The most work that one rule may take.
        progress: Called with the work done and the total, as the checks go on.
        cancel: Once it is set, the report of what was checked so far is returned.
        **reading: Options for `read`, where `subject` is a file. Unless they choose a schema, the edition
            is the one that the file declares.

    Returns:
        The report. A file's faults are among its findings, so reading gives no warning.

    Raises:
        TypeMismatchError: An option is unknown, or `subject` is none of the above.
        InvalidValueError: There is no such profile, or `baseline` is no report.
        ExpressError: The file cannot be read; see `read`.

    Examples:
        >>> model[2].number_of_sides = 5
        >>> [finding.rule for finding in validate(model).findings]
        ['rectangle.four_sides']
    """
    if not isinstance(budget, Budget | None):
        raise TypeMismatchError(BAD_ARGUMENT(f"expected a Budget, found {describe(budget)}"))
    expect_profile(profile)
    expect_read_options(reading)
    earlier = None if baseline is None else Baseline(baseline)
    if isinstance(subject, Model | str | os.PathLike | bytes | bytearray | memoryview) or _is_stream(subject):
        options = reading if isinstance(subject, Model) else preferring_declared(reading)
        subject = model_of(cast("Source", subject), {"warn": False, **options})
    with collecting.paused() if isinstance(subject, Model) else nullcontext():
        report = _validated(subject, rules, skip, profile, budget or Budget(), progress, cancel, reading)
    return report if earlier is None else next(earlier.compared([report.file], [report]))


def _validated(
    subject: Any,
    rules: bool | Names,
    skip: Names,
    profile: Profile,
    budget: Budget,
    progress: Callable[[int, int], object] | None,
    cancel: Signal | None,
    reading: ReadOptions,
) -> Report:
    registry, population, instances = _resolved(subject)
    if reading and population is not None and not isinstance(subject, Model):
        model_of(population.model, reading)  # Warns of options that come too late.
    whole, evaluator = isinstance(subject, Model), registry._host.evaluator
    sweep = Sweep(evaluator, population, budget, whole=whole, cancelled=cancel.is_set if cancel else None)
    selection = Selection(rules, skip, registry.dictionary, sweep)
    report = _empty_report(registry, population, len(instances))
    report.profile = profile
    recorder = Recorder(report, Judge(sweep))
    if population is not None:
        # The report lists what decoding meets, so there is no need to warn of it.
        population.exchange.log.suppress_warning()
    try:
        for done, total in _work(registry, population, instances, sweep, selection, recorder):
            if progress:
                progress(done, total)
            if cancel and cancel.is_set() and done < total:
                raise Cancelled
        del instances  # Its memory serves again for what follows.
        if population is not None and (report.findings or report.unevaluated):
            from express_meta.validation.context.annotating import annotate

            annotate(report, population, sweep)
    except Cancelled:
        fault = CANCELLED("the validation was cancelled", file=report.file)
        report.unevaluated.append(finding_of(fault))
    finally:
        evaluator.services.library.save()
    for findings in (report.findings, report.unevaluated):
        findings.sort(key=in_report_order)
    return report


def _is_stream(subject: object) -> bool:
    # An instance may have an attribute called `read`.
    return not isinstance(subject, Instance) and hasattr(subject, "read")


def _resolved(subject: Any) -> tuple[Registry, Population | None, list[Any]]:
    if isinstance(subject, Model):
        return subject.registry, subject._population, subject._population.all()
    many = isinstance(subject, Iterable) and not isinstance(subject, str | bytes)
    instances = list(subject) if many else [subject]
    for each in instances:
        if not isinstance(each, Instance):
            message = f"expected a model, a file or instances, found {describe(each)}"
            if isinstance(each, str | os.PathLike):
                message += "; validate_files() takes several files"
            raise TypeMismatchError(BAD_ARGUMENT(message))
    if len({(id(each._population), each._binding.registry._unextended) for each in instances}) != 1:
        raise TypeMismatchError(BAD_ARGUMENT("expected at least one instance, and all of one model"))
    return instances[0]._binding.registry, instances[0]._population, list(dict.fromkeys(instances))


def _empty_report(registry: Registry, population: Population | None, instances: int) -> Report:
    report = Report(file=None if population is None else population.file, instances=instances)
    if schema := next(iter(named_schemas(registry.dictionary, population)), None):
        names = {} if population is None else population.schema_files
        file = names.get(schema.source, schema.source.name)
        report.schema, report.schema_file = schema.name, os.path.basename(file)
    else:
        fault = EVALUATION_FAILED("the model has no schema, so only its syntax was checked", file=report.file)
        report.unevaluated.append(finding_of(fault))
    return report


def _batches(instances: list[Any]) -> Iterator[list[Any]]:
    """Progress is told, and cancelling noticed, after each."""
    return (instances[start : start + _BATCH] for start in range(0, len(instances), _BATCH))


def _structure(
    population: Population | None, instances: list[Any], doubtful: list[Any], whole: bool
) -> Iterator[Finding]:
    """The faults of values, which only the `doubtful` have, and those of the records that were read."""
    if population is None:
        yield from (finding_of(fault) for each in doubtful for fault in faults_of(each))
        return
    if whole:
        yield from map(finding_of, faults_of_the_text(population))
        yield from (Finding(**vars(each), detail=each.message) for each in header_warnings(population))
        if notice := edition_notice(population):
            yield finding_of(notice)
    log = population.exchange.log
    if log.diagnostics:
        doubtful = list(dict.fromkeys(doubtful + [each for each in instances if log.of_instance(each._id)]))
    yield from map(finding_of, current_faults(population, doubtful))


def _work(
    registry: Registry,
    population: Population | None,
    instances: list[Any],
    sweep: Sweep,
    selection: Selection,
    recorder: Recorder,
) -> Iterator[tuple[int, int]]:
    """Runs the checks, pausing with how much is done of how much. The global rules count as one more pass."""
    whole = sweep.run.sweeping
    batches = [batch for alike in by_class(instances) for batch in _batches(alike)]
    present = dict.fromkeys(entity for batch in batches for entity in batch[0]._layout.entities)
    chosen = selection.global_rules(global_rules(registry.dictionary, population, present)) if whole else []
    share = len(instances) // max(len(chosen), 20) + 1
    done, total = 0, 2 * len(instances) + 1 + share * len(chosen)
    yield done, total

    doubtful: list[Any] = []
    for batch in batches:
        doubtful += () if all_sound(batch) else batch
        done += len(batch)
        yield done, total
    recorder.report.findings += _structure(population, instances, doubtful, whole)

    checker = InstanceRules(sweep, selection, recorder)
    for batch in batches:
        checker.check(batch)
        done += len(batch)
        yield done, total

    only = None if whole else set(instances)
    for entity in present:
        for rule in entity.written_unique_rules:
            name = rule_name(rule, entity.written_unique_rules)
            if population is None or not selection.wants(name, unique=True):
                continue
            if rule in entity.unique_rules:
                check_unique(rule, name, only, sweep, recorder)
            else:
                recorder.failure(
                    Failure("the schema is faulty: the rule names no attribute"), name, rule, None
                )
    done += 1
    yield done, total

    for global_rule in chosen:
        check_global(global_rule, selection, sweep, recorder)
        done += share
        yield done, total
