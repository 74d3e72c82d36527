"""A pickle names only paths that stay for good: those of the last release, and those in stable_paths.txt.

Add a line to that file for a new public class. Never change or remove one: if the class moves, add its old
module to `express_meta/moved_modules.py`, and its new path as another line.
"""

import dataclasses
import importlib
import pickle
import re
import sys
from pathlib import Path

import pytest

import express_meta as em
from express_meta.demo import build_model
from express_meta.model.model import snapshot
from tests.binding.subclassing.own_shapes import Disc, Framed, shapes
from tests.public_interface import PACKAGES
from tests.released.stored import SAMPLES, names_in_pickle, pickles_of, recorded_contents, resolve

ADDED = (Path(__file__).parent / "stable_paths.txt").read_text().splitlines()
STABLE = {*ADDED, *(SAMPLES / "names.txt").read_text().splitlines()}


def unlisted(names):
    return sorted(
        {f"{module} {name}" for module, name in names if module.startswith("express_meta")} - STABLE
    )


def public_classes():
    """The exported classes, and those that the fields of the records among them are declared with."""
    packages = map(importlib.import_module, PACKAGES)
    pending = [getattr(package, name) for package in packages for name in package.__all__]
    found = set()
    for cls in pending:
        if isinstance(cls, type) and cls not in found and cls.__module__.startswith("express_meta"):
            found.add(cls)
            if dataclasses.is_dataclass(cls) or issubclass(cls, tuple):
                words = re.findall(r"\w+", str(list(cls.__annotations__.values())))
                pending += map(vars(sys.modules[cls.__module__]).get, words)
    return found


def samples():
    model = em.Model(shapes.extended(Framed))
    model.add(Disc("disc")).maker = "Ada"
    yield from (model, model[1], type(model[1]), snapshot(model._population))
    yield em.load_schema(text="SCHEMA s; END_SCHEMA;", private=True)
    yield em.migrate(build_model(), shapes)
    yield em.repair(build_model())
    # All kinds of object that the release stored. Its exported functions are no data.
    yield from (
        pickle.loads(pickles_of(each)[-1]) for each in recorded_contents() if not each.startswith("exported/")
    )


@pytest.mark.parametrize("line", ADDED)
def test_a_listed_path_resolves(line):
    module, name = line.split()
    assert resolve(module, name).__qualname__ == name


def test_every_public_class_is_listed():
    assert unlisted((cls.__module__, cls.__qualname__) for cls in public_classes()) == []


def test_new_pickles_name_only_listed_paths():
    names = {name for each in samples() for name in names_in_pickle(pickle.dumps(each))}
    assert len(names) > 50 and unlisted(names) == []


def test_models_and_registries_are_named_as_the_release_named_them():
    assert names_in_pickle(pickle.dumps(build_model())) == {
        ("builtins", "tuple"),
        ("express_meta.binding.loading", "restore_registry"),
        ("express_meta.model.pickling", "restore_model"),
    }
