"""The names that `express_meta` exports at run time are those that its stub gives to type checkers."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import express_meta


def test_the_stub_is_read_as_python_reads_it():
    statements = ast.parse(Path(express_meta.__file__).with_suffix(".pyi").read_text("utf-8")).body
    assert all(isinstance(each, ast.ImportFrom) for each in statements)
    # A type checker takes an import for an export only if it has `as`.
    exports = {name.asname: each.module for each in statements for name in each.names}
    assert exports == express_meta._MODULE_OF
    assert dir(express_meta) == sorted(exports)


def test_every_public_name_imports():
    assert [name for name in express_meta.__all__ if not hasattr(express_meta, name)] == []


def test_an_unknown_name_is_an_attribute_error():
    with pytest.raises(AttributeError, match="no attribute 'raed'"):
        _ = express_meta.raed


def test_importing_the_package_imports_none_of_its_parts():
    program = "import sys, express_meta; print(*sorted(m for m in sys.modules if 'express_meta.' in m))"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["express_meta.hooks", "express_meta.moved_modules", "express_meta.version"]
