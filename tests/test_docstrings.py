"""Each public name serves `help()`: it is described, its options are typed, and its examples run."""

import doctest
import importlib
import inspect
import re
import shutil

import pytest

import express_meta
from express_meta.demo import SCHEMA, build_model
from tests.public_interface import PACKAGES, classes_in, exported, members, with_members

# These keyword arguments are the attributes of whatever entity the user's schema declares.
SCHEMA_KEYWORDS = "attributes"


def text_of(item):
    return item.docstring.value if item.docstring else ""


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


def test_every_name_and_member_is_described():
    missing = [path for path, item in exported().items() if not item.docstring]
    for path, item in exported().items():
        for member in members(item):
            if not text_of(member) and not has_entry(text_of_class(item), member.name):
                missing.append(f"{path}.{member.name}")
    assert not missing, " ".join(missing)


def test_every_parameter_is_named():
    missing = [
        f"{function.path}({each.name})"
        for function in functions()
        for each in parameters_of(function)
        if not has_entry(text_of(function), each.name) and f"`{each.name}`" not in text_of(function)
    ]
    assert not missing, " ".join(missing)


def test_a_class_that_describes_its_arguments_names_them_all():
    missing = [
        f"{path}({each.name})"
        for path, item in exported().items()
        if item.is_class and "Args:" in text_of_class(item)
        for each in parameters_of(item)
        if not has_entry(text_of_class(item), each.name)
    ]
    assert not missing, " ".join(missing)


def test_every_function_says_what_it_returns():
    missing = [
        function.path
        for function in functions()
        if str(function.returns) != "None" and not re.search(r"(?i)\b(return|yield)s?\b", text_of(function))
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


def test_every_returned_type_has_a_public_name():
    public = {item.path for item in exported().values()}
    hidden = {
        f"{cls.path}, from {each.path}"
        for item in exported().values()
        for each in with_members(item)
        for cls in classes_in(each.returns if each.is_function else getattr(each, "annotation", None))
        if cls.path not in public
    }
    assert sorted(hidden) == []


def examples():
    found = (each for item in exported().values() for each in with_members(item) if each.docstring)
    texts = {each.path: each.docstring.value for each in found}
    return {path: text for path, text in texts.items() if re.search(r"(?m)^Examples?:|>>>", text)}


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
