"""`make test-oldest`, `test-newest` and `test-lowest`: a quick part of the suite in another set-up.

Each set-up has a virtual environment, `.venv-NAME`, with a copy of the checkout in it. The accelerator is
built in that copy, so the checkout's own build is left alone. All versions come from pyproject.toml.
"""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
SETTINGS = tomllib.loads((CHECKOUT / "pyproject.toml").read_text(encoding="utf-8"))
CORPUS = Path(os.environ.get("EXPRESS_META_CORPUS") or CHECKOUT.parent / "shared" / "corpus").resolve()
IN_CI = os.environ.get("CI") == "true"

COPIED = ("express_meta", "grammars", "tests", "README.md", "pyproject.toml", "setup.py")
TEST_TOOLS = ["pytest", "hypothesis", "jsonschema", "openpyxl"]
# What differs between Pythons: regular expressions, classes, pickling, generated code and the C API.
LANGUAGE_TESTS = [
    "tests/test_regular_expressions.py",
    "tests/accelerator",
    "tests/part21",
    "tests/express/test_parser.py",
    "tests/express/test_faults.py",
    "tests/binding/test_classes.py",
    "tests/binding/test_notation.py",
    "tests/binding/test_pickling.py",
    "tests/model/editing/test_editing.py",
    "tests/model/test_listing.py",
    "tests/rules/test_algorithms.py",
    "tests/validation/test_validator.py",
]
# Tests that use each dependency.
LIBRARY_TESTS = [
    "tests/express/test_parser.py",
    "tests/express/test_faults.py",
    "tests/interop/pydantic",
    "tests/catalog/test_installing.py",
    "tests/cli/test_schemas.py",
    "tests/cli/test_validate.py",
    "tests/probe/test_saving.py",
    "tests/batch/test_files.py",
    "tests/sheets/test_workbook.py",
]
# The scanner's regular expressions run only without the accelerator.
PURE_TESTS = ["tests/model/reader/test_faulty_files.py", "tests/model/writer/test_writing.py"]


def named_python(setup):
    """The oldest or the newest version in the classifiers, such as "3.11"."""
    minors = [
        int(each) for each in re.findall(r"Python :: 3\.(\d+)", str(SETTINGS["project"]["classifiers"]))
    ]
    return f"3.{max(minors) if setup == 'newest' else min(minors)}"


def lowest(requirement):
    """The requirement, pinned to its lower bound."""
    match = re.fullmatch(r"([\w.\[\],-]+)\s*>=\s*([\w.]+)[^;]*(;.*)?", requirement)
    if not match:
        sys.exit(f"pyproject.toml: expected a lower bound, as in name>=1.2, found {requirement}")
    return f"{match[1]}=={match[2]}{match[3] or ''}"


def requirements(setup):
    project = SETTINGS["project"]
    needed = SETTINGS["build-system"]["requires"] + project["dependencies"]
    if setup != "lowest":
        return needed + TEST_TOOLS
    for name, extra in project["optional-dependencies"].items():
        if name not in ("dev", "bench", "docs"):
            needed += [each for each in extra if not each.startswith(project["name"])]
    return [*map(lowest, needed), *TEST_TOOLS]


def find_python(setup):
    """The interpreter of the right version, with the lowest patch level at hand; or None."""
    version = named_python(setup)
    given = os.environ.get("NEWEST_PYTHON" if setup == "newest" else "OLDEST_PYTHON")
    usual = [f"python{version}", f"/usr/bin/python{version}", f"{CHECKOUT}/.venv-python{version}/bin/python"]
    found = []
    for path in filter(None, map(shutil.which, [given] if given else [*usual, sys.executable])):
        program = "import ensurepip, sys; print(*sys.version_info[:3])"
        numbers = subprocess.run([path, "-c", program], capture_output=True, text=True).stdout.split()
        if ".".join(numbers[:2]) == version:
            found.append((int(numbers[2]), path))
    return min(found)[1] if found else None


def run(*command, cwd=CHECKOUT, **environment):
    if subprocess.run(command, cwd=cwd, env=os.environ | environment).returncode:
        sys.exit(f"failed: {' '.join(map(str, command))}")


def skip(message):
    if IN_CI:
        sys.exit(f"{message} With CI=true it must run.")
    print(message, flush=True)


def prepare(setup, interpreter):
    """Make the environment, unless it was made for the same interpreter and requirements, and build in it."""
    folder, wanted = CHECKOUT / f".venv-{setup}", requirements(setup)
    python, copy, stamp = folder / "bin/python", folder / "checkout", folder / "made-for"
    if not stamp.exists() or stamp.read_text() != str([interpreter, wanted]):
        run(interpreter, "-m", "venv", "--clear", folder)
        run(python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *wanted)
        stamp.write_text(str([interpreter, wanted]))
    copy.mkdir(exist_ok=True)
    for name in COPIED:
        if (CHECKOUT / name).is_dir():
            shutil.rmtree(copy / name, ignore_errors=True)
            built = shutil.ignore_patterns("*.so", "*.pyd", "__pycache__")
            shutil.copytree(CHECKOUT / name, copy / name, ignore=built)
        else:
            shutil.copy2(CHECKOUT / name, copy / name)
    run(python, "setup.py", "--quiet", "build_ext", "--inplace", cwd=copy)
    return python, copy


def main(setup):
    interpreter = find_python(setup)
    if interpreter is None:
        variable = "NEWEST_PYTHON" if setup == "newest" else "OLDEST_PYTHON"
        absent = f"no Python {named_python(setup)} with venv is at hand"
        return skip(f"SKIPPED test-{setup}: {absent}; put one on the PATH or name it in {variable}.")
    python, copy = prepare(setup, interpreter)
    os.environ.update(PYTHONPATH=str(copy), EXPRESS_META_CACHE=str(copy / "cache"), EXPRESS_META_PURE="0")
    os.environ["EXPRESS_META_CORPUS"] = str(CORPUS)
    shutil.rmtree(copy / "cache", ignore_errors=True)
    run(python, "--version")
    run(python, "-c", "from express_meta.accelerator import COMPILED; assert COMPILED, 'not built'", cwd=copy)
    run(python, "-m", "express_meta", "demo", cwd=copy)
    if CORPUS.is_dir():
        real = (CORPUS / "ifc/bsi_ifc4x3_beam.ifc", "--schema", CORPUS / "schemas/ifc4x3_add2.exp")
        for pure in "01":
            run(python, "-m", "express_meta", "validate", *real, cwd=copy, EXPRESS_META_PURE=pure)
    else:
        skip(f"SKIPPED validating a real file: there is no corpus at {CORPUS}.")
    pytest = (python, "-m", "pytest", "-q", "-m", "not peer")
    run(*pytest, *(LIBRARY_TESTS if setup == "lowest" else LANGUAGE_TESTS), cwd=copy)
    if setup != "lowest":
        run(*pytest, *PURE_TESTS, cwd=copy, EXPRESS_META_PURE="1")
    return None


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["oldest" | "newest" | "lowest" as chosen]:
            main(chosen)
        case ["--lacking", "oldest" | "newest" as chosen]:  # For .ci/run: the version to install, if any.
            print("" if find_python(chosen) else named_python(chosen))
        case _:
            sys.exit("usage: try_setup.py [--lacking] oldest|newest|lowest")
