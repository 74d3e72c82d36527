"""Small files to migrate, and what to look for in the results."""

import io
import re

from express_meta import validate


def file_of(records, schema="S", before=""):
    return (
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('ViewDefinition [ReferenceView]'),'2;1');\n"
        f"FILE_NAME('','2020-01-01T00:00:00',(''),(''),'','','');\nFILE_SCHEMA(('{schema.upper()}'));\nENDSEC;\n"
        f"{before}DATA;\n{records}\nENDSEC;\nEND-ISO-10303-21;\n"
    ).encode()


def text_of(model, **options):
    stream = io.BytesIO()
    model.write(stream, **options)
    return stream.getvalue().decode()


def records_of(model):
    return re.findall(r"(?m)^#\d+=.*;$", text_of(model))


def new_structural_errors(old, new):
    """Errors of syntax and structure, at instances that had none."""

    def errors(model):
        found = validate(model, rules=False).findings
        return [each for each in found if each.severity == "error" and each.kind in ("syntax", "structure")]

    faulty = {each.instance for each in errors(old)}
    return [str(each) for each in errors(new) if each.instance not in faulty]
