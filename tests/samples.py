"""Small Part 21 files under the schema `everything.exp`."""

import io
from pathlib import Path

from express_meta import Instance, TypedParameter, load_schema, meta, read

EVERYTHING = Path(__file__).with_name("everything.exp")

HEADER = (
    b"FILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('EVERYTHING'));\n"
)

VARIED = rb"""#1=NODE('it''s \X2\00E9\X0\',#2);
/* the second */
#2 = SPECIAL_NODE ( 'two' , $ ) ;
#3=SIMPLE_VALUES(-12,1.50E+01,3.,'a\\b',.T.,.U.,"23B",.BOTH_WAYS.,'abc');
#4=COLLECTIONS((1,2),('a','b'),(#1,$,#2),(#1,#1),(#2),((0.,1.),(2.,3.E-7)),
  (DISTANCE(1.),PAIR((1.,2.)),SIDE(.LEFT.),FLAG(.F.),#1,CROWD((#1,#2)),RENAMED_INNER(AMOUNT(2.))));
#7=(LENGTH_UNIT()SI('metre')SI_B(/* again */'m')UNIT(*));
#9=NARROW_HOLDER(#2,DISTANCE(0.12345678901234567),4.,(#2));"""


def file_of(data, header=HEADER):
    data = data.encode() if isinstance(data, str) else data
    return b"ISO-10303-21;\nHEADER;\n%bENDSEC;\nDATA;\n%b\nENDSEC;\nEND-ISO-10303-21;\n" % (header, data)


def read_quietly(source, *arguments, **options):
    """The model, with every record looked at and no warning given."""
    model = read(source, *arguments, **options, warn=False)
    assert isinstance(model.diagnostics, list)
    return model


def model_of(data, **options):
    return read_quietly(file_of(data), load_schema(EVERYTHING), **options)


def written(model, **options):
    stream = io.BytesIO()
    model.write(stream, **options)
    return stream.getvalue()


def codes(model):
    return [each.code for each in model.diagnostics]


def plain(value):
    """A value as text that shows its classes, with instances by id."""
    if isinstance(value, Instance):
        return f"#{meta(value).id}"
    if isinstance(value, TypedParameter):
        return f"{value.keyword}({plain(value.value)})"
    if isinstance(value, list | tuple):
        return f"{type(value).__name__}[{', '.join(map(plain, value))}]"
    return ascii(value)


def contents(model):
    return [(meta(each).id, meta(each).name, plain(meta(each).values)) for each in model]
