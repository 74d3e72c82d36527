"""For each waiver, records that break its rule in the excused way, and in another.

`records` has a `%s`, which takes `waived` and then `faulty`. The finding is on #1, or on no instance. Values
that the rule does not read are left unset.
"""

from typing import NamedTuple


class Case(NamedTuple):
    schema: str
    rule: str
    kind: str
    records: str
    waived: str
    faulty: str | None
    """None if the rule cannot be broken in any other way."""


SHARED = """
#90=CARTESIAN_POINT('',(0.,0.,100.)); #91=AXIS2_PLACEMENT_3D('',#90,$,$); #92=PLANE('',#91);
#93=GEOMETRIC_REPRESENTATION_CONTEXT('','',3); #94=PRESENTATION_STYLE_ASSIGNMENT((NULL_STYLE(.NULL.)));
#95=CURVE_STYLE('',$,$,$); #96=PRESENTATION_STYLE_ASSIGNMENT((#95)); #97=LINE('',#90,$);
#98=ADVANCED_FACE('',$,#92,.T.); #99=PRODUCT_DEFINITION_SHAPE('',$,$); #89=SHAPE_ASPECT('',$,#99,.T.);
"""
PROTOCOL = "#2=APPLICATION_CONTEXT(''); #3=APPLICATION_PROTOCOL_DEFINITION('','%s',2000,#2);"
PRODUCT = "#1=PRODUCT('p','',$,$); #2=PRODUCT_RELATED_PRODUCT_CATEGORY('%s',$,(#1));"
SUPPLEMENTAL = """#1=CONSTRUCTIVE_GEOMETRY_REPRESENTATION('',(#91,%s),#93);
    #2=GEOMETRIC_CURVE_SET('',(#97)); #3=MANIFOLD_SOLID_BREP('',$);"""
VOID = """#1=ADVANCED_BREP_SHAPE_REPRESENTATION('',(#2),#93); #2=BREP_WITH_VOIDS('',#3,(#4));
    #3=CLOSED_SHELL('',(#98)); #4=ORIENTED_CLOSED_SHELL('',*,#5,.F.); #5=CLOSED_SHELL('',(#6));
    #6=%s('',(#7),#92,.T.); #7=FACE_BOUND('',$,.T.);"""
PLAIN_SHAPE = """#1=SHAPE_REPRESENTATION('',(#90),#93); #2=PROPERTY_DEFINITION('',$,%s);
    #3=SHAPE_DEFINITION_REPRESENTATION(#2,#1); #4=PRODUCT_DEFINITION('',$,$,$); #5=APPLICATION_CONTEXT('');
    #6=APPLICATION_PROTOCOL_DEFINITION('','ap242_managed_model_based_3d_engineering_mim_lf',2000,#5);"""
SET_USAGE = """#1=ITEM_IDENTIFIED_REPRESENTATION_USAGE('',$,#89,#2,SET_REPRESENTATION_ITEM((#98,%s)));
    #2=SHAPE_REPRESENTATION('',(#98),#93);"""
RELATED_USAGE = """#1=GEOMETRIC_ITEM_SPECIFIC_USAGE('',$,#89,#2,#98); #2=SHAPE_REPRESENTATION('',(#91),#93);
    #3=SHAPE_REPRESENTATION('',(#98),#93); #4=SHAPE_REPRESENTATION('',(#91),#93);
    #5=SHAPE_REPRESENTATION_RELATIONSHIP('',$,%s,#3);"""
TESSELLATION = """#1=COORDINATES_LIST('',1,((0.,0.,0.))); #2=TESSELLATED_CURVE_SET('',#1,((1,1)));
    #3=TESSELLATED_GEOMETRIC_SET('',(#2)); #4=TESSELLATED_ANNOTATION_OCCURRENCE('',(#96),#3); #5=%s;"""
VIEW_CONTEXT = """#1=PRODUCT_DEFINITION_CONTEXT('',#2,'design');
    #2=APPLICATION_CONTEXT('geometrical dimensioning and tolerancing representation');"""
SIDE_STYLE = """#1=MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(#2),#93);
    #2=STYLED_ITEM('',(#3),#98);
    #3=PRESENTATION_STYLE_ASSIGNMENT((#4)); #4=SURFACE_STYLE_USAGE(.BOTH.,#5); #5=SURFACE_SIDE_STYLE('',(#6));
    #6=%s;"""
USAGE = "item_identified_representation_usage"
VIEWS = "valid_product_and_manufacturing_information_view_contexts"
AP242 = "ap242_managed_model_based_3d_engineering"

# fmt: off
CASES = [
    Case("ap214e3", "subtype_mandatory_founded_item.wr1", "erratum", "#1=%s;",
         "FILL_AREA_STYLE('',$)", "FOUNDED_ITEM()"),
    Case("ap214e3", "application_protocol_definition_required.wr1", "erratum", PROTOCOL,
         "automotive_design", "config_control_design"),
    Case("ap214e3", "annotation_occurrence.wr2", "erratum",
         "#1=ANNOTATION_CURVE_OCCURRENCE('',(#96),#97); #2=%s('',(#1),#93);",
         "DRAUGHTING_MODEL", "SHAPE_REPRESENTATION"),
    Case("ap214e3", "advanced_brep_shape_representation.wr3", "erratum", VOID, "ADVANCED_FACE",
         "FACE_SURFACE"),
    Case("ap242e4", "advanced_brep_shape_representation.wr2", "erratum", VOID, "ADVANCED_FACE",
         "FACE_SURFACE"),
    Case("ap214e3", "styled_item.wr1", "erratum",
         "#1=STYLED_ITEM('',(%s),#97); #2=PRESENTATION_STYLE_BY_CONTEXT((#95),#97);", "#2", "#2,#96"),
    Case("ap242e4", "surface_style_rendering_with_properties.wr1", "erratum",
         """#1=SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,$,(%s));
         #2=SURFACE_STYLE_TRANSPARENT(0.1); #3=SURFACE_STYLE_TRANSPARENT(0.2);""", "#2", "#2,#3"),
    Case("ap214e3", "draughting_annotation_occurrence.wr7", "erratum",
         "#1=DRAUGHTING_ANNOTATION_OCCURRENCE('',(#96),%s);", "#97", None),
    Case("ap242e4", "constructive_geometry_representation.wr2", "erratum", SUPPLEMENTAL, "#92", "#92,#3"),
    Case("ap242e1", "constructive_geometry_representation.wr2", "erratum", SUPPLEMENTAL, "#98", "#98,#3"),
    Case("ap242e1", "subtype_mandatory_shape_representation.wr1", "erratum", PLAIN_SHAPE, "#89", "#4"),
    Case("ap242e4", "ap242_subtype_mandatory_shape_representation.wr1", "erratum", PLAIN_SHAPE, "#89", "#4"),
    Case("ap242e4", "valid_datum_geometry_correlation.wr1", "erratum",
         """#1=DATUM('',$,#99,.F.,'A'); #2=CONSTRUCTIVE_GEOMETRY_REPRESENTATION('',(#92,#98),#93);
         #3=GEOMETRIC_ITEM_SPECIFIC_USAGE('',$,#1,#2,%s);""", "#92", "#98"),
    Case("ap242e1", f"{USAGE}.wr1", "erratum", SET_USAGE, "#92", "#97"),
    Case("ap242e2", f"{USAGE}.wr2", "erratum",
         "#1=ITEM_IDENTIFIED_REPRESENTATION_USAGE('',$,#89,#2,%s); #2=SHAPE_REPRESENTATION('',(#91),#93);",
         "#91", "SET_REPRESENTATION_ITEM((#97,#98))"),
    Case("ap242e4", "tessellated_item.wr1", "practice", TESSELLATION,
         "DRAUGHTING_MODEL('',(#4),#93)", "SHAPE_REPRESENTATION('',(#4),#93)"),
    Case("ap242e1", "tessellated_item.wr1", "practice",
         """#1=TESSELLATED_GEOMETRIC_SET('',$); #2=%s('',(#96),#1); #3=DRAUGHTING_MODEL('',(#2),#93);""",
         "TESSELLATED_ANNOTATION_OCCURRENCE", "STYLED_ITEM"),
    Case("ap242e4", "tessellated_shape_representation.wr2", "practice", "#1=%s;",
         "(DRAUGHTING_MODEL()REPRESENTATION('',(#91),#93)"
         "SHAPE_REPRESENTATION()TESSELLATED_SHAPE_REPRESENTATION())",
         "TESSELLATED_SHAPE_REPRESENTATION('',(#91),#93)"),
    Case("ap242e4", "annotation_occurrence.wr1", "practice", "#1=%s('',(#96),#97);",
         "ANNOTATION_CURVE_OCCURRENCE", "ANNOTATION_OCCURRENCE"),
    Case("ap242e4", "annotation_plane.wr3", "practice", "#1=ANNOTATION_PLANE('',(%s),#92,$);", "#94", "#96"),
    Case("ap242e4", "annotation_to_model_leader_line.wr1", "practice",
         """#1=ANNOTATION_TO_MODEL_LEADER_LINE('',(#2,%s));
         #2=APLL_POINT('',(0.,0.,0.),.NONE.); #3=APLL_POINT('',(1.,0.,0.),.NONE.);""", "#3", "#90"),
    Case("ap242e4", "camera_model.wr1", "practice", "#1=CAMERA_MODEL_D3('',#91,$); #2=%s('',(#1),#93);",
         "DRAUGHTING_MODEL", "SHAPE_REPRESENTATION"),
    Case("ap242e4", "view_volume.wr2", "practice",
         "#1=VIEW_VOLUME(.PARALLEL.,#90,%s,0.,.F.,0.,.F.,.F.,#2); #2=PLANAR_BOX('',1.,1.,#91);",
         "100.00001", "100.1"),
    Case("ap242e4", "draughting_model.ur1", "practice",
         "#2=DRAUGHTING_MODEL('a',(#91),#93); #1=DRAUGHTING_MODEL('a',(%s),#93);"
         "#3=CAMERA_MODEL_D3('',#91,$);",
         "#3", "#91"),
    Case("ap242e4", "draughting_model.wr2", "practice",
         """#1=DRAUGHTING_MODEL('',(#2),#93); #2=STYLED_ITEM('',(#94),#3); #3=MAPPED_ITEM('',#4,#91);
         #4=REPRESENTATION_MAP(#91,#5); #5=%s('',(#91),#93);""", "SHAPE_REPRESENTATION", "REPRESENTATION"),
    Case("ap242e1", "draughting_model_items_constraint.wr1", "practice",
         "#1=DRAUGHTING_MODEL('',(#2),#93); #2=%s;",
         "ANNOTATION_PLANE('',(#94),#92,$)", "ANNOTATION_TEXT_OCCURRENCE('',(#96),$)"),
    Case("ap242e1", "draughting_model_items_constraint.wr2", "practice",
         "#1=DRAUGHTING_MODEL('',(#2),#93); #2=DRAUGHTING_CALLOUT('',(#3)); #3=%s('',(#96),$);",
         "TESSELLATED_ANNOTATION_OCCURRENCE", "ANNOTATION_TEXT_OCCURRENCE"),
    Case("ap242e4", "default_model_geometric_view.wr2", "practice",
         "#1=DEFAULT_MODEL_GEOMETRIC_VIEW('','%s',$,$,'',$,#99,.F.);", "", "front"),
    Case("ap242e4", "default_model_geometric_view.wr3", "practice",
         "#1=DEFAULT_MODEL_GEOMETRIC_VIEW('',$,$,$,'','%s',#99,.F.);", "", "front"),
    Case("ap242e4", "datum.wr4", "practice", "#1=DATUM('A',$,#99,.F.,'%s');", "A", ""),
    Case("ap242e4", "datum_target.wr4", "practice", "#1=DATUM_TARGET('A1',$,#99,.T.,'%s');", "1", ""),
    Case("ap242e4", "datum_target.wr5", "practice", "#1=DATUM_TARGET('','%s',#99,.T.,'1');", "point",
         "a note"),
    Case("ap242e4", "datum_system.ur1", "practice",
         "#2=DATUM_SYSTEM('%s',$,#99,.F.,$); #1=DATUM_SYSTEM('%s',$,#99,.F.,$);", "", "A-B"),
    Case("ap242e4", "general_datum_reference.wr3", "practice",
         "#1=DATUM_REFERENCE_COMPARTMENT('',$,#99,.F.,$,$); #2=ID_ATTRIBUTE('%s',#1);", "c1", None),
    Case("ap242e4", "unique_gdt_element_id_constraint.wr1", "practice",
         """#1=PRODUCT_DEFINITION_SHAPE('',$,$); #2=SHAPE_ASPECT('',$,#1,.T.); #3=SHAPE_ASPECT('',$,#1,.T.);
         #4=SHAPE_ASPECT('',$,#1,.T.); #5=ID_ATTRIBUTE('a',#2); #6=ID_ATTRIBUTE('%s',#3);""", "b", "a"),
    Case("ap242e4", f"{USAGE}.ur1", "practice",
         """#2=GEOMETRIC_ITEM_SPECIFIC_USAGE('',$,#89,#3,#98);
         #1=GEOMETRIC_ITEM_SPECIFIC_USAGE('',$,%s,#3,#98);
         #3=SHAPE_REPRESENTATION('',(#98),#93); #4=SHAPE_ASPECT('',$,#99,.T.);""", "#4", "#89"),
    Case("ap242e4", f"{USAGE}.ur2", "practice",
         "#2=%s('',$,#89,#3,#91); #1=%s('',$,#89,#3,#92); #3=DRAUGHTING_MODEL('',(#91,#92),#93);",
         "DRAUGHTING_MODEL_ITEM_ASSOCIATION", "ITEM_IDENTIFIED_REPRESENTATION_USAGE"),
    Case("ap242e4", f"{USAGE}.wr1", "practice", RELATED_USAGE, "#2", "#4"),
    Case("ap242e2", f"{USAGE}.wr1", "practice", RELATED_USAGE, "#2", "#4"),
    Case("ap242e4", "representation_item.wr1", "practice", "#1=%s; #2=TOLERANCE_VALUE(#1,#1);",
         "MEASURE_REPRESENTATION_ITEM('',LENGTH_MEASURE(1.),$)", "CARTESIAN_POINT('',(1.,2.,3.))"),
    Case("ap242e4", "representation_item.wr1", "practice",
         "#1=MEASURE_REPRESENTATION_ITEM('',LENGTH_MEASURE(1.),$);"
         "#2=FLATNESS_TOLERANCE('',$,%s,#89);", "#1", "$"),
    Case("ap242e2", "constructive_geometry_representation.wr2", "practice", SUPPLEMENTAL, "#2", "#2,#3"),
    Case("ap242e4", "geometrically_bounded_surface_shape_representation.wr7", "practice",
         "#1=GEOMETRICALLY_BOUNDED_SURFACE_SHAPE_REPRESENTATION('',(%s),#93); #2=GEOMETRIC_SET('',(#97));",
         "#2", "#91"),
    Case("ap242e1", "mechanical_design_geometric_presentation_representation.wr8", "practice", SIDE_STYLE,
         "SURFACE_STYLE_RENDERING(.NORMAL_SHADING.,$)", "SURFACE_STYLE_TRANSPARENT(0.5)"),
    Case("ap214e3", "mechanical_design_geometric_presentation_representation.wr9", "practice", SIDE_STYLE,
         "SURFACE_STYLE_RENDERING(.NORMAL_SHADING.,$)", "SURFACE_STYLE_TRANSPARENT(0.5)"),
    Case("ap242e4", f"{VIEWS}.wr10", "practice", VIEW_CONTEXT + """#3=PRODUCT_DEFINITION('',$,$,#4);
         #4=PRODUCT_DEFINITION_CONTEXT('',#5,'design'); #5=APPLICATION_CONTEXT('design');
         #6=PRODUCT_DEFINITION_CONTEXT_ASSOCIATION(#3,%s,$);""", "#1", "#4"),
    Case("ap242e4", f"{VIEWS}.wr11", "practice", VIEW_CONTEXT + """#3=APPLIED_DOCUMENT_REFERENCE(#4,'',(#1));
         #4=DOCUMENT('','',$,$); #5=OBJECT_ROLE('mandatory',$); #6=ROLE_ASSOCIATION(#5,#3);
         #7=DOCUMENT_PRODUCT_EQUIVALENCE('equivalence',$,#4,#8); #8=PRODUCT('%s','',$,$);""",
         "ASME Y14.41", "ISO 9001"),
    Case("ap242e4", "ap242_application_protocol_definition_required.wr1", "practice", PROTOCOL, AP242,
         "pdm_schema"),
    Case("ap242e1", "application_protocol_definition_required.wr1", "practice", PROTOCOL,
         f"{AP242}_mim_lf", "pdm_schema"),
    Case("ap203e2", "application_protocol_definition_required.wr1", "practice", PROTOCOL,
         "config_control_design", "automotive_design"),
    Case("ap214e3", "product_requires_id_owner.wr1", "practice", PRODUCT % "part" + """
         #3=ORGANIZATION_ROLE('%s');
         #4=APPLIED_ORGANIZATION_ASSIGNMENT($,#3,(#1)); #5=APPLIED_ORGANIZATION_ASSIGNMENT($,#3,(#1));""",
         "supplier", "id owner"),
    Case("ap214e3", "restrict_product_category_for_product.wr1", "practice", PRODUCT, "detail", "prat"),
    Case("ap214e3", "restrict_product_category_for_product.wr1", "practice", PRODUCT, "", "prat"),
    Case("ap214e3", "restrict_product_definition_context_for_product.wr1", "practice",
         """#1=PRODUCT_DEFINITION('',$,#2,#3); #2=PRODUCT_DEFINITION_FORMATION('',$,#4);
         #4=PRODUCT('p','',$,$);
         #3=PRODUCT_DEFINITION_CONTEXT('part definition',$,'');
         #5=PRODUCT_RELATED_PRODUCT_CATEGORY('%s',$,(#4));""",
         "bracket", "document"),
    Case("ap214e3", "restrict_product_definitions_for_product_definition_relationship.wr3", "practice",
         """#1=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','',$,#2,#3,$); #2=PRODUCT_DEFINITION('',$,$,#4);
         #3=PRODUCT_DEFINITION('',$,$,#4); #4=PRODUCT_DEFINITION_CONTEXT('%s',$,'');""",
         "detailed design", "functional definition"),
    Case("ifc4x3_add2", "IfcPresentationLayerWithStyle.ApplicableOnlyToItems", "erratum",
         "#1=IFCPRESENTATIONLAYERWITHSTYLE('a',$,(%s),$,.T.,.F.,.F.,()); #2=IFCCARTESIANPOINT((0.,0.));"
         "#3=IFCSHAPEREPRESENTATION($,$,$,(#2));", "#2", "#2,#3"),
    Case("ifc2x3", "IfcObjectPlacement.PlacesObject", "practice",
         "#1=IFCLOCALPLACEMENT($,$); #2=IFCLOCALPLACEMENT(%s,$);", "#1", "$"),
]
# fmt: on
