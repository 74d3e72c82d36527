import os
import signal
import stat
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from express_meta import FileError
from express_meta.atomic import replacing

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX owners and signals")
NOBODY = 65534


def write(path, data=b"new"):
    with replacing(path) as stream:
        stream.write(data)


@contextmanager
def as_an_ordinary_user():
    """Root may write any file."""
    own = os.geteuid()
    os.seteuid(own or NOBODY)
    try:
        yield
    finally:
        os.seteuid(own)


def test_a_read_only_file_is_refused_as_open_would_refuse_it():
    with as_an_ordinary_user(), tempfile.TemporaryDirectory() as folder:
        target = Path(folder, "a.stp")
        write(target, b"old")
        target.chmod(0o444)
        with pytest.raises(PermissionError, match="cannot write") as caught:
            write(target)
        assert isinstance(caught.value, FileError)
        assert (os.listdir(folder), target.read_bytes()) == (["a.stp"], b"old")


def test_the_owner_the_group_and_the_mode_stay(tmp_path):
    if os.geteuid():
        pytest.skip("only root can give a file away")
    target = tmp_path / "a.stp"
    target.write_bytes(b"old")
    os.chown(target, 1234, 4321)
    target.chmod(0o640)
    write(target)
    status = target.stat()
    assert (status.st_uid, status.st_gid, stat.S_IMODE(status.st_mode)) == (1234, 4321, 0o640)


def test_a_symbolic_link_is_followed_and_a_hard_link_keeps_the_old_content(tmp_path):
    target, soft, hard = (tmp_path / name for name in ("target", "soft", "hard"))
    target.write_bytes(b"old")
    soft.symlink_to(target)
    hard.hardlink_to(target)
    write(soft)
    assert (soft.is_symlink(), target.read_bytes(), hard.read_bytes()) == (True, b"new", b"old")


def test_a_descriptor_is_written_to_where_it_stands(tmp_path):
    with open(tmp_path / "log", "wb", buffering=0) as log:
        log.write(b"before ")
        write(f"/dev/fd/{log.fileno()}")
        log.write(b" after")
    assert (tmp_path / "log").read_bytes() == b"before new after"


def test_no_scratch_file_stays_where_read_only_files_cannot_be_deleted(tmp_path, monkeypatch):
    """As on Windows, which also refuses to rename over a read-only file."""
    unlink = os.unlink

    def refuse(*_):
        raise PermissionError(13, "Access is denied")

    target = tmp_path / "a.stp"
    target.write_bytes(b"old")
    target.chmod(0o444)
    with monkeypatch.context() as patch, pytest.raises(FileError):
        patch.setattr(os, "replace", refuse)
        patch.setattr(os, "unlink", lambda path: (unlink if os.stat(path).st_mode & 0o200 else refuse)(path))
        write(target)
    assert os.listdir(tmp_path) == ["a.stp"]


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_during_a_write_ends_the_program_and_leaves_only_the_old_file(tmp_path, name):
    (tmp_path / "a.stp").write_bytes(b"old")
    program = f"""
import signal
from express_meta.atomic import replacing
signal.signal(signal.{name}, signal.SIG_DFL)
with replacing("a.stp") as stream:
    stream.write(b"new")
    signal.raise_signal(signal.{name})
"""
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=False)
    assert done.returncode == -getattr(signal, name)
    assert (os.listdir(tmp_path), (tmp_path / "a.stp").read_bytes()) == (["a.stp"], b"old")


@pytest.mark.parametrize("handler", [signal.SIG_DFL, signal.SIG_IGN, print])
def test_the_programs_handler_is_the_same_afterwards(tmp_path, handler):
    before = signal.signal(signal.SIGTERM, handler)
    try:
        write(tmp_path / "a")
        assert signal.getsignal(signal.SIGTERM) is handler
    finally:
        signal.signal(signal.SIGTERM, before)
