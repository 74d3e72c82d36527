"""How samples/ was made. It runs on the code of release aaa6b78 and on no other.

With that commit built in the folder RELEASE, and from the top of this checkout:

    PYTHONPATH=RELEASE python -P tests/released/make_samples.py

What is in samples/ stands for users' data: never make it again to get a test to pass.
"""

import importlib
import io
import json
import os
import pickle
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import tomllib
from pathlib import Path

import express_meta as em

HERE = Path(__file__).resolve().parent
SAMPLES, RELEASE = HERE / "samples", Path(em.__file__).resolve().parents[1]

# 0 builds objects through copyreg, 2 through __new__, and 5 has dotted names. 1, 3 and 4 name nothing else.
PROTOCOLS = (0, 2, 5)


def save(name, text):
    (SAMPLES / name).write_bytes(text.encode())


def store_pickles(objects, contents):
    recorded, refused = {}, []
    with tarfile.open(SAMPLES / "pickles.tar.xz", "w:xz") as archive:

        def store(name, data):
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))

        for name, value in objects.all_objects().items():
            for protocol in PROTOCOLS:
                try:
                    data = pickle.dumps(value, protocol)
                    found = contents.Contents().of(pickle.loads(data))
                except (pickle.PicklingError, AttributeError, KeyError, TypeError) as error:
                    refused.append(f"{name}/{protocol}: {type(error).__name__}\n")
                    continue
                assert recorded.setdefault(name, found) == found, name
                store(f"{name}/{protocol}", data)
        store("contents.json", json.dumps(recorded, indent=1).encode())
    save("did-not-survive-pickling.txt", "".join(refused))


def store_exports(objects):
    for name in ("tools", "faulty", "sections"):
        for output in ("json", "sqlite"):
            em.export(objects.read(f"{name}.stp"), output, SAMPLES / f"{name}.{output}")
    for entity in ("tool", "inspection"):
        em.export(objects.read(), "csv", SAMPLES / f"{entity}.csv", entity=entity)
    objects.edited().write(SAMPLES / "edited.stp")
    em.write_stubs("workshop.exp", "stubs")
    (SAMPLES / "stubs").mkdir()
    for path in Path("stubs").glob("workshop.py*"):
        shutil.copy(path, SAMPLES / "stubs" / f"{path.name}.txt")  # The suffix keeps formatters away.
    command = "-P -m express_meta validate tools.stp faulty.stp --schema workshop.exp --json"
    save(
        "report.json", subprocess.run([sys.executable, *command.split()], capture_output=True).stdout.decode()
    )


def store_interface(interface, contents):
    from express_meta.diagnostics import CATALOGUE
    from express_meta.outputs.modules import ENTRY_POINTS

    names = {name: interface.name_interface(name) for name in em.__all__}
    # Of a class that is handed out but not exported, the members that the manual names are public.
    manual = "".join(path.read_text() for path in (RELEASE / "docs").glob("*.md"))
    documented = set(re.findall(r"[`.](\w+)", manual))
    for name in (name for name in contents.MEMBERS if ":" in name):
        members = interface.name_interface(name)["members"]
        names[name] = {"members": {each: members[each] for each in members if each in documented}}
    for found in names.values():
        members = found.get("members", {})
        for name in [name for name in members if members[name] == "inherited"]:
            del members[name]
    project = tomllib.loads((RELEASE / "pyproject.toml").read_text())["project"]
    data = {
        "names": names,
        "codes": {name: code.severity for name, code in sorted(CATALOGUE.items())},
        "commands": interface.commands(project["scripts"]["express-meta"]),
        "entry point group": ENTRY_POINTS,
        "extras": ["dask", "probe"],
    }
    save("interface.json", json.dumps(data, indent=1) + "\n")


def main():
    if HERE.parents[1] == RELEASE:
        sys.exit(__doc__)
    # The release has a folder tests/ too.
    sys.path.insert(0, str(HERE.parents[1]))
    shutil.rmtree(SAMPLES, ignore_errors=True)
    SAMPLES.mkdir()
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.pop("EXPRESS_META_PATH", None)
        os.environ.update(EXPRESS_META_CACHE=f"{scratch}/cache", EXPRESS_META_DATA=f"{scratch}/data")
        os.chdir(shutil.copytree(HERE / "inputs", f"{scratch}/inputs"))
        # Loaded first by a relative path, the schema brings no folder's name into the samples.
        registry = em.load_schema("workshop.exp")
        objects, contents, interface, stored = (
            importlib.import_module(f"tests.released.{name}")
            for name in ("objects", "contents", "interface", "stored")
        )
        assert objects.workshop is registry
        store_pickles(objects, contents)
        store_exports(objects)
        store_interface(interface, contents)
        save("names.txt", "\n".join(stored.stored_names()) + "\n")
        os.chdir(HERE)


if __name__ == "__main__":
    main()
