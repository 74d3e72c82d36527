"""Counts the errors that migrating an IFC file adds, for express-meta and for IfcOpenShell's `Migrator`.

    python benchmarks/migration.py FILE.ifc ifc2x3 ifc4x3

Both results are judged by `validate`. The errors that the source has are subtracted, by code or rule.
"""

import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from express_meta import migrate, read, validate


def errors_of(path: Path) -> Counter[tuple[str, str]]:
    report = validate(read(path, warn=False))
    return Counter(
        (each.kind, each.rule or each.code) for each in report.findings if each.severity == "error"
    )


def with_express_meta(source: Path, edition: str, out: Path) -> int:
    migrate(source, edition, reading={"warn": False}).model.write(out)
    return 0


def with_migrator(source: Path, edition: str, out: Path) -> int:
    """Runs on past exceptions, and returns how many there were."""
    import ifcopenshell
    from ifcopenshell.util.schema import Migrator

    old, new, migrator = ifcopenshell.open(str(source)), ifcopenshell.file(schema=edition.upper()), Migrator()
    failures = 0
    for each in old:
        try:
            migrator.migrate(each, new)
        except Exception:
            failures += 1
    new.write(str(out))
    return failures


def main(source: Path, *editions: str) -> None:
    known = errors_of(source)
    products = len(read(source, warn=False).by_type("IfcProduct"))
    print(f"{source.name}: {products} products, {known.total()} errors")
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "moved.ifc")
        for edition in editions:
            for run in (with_express_meta, with_migrator):
                start = time.process_time()
                failures = run(source, edition, out)
                seconds = time.process_time() - start
                kinds = Counter(kind for kind, _ in (errors_of(out) - known).elements())
                products = len(read(out, warn=False).by_type("IfcProduct"))
                print(
                    f"{edition} {run.__name__}: new errors {dict(kinds)}, {failures} exceptions, "
                    f"{products} products, {seconds:.1f} s"
                )


if __name__ == "__main__":
    main(Path(sys.argv[1]), *sys.argv[2:])
