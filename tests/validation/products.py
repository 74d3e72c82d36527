"""Small files under the schema `products.exp`, with a bolt that is mapped into a frame."""

from pathlib import Path

from express_meta import load_schema
from tests.samples import HEADER, file_of, read_quietly

PRODUCTS = Path(__file__).with_name("products.exp")
_PARTS = (
    "#1=PRODUCT('B-1','bolt');#2=PROPERTY_DEFINITION(#1);#3=PROPERTY_DEFINITION_REPRESENTATION(#2,#4);"
    "#4=REPRESENTATION((#10));"
    "#5=PRODUCT('F-1','frame');#6=PROPERTY_DEFINITION(#5);#7=PROPERTY_DEFINITION_REPRESENTATION(#6,#8);"
    "#8=REPRESENTATION((#9,#20));#9=MAPPED_ITEM('use',(),#4);"
)


def products_file(bolt="", frame="", others=""):
    """`bolt` and `frame` are the references below each part's solid, and `others` more records."""
    solids = f"#10=REPRESENTATION_ITEM('solid',({bolt}));#20=REPRESENTATION_ITEM('solid',({frame}));"
    return file_of(
        (_PARTS + solids + others).replace(";#", ";\n#"), HEADER.replace(b"EVERYTHING", b"PRODUCTS")
    )


def products(*arguments, **options):
    return read_quietly(products_file(*arguments, **options), load_schema(PRODUCTS))
