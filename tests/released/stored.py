"""Opens the stored samples, and finds the names that they use."""

import ast
import io
import json
import pickle
import tarfile
from functools import cache
from pathlib import Path

INPUTS, SAMPLES = Path(__file__).parent / "inputs", Path(__file__).parent / "samples"


@cache
def _archive():
    with tarfile.open(SAMPLES / "pickles.tar.xz") as archive:
        return {member.name: archive.extractfile(member).read() for member in archive}


def pickles():
    """By "group/sample/protocol"."""
    return {name: data for name, data in _archive().items() if name != "contents.json"}


def pickles_of(sample):
    return [data for name, data in pickles().items() if name.rpartition("/")[0] == sample]


@cache
def recorded_contents():
    """What the release itself found in each pickle, by "group/sample"."""
    return json.loads(_archive()["contents.json"])


def reference_to(module, name):
    """A pickle of one name. Protocol 4 is the first that takes a dotted one."""
    return b"\x80\x04c%b\n%b\n." % (module.encode(), name.encode())


def resolve(module, name):
    return pickle.loads(reference_to(module, name))


def names_in_pickle(data):
    found = set()

    class Recorder(pickle.Unpickler):
        def find_class(self, module, name):
            found.add((module, name))
            return super().find_class(module, name)

    Recorder(io.BytesIO(data)).load()
    return found


def names_in_source(path):
    imports = (node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.ImportFrom))
    return {(node.module, alias.name) for node in imports for alias in node.names}


def stored_names():
    """A sorted "module name" for each name of ours in the pickles and the stubs."""
    found = set().union(
        *map(names_in_pickle, pickles().values()), *map(names_in_source, SAMPLES.glob("stubs/*"))
    )
    return sorted(f"{module} {name}" for module, name in found if module.startswith("express_meta"))
