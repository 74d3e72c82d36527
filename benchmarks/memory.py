"""Shows that peak memory does not grow with the number of files: 200 files against 20, for each way to loop.

    python benchmarks/memory.py
    python benchmarks/memory.py --files 50 my.stp      # copies of your own file; the catalog has its schema

It needs Linux or macOS. The exit status is 1 if ten times the files take over a quarter more memory.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

MOST_GROWTH = 1.25
SCHEMA = """SCHEMA chain;
ENTITY link; name : STRING; place : LIST [3:3] OF REAL; previous : OPTIONAL link;
WHERE named : LENGTH(name) > 0; END_ENTITY;
END_SCHEMA;"""
OPENING = """import pathlib, sys, warnings
from express_meta import *
warnings.simplefilter("ignore")
paths = sorted(pathlib.Path("in").iterdir())
"""
COMMAND = ["-m", "express_meta"]
JOBS = {
    "`express-meta validate`": [*COMMAND, "validate", "in"],
    "`express-meta export`": [*COMMAND, "export", "in", "--to", "p21", "-o", "out"],
    "A loop that reads": ["-c", OPENING + "for p in paths: model = read(p)"],
    "A loop that keeps every value": [
        "-c",
        OPENING + "for p in paths: values = [meta(each).values for each in read(p)]",
    ],
    "A loop that validates": ["-c", OPENING + "for p in paths: model = read(p); validate(model)"],
}


def write_chain(folder, links):
    (folder / "chain.exp").write_text(SCHEMA)
    with open(folder / "chain.stp", "w") as stream:
        stream.write("ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');")
        stream.write("FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('CHAIN'));ENDSEC;DATA;\n")
        for id in range(1, links + 1):
            stream.write(f"#{id}=LINK('link {id}',({id}.,0.5,1.E-3),{f'#{id - 1}' if id > 1 else '$'});\n")
        stream.write("ENDSEC;END-ISO-10303-21;\n")
    return folder / "chain.stp"


def peak_megabytes(arguments, model, count, catalog):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in").mkdir()
        for number in range(count):
            Path(folder, "in", f"{number}{model.suffix}").symlink_to(model.resolve())
        environment = os.environ | {"EXPRESS_META_PATH": catalog}
        command = [sys.executable, *arguments]
        with subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in ((0, 1) if "validate" in arguments else (0,)):
        sys.exit(f"{arguments} ended with {process.returncode}")
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("models", nargs="*", type=Path, help="by default, made-up files of two sizes")
    parser.add_argument("--files", type=int, default=200)
    options, worst = parser.parse_args(), 0.0
    counts = (1, max(options.files // 10, 1), options.files)
    print(f"| Job | File | 1 file | {counts[1]} files | {counts[2]} files | Growth |\n" + "|---" * 6 + "|")
    with tempfile.TemporaryDirectory() as folder:
        given = filter(None, os.environ.get("EXPRESS_META_PATH", "").split(os.pathsep))
        catalog = os.pathsep.join([*map(os.path.abspath, given), folder])
        for model in options.models or (write_chain(Path(folder), links) for links in (1_000, 16_000)):
            for name, arguments in JOBS.items():
                peaks = [peak_megabytes(arguments, model, count, catalog) for count in counts]
                growth = peaks[2] / peaks[1]
                worst = max(worst, growth)
                cells = [name, f"{model.stat().st_size / 1e6:.2f} MB", *(f"{each:.0f} MB" for each in peaks)]
                print(f"| {' | '.join(cells)} | {growth:.2f}× |", flush=True)
    sys.exit(worst > MOST_GROWTH)


if __name__ == "__main__":
    main()
