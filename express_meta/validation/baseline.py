"""Compares reports with earlier ones, so that only new findings fail."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from express_meta.binding.display import describe
from express_meta.diagnostics import InvalidValueError, TypeMismatchError, file_error
from express_meta.diagnostics.file_codes import BAD_ARGUMENT
from express_meta.diagnostics.rule_codes import CANCELLED, UNIQUE_RULE
from express_meta.diagnostics.value_codes import UNKNOWN_FORMAT
from express_meta.validation.context.identity import without_places
from express_meta.validation.report import JSON_VERSION, Finding, Report, as_document

BaselineSource: TypeAlias = str | os.PathLike[str] | Report | Mapping[str, Any] | Iterable[Report]
"""The path of a JSON report, the data in one, a report, or several reports."""


class _Entry(NamedTuple):
    """What is compared of a finding. `check` is its code, rule and attribute."""

    check: tuple[str, str, str]
    is_error: bool
    instance: int | None
    fingerprint: str | None
    message: str
    values: tuple[str, ...]


class Baseline:
    """The findings of earlier reports, by file. Raises `ExpressError` for what is no report."""

    def __init__(self, source: BaselineSource) -> None:
        path = os.fspath(source) if isinstance(source, str | os.PathLike) else None
        data = _data_of(source) if path is None else _read(path)
        if isinstance(data, Mapping) and "reports" in data and data.get("version") != JSON_VERSION:
            message = (
                f"expected a JSON report of version {JSON_VERSION}, found version {data.get('version')!r}"
            )
            raise InvalidValueError(UNKNOWN_FORMAT(message, file=path))
        try:
            self._reports = [
                (_parts(each["file"]), [_entry(found) for found in (*each["findings"], *each["unevaluated"])])
                for each in data.get("reports", [data])
            ]
        except (AttributeError, KeyError, TypeError):
            raise _not_a_report("other data", path) from None

    def compared(self, files: Sequence[str | None], reports: Iterable[Report]) -> Iterator[Report]:
        """Mark the known findings in the report on each of the files, as it arrives."""
        paired = _paired([_parts(file) for file in files], [parts for parts, _ in self._reports])
        for number, report in enumerate(reports):
            if report.instances is not None:
                _mark(report, self._reports[paired[number]][1] if number in paired else [])
            yield report


def _read(path: str) -> Any:
    import json

    try:
        content = Path(path).read_bytes()
    except (OSError, ValueError) as error:
        raise file_error(error, "read", path) from None
    try:
        return json.loads(content)
    except (ValueError, RecursionError):
        raise _not_a_report("text that is not JSON" if content.strip() else "an empty file", path) from None


def _not_a_report(found: str, path: str | None) -> InvalidValueError:
    message = (
        f"expected a JSON report for a baseline, found {found}; `express-meta validate --json` writes one"
    )
    return InvalidValueError(BAD_ARGUMENT(message, file=path))


def _data_of(source: object) -> Any:
    if isinstance(source, Mapping):
        return source
    reports: list[Any] = list(source) if isinstance(source, Iterable) else [source]
    if not all(isinstance(each, Report) for each in reports):
        message = f"expected a Report or the path of a JSON report for a baseline, found {describe(source)}"
        raise TypeMismatchError(BAD_ARGUMENT(message))
    return as_document(reports)


def _entry(data: Mapping[str, Any]) -> _Entry:
    check = (data["code"], (data["rule"] or "").lower(), (data["attribute"] or "").lower())
    # Lists of instances are cut short and in the order of the file, so they cannot be compared.
    values = tuple(each for each in data["values"].values() if "#" not in each)
    if data["rule"] and data["code"] != UNIQUE_RULE.name:
        values += (data["message"].partition(" ")[0].lower(),)  # The entity.
    message = without_places(data["message"])
    entry = _Entry(
        check, data["severity"] == "error", data["instance"], data.get("fingerprint"), message, values
    )
    hash(entry)  # Raises TypeError for a list or an object where a report has neither.
    return entry


def _parts(file: str | None) -> tuple[str, ...]:
    return tuple(part for part in re.split(r"[/\\]", file or "") if part not in ("", "."))


def _paired(files: list[tuple[str, ...]], earlier: list[tuple[str, ...]]) -> dict[int, int]:
    """For each file, the earlier one that shares the longest end of its path, if no other competes for it."""
    if len(files) == len(earlier) == 1:
        return {0: 0}
    paired: dict[int, int] = {}
    for length in range(max(map(len, files), default=0) + 1, 0, -1):
        ends: dict[tuple[str, ...], tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        for side, (paths, taken) in enumerate([(files, set(paired)), (earlier, set(paired.values()))]):
            for number, parts in enumerate(paths):
                if number not in taken:
                    ends[parts[-length:]][side].append(number)
        paired |= {now[0]: was[0] for now, was in ends.values() if len(now) == len(was) == 1}
    return paired


def _mark(report: Report, earlier: list[_Entry]) -> None:
    data = report.as_data()
    entries = [_entry(each) for each in (*data["findings"], *data["unevaluated"])]
    unmatched = {at: each for at, each in enumerate(entries) if each.check[0] != CANCELLED.name}
    candidates, left = set(unmatched), Counter(earlier)
    has_fingerprints = all(each.fingerprint for each in (*earlier, *unmatched.values()))
    for key in _BY_FINGERPRINT if has_fingerprints else _BY_WORDING:
        _match(unmatched, left, key)
    known = candidates - unmatched.keys()
    findings = [
        replace(each, known=at in known) for at, each in enumerate((*report.findings, *report.unevaluated))
    ]
    marked: dict[Finding, Finding] = {each: each for each in findings}
    findings = [replace(each, cause=marked[each.cause]) if each.cause else each for each in findings]
    count = len(report.findings)
    report.findings, report.unevaluated, report.gone = findings[:count], findings[count:], left.total()


# From the closest match to the loosest. Of like findings, those that kept their ids are the old ones.
_Key: TypeAlias = Callable[[_Entry], Hashable]
_BY_FINGERPRINT: list[_Key] = [lambda each: (each.fingerprint, each.instance), lambda each: each.fingerprint]
_BY_WORDING: list[_Key] = [
    lambda each: (each.check, each.message, each.instance),
    lambda each: (each.check, each.message),
    lambda each: (each.check, each.values),
]


def _match(unmatched: dict[int, _Entry], left: Counter[_Entry], key: _Key) -> None:
    """Take pairs with equal keys out of both. An earlier warning does not excuse an error."""
    pools: dict[Hashable, list[_Entry]] = defaultdict(list)
    for entry in left.elements():
        pools[key(entry), entry.is_error].append(entry)
    for at, entry in sorted(unmatched.items(), key=lambda item: not item[1].is_error):
        if pool := pools.get((key(entry), entry.is_error)) or pools.get((key(entry), True)):
            left[pool.pop()] -= 1
            del unmatched[at]
