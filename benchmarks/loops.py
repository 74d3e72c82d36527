"""Times loops over all the walls of a model at two sizes, and prints how much more the larger costs.

    python benchmarks/loops.py                    # 1,000 and 10,000 walls
    python benchmarks/loops.py --size 4000 remove # one loop, by the name of its function

One storey, one type and one property set each list every wall, and all walls share a context. A linear loop
costs about 10 times as much at ten times the size, and a quadratic one up to 100 times. It needs the schema
IFC4, from the corpus or the catalog.
"""

import argparse
import gc
import io
import random
import time
from importlib.util import find_spec
from statistics import mean, median
from typing import NamedTuple

from run import CORPUS

from express_meta import Model, extract, load_schema, meta, read, validate
from express_meta.validation.states import States

TARGET = 12
# A loop that fails this trial would hold up the others for an hour.
TRIAL, SLOWEST_TRIAL = 200, 1.0
LOOPS = {}


def guid(number):
    return f"{number:022d}"


def building(size):
    ids = range(100, 100 + 6 * size, 6)
    walls = ",".join(f"#{id}" for id in ids)
    records = [
        "#1=IFCCARTESIANPOINT((0.,0.,0.))",
        "#2=IFCAXIS2PLACEMENT3D(#1,$,$)",
        "#3=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,#2,$)",
        f"#4=IFCPROJECT('{guid(4)}',$,'Project',$,$,$,$,(#3),$)",
        f"#5=IFCBUILDINGSTOREY('{guid(5)}',$,'Ground',$,$,$,$,$,$,$)",
        f"#6=IFCRELAGGREGATES('{guid(6)}',$,$,$,#4,(#5))",
        f"#7=IFCRELCONTAINEDINSPATIALSTRUCTURE('{guid(7)}',$,$,$,({walls}),#5)",
        f"#8=IFCWALLTYPE('{guid(8)}',$,'Type',$,$,$,$,$,$,.STANDARD.)",
        f"#9=IFCRELDEFINESBYTYPE('{guid(9)}',$,$,$,({walls}),#8)",
        "#10=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.T.),$)",
        f"#11=IFCPROPERTYSET('{guid(11)}',$,'Pset_WallCommon',$,(#10))",
        f"#12=IFCRELDEFINESBYPROPERTIES('{guid(12)}',$,$,$,({walls}),#11)",
    ]
    for id in ids:
        records += (
            f"#{id}=IFCWALL('{guid(id)}',$,'Wall',$,$,#{id + 1},#{id + 2},$,$)",
            f"#{id + 1}=IFCLOCALPLACEMENT($,#2)",
            f"#{id + 2}=IFCPRODUCTDEFINITIONSHAPE($,$,(#{id + 3}))",
            f"#{id + 3}=IFCSHAPEREPRESENTATION(#3,'Axis','Curve3D',(#{id + 4}))",
            f"#{id + 4}=IFCPOLYLINE((#1,#{id + 5}))",
            f"#{id + 5}=IFCCARTESIANPOINT(({id}.,0.,0.))",
        )
    header = "FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('IFC4'));"
    data = ";\n".join(records)
    return f"ISO-10303-21;\nHEADER;\n{header}\nENDSEC;\nDATA;\n{data};\nENDSEC;\nEND-ISO-10303-21;\n"


def loop(name):
    return lambda function: LOOPS.setdefault(name, function)


@loop("Name each wall after its storey")
def rename(model, walls):
    for wall in walls:
        wall.Name = wall.ContainedInStructure[0].RelatingStructure.Name


@loop("`remove(wall, detach=True)`")
def remove(model, walls):
    for wall in walls:
        model.remove(wall, detach=True)


@loop("`remove(wall, cascade=True)`")
def cascade(model, walls):
    for wall in walls:
        model.remove(wall, cascade=True)


@loop("`remove(walls, cascade=True)`, in one call")
def cascade_once(model, walls):
    model.remove(walls, cascade=True)


@loop("`retype` a wall, then `validate(wall)`")
def retype(model, walls):
    for wall in walls:
        model.retype(wall, "IfcColumn")
        validate(wall)


@loop("Remove each wall, then undo and redo all")
def undo(model, walls):
    remove(model, walls)
    while model.can_undo:
        model.undo()
    while model.can_redo:
        model.redo()


@loop("Change a GlobalId, then `validate(wall)`")
def check(model, walls):
    for wall in walls:
        wall.GlobalId = guid(10**9 + meta(wall).id)
        validate(wall)


@loop("`extract(model, wall)`")
def extract_each(model, walls):
    for wall in walls:
        extract(model, wall)


@loop("Edit a wall, `extract` it, and remove it")
def split(model, walls):
    for wall in walls:
        wall.Name = "Extracted"
        extract(model, wall)
        model.remove(wall, detach=True)


@loop("Edit a wall, `add` it to another model, and edit the copy")
def add(model, walls):
    other = Model(model.registry)
    other.add(model[7])
    for wall in walls:
        wall.Name = "Original"
        other.add(wall).Name = "Copy"


@loop("`add` each wall to another model, all on one long chain of placements")
def add_chained(model, walls):
    for wall, earlier in zip(walls[1:], walls, strict=False):
        wall.ObjectPlacement.PlacementRelTo = earlier.ObjectPlacement
    other = Model(model.registry)
    for wall in walls:
        other.add(wall).Name = "Copy"


@loop("`replace(wall, new)`")
def replace(model, walls):
    for wall in walls:
        model.replace(wall, model.registry.create("IfcWall", GlobalId=wall.GlobalId))


@loop("Move each wall to another storey: `in`, `remove`, `add`")
def move(model, walls):
    old = model[7].RelatedElements
    new = model.create("IfcRelContainedInSpatialStructure", GlobalId=guid(1), RelatedElements=walls[:1])
    for wall in walls:
        if wall in old and wall not in new.RelatedElements:
            old.remove(wall)
            new.RelatedElements.add(wall)
        assert new in wall.ContainedInStructure


@loop("Unset a reference, then `referrers`")
def referrers(model, walls):
    for wall in walls:
        placement, wall.ObjectPlacement = wall.ObjectPlacement, None
        assert not model.referrers(placement) and model.referrers(wall)


@loop("Move a point, then read a derived attribute")
def derived(model, walls):
    for wall in walls:
        line = wall.Representation.Representations[0].Items[0]
        line.Points[1].Coordinates[1] = 1.0
        assert line.Dim == 3


@loop("`create`, then `by_type` and an inverse of the shared context")
def create(model, walls):
    for _ in walls:
        context = model.by_type("IfcProject")[0].RepresentationContexts[0]
        model.create("IfcShapeRepresentation", ContextOfItems=context)
        assert not context.HasSubContexts


@loop("A transaction for each wall, then `unsaved`")
def transactions(model, walls):
    for wall in walls:
        with model.transaction():
            wall.Name = wall.IsTypedBy[0].RelatingType.Name
        assert model.unsaved


@loop("An edit, then `States.of` and `meta(wall)`'s line and record")
def states(model, walls):
    states = States(model)
    for wall in walls:
        wall.Name = "Edited"
        assert states.of(wall) and meta(wall).line and meta(wall).record


class Time(NamedTuple):
    total: float
    collecting: float
    """The part of it that Python's full garbage collections took."""


def timed(function, open_model):
    """The CPU time of a loop on a fresh model, with the walls in a random order."""
    model = open_model()
    walls = list(model.by_type("IfcWall"))
    random.Random(0).shuffle(walls)
    marks = []

    def mark(_, collection):
        if collection["generation"] == 2:
            marks.append(time.process_time())

    gc.collect()
    gc.callbacks.append(mark)
    start = time.process_time()
    function(model, walls)
    total = time.process_time() - start
    gc.callbacks.remove(mark)
    return Time(total, sum(marks[1::2]) - sum(marks[::2]))


def seconds(function, open_model):
    return timed(function, open_model).total


def growth(function, small, large, runs):
    """The times of the round whose ratio is the median.

    A round has five runs on the small model before the large one and five after, so that both sizes take
    about as long and meet the same drift in the machine's speed.
    """
    rounds = []
    for _ in range(runs):
        times = [timed(function, model) for model in (*[small] * 5, large, *[small] * 5)]
        more = times.pop(5)
        rounds.append((Time(*map(mean, zip(*times, strict=True))), more))
    return sorted(rounds, key=lambda pair: pair[1].total / pair[0].total)[runs // 2]


def row(name, less, more):
    ratio = f"{more.total / less.total:.1f}×"
    if more.total > TARGET * less.total:
        own = (more.total - more.collecting) / (less.total - less.collecting)
        ratio += f", over the target of {TARGET}; {own:.1f}× without full garbage collections"
    return f"| {name} | {less.total:.3f} s | {more.total:.2f} s | {ratio} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("names", nargs="*", help="run only the loops whose function has one of these names")
    parser.add_argument("--size", type=int, default=1000, help="the number of walls in the smaller model")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    published = CORPUS / "schemas" / "ifc4.exp"
    schema = load_schema(published if published.exists() else "ifc4")
    few, small, large = (building(size) for size in (TRIAL, options.size, 10 * options.size))

    def ours(text):
        return lambda: read(io.BytesIO(text.encode()), schema)

    print(f"| Loop | {options.size:,} walls | {10 * options.size:,} walls | Ratio |\n|---|---|---|---|")
    for name, function in LOOPS.items():
        if not options.names or function.__name__ in options.names:
            seconds(function, ours(building(2)))  # Makes the classes and compiles the rules.
            if (trial := seconds(function, ours(few))) > SLOWEST_TRIAL:
                print(f"| {name} | | | Not run: {TRIAL} walls take {trial:.1f} s |", flush=True)
                continue
            print(row(name, *growth(function, ours(small), ours(large), options.runs)), flush=True)
    if find_spec("ifcopenshell") and (not options.names or "rename" in options.names):
        import ifcopenshell

        speed = median(
            seconds(rename, lambda: ifcopenshell.file.from_string(large)) / seconds(rename, ours(large))
            for _ in range(2 * options.runs + 1)
        )
        print(f"\nThe first loop on the larger model runs at {speed:.2f}× the speed of IfcOpenShell.")


if __name__ == "__main__":
    main()
