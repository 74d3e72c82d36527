"""The public names and their members, read from the source with Griffe, as the manual's reference is."""

import importlib
import importlib.util
from functools import cache
from pathlib import Path

import griffe

import express_meta

PACKAGES = ("express_meta", "express_meta.dictionary", "express_meta.step", "express_meta.ifc")


@cache
def _source():
    folder = Path(express_meta.__file__).parents[1]
    extensions = griffe.load_extensions(str(Path(__file__).parents[1] / "docs/site/members.py"))
    return griffe.load("express_meta", search_paths=[folder], extensions=extensions, allow_inspection=False)


def _target(member):
    return member.final_target if member.is_alias else member


def definition(path):
    """What a dotted path of this project names, or None for any other path."""
    try:
        return _target(_source().modules_collection[path])
    except (KeyError, griffe.AliasResolutionError):
        return None


@cache
def exported():
    """The definition of each name that a public package exports, by its public path."""
    packages = [importlib.import_module(name) for name in PACKAGES if importlib.util.find_spec(name)]
    paths = [f"{each.__name__}.{name}" for each in packages for name in getattr(each, "__all__", ())]
    return {path: definition(path) for path in paths if path not in PACKAGES}


def members(item):
    """The public members of a class, inherited ones included. "Internal:" in a docstring opts one out.

    The keys of a TypedDict of options are left out: the function that takes them describes them.
    """
    if not item.is_class or is_typed_dict(item):
        return []
    return [_target(member) for name, member in item.all_members.items() if not name.startswith("_")]


def is_typed_dict(item):
    classes = [item, *item.mro()] if item.is_class else []
    return any(str(base) == "TypedDict" for each in classes for base in each.bases)


def with_members(item):
    return [item, *members(item)]


def classes_in(annotation):
    """The project's classes that an annotation names, looking through type aliases."""
    pending, seen = [annotation], set()
    while pending:
        if not isinstance(expression := pending.pop(), griffe.Expr):
            continue
        for part in expression.iterate(flat=True):
            item = definition(part.canonical_path) if isinstance(part, griffe.ExprName) else None
            if item is None or item.path in seen:
                continue
            seen.add(item.path)
            if item.is_class:
                yield item
            elif item.is_attribute:
                pending.append(item.value)
