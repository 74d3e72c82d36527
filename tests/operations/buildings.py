"""A schema with IFC's names for units, coordinates and features, and small projects of it."""

from express_meta import load_schema
from tests.formats.stock import file_of, quietly

SCHEMA = """SCHEMA estate;
TYPE IfcMassMeasure = REAL; END_TYPE;
TYPE IfcMonetaryMeasure = REAL; END_TYPE;
TYPE Heavy = IfcMassMeasure; END_TYPE;
TYPE Ratio = REAL; END_TYPE;
TYPE Amount = SELECT (IfcMassMeasure, IfcMonetaryMeasure, Ratio); END_TYPE;
ENTITY Unit; END_ENTITY;
ENTITY IfcSIUnit SUBTYPE OF (Unit); UnitType : STRING; Prefix : OPTIONAL STRING; Name : STRING; END_ENTITY;
ENTITY Converted SUBTYPE OF (Unit); UnitType, Name : STRING; ConversionFactor : Factor; END_ENTITY;
ENTITY Money SUBTYPE OF (Unit); Currency : STRING; END_ENTITY;
ENTITY Factor; ValueComponent : Amount; UnitComponent : Unit; END_ENTITY;
ENTITY Units; Units : SET OF Unit; END_ENTITY;
ENTITY Property; NominalValue : Amount; Unit : OPTIONAL Unit; END_ENTITY;
ENTITY Loads; Weights : LIST OF Heavy; END_ENTITY;
ENTITY Point; Coordinates : LIST OF REAL; END_ENTITY;
ENTITY Direction; DirectionRatios : LIST OF REAL; END_ENTITY;
ENTITY Axes; Location : Point; END_ENTITY;
ENTITY IfcGeometricRepresentationContext;
  WorldCoordinateSystem : Axes; TrueNorth : OPTIONAL Direction; END_ENTITY;
ENTITY Grid; Name : STRING; INVERSE Text : SET [0:1] OF Wording FOR Subject; END_ENTITY;
ENTITY Wording; Text : STRING; Subject : Grid; END_ENTITY;
ENTITY IfcCoordinateOperation;
  SourceCRS : IfcGeometricRepresentationContext; TargetCRS : Grid; Eastings : REAL; Scale : OPTIONAL REAL;
END_ENTITY;
ENTITY IfcRoot; GlobalId, Name : STRING; END_ENTITY;
ENTITY IfcObjectDefinition SUBTYPE OF (IfcRoot); END_ENTITY;
ENTITY IfcProject SUBTYPE OF (IfcObjectDefinition);
  UnitsInContext : Units; RepresentationContexts : SET OF IfcGeometricRepresentationContext; END_ENTITY;
ENTITY IfcProduct SUBTYPE OF (IfcObjectDefinition); END_ENTITY;
ENTITY IfcElement SUBTYPE OF (IfcProduct); END_ENTITY;
ENTITY IfcFeatureElement SUBTYPE OF (IfcElement); END_ENTITY;
ENTITY IfcRelAggregates; RelatingObject : IfcRoot; RelatedObjects : SET [1:?] OF IfcRoot; END_ENTITY;
ENTITY IfcRelAdheresToElement; RelatingElement : IfcRoot; RelatedSurfaceFeatures : SET OF IfcRoot; END_ENTITY;
ENTITY IfcRelVoidsElement; RelatingBuildingElement, RelatedOpeningElement : IfcRoot; END_ENTITY;
ENTITY Sequence; Earlier, Later : IfcRoot; END_ENTITY;
END_SCHEMA;"""

METRE = "IFCSIUNIT('LENGTHUNIT',$,'METRE')"


def estate(data):
    return quietly(file_of(data, "ESTATE"), load_schema(text=SCHEMA))


def project(unit=METRE, more="", origin="0.,0.,0.", north=None):
    """The project is #1, its one unit #3, and its context #4."""
    return estate(
        f"""#1=IFCPROJECT('p','estate',#2,(#4));#2=UNITS((#3));#3={unit};
        #4=IFCGEOMETRICREPRESENTATIONCONTEXT(#5,{"#7" if north else "$"});#5=AXES(#6);#6=POINT(({origin}));
        #7=DIRECTION(({north or "0.,1."}));{more}"""
    )
