"""Keeps bytes between runs. Whatever goes wrong with the cache, the only cost is time."""

import hashlib
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.machinery import PathFinder

from express_meta.user_folders import user_folder
from express_meta.version import __version__

_SUFFIX = ".cached"
_CHECKSUM_SIZE = hashlib.sha256().digest_size
_CAPACITY = 256 * 2**20
_ROOT = os.path.dirname(__file__)
# The code that shapes every entry: these packages of ours, the grammars, and the parser's libraries.
PACKAGES = ("diagnostics", "values", "express", "dictionary", "catalog")
_GRAMMARS = ("grammars", os.path.join(os.pardir, "grammars"))  # Once installed; in a checkout.
_LIBRARIES = ("textx", "arpeggio")


def folder() -> str:
    if chosen := os.environ.get("EXPRESS_META_CACHE"):
        return os.path.expanduser(chosen)
    return user_folder("cache")


def get(kind: str, key: str) -> bytes | None:
    """What `put` stored, unless it is missing, damaged, or was made by other code or another Python.

    `kind` is a word that names the format and its version, such as "dictionary1".
    """
    name = _file_name(kind, key)
    try:
        with open(os.path.join(folder(), name), "rb") as stream:
            checksum, data = stream.read(_CHECKSUM_SIZE), stream.read()
    except OSError:
        return None
    return data if checksum == _checksum(name, data) else None


def put(kind: str, key: str, data: bytes) -> None:
    from express_meta.atomic import replacing

    name, home = _file_name(kind, key), folder()
    with suppress(OSError):
        os.makedirs(home, mode=0o700, exist_ok=True)
        with replacing(os.path.join(home, name)) as stream:
            stream.write(_checksum(name, data) + data)
        # Listing the folder costs more than writing a small entry, so it is done for one in sixteen.
        if name.endswith(f"0{_SUFFIX}"):
            trim(_CAPACITY)


def trim(capacity: int) -> None:
    """Deletes the oldest entries until the rest take up at most `capacity` bytes."""
    with os.scandir(folder()) as listing:
        entries = [entry for entry in listing if entry.name.endswith(_SUFFIX)]
    for entry in sorted(entries, key=lambda each: each.stat().st_mtime_ns, reverse=True):
        capacity -= entry.stat().st_size
        if capacity < 0:
            os.unlink(entry.path)


@cache
def code_stamp(*packages: str) -> str:
    """A text that changes when any file of these packages of ours does.

    As for a `.pyc` file, only sizes and times count: reading the files would slow every start.
    """
    stamps = sorted(stamp for package in packages for stamp in _file_stamps(os.path.join(_ROOT, package)))
    return hashlib.sha256(ascii(stamps).encode()).hexdigest()


def _file_stamps(path: str) -> Iterator[tuple[str, int, int]]:
    with suppress(OSError), os.scandir(path) as listing:
        for entry in listing:
            if entry.is_file():
                status = entry.stat()
                yield entry.name, status.st_size, status.st_mtime_ns
            elif entry.name != "__pycache__":
                yield from _file_stamps(entry.path)


@cache
def _library_stamps() -> list[int]:
    """When each library was installed, which is found without the cost of importing it."""
    stamps = []
    for name in _LIBRARIES:
        if (spec := PathFinder.find_spec(name)) and spec.origin:
            with suppress(OSError):
                stamps.append(os.stat(spec.origin).st_mtime_ns)
    return stamps


def _file_name(kind: str, key: str) -> str:
    identity = ascii(
        (__version__, sys.implementation.cache_tag, code_stamp(*PACKAGES, *_GRAMMARS), _library_stamps(), key)
    )
    return f"{kind}-{hashlib.sha256(identity.encode()).hexdigest()[:40]}{_SUFFIX}"


def _checksum(name: str, data: bytes) -> bytes:
    checksum = hashlib.sha256(name.encode())
    checksum.update(data)
    return checksum.digest()
