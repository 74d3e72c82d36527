import importlib
import pickle
import shutil
import subprocess
import sys
from importlib.machinery import ModuleSpec

import pytest

from express_meta import ExpressWarning, SchemaError, install_import_hook, load_schema
from express_meta.demo import SCHEMA

TINY = "SCHEMA tiny; ENTITY {}; END_ENTITY; END_SCHEMA;"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A folder on the path with shapes.exp in it, and a hook that is gone after the test."""
    shutil.copy(SCHEMA, tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "meta_path", [each for each in sys.meta_path if "Schema" not in repr(each)])
    monkeypatch.delitem(sys.modules, "shapes", raising=False)
    install_import_hook()
    yield tmp_path
    for name in ("shapes", "tiny", "kit", "kit.tiny"):
        sys.modules.pop(name, None)


def test_a_schema_is_a_module_of_its_classes(folder):
    import shapes
    from shapes import Color, Rectangle

    assert shapes.registry is load_schema(SCHEMA)
    assert Rectangle is shapes.registry.Rectangle
    assert Rectangle(item_color="red").item_color is Color.RED
    assert shapes.__file__ == str(folder / "shapes.exp")
    everything = {}
    exec("from shapes import *", everything)
    assert {"Square", "NoteValue", "registry"} < everything.keys() - {"__builtins__"} == set(dir(shapes))


def test_a_misspelt_name_is_an_import_error(folder):
    with pytest.raises(ImportError, match="Rectangel"):
        from shapes import Rectangel  # noqa: F401
    with pytest.raises(AttributeError, match="did you mean 'Rectangle'"):
        importlib.import_module("shapes").Rectangel  # noqa: B018
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("Shapes")


def test_installing_twice_is_installing_once(folder):
    before = list(sys.meta_path)
    install_import_hook()
    assert sys.meta_path == before


@pytest.mark.parametrize("real", ["shapes.py", "shapes/__init__.py", "shapes/namespace.py"])
def test_a_real_module_wins_even_from_the_end_of_the_path(folder, monkeypatch, real):
    path = folder / "last" / real
    path.parent.mkdir(parents=True)
    path.write_text("")
    monkeypatch.setattr(sys, "path", [*sys.path, str(folder / "last")])
    assert not hasattr(importlib.import_module("shapes"), "registry")


def test_a_finder_that_is_installed_later_wins_too(folder):
    class Later:
        def find_spec(self, name, path, target=None):
            return ModuleSpec(name, None, is_package=True) if name == "shapes" else None

    sys.meta_path.append(Later())
    assert not hasattr(importlib.import_module("shapes"), "registry")


def test_a_schema_inside_a_package_is_found_and_can_be_reloaded(folder):
    (folder / "kit").mkdir()
    (folder / "kit" / "tiny.exp").write_text(TINY.format("bolt"))
    from kit import tiny

    assert tiny.Bolt.__name__ == "Bolt"
    (folder / "kit" / "tiny.exp").write_text(TINY.format("nut"))
    assert dir(importlib.reload(tiny)) == ["Nut", "registry"]


def test_a_faulty_schema_says_where(folder):
    (folder / "tiny.exp").write_text("SCHEMA tiny;\nENTITY bolt\nEND_SCHEMA;")
    with pytest.raises(ImportError, match=r"tiny\.exp:\d+:\d+: ") as caught:
        importlib.import_module("tiny")
    assert isinstance(caught.value, SchemaError)
    assert caught.value.name == "tiny"
    assert "tiny" not in sys.modules
    (folder / "tiny.exp").write_text(TINY.format("bolt; x : nowhere"))
    with pytest.warns(ExpressWarning, match="nowhere"):
        assert importlib.import_module("tiny").Bolt


def test_pickles_need_neither_the_hook_nor_the_file(folder):
    from shapes import Circle, Color

    data = pickle.dumps([Circle, Color.RED, Circle(radius=2.0)])
    (folder / "shapes.exp").unlink()
    code = "import pickle, sys; C, red, x = pickle.load(sys.stdin.buffer); print(type(x) is C, red, x.radius)"
    result = subprocess.run([sys.executable, "-c", code], input=data, capture_output=True, check=True)
    assert result.stdout.split() == [b"True", b"red", b"2.0"]
