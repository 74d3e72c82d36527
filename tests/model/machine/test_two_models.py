"""Drives two models with every editing call, between reads of every kind, against plain dictionaries.

The edits are in `edits.py`. EXPRESS_META_FULL=1 runs many more and longer examples.
"""

import copy
import os
import pickle
import subprocess
import sys
from contextlib import ExitStack, suppress
from pathlib import Path
from unittest.mock import patch

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

from express_meta import EditError, meta, read, validate
from express_meta.accelerator import COMPILED
from tests.model.machine.edits import Editor, RefusedError, expect_equal
from tests.model.machine.reference import Reference, reachable
from tests.samples import written

FULL = os.environ.get("EXPRESS_META_FULL") == "1"
sides = st.integers(0, 1)

# The sizes above which an index takes the place of a scan. These models are too small to reach them.
THRESHOLDS = [
    "model.editing.cascade.planning.SCANNED",
    "model.editing.retyping.SCANNED",
    "model.referrers._FEW",
    "model.editing.removing.SCANNED",
    "rules.runtime.usage._MANY",
    "values.aggregate.SCANNED",
]

COPIERS = {
    "pickle": lambda subject: pickle.loads(pickle.dumps(subject)),
    "deepcopy": copy.deepcopy,
}
MODEL_COPIERS = COPIERS | {
    "copy": copy.copy,
    "write": lambda model: read(written(model), model.registry, strict=True),
    "canonical": lambda model: read(written(model, canonical=True), model.registry, strict=True),
}


class TwoModels(RuleBasedStateMachine):
    """Nothing is read after every step, as that would leave no record undecoded and no cache cold."""

    def __init__(self):
        super().__init__()
        self.references, self.held = [Reference(), Reference()], []
        self.patches = ExitStack()

    @initialize(size=st.sampled_from([None, 0, 1]))
    def lower_the_thresholds(self, size):
        for name in THRESHOLDS if size is not None else ():
            self.patches.enter_context(patch(f"express_meta.{name}", size))

    @rule(edits=st.lists(st.tuples(sides, st.integers(0, 2**32)), min_size=1, max_size=8))
    def edit(self, edits):
        for side, seed in edits:
            editor = Editor(seed, self.references[side], self.references[1 - side], self.held)
            with suppress(RefusedError):
                editor.run()
            editor.end_step()
            if editor.number(0, 1):
                editor.reference.expect_contents(editor.model)

    @rule(side=sides, backwards=st.lists(st.booleans(), min_size=1, max_size=4))
    def undo_and_redo(self, side, backwards):
        reference, other = self.references[side], self.references[1 - side]
        model = reference.model
        for back in (True, *backwards):
            assert (model.can_undo, model.can_redo) == (bool(reference.past), bool(reference.future))
            source, target = (reference.past, reference.future)[:: 1 if back else -1]
            try:
                (model.undo if back else model.redo)()
            except EditError:
                # An instance that has to come back may have moved on to another model.
                assert not source or any(meta(each).model not in (None, model) for each in reference.former)
            else:
                records, fields = source.pop()
                target.append((reference.records, {name: reference.header[name] for name in fields}))
                reference.restore(records)
                reference.header |= fields
            reference.expect_contents(model)
        other.expect_contents(other.model)

    @rule(side=sides, first=st.integers(0, 3), stride=st.integers(1, 3))
    def read_computed_attributes_and_referrers(self, side, first, stride):
        reference = self.references[side]
        for instance in list(reference.records)[first::stride]:
            reference.expect_computed(instance)
            assert reference.model.referrers(instance) == reference.users(instance)
        heavy = [each for each, record in reference.records.items() if "heavy" in record["entity"]]
        assert (reference.model.by_type("heavy"), len(reference.model)) == (heavy, len(reference.records))

    @rule(side=sides, whole=st.booleans())
    def check_rules(self, side, whole):
        reference = self.references[side]
        instances = list(reference.records)[:: 1 if whole else 2]
        if instances:
            report = validate(reference.model if whole else instances)
            found = sorted((x.instance, x.rule) for x in report.findings)
            broken = [(meta(x).id, name) for x in instances for name in reference.expect_computed(x)]
            assert found == broken

    @rule(side=sides, how=st.sampled_from(list(MODEL_COPIERS)), go_on=st.integers(0, 3))
    def copy_the_model(self, side, how, go_on):
        reference = self.references[side]
        twin = MODEL_COPIERS[how](reference.model)
        reference.expect_contents(twin)
        if go_on == 3:
            reference.move_to(MODEL_COPIERS[how](reference.model))

    @rule(side=sides, how=st.sampled_from(list(COPIERS)), at=st.integers(0, 20))
    def copy_an_instance(self, side, how, at):
        reference = self.references[side]
        if instances := list(reference.records):
            twin = COPIERS[how](original := instances[at % len(instances)])
            expect_equal(original, reference.records, twin)
            assert all(meta(each).model is None for each in reachable([twin]))
            reference.former.append(twin)

    def teardown(self):
        with self.patches:
            for side, reference in enumerate(self.references if sys.exception() is None else ()):
                reference.expect_contents(reference.model)
                self.read_computed_attributes_and_referrers(side, 0, 1)
                self.copy_the_model(side, "write", 0)


TestTwoModels = TwoModels.TestCase
TestTwoModels.settings = settings(max_examples=500 if FULL else 30, stateful_step_count=40 if FULL else 20)


@pytest.mark.skipif(not COMPILED, reason="this run is in pure Python already")
def test_two_models_in_pure_python():
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", f"{__file__}::TestTwoModels"]
    environment = os.environ | {"EXPRESS_META_PURE": "1"}
    run = subprocess.run(
        command, cwd=Path(__file__).parents[3], env=environment, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stdout + run.stderr
