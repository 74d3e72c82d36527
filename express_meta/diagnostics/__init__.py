"""The catalogue of codes, and the exceptions."""

from express_meta.diagnostics import (
    exchange_codes,
    file_codes,
    rule_codes,
    schema_codes,
    syntax_codes,
    value_codes,
)
from express_meta.diagnostics.diagnostic import CATALOGUE, Code, Diagnostic
from express_meta.diagnostics.errors import (
    EditError,
    EvaluationError,
    ExpressError,
    ExpressWarning,
    FileError,
    InvalidValueError,
    LimitError,
    MissingFileError,
    OutOfRangeError,
    ReadError,
    ReadOnlyError,
    SchemaError,
    SchemaNotFoundError,
    TypeMismatchError,
    UnknownArgumentError,
    UnknownAttributeError,
    UnknownNameError,
)
from express_meta.diagnostics.file_codes import file_error
from express_meta.diagnostics.suggestions import did_you_mean

__all__ = [
    "CATALOGUE",
    "Code",
    "Diagnostic",
    "EditError",
    "EvaluationError",
    "ExpressError",
    "ExpressWarning",
    "FileError",
    "InvalidValueError",
    "LimitError",
    "MissingFileError",
    "OutOfRangeError",
    "ReadError",
    "ReadOnlyError",
    "SchemaError",
    "SchemaNotFoundError",
    "TypeMismatchError",
    "UnknownArgumentError",
    "UnknownAttributeError",
    "UnknownNameError",
    "did_you_mean",
    "exchange_codes",
    "file_codes",
    "file_error",
    "rule_codes",
    "schema_codes",
    "syntax_codes",
    "value_codes",
]
