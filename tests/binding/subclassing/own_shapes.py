"""Classes of a user's own. The stored pickle names them, so keep this module and their names."""

import math

from express_meta import load_schema
from express_meta.demo import SCHEMA

shapes = load_schema(SCHEMA)


class Named(shapes.Shape):
    note: str

    def describe(self):
        return [self.item_name]

    @classmethod
    def called(cls, name):
        return cls(item_name=name)


class Framed(shapes.Rectangle):
    def describe(self):
        return ["framed", *super().describe()]

    @property
    def diagonal(self):
        return math.hypot(self.height, self.width)

    @property
    def tall(self):
        return self.height

    @tall.setter
    def tall(self, value):
        self.height = value


class Disc(shapes.Circle):
    maker: str


class Cached(shapes.Point):
    __slots__ = ("cache",)


class Knob(shapes.FilledShape, shapes.Circle):
    def turn(self):
        return self.radius, self.fill
