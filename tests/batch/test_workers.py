import os
import signal
import subprocess
import sys
import time
from concurrent.futures import process
from contextlib import suppress
from pathlib import Path

import pytest

from express_meta import validate_files
from tests.formats.stock import SCHEMA, file_of


@pytest.fixture
def models(tmp_path):
    for name in ("a.stp", "b.stp"):
        (tmp_path / name).write_bytes(file_of("#1=ITEM('a',$,$,$,$);"))
    return tmp_path


def test_a_script_needs_no_main_guard_and_runs_once(models):
    """Spawning is the default on Windows and macOS, and Python 3.14's fork server imports the script too."""
    (models / "script.py").write_text(f"""
import multiprocessing
from express_meta import validate_files
multiprocessing.set_start_method("spawn", force=True)
print("started")
print([each.ok for each in validate_files(".", jobs=2, schema={str(SCHEMA)!r})])
def progress(done, total): pass
print([each.ok for each in validate_files(".", jobs=2, schema={str(SCHEMA)!r}, progress=progress)])
""")
    done = subprocess.run([sys.executable, "script.py"], cwd=models, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("started\n[True, True]\n[True, True]\n", "")


def test_jobs_are_not_bound_by_the_limit_of_process_pools_on_windows(models, monkeypatch):
    class Windows:
        platform = "win32"

    monkeypatch.setattr(process, "sys", Windows)
    monkeypatch.setattr(process, "_MAX_WINDOWS_WORKERS", 1)
    assert [each.ok for each in validate_files(models, jobs=2, schema=SCHEMA)] == [True, True]


def is_running(pid):
    with suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    return False


def eventually(condition):
    deadline = time.monotonic() + 30
    while not (result := condition()) and time.monotonic() < deadline:
        time.sleep(0.02)
    return result


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize(("name", "status"), [("SIGTERM", -15), ("SIGINT", 130), ("SIGKILL", -9)])
def test_workers_end_with_the_command(tmp_path, name, status):
    """Each worker waits on a pipe for its file, and so is sure to be at work."""
    pipes = [tmp_path / "a.stp", tmp_path / "b.stp"]
    for pipe in pipes:
        os.mkfifo(pipe)
    start = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "from express_meta.cli.main import main; main()"
    )
    line = [sys.executable, "-c", start, "validate", "--jobs", "2", *pipes]
    with open(tmp_path / "errors", "w") as errors:
        command = subprocess.Popen(line, stderr=errors, start_new_session=True)
    try:
        with open(pipes[0], "wb"), open(pipes[1], "wb"):
            lists = Path(f"/proc/{command.pid}/task").glob("*/children")
            workers = [pid for each in lists for pid in each.read_text().split()]
            assert len(workers) == 2
            (os.killpg if name == "SIGINT" else os.kill)(command.pid, getattr(signal, name))
            assert command.wait(30) == status
            assert eventually(lambda: not any(map(is_running, workers)))
        assert "Traceback" not in (tmp_path / "errors").read_text()
    finally:
        with suppress(ProcessLookupError):
            os.killpg(command.pid, signal.SIGKILL)
        command.wait()


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGTERM")
def test_a_signal_that_arrives_in_a_finalizer_still_ends_the_work():
    script = """
import signal, time
from express_meta.signals import unwinding_on_termination
class Finalized:
    def __del__(self):
        signal.raise_signal(signal.SIGTERM)
with unwinding_on_termination():
    try:
        Finalized()
        time.sleep(10)
        print("went on", flush=True)
    finally:
        print("cleaned", flush=True)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (-signal.SIGTERM, "cleaned\n", "")
