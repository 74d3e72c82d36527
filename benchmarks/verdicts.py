"""The corpus's files that pass under each profile and the errors left, before and after repair.

Usage: verdicts.py [--jobs N] [--rules]. It prints the table of docs/verdicts.md.
"""

import argparse
import os
import tempfile
from collections import Counter
from pathlib import Path

from express_meta import read, repair, validate_files
from express_meta.validation.kinds import KINDS, PROFILES, WAIVED

CORPUS = Path(os.environ.get("EXPRESS_META_CORPUS") or Path(__file__).parents[2] / "shared" / "corpus")
FOLDERS = {"STEP": "step", "IFC": "ifc"}


def published_reports(folder, jobs, edition="declared"):
    """A profile changes only severities, so one validation of each file serves all three."""
    return list(validate_files(CORPUS / folder, profile="published", edition=edition, jobs=jobs))


def repaired_reports(folder, jobs):
    """The reports on the files as `repair` writes them."""
    with tempfile.TemporaryDirectory() as scratch:
        for path in sorted((CORPUS / folder).iterdir()):
            model = read(path, edition="declared", warn=False)
            repair(model)
            model.write(Path(scratch, path.name))
        return published_reports(scratch, jobs)


def left(findings, profile):
    return [each for each in findings if each.kind not in WAIVED[profile]]


def cells(reports, profile):
    """The files that pass, the errors, and the rules that could not be evaluated."""
    errors = [len(left(report.errors, profile)) for report in reports]
    unevaluated = [len(left(report.unevaluated, profile)) for report in reports]
    passing = sum(counts == (0, 0) for counts in zip(errors, unevaluated, strict=True))
    return [f"{passing} of {len(reports)}", f"{sum(errors):,}", f"{sum(unevaluated):,}"]


def print_row(*cells):
    print(f"| {' | '.join(cells)} |")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=1, help="the number of processes")
    parser.add_argument("--rules", action="store_true", help="also count the findings of each rule and code")
    options = parser.parse_args()
    os.environ["EXPRESS_META_PATH"] = str(CORPUS / "schemas")

    declared = {name: published_reports(folder, options.jobs) for name, folder in FOLDERS.items()}
    print_row(
        "Files", "Edition", "Profile", "Pass", "Errors", "Unevaluated", "Pass, repaired", "Errors, repaired"
    )
    print("|---|---|---|--:|--:|--:|--:|--:|")
    # The editions of IFC have names of their own, so only STEP files have a choice.
    fullest = published_reports(FOLDERS["STEP"], options.jobs, edition=None)
    print_row("STEP", "As `read` chooses", "`published`", *cells(fullest, "published"), "", "")
    for name, reports in declared.items():
        repaired = repaired_reports(FOLDERS[name], options.jobs)
        for profile in PROFILES:
            print_row(
                name, "Declared", f"`{profile}`", *cells(reports, profile), *cells(repaired, profile)[:2]
            )
    if options.rules:
        findings = (
            x for reports in declared.values() for each in reports for x in each.errors + each.unevaluated
        )
        counts = Counter((each.kind, (each.rule or each.code).lower()) for each in findings)
        print()
        for (kind, name), count in sorted(counts.items(), key=lambda row: (KINDS.index(row[0][0]), -row[1])):
            print(f"{count:7,}  {kind:10} {name}")


if __name__ == "__main__":
    main()
