"""Two small schemas that use a few of the names of STEP and of IFC, and a file of each."""

from express_meta import load_schema
from tests.formats.stock import file_of, quietly

PRODUCTS = """SCHEMA works;
TYPE count_measure = NUMBER; END_TYPE;
TYPE amount = SELECT (count_measure); END_TYPE;
ENTITY measure; value_component : amount; END_ENTITY;
ENTITY product; id, name : STRING; END_ENTITY;
ENTITY product_definition_formation; of_product : product; END_ENTITY;
ENTITY product_definition; formation : product_definition_formation; END_ENTITY;
ENTITY product_definition_relationship;
  relating_product_definition, related_product_definition : product_definition; END_ENTITY;
ENTITY assembly_component_usage SUBTYPE OF (product_definition_relationship); END_ENTITY;
ENTITY counted_usage SUBTYPE OF (assembly_component_usage); quantity : measure; END_ENTITY;
ENTITY specified_higher_usage_occurrence SUBTYPE OF (assembly_component_usage); END_ENTITY;
ENTITY sign_off; items : SET [2:?] OF product; END_ENTITY;
END_SCHEMA;"""

BUILDINGS = """SCHEMA site;
ENTITY IfcRoot; GlobalId, Name : STRING; UNIQUE once : GlobalId; END_ENTITY;
ENTITY Unit; UnitType, Name : STRING; END_ENTITY;
ENTITY Units; Units : SET OF Unit; END_ENTITY;
ENTITY IfcProject SUBTYPE OF (IfcRoot); UnitsInContext : Units; END_ENTITY;
ENTITY IfcProduct SUBTYPE OF (IfcRoot); END_ENTITY;
ENTITY IfcElement SUBTYPE OF (IfcProduct); END_ENTITY;
ENTITY IfcRelAggregates; RelatingObject : IfcRoot; RelatedObjects : SET [1:?] OF IfcRoot; END_ENTITY;
ENTITY IfcRelContainedInSpatialStructure;
  RelatingStructure : IfcRoot; RelatedElements : SET [1:?] OF IfcRoot; END_ENTITY;
END_SCHEMA;"""


def cart(more=""):
    """The product, formation and definition of the cart are #11, #12 and #13, and so on."""
    products = "".join(
        f"#{n}1=PRODUCT('P{n}','{name}');#{n}2=PRODUCT_DEFINITION_FORMATION(#{n}1);#{n}3=PRODUCT_DEFINITION(#{n}2);\n"
        for n, name in enumerate(["cart", "axle", "wheel", "bolt"], 1)
    )
    usages = """#50=ASSEMBLY_COMPONENT_USAGE(#13,#23);#51=ASSEMBLY_COMPONENT_USAGE(#13,#23);
        #52=COUNTED_USAGE(#23,#33,#53);#53=MEASURE(COUNT_MEASURE(2.));
        #54=ASSEMBLY_COMPONENT_USAGE(#23,#43);#55=ASSEMBLY_COMPONENT_USAGE(#13,#43);
        #56=SPECIFIED_HIGHER_USAGE_OCCURRENCE(#13,#33);"""
    return quietly(file_of(products + usages + more, "WORKS"), load_schema(text=PRODUCTS))


def house(name="a", units="#8=UNIT('length','metre');#9=UNITS((#8));"):
    data = f"""#1=IFCPROJECT('{name}1','house',#9);#2=IFCPRODUCT('{name}2','ground');
        #3=IFCELEMENT('{name}3','wall');#4=IFCELEMENT('{name}4','wall');#5=IFCELEMENT('{name}5','adrift');
        #6=IFCRELAGGREGATES(#1,(#2));#7=IFCRELCONTAINEDINSPATIALSTRUCTURE(#2,(#3,#4));{units}"""
    return quietly(file_of(data, "SITE"), load_schema(text=BUILDINGS))
