"""The signatures of the built-in functions and procedures (ISO 10303-11, clauses 15 and 16)."""

from typing import NamedTuple

from express_meta.dictionary.inference import (
    ANY_AGGREGATE,
    BINARY,
    CERTAIN,
    INTEGER,
    NUMBER,
    REAL,
    STRING,
    VERDICT,
    Static,
    aggregate_of,
)


class Signature(NamedTuple):
    """A parameter of None takes any value. A result of None depends on the arguments."""

    parameters: tuple[Static, ...]
    result: Static


FUNCTIONS: dict[str, Signature] = {
    **dict.fromkeys(
        ("ACOS", "ASIN", "COS", "EXP", "LOG", "LOG2", "LOG10", "SIN", "SQRT", "TAN"),
        Signature((NUMBER,), REAL),
    ),
    **dict.fromkeys(
        ("HIBOUND", "HIINDEX", "LOBOUND", "LOINDEX", "SIZEOF"), Signature((ANY_AGGREGATE,), INTEGER)
    ),
    **dict.fromkeys(("ROLESOF", "TYPEOF"), Signature((None,), aggregate_of(STRING, "SET"))),
    "ABS": Signature((NUMBER,), NUMBER),
    "ATAN": Signature((NUMBER, NUMBER), REAL),
    "BLENGTH": Signature((BINARY,), INTEGER),
    "EXISTS": Signature((None,), CERTAIN),
    "FORMAT": Signature((NUMBER, STRING), STRING),
    "LENGTH": Signature((STRING,), INTEGER),
    "NVL": Signature((None, None), None),
    "ODD": Signature((INTEGER,), VERDICT),
    "USEDIN": Signature((None, STRING), None),
    "VALUE": Signature((STRING,), NUMBER),
    "VALUE_IN": Signature((ANY_AGGREGATE, None), VERDICT),
    "VALUE_UNIQUE": Signature((ANY_AGGREGATE,), VERDICT),
}
PROCEDURES: dict[str, Signature] = {
    "INSERT": Signature((ANY_AGGREGATE, None, INTEGER), None),
    "REMOVE": Signature((ANY_AGGREGATE, INTEGER), None),
}
