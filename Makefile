# Each target sets up what it needs in .venv. Python 3.11 or later and make are enough.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
BUILT_FROM := pyproject.toml setup.py $(wildcard express_meta/accelerator/*.pyx express_meta/accelerator/*.pxd)

# Without bytecode, each process that a test or a benchmark starts would compile the package again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-all test-install test-oldest test-newest test-lowest lint docs fuzz bench wheel clean

demo: $(VENV)/with-nothing
	$(BIN)/express-meta demo

# The second run covers the code that the accelerator stands in for.
test: $(VENV)/with-dev
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal
	EXPRESS_META_PURE=1 $(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal -m "not peer" \
		tests/part21 tests/binding tests/model

test-all: $(VENV)/with-dev
	EXPRESS_META_FULL=1 $(BIN)/pytest -q -n auto --dist worksteal

test-install: $(VENV)/with-dev
	$(BIN)/python tests/try_installing.py

# Each makes an environment of its own. OLDEST_PYTHON and NEWEST_PYTHON may name the interpreters.
test-oldest test-newest test-lowest:
	$(PYTHON) tests/try_setup.py $(@:test-%=%)

lint: $(VENV)/with-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/with-docs
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/mkdocs build --strict

fuzz: $(VENV)/with-dev
	$(BIN)/python -m tests.accelerator.fuzz $(ROUNDS)

bench: $(VENV)/with-bench
	$(BIN)/python benchmarks/run.py $(ARGS)
	$(BIN)/python benchmarks/memory.py
	$(if $(ARGS),,$(BIN)/python benchmarks/loops.py)
	$(if $(ARGS),,$(BIN)/python benchmarks/formats.py)

# A manylinux wheel for this Python, in dist/, tried in an environment of its own. auditwheel needs patchelf.
wheel:
	rm -rf build/wheel
	$(PYTHON) -m venv build/wheel/tools
	build/wheel/tools/bin/pip install --quiet auditwheel build
	build/wheel/tools/bin/pyproject-build --outdir build/wheel/built
	build/wheel/tools/bin/auditwheel repair --wheel-dir build/wheel/repaired build/wheel/built/*.whl
	$(PYTHON) -m venv build/wheel/trial
	build/wheel/trial/bin/pip install --quiet build/wheel/repaired/*.whl
	build/wheel/trial/bin/python tests/try_wheel.py
	mkdir -p dist
	cp build/wheel/repaired/*.whl dist

clean:
	rm -rf $(VENV) .venv-oldest .venv-newest .venv-lowest .venv-python3.* build dist *.egg-info express_meta/accelerator/*.so

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/with-%: $(BUILT_FROM) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".$(if $(filter nothing,$*),,[$*])"
	touch $@
