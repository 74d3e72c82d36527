"""A program or a script that was written for release aaa6b78 still finds all that it uses."""

import io
import json
import re
import tomllib
from functools import cache
from pathlib import Path

import pytest

import express_meta as em
from tests.released.interface import (
    broken_calls,
    broken_flags,
    broken_names,
    commands,
    name_interface,
    parameters_of,
)
from tests.released.stored import INPUTS, SAMPLES

CHECKOUT = Path(__file__).parents[2]
RELEASED = json.loads((SAMPLES / "interface.json").read_bytes())
PROJECT = tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))["project"]


@cache
def todays_commands():
    return commands(PROJECT["scripts"]["express-meta"])


@pytest.mark.parametrize("name", RELEASED["names"])
def test_a_name_keeps_its_bases_members_parameters_and_defaults(name):
    assert ":" in name or name in em.__all__
    assert list(broken_names(RELEASED["names"][name], name_interface(name))) == []


@pytest.mark.parametrize("command", RELEASED["commands"])
def test_a_command_keeps_its_arguments_flags_and_defaults(command):
    assert list(broken_flags(RELEASED["commands"][command], todays_commands()[command])) == []


def test_every_diagnostic_code_keeps_its_severity():
    """The manual's table is the public list, and the tests of the manual hold it to the code."""
    (page,) = (CHECKOUT / "docs").rglob("diagnostics.md")
    documented = dict(re.findall(r"^\| `([\w-]+)` \| (error|warning)", page.read_text("utf-8"), re.MULTILINE))
    assert {code: documented.get(code) for code in RELEASED["codes"]} == RELEASED["codes"]


def test_the_extras_can_still_be_asked_for():
    assert {*RELEASED["extras"]} <= PROJECT["optional-dependencies"].keys()


def test_an_output_is_found_in_the_entry_point_group(tmp_path, monkeypatch):
    (tmp_path / "released_output.py").write_text(
        "def write(model, out):\n    out.write(b'%d' % len(model))\n"
    )
    (info := tmp_path / "released_output-1.0.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: released-output\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text(
        f"[{RELEASED['entry point group']}]\ntally = released_output:write\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    em.export(INPUTS / "tools.stp", "tally", stream := io.BytesIO(), schema=INPUTS / "workshop.exp")
    assert stream.getvalue() == b"14"


@pytest.mark.parametrize(
    ("changed", "compatible"),
    [
        (lambda a, b=1, *, c=2, d=3: None, True),
        (lambda a=0, b=1, d=3, c=2, **more: None, True),
        (lambda a, b=1: None, False),
        (lambda a, b=5, *, c=2: None, False),
        (lambda a, d=3, b=1, *, c=2: None, False),
        (lambda a, *, b=1, c=2: None, False),
        (lambda renamed, b=1, *, c=2: None, False),
        (lambda a, b=1, *, c=2, d: None, False),
    ],
)
def test_only_compatible_signatures_pass(changed, compatible):
    old = parameters_of(lambda a, b=1, *, c=2: None)
    assert (list(broken_calls(old, parameters_of(changed))) == []) is compatible


@pytest.mark.parametrize(
    "change",
    [{"default": "csv"}, {"required": True}, {"values": 0}, {"multiple": False}, {"choices": ["json"]}],
)
def test_a_changed_flag_is_noticed(change):
    flag = {"default": "json", "required": False, "values": 1, "multiple": True, "choices": ["csv", "json"]}
    assert not list(broken_flags({"--to": flag}, {"--to": flag, "--new": flag}))
    assert list(broken_flags({"--to": flag}, {"--to": flag | change}))
