"""Writes PMI as text, on a part of three balls."""

from functools import cache
from pathlib import Path

from express_meta import load_schema, read, step
from tests.step.design import Design

AP242 = "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF"
HERE = Path(__file__).parent


def schema_text():
    base = (HERE.parent / "product_data.exp").read_text("utf-8")
    return base.replace("END_SCHEMA;", (HERE / "tolerances.exp").read_text("utf-8") + "END_SCHEMA;")


@cache
def own_schema():
    return load_schema(text=schema_text())


def listed(names):
    return f"({','.join(names)})"


class Drawing(Design):
    """Each method adds records, and returns the name, such as "#7", of the one that matters."""

    def __init__(self):
        super().__init__()
        self.made = self.part("plate")
        self.faces = [self.made.face, self.ball(self.made)[1], self.ball(self.made)[1]]
        self.whole = self.made.described

    def aspect(self, entity="SHAPE_ASPECT", *more, name="", description=""):
        real = ".T." if entity.endswith(("ASPECT", "FEATURE")) else ".F."
        values = [f"'{name}'", f"'{description}'", self.whole, real, *more]
        return self.add(entity + listed(values))

    def feature(self, face=0, entity="SHAPE_ASPECT", name=""):
        made = self.aspect(entity, name=name)
        self.add(f"GEOMETRIC_ITEM_SPECIFIC_USAGE('','',{made},{self.made.shape},{self.faces[face]})")
        return made

    def relate(self, relating, related, name=""):
        return self.add(f"SHAPE_ASPECT_RELATIONSHIP('{name}','',{relating},{related})")

    def size(self, value, unit=None):
        return self.add(f"LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({value:.12f}),{unit or self.millimetre})")

    def turn(self, radians):
        return self.add(f"PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE({radians:.15f}),{self.radian})")

    def value(self, value, name="nominal value", unit=None, qualifiers=()):
        qualified = f"QUALIFIED_REPRESENTATION_ITEM({listed(qualifiers)})" if qualifiers else ""
        kind = "PLANE_ANGLE" if unit == self.radian else "LENGTH"
        parts = [
            f"{kind}_MEASURE_WITH_UNIT()",
            "MEASURE_REPRESENTATION_ITEM()",
            f"MEASURE_WITH_UNIT({kind}_MEASURE({value:.15f}),{unit or self.millimetre})",
            qualified,
            f"REPRESENTATION_ITEM('{name}')",
        ]
        return self.add(f"({''.join(sorted(parts))})")

    def digits(self, format):
        return self.add(f"VALUE_FORMAT_TYPE_QUALIFIER('{format}')")

    def word(self, text):
        return self.add(f"DESCRIPTIVE_REPRESENTATION_ITEM('dimensional note','{text}')")

    def represent(self, entity, items, name=""):
        return self.add(f"{entity}('{name}',{listed(items)},{self.made.context})")

    def describe(self, subject, representation, name=""):
        definition = self.add(f"PROPERTY_DEFINITION('{name}','',{subject})")
        link = "PROPERTY_DEFINITION_REPRESENTATION" if name else "SHAPE_DEFINITION_REPRESENTATION"
        self.add(f"{link}({definition},{representation})")
        return definition

    def dimension(self, *items, record=None, tolerance=None, principle=""):
        made = self.add(record or f"DIMENSIONAL_SIZE({self.feature()},'diameter')")
        values = self.represent("SHAPE_DIMENSION_REPRESENTATION", items, principle)
        self.add(f"DIMENSIONAL_CHARACTERISTIC_REPRESENTATION({made},{values})")
        if tolerance:
            self.add(f"PLUS_MINUS_TOLERANCE({self.add(tolerance)},{made})")
        return made

    def deviations(self, lower, upper, unit=None):
        return f"TOLERANCE_VALUE({self.size(lower, unit)},{self.size(upper, unit)})"

    def datum(self, letter, face=1):
        made = self.aspect("DATUM", f"'{letter}'")
        self.relate(self.feature(face, "DATUM_FEATURE"), made)
        return made

    def compartment(self, base, *modifiers, entity="DATUM_REFERENCE_COMPARTMENT"):
        return self.aspect(entity, base, listed(modifiers) if modifiers else "$")

    def system(self, *compartments):
        return self.aspect("DATUM_SYSTEM", listed(compartments))

    def tolerance(self, kind, value, *traits, datums=(), on=None, name=""):
        magnitude = value if isinstance(value, str) else self.size(value)
        parts = [f"GEOMETRIC_TOLERANCE('{name}','',{magnitude},{on or self.feature()})", *traits]
        parts += [f"{kind.upper()}_TOLERANCE()"] if kind else []
        parts += [f"GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE({listed(datums)})"] if datums else []
        if len(parts) == 2 and kind:
            return self.add(parts[0].replace("GEOMETRIC", kind.upper()))
        return self.add(f"({''.join(sorted(parts))})" if parts[1:] else parts[0])

    def zone(self, tolerance, form="cylindrical or circular", *more, entity="TOLERANCE_ZONE"):
        return self.aspect(entity, f"({tolerance})", self.add(f"TOLERANCE_ZONE_FORM('{form}')"), *more)

    def model(self, *, damaged=False):
        return read(self.text(), own_schema(), strict=not damaged, warn=False)

    def pmi(self, *, damaged=False):
        return step.pmi(self.model(damaged=damaged), warn=False)
