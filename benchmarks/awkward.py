"""Files that come near a limit or are damaged throughout, to show that their cost is linear.

Usage: awkward.py KIND SIZE TARGET.
"""

import gzip
import sys
from pathlib import Path

HEADER = """ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('IFC2X3'));
ENDSEC;
DATA;
"""


def records(*bodies, each):
    return lambda size: "".join(f"#{id}={bodies[id % len(bodies)]}\n" for id in range(1, each * size))


KINDS = {
    "One string of escapes": (
        "string.ifc",
        lambda size: "#1=IFCMATERIAL('" + "\\X\\E9" * 10**6 * size + "');",
    ),
    "Brackets 60 deep": ("deep.ifc", records(f"IFCDIRECTION({'(' * 60}1.{')' * 60});", each=2000)),
    "Gzip of 40 and 400 MB": ("packed.ifc.gz", records(f"IFCMATERIAL('{'x' * 1000}');", each=40_000)),
    "Every record damaged": (
        "damaged.ifc",
        records(
            "IFCMATERIAL('open);", "IFCDIRECTION((1.,#0,;", "IFCAXIS2PLACEMENT3D(#999999999) /*", each=15_000
        ),
    ),
}


if __name__ == "__main__":
    kind, size, target = sys.argv[1:]
    text = f"{HEADER}{KINDS[kind][1](int(size))}\nENDSEC;\nEND-ISO-10303-21;\n".encode()
    Path(target).write_bytes(gzip.compress(text) if target.endswith(".gz") else text)
