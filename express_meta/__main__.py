"""Runs the command line as `python -m express_meta`."""

from express_meta.cli.main import main

if __name__ == "__main__":
    main(prog_name="express-meta")
