"""Fails unless the express-meta that is installed for this Python has its accelerator and runs the demo.

The accelerator is optional in setup.py, so a build whose compiler fails still gives a wheel.
"""

import os
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path


def output_of(argument, folder):
    # The checkout must not stand in for what is installed.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    command = [Path(sysconfig.get_path("scripts"), "express-meta"), argument]
    return subprocess.check_output(
        command, cwd=folder, env=environment | {"EXPRESS_META_CACHE": folder}, text=True, errors="replace"
    )


def main():
    with tempfile.TemporaryDirectory() as folder:
        version, demo = output_of("--version", folder).strip(), output_of("demo", folder)
    if "compiled accelerator" not in version:
        sys.exit(f"expected the compiled accelerator, found {version}; the build's log has the reason")
    if "door.area = 1.8" not in demo:
        sys.exit(f"expected the demo's output, found:\n{demo}")
    print(f"{version} runs the demo")


if __name__ == "__main__":
    main()
