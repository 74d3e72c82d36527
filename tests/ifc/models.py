"""Small IFC files, written for the kinds of property and placement that no export in the corpus has."""

import warnings

from express_meta import load_schema, read
from express_meta.ifc import guid_from_uuid
from tests.corpus import CORPUS

SCHEMAS = {"IFC2X3": "ifc2x3", "IFC4": "ifc4", "IFC4X3_ADD2": "ifc4x3_add2"}
PROJECT = """
#1=IFCPROJECT(@,'project',$,$,$,$,(#5),#2);#2=IFCUNITASSIGNMENT((#3,#4));
#3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);#4=IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.DEGREE_CELSIUS.);
#5=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#6,$);#6=IFCAXIS2PLACEMENT3D(#7,$,$);
#7=IFCCARTESIANPOINT((0.,0.,0.));
"""


def text_of(data, schema="IFC4"):
    """A project in millimetres, with `data`. Each @ becomes a GlobalId and an unset owner history."""
    first, *others = (PROJECT + data).split("@")
    body = first + "".join(f"'{guid_from_uuid(f'{at:032x}')}',${each}" for at, each in enumerate(others))
    return (
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');"
        f"FILE_SCHEMA(('{schema}'));ENDSEC;DATA;{body}ENDSEC;END-ISO-10303-21;"
    )


def model_of(data, schema="IFC4"):
    with warnings.catch_warnings(action="ignore"):
        return read(text_of(data, schema).encode(), load_schema(CORPUS / f"schemas/{SCHEMAS[schema]}.exp"))


def wall(id, placement="$", schema="IFC4"):
    return f"#{id}=IFCWALL(@,'wall {id}',$,$,{placement},$,${',$' * (schema != 'IFC2X3')});"


def with_properties(members, more="", schema="IFC4"):
    """The wall #10 has the set "S", #11, of these members."""
    return model_of(
        f"{wall(10, schema=schema)}#11=IFCPROPERTYSET(@,'S',$,({members}));"
        f"#12=IFCRELDEFINESBYPROPERTIES(@,$,$,(#10),#11);{more}",
        schema,
    )


def single(id, name, value, unit="$"):
    return f"#{id}=IFCPROPERTYSINGLEVALUE('{name}',$,{value},{unit});"


def family(schema="IFC4"):
    """The walls #10 and #11 share a type, #20, whose set is "T", and the set "S", #30."""
    return model_of(
        f"""{wall(10, schema=schema)}{wall(11, schema=schema)}
        #20=IFCWALLTYPE(@,'type',$,$,(#22),$,$,$,.STANDARD.);#21=IFCRELDEFINESBYTYPE(@,$,$,(#10,#11),#20);
        #22=IFCPROPERTYSET(@,'T',$,(#23,#24));{single(23, "Width", "IFCLENGTHMEASURE(200.)")}
        {single(24, "Fire", "IFCLABEL('F30')")}
        #30=IFCPROPERTYSET(@,'S',$,(#32,#33));#31=IFCRELDEFINESBYPROPERTIES(@,$,$,(#10,#11),#30);
        {single(32, "A", "IFCIDENTIFIER('a')")}{single(33, "B", "IFCBOOLEAN(.F.)")}""",
        schema,
    )
