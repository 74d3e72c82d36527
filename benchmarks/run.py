"""Times each job as a whole process, in turn with its peers, and prints median ratios and peak memory.

    make bench
    make bench ARGS="--runs 3 my.ifc my.stp"      # the same jobs on your own files
    make bench ARGS="--only speed,load"

It needs Linux or macOS, and the corpus with its scaling tool, unless files are named and the catalog has
their schemas.
"""

import argparse
import compileall
import os
import platform
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

from awkward import KINDS

ROOT = Path(__file__).resolve().parents[1]
CORPUS = Path(os.environ.get("EXPRESS_META_CORPUS") or ROOT.parent / "shared" / "corpus")
WORK = ROOT / "build" / "benchmarks"
OURS, IFC_PEERS = "express-meta", ("openbim-ifc", "ifcopenshell")
PARTS = ("speed", "editing", "meshes", "validation", "load", "scaling", "limits", "others")
BRIEF = "--brief" in sys.argv
FAILED = []
GROWTH = ("Small", "Large", "Time", "Memory")


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def run(tool, job, *arguments, **environment):
    command = [sys.executable, Path(__file__).with_name("jobs.py"), tool, job, *arguments]
    start = time.perf_counter()
    with subprocess.Popen(
        command, env=os.environ | environment, stdout=subprocess.PIPE, text=True
    ) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    seconds = time.perf_counter() - start
    if process.returncode:
        return None
    return Cost(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), output.split()[-1])


def run_cold(*arguments):
    with tempfile.TemporaryDirectory() as cache:
        return run(OURS, *arguments, EXPRESS_META_CACHE=cache)


def middle(costs):
    return Cost(median(c.seconds for c in costs), median(c.megabytes for c in costs), costs[0].output)


def scaled(name, copies):
    source = CORPUS / name
    target = WORK / f"{source.stem}_x{copies}{source.suffix}"
    if not target.exists():
        subprocess.run(
            [sys.executable, CORPUS.parent / "tools/scale_file.py", source, str(copies), target], check=True
        )
    return target


def awkward(kind, size):
    """Another process makes it, since a job's peak memory starts from that of this one."""
    target = WORK / f"x{size}_{KINDS[kind][0]}"
    if not target.exists():
        subprocess.run([sys.executable, ROOT / "benchmarks/awkward.py", kind, str(size), target], check=True)
    return target


def row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def heading(title, *columns):
    print(f"\n{title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def compare(title, peers, runs, *job):
    """Each round runs every tool once. A ratio is the rounds' median, against each round's best peer."""
    if run(OURS, *job) is None:  # This also fills the cache.
        row(title, f"{OURS} failed")
        FAILED.append(title)
        return
    rounds = [{tool: run(tool, *job) for tool in (OURS, *peers)} for _ in range(runs)]
    peers = [peer for peer in peers if all(each[peer] for each in rounds)]
    if not peers:
        row(title, "no peer does it")
        return
    pure, cold = (None, None) if BRIEF else (run(OURS, *job, EXPRESS_META_PURE="1"), run_cold(*job))
    if job[0] == "attribute":  # It times itself, in nanoseconds.
        ours, theirs = (median(float(each[tool].output) for each in rounds) for tool in (OURS, peers[0]))
        speeds = f"{theirs / ours:.0f}×", "", f"{theirs / float(pure.output):.0f}×" if pure else "", ""
        row(title, f"{ours:.0f} ns", f"{peers[0]} {theirs:,.0f} ns", *speeds)
        return
    if len(counts := {each[tool].output for each in rounds for tool in (OURS, *peers)}) > 1:
        title += f" (the tools' counts differ: {', '.join(sorted(counts))})"
    costs = {tool: middle([each[tool] for each in rounds]) for tool in (OURS, *peers)}
    speed = median(min(each[peer].seconds for peer in peers) / each[OURS].seconds for each in rounds)
    memory = median(each[OURS].megabytes / min(each[peer].megabytes for peer in peers) for each in rounds)
    best = min(peers, key=lambda peer: costs[peer].seconds)
    row(
        title,
        f"{costs[OURS].seconds:.2f} s, {costs[OURS].megabytes:.0f} MB",
        f"{best} {costs[best].seconds:.2f} s, {costs[best].megabytes:.0f} MB",
        f"{speed:.{1 if speed >= 1 else 2}f}×",
        f"{memory:.2f}×",
        *(f"{costs[best].seconds / other.seconds:.2f}×" if other else "" for other in (pure, cold)),
    )


def comparison_heading(title):
    heading(title, "Job", OURS, "Faster peer", "Speed", "Memory", "Pure Python", "Cold cache")


def speed(file, runs):
    comparison_heading(f"{file.name}, {file.stat().st_size / 1e6:.0f} MB")
    if file.suffix.lower() != ".ifc":
        compare("Open and read every value", ["occt"], runs, "values", file)
        return
    compare("Open, list products' names and GlobalIds", IFC_PEERS, runs, "products", file)
    compare("Open and read every value", IFC_PEERS, runs, "values", file)
    compare("The same, keeping all values", IFC_PEERS, runs, "values_kept", file)
    compare("Open, change one value, save", IFC_PEERS, runs, "edit", file, WORK / "edited.ifc")
    compare("Read one attribute in a loop", ["ifcopenshell"], runs, "attribute", file)


def editing(files, runs):
    comparison_heading("Creating and editing")
    compare(
        "Create 400,000 instances and save", ["ifcopenshell"], runs, "create", "400000", WORK / "edited.ifc"
    )
    for file in files:
        edit_all(file, runs)


def edit_all(file, runs):
    title = f"Edit every element of {file.name} while reading its inverses"
    compare(title, ["ifcopenshell"], runs, "edit_all", file)
    compare("The same, and save", ["ifcopenshell"], runs, "edit_all", file, WORK / "edited.ifc")


def meshes(runs):
    comparison_heading("Generated meshes, 50 MB")
    for count in (100, 10_000):
        file = WORK / f"meshes_{count}.ifc"
        if not file.exists():
            subprocess.run([sys.executable, ROOT / "benchmarks/mesh.py", "50", str(count), file], check=True)
        compare(f"Point lists of {count:,} meshes to NumPy", ["ifcopenshell"], runs, "points", file)


def properties(file, runs):
    comparison_heading(f"{file.name}, {file.stat().st_size / 1e6:.0f} MB")
    compare("Every property, as rows", ["ifx-core"], runs, "properties", file)


def validation(file, runs):
    comparison_heading(f"{file.name}, {file.stat().st_size / 1e6:.0f} MB")
    peer = "ifcopenshell" if file.suffix.lower() == ".ifc" else "occt"
    compare("Validate with all rules", [peer], min(runs, 3), "validate", file)


def load(runs):
    comparison_heading("Start-up, against `import ifcopenshell` alone")
    compare("Import, load AP242 edition 4, create an instance", ["ifcopenshell"], 2 * runs + 1, "start")
    first, later = (median(float(each("load").output) for _ in range(runs)) for each in (run_cold, run_warm))
    print(f"\nload_schema of AP242 edition 4, with its imports: {first:.2f} s at first, {later:.2f} s after")


def run_warm(*arguments):
    return run(OURS, *arguments)


def growth(title, job, files, runs):
    output = [WORK / "edited.ifc"] * (job == "edit")
    run(OURS, job, files[0], *output)
    rounds = [[run(OURS, job, file, *output) for file in files] for _ in range(min(runs, 3))]
    small, large = costs = list(map(middle, zip(*rounds, strict=True)))
    row(
        title,
        *(
            f"{file.stat().st_size / 1e6:.3g} MB file: {cost.seconds:.2f} s, {cost.megabytes:.0f} MB"
            for file, cost in zip(files, costs, strict=True)
        ),
        f"{large.seconds / small.seconds:.1f}×",
        f"{large.megabytes / small.megabytes:.1f}×",
    )


def scaling(runs):
    heading("Ten times the size", "Job", *GROWTH)
    ifc, step = "ifc/revit2011_duplex.ifc", "step/occ61_as1.stp"
    for title, job, name, copies in [
        ("Open, list products", "products", ifc, 20),
        ("Open and read every value", "values", ifc, 20),
        ("Open, change one value, save", "edit", ifc, 20),
        ("Validate IFC", "validate", ifc, 5),
        ("Validate STEP", "validate", step, 5),
    ]:
        growth(title, job, [scaled(name, copies), scaled(name, 10 * copies)], runs)


def limits(runs):
    heading("Every value and fault of awkward files, at ten times the size", "File", *GROWTH)
    for kind in KINDS:
        growth(kind, "faults", [awkward(kind, size) for size in (1, 10)], runs)


def others(runs):
    """The same jobs on the files of other exporters."""
    ifc = {
        "ifc/allplan2018_ifc4.ifc": 16,
        "ifc/revit2021_project.ifc": 64,
        "ifc/archicad20_ifc4_haus.ifc": 20,
    }
    for name, copies in ifc.items():
        speed(file := scaled(name, copies), runs)
        properties(file, runs)
        comparison_heading(file.name)
        edit_all(file, runs)
        validation(scaled(name, copies // 4), runs)
    for name, copies in [("step/fusion_ap242_asm.stp", 30), ("step/sw2020_gbk_magjack.stp", 36)]:
        speed(scaled(name, copies), runs)
        validation(scaled(name, copies // 3), runs)


def parser_for(description, runs):
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "files", nargs="*", type=Path, help="IFC or STEP files to use instead of the corpus's"
    )
    parser.add_argument("--runs", type=int, default=runs)
    return parser


def main():
    parser = parser_for(__doc__, runs=5)
    parser.add_argument("--only", default=",".join(PARTS), help=f"some of {','.join(PARTS)}")
    parser.add_argument("--brief", action="store_true", help="leave out pure Python and the cold cache")
    options = parser.parse_args()
    parts, runs, named = options.only.split(","), options.runs, options.files
    if missing := [str(each) for each in named or [CORPUS] if not each.exists()]:
        parser.error(f"not found: {', '.join(missing)}")
    if set(parts) - set(PARTS) or runs < 1:
        parser.error(f"--only takes some of {','.join(PARTS)}, and --runs at least 1")
    compileall.compile_dir(ROOT / "express_meta", quiet=1)  # As pip has done for the peers.
    WORK.mkdir(parents=True, exist_ok=True)
    folders = [os.environ.get("EXPRESS_META_PATH"), str(CORPUS / "schemas")]
    os.environ.update(
        EXPRESS_META_PATH=os.pathsep.join(filter(None, folders)), EXPRESS_META_CACHE=str(WORK / "cache")
    )
    subprocess.run([sys.executable, "-m", "express_meta", "--version"], check=True)
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores, {runs} runs")
    if "speed" in parts:
        for file in named or [scaled("ifc/revit2011_duplex.ifc", 20), scaled("step/occ61_as1.stp", 100)]:
            speed(file, runs)
        for file in named or [scaled("ifc/revit2011_solibri_office.ifc", 10)]:
            if file.suffix.lower() == ".ifc":
                properties(file, runs)
    if "editing" in parts:
        files = named or [scaled("ifc/revit2011_solibri_office.ifc", 10)]
        editing([file for file in files if file.suffix.lower() == ".ifc"], runs)
    if "meshes" in parts and not named:
        meshes(runs)
    if "validation" in parts:
        for file in named or [scaled("ifc/revit2011_duplex.ifc", 5), scaled("step/nx10_x2_module.stp", 10)]:
            validation(file, runs)
    if "load" in parts and not named:
        load(runs)
    if "scaling" in parts and not named:
        scaling(runs)
    if "limits" in parts and not named:
        limits(runs)
    if "others" in parts and not named:
        others(runs)
    if FAILED:
        sys.exit(f"{OURS} failed at: {'; '.join(FAILED)}")


if __name__ == "__main__":
    main()
