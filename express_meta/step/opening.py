"""Starts a reader's call on a model or a file."""

from express_meta.answers.inquiry import Inquiry
from express_meta.diagnostics import InvalidValueError, answer_codes
from express_meta.formats.read_options import ReadOptions
from express_meta.formats.sources import Source, model_of


def inquire(source: Source, reading: ReadOptions) -> Inquiry:
    """Read `source` if it is a file, and refuse a model that is not of one of STEP's protocols."""
    model = model_of(source, reading)
    if "product_definition" not in model.registry.entities:
        schema = next(iter(model.registry.schemas), "no schema")
        message = f"expected a model of a STEP schema such as AP203, AP214 or AP242, found one of {schema}"
        raise InvalidValueError(answer_codes.WRONG_SCHEMA(message, file=model.file))
    inquiry = Inquiry(model, warn=reading.get("warn", True))
    inquiry.note_lost_records()
    return inquiry
