import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import express_meta
from express_meta import cache

PACKAGE = Path(express_meta.__file__).parent
PROGRAM = """
from express_meta import load_schema
text = "SCHEMA s; FUNCTION f(x : INTEGER) : INTEGER; RETURN (x); END_FUNCTION; END_SCHEMA;"
assert load_schema(text=text).call("f", 1) == 1
"""


def test_a_change_to_the_parser_outdates_dictionaries_and_compiled_rules(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "express_meta", ignore=shutil.ignore_patterns("*.c"))
    shutil.copytree(PACKAGE.parent / "grammars", tmp_path / "grammars")

    def kinds_after_a_run():
        environment = os.environ | {"PYTHONPATH": str(tmp_path), "EXPRESS_META_CACHE": str(tmp_path / "c")}
        subprocess.run([sys.executable, "-c", PROGRAM], env=environment, cwd=tmp_path, check=True)
        return sorted(re.split(r"\d", path.name)[0] for path in (tmp_path / "c").iterdir())

    first = kinds_after_a_run()
    assert first == ["dictionary", "rules"] and kinds_after_a_run() == first
    for runs, changed in enumerate(["express_meta/express/parser.py", "grammars/express.tx"], 2):
        with (tmp_path / changed).open("a") as stream:
            stream.write("\n")
        assert kinds_after_a_run() == sorted(first * runs)


def test_the_stamp_covers_every_package_that_the_resolver_and_the_compiler_import():
    stamped = {*cache.PACKAGES, "rules"}
    texts = (path.read_text("utf-8") for package in stamped for path in (PACKAGE / package).rglob("*.py"))
    imported = {name for text in texts for name in re.findall(r"(?:from|import) express_meta\.(\w+)", text)}
    # These have no say in what is stored.
    assert imported - stamped <= {"accelerator", "atomic", "new_stack", "user_folders", "version"}
