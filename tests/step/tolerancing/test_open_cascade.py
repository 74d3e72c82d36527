"""PMI against Open CASCADE: its stored answers for the corpus, and its reading of our own cases."""

import io
import json
import math
import re
from collections import Counter

import pytest

from tests.corpus import CORPUS, needs_corpus
from tests.operations.open_cascade import _document, _labels
from tests.step.tolerancing import cases
from tests.step.tolerancing.drawing import AP242
from tests.step.tolerancing.nist import SAMPLE, pmi_of

KINDS = {
    "surface_profile": "profileofsurface",
    "line_profile": "profileofline",
    "roundness": "circularityorroundness",
}


def in_millimetres(value, unit):
    return round(math.degrees(unit.to_si(value)) if unit.kind == "angle" else unit.to_si(value) * 1000, 4)


def summary(tolerance):
    kind = KINDS.get(tolerance.kind, tolerance.kind.replace("_", ""))
    return kind, in_millimetres(tolerance.value, tolerance.unit), tolerance.datums


@needs_corpus
@pytest.mark.parametrize("name", SAMPLE)
def test_all_that_it_reads_in_a_corpus_file_is_among_ours(name, catalog):
    theirs = json.loads((CORPUS / "answers" / "open-cascade" / f"{name}.json").read_text("utf-8"))
    ours = pmi_of(name)
    frames = Counter(
        (each["type"].lower(), round(each["value"], 4), tuple(each["datums"]))
        for each in theirs["tolerances"]
    )
    assert not frames - Counter(map(summary, ours.tolerances))
    assert set(theirs["datums"]) <= {each.label for each in ours.datums}
    assert {f"{each['datum']}{each['number']}" for each in theirs["datum_targets"]} <= {
        each.label for each in ours.targets
    }
    sizes = Counter(
        tuple(round(abs(each[key]), 4) for key in ("value", "lower_tol", "upper_tol"))
        for each in theirs["dimensions"]
        if "lower_tol" in each
    )
    toleranced = [each for each in ours.dimensions if each.lower is not None]
    assert not sizes - Counter(
        tuple(in_millimetres(abs(number), each.unit) for number in (each.value, each.lower, each.upper))
        for each in toleranced
    )


class Peer:
    """Its reading of one case, and ours."""

    def __init__(self, case, folder):
        drawing = cases.drawn(case)
        self.ours = drawing.pmi()
        self._path = drawing.save(folder / "case.stp", AP242)
        self._document = _document(self._path)
        from OCP.XCAFDoc import XCAFDoc_DocumentTool

        tool = XCAFDoc_DocumentTool.DimTolTool_s(self._document.Main())
        self.tolerances = self._objects(tool.GetGeomToleranceLabels, "XCAFDoc_GeomTolerance")
        self.dimensions = self._objects(tool.GetDimensionLabels, "XCAFDoc_Dimension")
        self.datums = self._objects(tool.GetDatumLabels, "XCAFDoc_Datum")

    def records(self, ending):
        """What its parser makes of the records, for what it then fails to carry into its document."""
        from OCP.STEPControl import STEPControl_Reader

        reader = STEPControl_Reader()
        reader.ReadFile(str(self._path))
        model = reader.StepModel()
        every = (model.Value(index + 1) for index in range(model.NbEntities()))
        return [each for each in every if type(each).__name__.endswith(ending)]

    @staticmethod
    def _objects(fill, class_name):
        from OCP.TDF import TDF_AttributeIterator

        fill(labels := _labels())
        found = []
        for label in labels:
            attributes = TDF_AttributeIterator(label)
            while attributes.More():
                if attributes.Value().DynamicType().Name() == class_name:
                    found.append(attributes.Value().GetObject())
                attributes.Next()
        return found


def dumped(thing, key):
    """OCP drops results that are returned by reference, but they are in the dump."""
    thing.DumpJson(stream := io.BytesIO(), 1)
    return float(re.search(rf'"{key}": (-?[\d.]+)', stream.getvalue().decode())[1])


@pytest.mark.peer
class TestOurOwnFiles:
    def test_a_maximum_tolerance(self, tmp_path):
        peer = Peer(cases.maximum_tolerance, tmp_path)
        (theirs,), (ours,) = peer.tolerances, peer.ours.tolerances
        (record,) = peer.records("WthMaxTol")
        assert (theirs.GetValue(), record.GetMaxTolerance().ValueComponent()) == (
            ours.value,
            ours.maximum.value,
        )
        assert theirs.GetMaterialRequirementModifier().name.endswith("_M")

    def test_between(self, tmp_path):
        """It reads the tolerance, but has no place for the two ends."""
        peer = Peer(cases.between, tmp_path)
        assert [each.GetValue() for each in peer.tolerances] == [each.value for each in peer.ours.tolerances]

    def test_datum_modifiers_with_values(self, tmp_path):
        peer = Peer(cases.datum_modifiers_with_values, tmp_path)
        theirs = {each.GetName().ToCString(): dumped(each, "ValueOfModifier") for each in peer.datums}
        assert theirs == {
            each.label: each.values[0].value.value for each in peer.ours.tolerances[0].references
        }

    def test_older_datum_references(self, tmp_path):
        """Its document leaves the references out, and it does not know referenced_modified_datum."""
        peer = Peer(cases.older_datum_references, tmp_path)
        (theirs,), (ours,), (reference,) = (
            peer.tolerances,
            peer.ours.tolerances,
            peer.records("DatumReference"),
        )
        assert theirs.GetValue() == ours.value
        assert (
            ours.datums[reference.Precedence() - 1]
            == reference.ReferencedDatum().Identification().ToCString()
        )

    def test_fits_with_a_separate_grade(self, tmp_path):
        names = pytest.importorskip("OCP.XCAFDimTolObjects")
        peer, classes = Peer(cases.fits_with_a_separate_grade, tmp_path), []
        for each in peer.dimensions:
            letter = names.XCAFDimTolObjects_DimensionFormVariance(int(dumped(each, "FormVariance"))).name
            grade = names.XCAFDimTolObjects_DimensionGrade(int(dumped(each, "Grade"))).name
            classes.append(letter.rpartition("_")[2] + grade.rpartition("_IT")[2])
        # It misreads a grade that starts with IT, which the third has.
        assert classes[:2] == [each.fit.upper() for each in peer.ours.dimensions[:2]]
