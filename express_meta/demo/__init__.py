"""A small schema of shapes, and a drawing made from it."""

from pathlib import Path

from express_meta.binding.loading import load_schema
from express_meta.model.model import Model
from express_meta.values import UNKNOWN

SCHEMA = Path(__file__).with_name("shapes.exp")


def build_model() -> Model:
    shapes = load_schema(SCHEMA)

    # Early binding: real classes.
    door = shapes.Rectangle(item_name="door", item_color="red", number_of_sides=4, height=2.0, width=0.9)
    door.position = shapes.Point(x=1.0, y=0.0)

    # Late binding: the same kind of object, by name.
    pane = shapes.create("square")
    pane["shape.item_name"] = "pane"
    pane["NUMBER_OF_SIDES"] = 4
    pane["side"] = 1.2

    # A complex instance: a circle AND a filled shape.
    knob = shapes.create(
        ["circle", "filled_shape"], item_name="knob", radius=0.03, fill="black", opaque=UNKNOWN
    )

    notes = [shapes.Label("façade"), shapes.LengthMeasure(2.5), door]
    model = Model(shapes)
    model.header.name = "shapes.stp"
    model.add(shapes.Drawing(title="front", items=[door, pane, knob], notes=notes))
    return model
