"""Files built through the classes open in other toolkits."""

import pytest

from express_meta import Model, load_schema
from tests.corpus import needs_corpus

pytestmark = [needs_corpus, pytest.mark.peer, pytest.mark.usefixtures("catalog")]


def test_ifc_opens_in_ifcopenshell(tmp_path):
    ifcopenshell = pytest.importorskip("ifcopenshell")
    ifc = load_schema("ifc4")
    model = Model(ifc)
    units = ifc.IfcUnitAssignment([ifc.IfcSIUnit(UnitType="lengthunit", Prefix="milli", Name="metre")])
    model.add(ifc.IfcProject("0" * 22, Name="Zoë's 🏠", UnitsInContext=units))
    model.add(ifc.IfcPropertySingleValue("Width", NominalValue=ifc.IfcPositiveLengthMeasure(1e-5)))
    model.add(ifc.IfcCartesianPointList3D([(0, 0, 0), (1, 2.5, 3)]))
    model.write(tmp_path / "built.ifc")

    peer = ifcopenshell.open(tmp_path / "built.ifc")
    (project,), (width,) = peer.by_type("IfcProject"), peer.by_type("IfcProperty")
    assert (project.Name, project.UnitsInContext.Units[0].Prefix) == ("Zoë's 🏠", "MILLI")
    assert (width.NominalValue.is_a(), width.NominalValue.wrappedValue) == ("IfcPositiveLengthMeasure", 1e-5)
    assert peer.by_type("IfcCartesianPointList3D")[0].CoordList == ((0, 0, 0), (1, 2.5, 3))


def test_ap214_with_complex_units_opens_in_open_cascade(tmp_path):
    pytest.importorskip("OCP")
    from OCP.BRepGProp import BRepGProp
    from OCP.GProp import GProp_GProps
    from OCP.STEPControl import STEPControl_Reader

    ap = load_schema("ap214")
    units = [
        ap.create(["length_unit", "si_unit"], name="metre"),
        ap.create(["plane_angle_unit", "si_unit"], name="radian"),
        ap.create(["solid_angle_unit", "si_unit"], name="steradian"),
    ]
    context = ap.create(
        ["geometric_representation_context", "global_unit_assigned_context"],
        context_identifier="",
        context_type="3D",
        coordinate_space_dimension=3,
        units=units,
    )
    line = ap.Polyline("", [ap.CartesianPoint("", (0, 0, 0)), ap.CartesianPoint("", (3, 4, 0))])
    shape = ap.GeometricallyBoundedWireframeShapeRepresentation(
        "", [ap.GeometricCurveSet("", [line])], context
    )
    application = ap.ApplicationContext("design")
    product = ap.Product("p", "wire", None, [ap.ProductContext("", application, "mechanical")])
    formation = ap.ProductDefinitionFormation("1", None, product)
    definition = ap.ProductDefinition(
        "d", None, formation, ap.ProductDefinitionContext("", application, "design")
    )
    model = Model(ap)
    model.add(ap.ShapeDefinitionRepresentation(ap.ProductDefinitionShape("", None, definition), shape))
    model.write(tmp_path / "built.stp")

    reader, measures = STEPControl_Reader(), GProp_GProps()
    reader.ReadFile(str(tmp_path / "built.stp"))
    assert (reader.StepModel().NbEntities(), reader.TransferRoots()) == (len(model), 1)
    BRepGProp.LinearProperties_s(reader.OneShape(), measures)
    assert measures.Mass() == pytest.approx(5000)  # Five metres, in its millimetres: it understood the unit.
