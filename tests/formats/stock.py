"""A file with one of everything, sound and faulty, and ways to make others of its schema."""

import io
import warnings
from pathlib import Path

from express_meta import export, load_schema, read

HERE = Path(__file__).parent
SCHEMA, FILE = HERE / "stock.exp", HERE / "stock.stp"


def quietly(source, registry=None, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        model = read(source, registry, **options)
        model.diagnostics  # noqa: B018  Once they are listed, no warning follows.
    return model


def stock(source=FILE):
    return quietly(source, load_schema(SCHEMA))


def file_of(data, schema="STOCK"):
    return (
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n"
        f"FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"
    ).encode()


def exported(model, to, **options):
    stream = io.BytesIO()
    export(model, to, stream, **options)
    return stream.getvalue()
