"""What a recipe works on: a model, or a file to read."""

from express_meta.model.read_options import ReadOptions
from express_meta.model.sources import Source, model_of

__all__ = ["ReadOptions", "Source", "model_of"]
