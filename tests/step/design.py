"""Writes small STEP files as text. Every part is a ball, which is the smallest solid that there is."""

from functools import cache
from pathlib import Path
from types import SimpleNamespace

from express_meta import load_schema, read

AP214 = "AUTOMOTIVE_DESIGN"
X, Y, Z = (1, 0, 0), (0, 1, 0), (0, 0, 1)
RED, GREEN, BLUE = (1, 0, 0), (0, 1, 0), (0, 0, 1)


@cache
def own_schema():
    return load_schema(Path(__file__).with_name("product_data.exp"))


def reals(values):
    return "(" + ",".join(f"{float(each):.17E}" for each in values) + ")"


def id_of(reference):
    return int(reference[1:])


class Design:
    """Each method adds records, and returns the name, such as "#7", of the one that matters."""

    def __init__(self):
        self.records, self.shapes, self.styled = [], [], []
        application = self.add("APPLICATION_CONTEXT('design')")
        self._product_context = self.add(f"PRODUCT_CONTEXT('',{application},'mechanical')")
        self._stage = self.add(f"PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')")
        self.millimetre = self.add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))")
        self.metre = self.add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.))")
        self.gram = self.add("(MASS_UNIT()NAMED_UNIT(*)SI_UNIT($,.GRAM.))")
        self.radian = self.add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))")
        self.inch = self.length("INCH", 25.4, self.millimetre)

    def add(self, record):
        self.records.append(record)
        return f"#{len(self.records)}"

    def put(self, name, record):
        self.records[id_of(name) - 1] = record

    def length(self, name, factor, base):
        size = self.add(f"LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({float(factor)}),{base})")
        exponents = self.add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)")
        return self.add(f"(CONVERSION_BASED_UNIT('{name}',{size})LENGTH_UNIT()NAMED_UNIT({exponents}))")

    def derived(self, *powers):
        elements = (self.add(f"DERIVED_UNIT_ELEMENT({unit},{power}.)") for unit, power in powers)
        return self.add(f"DERIVED_UNIT(({','.join(elements)}))")

    def point(self, at, name=""):
        return self.add(f"CARTESIAN_POINT('{name}',{reals(at)})")

    def direction(self, ratios):
        return "$" if ratios is None else self.add(f"DIRECTION('',{reals(ratios)})")

    def axis(self, at=(0, 0, 0), z=Z, x=X):
        return self.add(f"AXIS2_PLACEMENT_3D('',{self.point(at)},{self.direction(z)},{self.direction(x)})")

    def operator(self, at, x=X, y=Y, z=Z, scale=1):
        x, y, z = map(self.direction, (x, y, z))
        return self.add(
            f"CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',{x},{y},{self.point(at)},{float(scale)},{z})"
        )

    def product(self, name, unit=None):
        """A product with an empty shape: an assembly, or a part that is stored elsewhere."""
        product = self.add(f"PRODUCT('{name}','{name}','',({self._product_context}))")
        formation = self.add(f"PRODUCT_DEFINITION_FORMATION('','',{product})")
        made = SimpleNamespace(definition=self.add(f"PRODUCT_DEFINITION('','',{formation},{self._stage})"))
        made.context = self.add(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT("
            f"({unit or self.millimetre},{self.radian}))REPRESENTATION_CONTEXT('{name}','3D'))"
        )
        made.origin, made.shape = self.axis(), self.add(None)
        made.items = [made.origin]
        made.described = self._shape_of(made.definition, made.shape)
        self.shapes.append(made)
        return made

    def part(self, name, unit=None):
        made = self.product(name, unit)
        made.solid, made.face = self.ball(made)
        return made

    def ball(self, product):
        vertex = self.add(f"VERTEX_POINT('',{self.point((0, 0, 1))})")
        loop = self.add(f"VERTEX_LOOP('',{vertex})")
        bound = self.add(f"FACE_BOUND('',{loop},.T.)")
        surface = self.add(f"SPHERICAL_SURFACE('',{self.axis()},1.)")
        face = self.add(f"ADVANCED_FACE('',({bound}),{surface},.T.)")
        shell = self.add(f"CLOSED_SHELL('',({face}))")
        product.items.append(solid := self.add(f"MANIFOLD_SOLID_BREP('',{shell})"))
        return solid, face

    def usage(self, parent, child):
        ends = f"{parent.definition},{child.definition}"
        name = f"u{len(self.records)}"
        return self.add(f"NEXT_ASSEMBLY_USAGE_OCCURRENCE('{name}','{name}','',{ends},$)")

    def use(self, parent, child, at=(0, 0, 0), z=Z, x=X, *, origin=None, reverse=False, how=None, usage=None):
        """Place `child` in `parent` by a relationship, with two axes unless `how` is an operator."""
        made = SimpleNamespace(usage=usage or self.usage(parent, child))
        order = slice(None, None, -1 if reverse else 1)
        if how is None:
            parent.items.append(target := self.axis(at, z, x))
            child.items += [origin] if origin else []
            made.target, items = target, [origin or child.origin, target]
            how = self.add(f"ITEM_DEFINED_TRANSFORMATION('','',{','.join(items[order])})")
        made.how = how
        made.relation = self.add(
            f"(REPRESENTATION_RELATIONSHIP('','',{','.join([child.shape, parent.shape][order])})"
            f"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({how})SHAPE_REPRESENTATION_RELATIONSHIP())"
        )
        made.described = self.add(f"PRODUCT_DEFINITION_SHAPE('','',{made.usage})")
        self.add(f"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({made.relation},{made.described})")
        return made

    def map(self, parent, child, target, origin=None):
        child.items += [origin] if origin else []
        source = self.add(f"REPRESENTATION_MAP({origin or child.origin},{child.shape})")
        parent.items.append(item := self.add(f"MAPPED_ITEM('',{source},{target})"))
        return item

    def higher(self, top, leaf, upper, lower):
        ends = f"{top.definition},{leaf.definition}"
        return self.add(f"SPECIFIED_HIGHER_USAGE_OCCURRENCE('h','h','',{ends},$,{upper},{lower})")

    def context_of(self, usage, product, item=None):
        """A representation that stands for one use of a component."""
        shape = self.add(f"SHAPE_REPRESENTATION('',({item or product.origin}),{product.context})")
        self._shape_of(usage, shape)
        return shape

    def style(self, item, colour, *, transparency=None, over=None, context=None, chain=None):
        named = isinstance(colour, str)
        colour = self.add(
            f"DRAUGHTING_PRE_DEFINED_COLOUR('{colour}')" if named else f"COLOUR_RGB('',{reals(colour)[1:]}"
        )
        fill = self.add(f"FILL_AREA_STYLE_COLOUR('',{colour})")
        fill = self.add(f"FILL_AREA_STYLE('',({fill}))")
        elements = [self.add(f"SURFACE_STYLE_FILL_AREA({fill})")]
        if transparency is not None:
            clear = self.add(f"SURFACE_STYLE_TRANSPARENT({transparency})")
            elements.append(
                self.add(f"SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,{colour},({clear}))")
            )
        side = self.add(f"SURFACE_SIDE_STYLE('',({','.join(elements)}))")
        usage = self.add(f"SURFACE_STYLE_USAGE(.BOTH.,{side})")
        styles = self.add(
            f"PRESENTATION_STYLE_BY_CONTEXT(({usage}),{context})"
            if context
            else f"PRESENTATION_STYLE_ASSIGNMENT(({usage}))"
        )
        record = f"STYLED_ITEM('',({styles}),{item})"
        record = f"OVER_RIDING_{record[:-1]},{over})" if over else record
        record = f"CONTEXT_DEPENDENT_{record[:-1]},({','.join(chain)}))" if chain else record
        self.styled.append(self.add(record))
        return self.styled[-1]

    def state(self, product, name, *items, of=None, description="", title=""):
        """A property, of the product unless `of` is given."""
        stated = self.add(f"PROPERTY_DEFINITION('{name}','{description}',{of or product.definition})")
        holder = self.add(f"REPRESENTATION('{title}',({','.join(items)}),{product.context})")
        self.add(f"PROPERTY_DEFINITION_REPRESENTATION({stated},{holder})")
        return stated

    def refer(self, product, name, location=""):
        kind = self.add("DOCUMENT_TYPE('')")
        document = self.add(f"DOCUMENT_FILE('{name}','','',{kind},'',$)")
        role = self.add("IDENTIFICATION_ROLE('external document id and location',$)")
        source = self.add(f"EXTERNAL_SOURCE(IDENTIFIER('{location}'))")
        self.add(f"APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT('{name}',{role},{source},({document}))")
        self.add(f"APPLIED_DOCUMENT_REFERENCE({document},'',({product.definition}))")
        return document

    def text(self, schema="PRODUCT_DATA"):
        for each in self.shapes:
            self.put(each.shape, f"SHAPE_REPRESENTATION('',({','.join(each.items)}),{each.context})")
        shown = f"('',({','.join(self.styled)}),{self.shapes[0].context})" if self.styled else None
        extra = [f"MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION{shown}"] if shown else []
        data = "".join(f"#{id}={each};\n" for id, each in enumerate([*self.records, *extra], 1) if each)
        return (
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n"
            "FILE_NAME('','2024-01-01T00:00:00',(''),(''),'','','');\n"
            f"FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n"
        ).encode()

    def model(self, *, damaged=False):
        return read(self.text(), own_schema(), strict=not damaged, warn=False)

    def save(self, path, schema="PRODUCT_DATA"):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(self.text(schema))
        return path

    def _shape_of(self, subject, shape):
        described = self.add(f"PRODUCT_DEFINITION_SHAPE('','',{subject})")
        self.add(f"SHAPE_DEFINITION_REPRESENTATION({described},{shape})")
        return described
