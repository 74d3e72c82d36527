"""Reports as a SARIF 2.1.0 log, the OASIS format that code-scanning services and editors read."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from express_meta.diagnostics import CATALOGUE
from express_meta.validation.report import Finding, Report
from express_meta.version import __version__

_SCHEMA = "https://json.schemastore.org/sarif-2.1.0.json"
_FINGERPRINT = "expressMeta/v1"


def as_sarif(reports: Sequence[Report]) -> dict[str, Any]:
    """One run for all the files. What was not checked is a notification, and makes the run unsuccessful."""
    rules: dict[str, dict[str, Any]] = {}
    numbers: dict[str, int] = {}
    results: list[dict[str, Any]] = []
    notifications: list[dict[str, Any]] = []
    for report in reports:
        is_unread = report.instances is None
        notifications += map(_notification, report.findings if is_unread else report.unevaluated)
        for finding in () if is_unread else report.findings:
            name = finding.rule or finding.code
            if name not in rules:
                numbers[name], rules[name] = len(rules), _rule(name, finding)
            result = {"ruleId": name, "ruleIndex": numbers[name], **_result(finding)}
            if report.gone is not None:
                result["baselineState"] = "unchanged" if finding.known else "new"
            results.append(result)
    driver = {"name": "express-meta", "version": __version__, "rules": list(rules.values())}
    succeeded = all(each["level"] != "error" for each in notifications)
    files = dict.fromkeys(_uri(report.file) for report in reports if report.file)
    run = {
        "tool": {"driver": driver},
        "invocations": [{"executionSuccessful": succeeded, "toolExecutionNotifications": notifications}],
        "artifacts": [{"location": {"uri": uri}} for uri in files],
        "columnKind": "unicodeCodePoints",
        "results": results,
    }
    return {"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}


def _rule(name: str, finding: Finding) -> dict[str, Any]:
    advice = finding.advice
    meaning = advice.asks if advice else CATALOGUE[finding.code].meaning
    return {
        "id": name,
        "shortDescription": _text(meaning),
        "fullDescription": _text(finding.express or meaning),
        "help": _text(f"{advice.asks} {advice.mend}" if advice else finding.express or meaning),
    }


def _result(finding: Finding) -> dict[str, Any]:
    subject = "" if finding.instance is None else f"#{finding.instance} "
    sentences = [subject + finding.message + (f" (in {finding.owner})" if finding.owner else "")]
    if advice := finding.advice:
        sentences = [
            advice.asks,
            subject + finding.detail + (f" (in {finding.owner})" if finding.owner else ""),
        ]
    properties = {"code": finding.code, "kind": finding.kind, "reason": finding.reason}
    result = {
        "level": finding.severity,
        "message": _text(" ".join(sentences)),
        "locations": [_location(finding)],
        "properties": {name: value for name, value in properties.items() if value},
    }
    if finding.fingerprint:
        result["partialFingerprints"] = {_FINGERPRINT: finding.fingerprint}
    if finding.cause:
        cause = _text(f"Follows from: {finding.cause.message}")
        result["relatedLocations"] = [{**_location(finding.cause), "message": cause}]
    return result


def _notification(finding: Finding) -> dict[str, Any]:
    return {
        "descriptor": {"id": finding.code},
        "level": "warning" if finding.known else "error",
        "message": _text(finding.message),
        "locations": [_location(finding)],
    }


def _location(finding: Finding) -> dict[str, Any]:
    location: dict[str, Any] = {}
    if finding.file:
        # Code-scanning services want a region, so a finding on the whole model stands at the first line.
        region = {"startLine": finding.line or 1} | (
            {"startColumn": finding.column} if finding.column else {}
        )
        location["physicalLocation"] = {"artifactLocation": {"uri": _uri(finding.file)}, "region": region}
    if finding.instance is not None:
        name, owner = f"#{finding.instance}", finding.owner
        inside = f"{owner}/{name}" if owner and owner.instance != finding.instance else str(owner or name)
        location["logicalLocations"] = [{"name": name, "fullyQualifiedName": inside, "kind": "object"}]
    return location


def _uri(file: str) -> str:
    """A relative path stays relative, as services resolve it against the repository."""
    path = Path(file)
    return path.as_uri() if path.is_absolute() else quote(os.fsencode(path.as_posix()))


def _text(text: str) -> dict[str, str]:
    """In a SARIF message, braces mark placeholders and `[text](target)` is a link."""
    plain = text.encode("utf-8", "backslashreplace").decode()
    return {"text": plain.replace("{", "{{").replace("}", "}}").replace("](", "] (")}
