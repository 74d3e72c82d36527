"""Lets a function take a model, or a file to read."""

from typing import Any

from express_meta.model.model import Model
from express_meta.model.reading import read
from express_meta.part21.packaging import Input

Source = Model | Input


def model_of(source: Source, reading: dict[str, Any]) -> Model:
    """`reading` has keyword arguments for `read`. A model has no use for them."""
    return source if isinstance(source, Model) else read(source, **reading)
