"""Starts a reader's call on a model, a file or an element."""

from express_meta.answers.inquiry import Inquiry
from express_meta.binding.instance import Instance
from express_meta.binding.meta import meta
from express_meta.diagnostics import InvalidValueError, answer_codes, value_codes
from express_meta.formats.read_options import ReadOptions
from express_meta.formats.sources import Source, model_of
from express_meta.model.model import Model


def inquire(source: Source, reading: ReadOptions) -> Inquiry:
    """Read `source` if it is a file, and refuse a model that is not IFC."""
    return _inquiry(model_of(source, reading), reading.get("warn", True))


def inquire_about(element: Instance, warn: bool) -> Inquiry:
    """Refuse an element that is not in an IFC model."""
    about = meta(element)
    if about.model is None:
        message = f"this {about.name} is in no model, so it has no relationships; call model.add() first"
        raise InvalidValueError(value_codes.FOREIGN_INSTANCE(message))
    return _inquiry(about.model, warn)


def _inquiry(model: Model, warn: bool) -> Inquiry:
    if "IfcRoot" not in model.registry.entities:
        schema = next(iter(model.registry.schemas), "no schema")
        message = f"expected a model of IFC2X3, IFC4 or IFC4X3, found one of {schema}"
        raise InvalidValueError(answer_codes.WRONG_SCHEMA(message, file=model.file))
    return Inquiry(model, warn=warn)
