import gzip
import json
import os
import shutil
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from click.testing import CliRunner

from express_meta import InvalidValueError, TypeMismatchError, diff, export_files, validate_files
from express_meta.batch.jobs import find_files, run_jobs
from express_meta.cli.main import main
from tests.formats.stock import HERE, SCHEMA, file_of, stock

GOOD = file_of("#1=ITEM('a',$,$,$,$);")
VERDICTS = [("a.ifc", True), ("a.stp", True), ("b.STEP", None), ("c.stp", False), ("d.stp", None)]
VERDICTS += [("e.p21.gz", True), ("f.json", False)]


@pytest.fixture
def archive(tmp_path, monkeypatch):
    """The schema is in this process's catalog alone."""
    (tmp_path / "schemas").mkdir()
    shutil.copy(SCHEMA, tmp_path / "schemas")
    monkeypatch.setenv("EXPRESS_META_PATH", str(tmp_path / "schemas"))
    folder = tmp_path / "archive"
    (folder / "sub").mkdir(parents=True)
    contents = {
        "a.stp": GOOD,
        "a.ifc": GOOD,
        "b.STEP": b"<html>",
        "c.stp": file_of("#1=ITEM(1,$,$,$,$);"),
        "d.stp": file_of("", "NOWHERE"),
        "sub/e.p21.gz": gzip.compress(GOOD),
        "sub/f.json": (HERE / "stock-1.json").read_bytes(),
        "package.json": b"{}",
        "._a.stp": b"",
        "x.txt": b"",
    }
    for name, data in contents.items():
        (folder / name).write_bytes(data)
    return folder


def verdicts(reports):
    return [(Path(each.file).name, None if each.instances is None else each.ok) for each in reports]


def test_a_bad_file_does_not_stop_the_rest_however_the_work_is_shared(archive):
    alone = list(validate_files(archive))
    assert verdicts(alone) == VERDICTS
    assert [each.findings[0].code for each in alone if each.instances is None] == [
        "not-part21",
        "schema-not-found",
    ]
    assert list(validate_files(archive, jobs=2)) == alone
    with ThreadPoolExecutor(3) as executor:
        assert list(validate_files(archive, executor=executor)) == alone


@pytest.mark.parametrize("jobs", [1, 2])
def test_exports_mirror_the_folder(archive, jobs):
    for _ in range(2):  # The first run's results are no input for the second.
        results = export_files([archive, archive / "a.stp"], "json", archive / "out", jobs=jobs)
        names = [each.out and Path(each.out).relative_to(archive / "out").as_posix() for each in results]
        assert names == ["a.ifc.json", "a.stp.json", None, "c.json", None, "sub/e.json", "sub/f.json"]
    assert [each.code for each in results[3].diagnostics] == ["string-expected"]
    assert diff(stock(GOOD), archive / "out/sub/e.json") == []


def test_no_export_takes_the_place_of_another_or_of_a_source(archive, tmp_path):
    (archive / "sub/a.stp").write_bytes(GOOD)
    results = export_files([archive / "a.stp", archive / "sub/a.stp"], "json", tmp_path / "out")
    assert [each.out is None for each in results] == [False, True]
    (archive / "sub/f.stp").write_bytes(GOOD)
    export_files(archive / "sub", "p21", archive / "sub")
    assert (archive / "sub/f.stp").read_bytes() == GOOD


def test_a_missing_file_and_an_empty_folder_are_told_of(tmp_path):
    absent, empty = validate_files([tmp_path / "absent.stp", tmp_path])
    assert "cannot read" in absent.findings[0].message
    assert "the folder has no file" in empty.findings[0].message


def test_wrong_arguments_are_refused_at_once(archive):
    with pytest.raises(InvalidValueError, match="jobs=0"):
        validate_files(archive, jobs=0)
    with pytest.raises(TypeMismatchError, match="Executor"):
        validate_files(archive, executor="tcp://")
    with pytest.raises(TypeMismatchError, match="'rule'"):
        validate_files(archive, rule="x")


def count_or_die(model):
    if model.diagnostics and len(model) == 1:
        os._exit(1)
    return len(model)


def test_a_process_that_dies_costs_only_its_file(archive):
    outcomes = list(run_jobs(count_or_die, find_files(archive), {}, 2, None))
    assert [each.result for each in outcomes] == [1, 1, None, None, None, 1, 10]
    assert outcomes[3].faults[0].code == "job-failed"


@pytest.fixture
def scheduler(tmp_path):
    """A cluster on loopback. Its worker has no catalog and no cache, and is in another folder."""
    distributed = pytest.importorskip("distributed")
    bare = tmp_path / "bare"
    bare.mkdir()
    environment = os.environ | {f"EXPRESS_META_{name}": str(bare) for name in ("PATH", "DATA", "CACHE")}
    with distributed.LocalCluster(
        n_workers=0,
        host="127.0.0.1",
        protocol="tcp",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False},
    ) as cluster:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
        options = ["--no-nanny", "--no-dashboard", "--host", "127.0.0.1", "--nthreads", "2"]
        worker = subprocess.Popen([*command, *options], cwd=bare, env=environment, stderr=subprocess.DEVNULL)
        try:
            with distributed.Client(cluster, set_as_default=False) as client:
                client.wait_for_workers(1, timeout=120)
                assert client.submit(os.listdir, ".").result() == []
            yield cluster.scheduler_address
        finally:
            worker.kill()
            worker.wait()


def test_a_dask_cluster_needs_neither_the_files_nor_the_schemas(archive, scheduler, monkeypatch):
    monkeypatch.chdir(archive.parent)
    on_cluster = CliRunner().invoke(main, ["validate", "archive", "--json", "--scheduler", scheduler])
    here = CliRunner().invoke(main, ["validate", "archive", "--json"])
    assert (on_cluster.exit_code, on_cluster.stdout) == (2, here.stdout)
    assert [each["ok"] for each in json.loads(here.stdout)["reports"]] == [bool(ok) for _, ok in VERDICTS]
    result = CliRunner().invoke(
        main, ["export", "archive", "--to", "sqlite", "-o", "out", "--scheduler", scheduler]
    )
    assert result.stdout.endswith("5 of 7 files written\n")
    assert Path("out/sub/e.sqlite").read_bytes().startswith(b"SQLite format 3")


def test_a_scheduler_without_dask(archive, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = CliRunner().invoke(main, ["validate", str(archive), "--scheduler", "inproc://unused"])
    assert (result.exit_code, "pip install 'express-meta[dask]'" in result.stderr) == (2, True)


def test_a_scheduler_that_is_not_there(archive):
    dask = pytest.importorskip("dask")
    with socket.socket() as closed, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        closed.bind(("127.0.0.1", 0))
        for address in (f"tcp://127.0.0.1:{closed.getsockname()[1]}", "nonsense://"):
            result = CliRunner().invoke(main, ["validate", str(archive), "--scheduler", address])
            assert (result.exit_code, "cannot reach the scheduler" in result.stderr) == (2, True)


@pytest.mark.parametrize("given", [["in"], ["in", "--jobs", "2"], ["in/a.stp"]])
def test_json_results_tell_of_text_that_an_export_leaves_out(tmp_path, monkeypatch, given):
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    Path("in/a.stp").write_bytes(file_of("#1=ITEM('a',$,$,$,$);\n#1=ITEM('b',$,$,$,$);"))
    Path("in/b.stp").write_bytes(GOOD)
    arguments = ["export", *given, "--to", "sqlite", "-o", "out", "--json", "--schema", str(SCHEMA)]
    result = CliRunner().invoke(main, arguments)
    damaged, *others = (
        [fault["code"] for fault in each["diagnostics"]] for each in json.loads(result.stdout)
    )
    assert damaged[1:] == ["unread-text"] and not any(others)
    assert result.stderr.count("[unread-text]") == 1
