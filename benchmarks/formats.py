"""Times JSON out and in, SQLite and `diff` as whole processes, in turn with an earlier release.

    python benchmarks/formats.py [--runs 3] [--clock cpu] [my.ifc my.stp]

The release is taken from git's history and built in build/. `diff` compares a file with a copy that is
renumbered, shuffled and edited in 40 places.
"""

import compileall
import os
import random
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

from run import CORPUS, ROOT, WORK, heading, parser_for, row, scaled

RELEASE = "aaa6b78"
JOBS = {
    "JSON out": "export(file, 'json', f'{work}.json', warn=False)",
    "JSON in": "read(f'{work}.json', warn=False)",
    "SQLite": "export(file, 'sqlite', f'{work}.sqlite', warn=False)",
    "diff": "diff(file, f'{work}.edited', warn=False)",
}


def built_release():
    """Its folder, or None if git does not have it."""
    home = ROOT / "build" / f"release-{RELEASE}"
    if not (home / "built").exists():
        archive = shutil.which("git") and subprocess.run(
            ["git", "archive", RELEASE], cwd=ROOT, capture_output=True
        )
        if not archive or archive.returncode:
            return None
        home.mkdir(parents=True, exist_ok=True)
        subprocess.run(["tar", "-x"], cwd=home, input=archive.stdout, check=True)
        build = [sys.executable, "setup.py", "-q", "build_ext", "--inplace"]
        subprocess.run(build, cwd=home, stdout=subprocess.DEVNULL, check=True)
        (home / "built").touch()
    return home


def edit(source, target):
    data, chance = source.read_bytes(), random.Random(0)
    start, end = re.search(rb"\bDATA\s*;", data).end(), data.rindex(b"ENDSEC")
    records = re.findall(rb"(?:[^';]++|'[^']*+')*+;", data[start : data.rindex(b";", 0, end) + 1])
    chance.shuffle(records)
    with_reals = (at for at, record in enumerate(records) if re.search(rb"[(,]\d+\.", record))
    for _, at in zip(range(40), with_reals, strict=False):
        records[at] = re.sub(rb"([(,])(\d+\.)", rb"\g<1>7\2", records[at], count=1)
    ids = sorted({int(each) for each in re.findall(rb"#(\d+)", data)})
    new = dict(zip(ids, chance.sample(range(1, len(ids) + 1), len(ids)), strict=True))
    body = re.sub(rb"'[^']*+'|#(\d+)", lambda m: b"#%d" % new[int(m[1])] if m[1] else m[0], b"".join(records))
    target.write_bytes(data[:start] + body + b"\n" + data[end:])


def cost(home, job, file, clock):
    """Seconds and megabytes. Each of the two has a schema cache of its own."""
    name = job.partition("(")[0]
    program = f"import sys; from express_meta import {name}; file, work = sys.argv[1:]; {job}"
    environment = os.environ | {
        "PYTHONPATH": str(home),
        "EXPRESS_META_CACHE": str(WORK / f"cache-{home.name}"),
    }
    start = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, "-c", program, file, WORK / "formats"], cwd=home, env=environment
    ) as process:
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"{job} failed on {file}, in {home}")
    seconds = usage.ru_utime + usage.ru_stime if clock == "cpu" else time.perf_counter() - start
    return seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def measure(homes, file, options):
    """For each job, the rounds: each has a cost for each of `homes`."""
    # Another process makes the copy, since a job's peak memory starts from that of this one.
    subprocess.run([sys.executable, __file__, "--edit", WORK / "formats.edited", file], check=True)
    for home in homes:
        cost(home, "read(file, warn=False)", file, options.clock)  # This fills the cache.
    for title, job in JOBS.items():
        yield title, [[cost(home, job, file, options.clock) for home in homes] for _ in range(options.runs)]


def middle(costs):
    return tuple(map(median, zip(*costs, strict=True)))


def compare(release, file, options):
    title = f"{file.name}, {file.stat().st_size / 1e6:.0f} MB"
    heading(title, "Job", "express-meta", f"Release {RELEASE}", "Speed", "Memory")
    found = {}
    for job, rounds in measure([ROOT, release], file, options):
        found[job], before = map(middle, zip(*rounds, strict=True))
        speed = median(then[0] / now[0] for now, then in rounds)
        costs = (f"{seconds:.2f} s, {megabytes:.0f} MB" for seconds, megabytes in (found[job], before))
        row(job, *costs, f"{speed:.1f}×", f"{found[job][1] / before[1]:.2f}×")
    return found


def growth(small, file, options):
    heading(f"Ten times the size: {file.name}", "Job", "express-meta", "Time", "Memory")
    for job, rounds in measure([ROOT], file, options):
        seconds, megabytes = middle([each[0] for each in rounds])
        ratios = f"{seconds / small[job][0]:.1f}×", f"{megabytes / small[job][1]:.1f}×"
        row(job, f"{seconds:.2f} s, {megabytes:.0f} MB", *ratios)


def main():
    parser = parser_for(__doc__, runs=3)
    parser.add_argument("--clock", choices=["wall", "cpu"], default="wall", help="cpu suits a busy machine")
    parser.add_argument("--edit", type=Path, help="only write the edited copy of a file, to this path")
    options = parser.parse_args()
    if options.edit:
        edit(options.files[0], options.edit)
        return
    if (release := built_release()) is None:
        print(f"JSON, SQLite and diff are skipped: this checkout's git history lacks the commit {RELEASE}")
        return
    WORK.mkdir(parents=True, exist_ok=True)
    folders = [os.environ.get("EXPRESS_META_PATH"), str(CORPUS / "schemas")]
    os.environ["EXPRESS_META_PATH"] = os.pathsep.join(filter(None, folders))
    for home in (ROOT, release):
        compileall.compile_dir(home / "express_meta", quiet=1)
    for file in options.files:
        compare(release, file.resolve(), options)
    for name, copies in (
        [] if options.files else [("ifc/revit2011_duplex.ifc", 4), ("step/occ61_as1.stp", 20)]
    ):
        growth(compare(release, scaled(name, copies), options), scaled(name, 10 * copies), options)


if __name__ == "__main__":
    main()
