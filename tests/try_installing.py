"""`make test-install`: installs the project outside the checkout, as a user would, and runs the demo."""

import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]


def run(*command, cwd, **environment):
    done = subprocess.run(command, cwd=cwd, env=os.environ | environment, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def try_installing(requirement, folder, expected, **environment):
    venv.create(folder, with_pip=True)
    run(
        folder / "bin/python",
        "-m",
        "pip",
        "install",
        "--no-cache-dir",
        requirement,
        cwd=folder,
        **environment,
    )
    command, cache = folder / "bin/express-meta", str(folder / "cache")
    version = run(command, "--version", cwd=folder).strip()
    demo = run(command, "demo", cwd=folder, EXPRESS_META_CACHE=cache)
    if expected not in version or "door.area = 1.8" not in demo:
        sys.exit(f"expected {expected} and the demo's output, found:\n{version}\n{demo}")
    print(f"{folder.name}: {version} runs the demo")


def main():
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        # The wheel is built from the source distribution, which shows that that is whole too.
        run(sys.executable, "-m", "build", "--outdir", scratch, CHECKOUT, cwd=scratch)
        try_installing(next(scratch.glob("*.whl")), scratch / "wheel", "compiled accelerator")
        try_installing(
            f"git+{CHECKOUT.as_uri()}", scratch / "git-without-a-compiler", "pure Python", CC="false"
        )


if __name__ == "__main__":
    main()
