"""Builds the accelerator with AddressSanitizer and UBSan, and feeds it damaged files. `make fuzz` runs this.

It also gives random operands and random graphs to the compiled parts of the rules, and makes random edits.

It needs gcc. The one argument is the number of files. The file at fault is left in build/fuzz/input.stp.
"""

import os
import random
import shutil
import subprocess
import sys
import warnings
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SANITIZERS = "-fsanitize=address,undefined -fno-sanitize-recover=all"


def build_and_run(rounds):
    home = ROOT / "build" / "fuzz"
    shutil.rmtree(home, ignore_errors=True)
    for name in ("express_meta", "grammars", "tests"):
        shutil.copytree(ROOT / name, home / name, ignore=shutil.ignore_patterns("*.so", "__pycache__"))
    for name in ("setup.py", "pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, home)
    flags = {"CC": "gcc", "CFLAGS": f"-O1 -g {SANITIZERS}", "LDFLAGS": SANITIZERS}
    build = [sys.executable, "setup.py", "-q", "build_ext", "--inplace"]
    subprocess.run(build, cwd=home, env=os.environ | flags, check=True)
    runtime = subprocess.check_output(["gcc", "-print-file-name=libasan.so"], text=True).strip()
    # With Python's own allocator, the sanitizer would not see where a small object ends.
    setting = {"LD_PRELOAD": runtime, "ASAN_OPTIONS": "detect_leaks=0", "PYTHONMALLOC": "malloc"}
    command = [sys.executable, "-m", "tests.accelerator.fuzz", "--sanitized", str(rounds)]
    return subprocess.run(command, cwd=home, env=os.environ | setting).returncode


def fuzz(rounds):
    from express_meta import Budget, ExpressError, ExpressWarning, accelerator, load_schema, validate
    from tests.accelerator.conversions import observed
    from tests.accelerator.edits import edited
    from tests.accelerator.grids import read_damaged_record
    from tests.accelerator.operations import compare_operation, compiled_names
    from tests.accelerator.outcome import in_batches_of, outcome
    from tests.damage import PIECES, damaged
    from tests.rules.walks import assert_walks_as_written, random_model
    from tests.samples import EVERYTHING, VARIED, file_of, read_quietly

    warnings.simplefilter("ignore", ExpressWarning)
    assert accelerator.COMPILED
    assert Path(accelerator.__file__).is_relative_to(ROOT)
    generator, whole = random.Random(0), file_of(VARIED)
    start = whole.index(b"DATA;")
    for seed in range(rounds):
        pieces = [
            generator.choice([b"", generator.randbytes(1), *PIECES]) for _ in range(generator.randint(0, 5))
        ]
        data = damaged(
            whole, [(generator.randint(start, len(whole)), generator.randint(0, 3), p) for p in pieces]
        )
        if generator.random() < 0.5:  # Most overruns need the text to end inside a token.
            data = data[: generator.randint(start, len(whole))] + generator.choice([b"", *PIECES])
        Path("input.stp").write_bytes(data)
        with in_batches_of(generator.choice([50, 300, 2**20])):
            outcome(data)
        Path("seed.txt").write_text(
            str(seed)
        )  # For a fault in `observed` or `edited`, which make their input.
        observed(seed)
        if seed % 4 == 0:
            edited(seed)
        read_damaged_record(generator)
        for name in generator.sample(compiled_names(), 4):
            compare_operation(name, generator.getrandbits(32))
        if seed % 20 == 0:
            with suppress(ExpressError):
                validate(read_quietly(data, load_schema(EVERYTHING)))
            model, parts = random_model(generator, cycles=seed % 40 == 0)
            assert_walks_as_written(model, parts, sweeping=generator.random() < 0.5)
            validate(model, budget=Budget(steps=generator.choice([5, 50, 5_000]), depth=20))
    print(f"{rounds:,} files, and nothing found")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--sanitized"]:
        fuzz(int(sys.argv[2]))
    else:
        sys.exit(build_and_run(int(sys.argv[1]) if sys.argv[1:] else 50_000))
