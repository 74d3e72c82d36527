"""One job for one tool, as a user would write it. `run.py` times this script as a whole process.

Usage: jobs.py TOOL JOB [FILE [OUTPUT]]. A job prints a count, so that the tools can be seen to agree.
"""

import sys
import time

LOOP = 2_000_000


def nanoseconds_for_a_name(product):
    """The best of five loops, the loop's own time included."""
    times = []
    for _ in range(5):
        start = time.perf_counter()
        for _ in range(LOOP // 5):
            product.Name  # noqa: B018
        times.append(time.perf_counter() - start)
    return min(times) / (LOOP // 5) * 1e9


def checksum(arrays):
    """Changes if the last bit of any number does."""
    return sum(int(each.view("uint64").sum()) for each in arrays)


def build_walls(create, count):
    """`count` instances, in fours: a wall, its placement, the placement's axes and their origin."""
    for number in range(int(count) // 4):
        origin = create("IfcCartesianPoint", Coordinates=(number * 0.5, number / 7, 0.0))
        axes = create("IfcAxis2Placement3D", Location=origin)
        placement = create("IfcLocalPlacement", RelativePlacement=axes)
        create(
            "IfcWall",
            GlobalId=f"{number:022d}",
            Name=f"Wall {number}",
            ObjectPlacement=placement,
            PredefinedType="STANDARD",
        )


def describe_elements(model):
    """Each element is described by where it is and how many property definitions it has."""
    found = 0
    for element in model.by_type("IfcElement"):
        places, definitions = element.ContainedInStructure, element.IsDefinedBy
        place = places[0].RelatingStructure.Name if places else "nowhere"
        element.Description = f"{place}, {len(definitions)}"
        found += len(places) + len(definitions)
    return found


class ExpressMeta:
    def __init__(self):
        import warnings

        import express_meta

        warnings.simplefilter("ignore")
        self.library = express_meta

    def products(self, file):
        return len([(each.Name, each.GlobalId) for each in self.library.read(file).by_type("IfcProduct")])

    def values(self, file):
        meta, model = self.library.meta, self.library.read(file)
        for instance in model:
            meta(instance).values  # noqa: B018
        return len(model)

    def values_kept(self, file):
        meta = self.library.meta
        return len([meta(instance).values for instance in self.library.read(file)])

    def properties(self, file):
        return len(self.library.ifc.property_rows(file))

    def edit(self, file, output):
        model = self.library.read(file)
        model.by_type("IfcProject")[0].Name = "changed"
        model.write(output)
        return len(model)

    def create(self, count, output):
        model = self.library.Model(self.library.load_schema("ifc4"))
        build_walls(model.create, count)
        model.write(output)
        return count

    def edit_all(self, file, output=None):
        model = self.library.read(file)
        found = describe_elements(model)
        if output:
            model.write(output)
        return found

    def attribute(self, file):
        return nanoseconds_for_a_name(self.library.read(file).by_type("IfcProject")[0])

    def validate(self, file):
        model = self.library.read(file)
        self.library.validate(model, rules=True)
        return len(model)

    def points(self, file):
        lists = self.library.read(file).by_type("IfcCartesianPointList3D")
        return checksum([self.library.meta(each).array("CoordList") for each in lists])

    def faults(self, file):
        model = self.library.read(file)
        for instance in model:
            self.library.meta(instance).values  # noqa: B018
        return len(model.diagnostics)

    def start(self):
        self.library.load_schema("ap242e4").create("cartesian_point", name="", coordinates=[0.0, 0.0, 0.0])
        return 1

    def load(self):
        start = time.perf_counter()
        self.library.load_schema("ap242e4")
        return time.perf_counter() - start


class IfcOpenShell:
    def __init__(self):
        import ifcopenshell

        self.open = lambda file: ifcopenshell.open(file, lazy=True)

    def products(self, file):
        model = self.open(file)
        return len([(each.Name, each.GlobalId) for each in model.by_type("IfcProduct")])

    def values(self, file):
        model, count = self.open(file), 0
        for instance in model:
            [instance.get_argument(at) for at in range(len(instance))]
            count += 1
        return count

    def values_kept(self, file):
        model = self.open(file)
        return len([[each.get_argument(at) for at in range(len(each))] for each in model])

    def edit(self, file, output):
        model = self.open(file)
        model.by_type("IfcProject")[0].Name = "changed"
        model.write(output)
        return len(model.entity_names())

    def create(self, count, output):
        import ifcopenshell

        model = ifcopenshell.file(schema="IFC4")
        build_walls(model.create_entity, count)
        model.write(output)
        return count

    def edit_all(self, file, output=None):
        model = self.open(file)
        found = describe_elements(model)
        if output:
            model.write(output)
        return found

    def attribute(self, file):
        model = self.open(file)
        return nanoseconds_for_a_name(model.by_type("IfcProject")[0])

    def validate(self, file):
        import ifcopenshell.validate

        model = ifcopenshell.open(file)
        ifcopenshell.validate.validate(model, ifcopenshell.validate.json_logger(), express_rules=True)
        return len(model.entity_names())

    def points(self, file):
        import numpy

        model = self.open(file)
        return checksum([numpy.array(each.CoordList) for each in model.by_type("IfcCartesianPointList3D")])

    def start(self):
        return 1


class OpenBim:
    def __init__(self):
        import openbim_ifc

        self.library = openbim_ifc

    def products(self, file):
        model = self.library.open(file)
        products = model.ids_of_type_including_subtypes("IfcProduct")
        return len([(model.attribute(id, 2), model.attribute(id, 0)) for id in products])

    def values(self, file):
        model = self.library.open(file)
        for id in model.ids():
            model.attributes(id)
        return len(model)

    def values_kept(self, file):
        model = self.library.open(file)
        return len([model.attributes(id) for id in model.ids()])

    def edit(self, file, output):
        model = self.library.open(file)
        model.set_attribute(model.ids_of_type("IfcProject")[0], 2, self.library.Text("changed"))
        with open(output, "wb") as stream:
            stream.write(model.write())
        return len(model)


class IfxCore:
    def properties(self, file):
        """It gives single values and quantities only, and a value as text with no unit."""
        import ifx_core

        with open(file, "rb") as stream:
            elements = ifx_core.entity_data(stream.read(), attributes=False)["entities"]
        rows = [
            {
                "id": id,
                "guid": element["global_id"],
                "entity": element["ifc_type"],
                "name": element["name"],
                "set": group["name"],
                "property": each["name"],
                "value": each["value"],
            }
            for id, element in elements.items()
            for groups, members in (("property_sets", "properties"), ("quantity_sets", "quantities"))
            for group in element[groups]
            for each in group[members]
        ]
        return len(rows)


class OpenCascade:
    def values(self, file):
        from OCP.STEPControl import STEPControl_Reader

        reader = STEPControl_Reader()
        reader.ReadFile(file)
        return reader.StepModel().NbEntities()

    validate = values  # It checks no rule, so its parsing alone is the yardstick.


TOOLS = {
    "express-meta": ExpressMeta,
    "ifcopenshell": IfcOpenShell,
    "openbim-ifc": OpenBim,
    "ifx-core": IfxCore,
    "occt": OpenCascade,
}

if __name__ == "__main__":
    tool, job, *arguments = sys.argv[1:]
    print(getattr(TOOLS[tool](), job)(*arguments))
