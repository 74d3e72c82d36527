"""Each public name serves `help()`: its options are typed, and its doctests run."""

import doctest
import importlib
import inspect
import re
import shutil

import pytest

import express_meta
from express_meta.demo import SCHEMA, build_model
from tests.public_interface import PACKAGES, exported, with_members

# These keyword arguments are the attributes of whatever entity the user's schema declares.
SCHEMA_KEYWORDS = "attributes"


def text_of_class(cls):
    """Its docstring and its constructor's, with those of its bases."""
    classes = [cls, *cls.mro()]
    items = [*classes, *(each.members["__init__"] for each in classes if "__init__" in each.members)]
    return "\n".join(each.docstring.value for each in items if each.docstring)


def has_entry(text, name):
    return bool(re.search(rf"(?m)^ +\**{name}( \(.*\))?:", text))


def parameters_of(function):
    return [each for each in function.parameters if each.name not in ("self", "cls")]


def functions():
    found = (each for item in exported().values() for each in with_members(item))
    return {each.path: each for each in found if each.is_function}.values()


def test_a_class_that_describes_its_arguments_names_them_all():
    missing = [
        f"{path}({each.name})"
        for path, item in exported().items()
        if item.is_class and "Args:" in text_of_class(item)
        for each in parameters_of(item)
        if not has_entry(text_of_class(item), each.name)
    ]
    assert not missing, " ".join(missing)


def test_keyword_options_are_typed():
    untyped = [
        function.path
        for function in functions()
        for each in function.parameters
        if each.kind.name == "var_keyword"
        and each.name != SCHEMA_KEYWORDS
        and not str(each.annotation).startswith("Unpack[")
    ]
    assert not untyped, " ".join(untyped)


def test_the_options_for_validating_files_are_those_of_validate():
    """`profile` and `baseline` are parameters of `validate_files` itself."""
    _, *named, _ = inspect.signature(express_meta.validate).parameters
    options = express_meta.ValidateOptions.__optional_keys__
    assert options - express_meta.ReadOptions.__optional_keys__ == set(named) - {"profile", "baseline"}


def examples():
    found = (each for item in exported().values() for each in with_members(item) if each.docstring)
    texts = {each.path: each.docstring.value for each in found}
    return {path: text for path, text in texts.items() if ">>>" in text}


@pytest.mark.parametrize("path", examples())
def test_the_example_runs(path, shapes, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("EXPRESS_META_DATA", str(tmp_path / "data"))
    shutil.copy(SCHEMA, tmp_path)
    build_model().write("shapes.stp")
    names = {"shapes": shapes, "model": express_meta.read("shapes.stp", shapes)}
    for public in exported():
        package, _, name = public.rpartition(".")
        module = importlib.import_module(package)
        names[package.rpartition(".")[2]] = module
        if package == PACKAGES[0] or path.startswith(f"{package}."):
            names[name] = getattr(module, name)
    test = doctest.DocTestParser().get_doctest(examples()[path], names, path, None, None)
    assert test.examples, "write the example as a doctest, with >>>"
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test).failed == 0
