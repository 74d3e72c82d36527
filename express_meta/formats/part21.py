"""The `p21` output."""

from express_meta.model.model import Model
from express_meta.model.writer import writing
from express_meta.part21.files.packaging import Output


def write(model: Model, target: Output, *, canonical: bool = False) -> None:
    """As `model.write`, but the model does not count as saved."""
    writing.write(model._population, target, canonical=canonical)
