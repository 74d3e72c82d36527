"""Codes for faults in EXPRESS text."""

from express_meta.diagnostics.diagnostic import Code

SYNTAX_ERROR = Code("syntax-error", "error", "A schema's text does not follow the grammar of EXPRESS")
UNCLOSED_REMARK = Code("unclosed-remark", "error", "A remark opened with (* is never closed")
CHAINED_COMPARISON = Code(
    "chained-comparison", "error", "An expression chains comparisons, which EXPRESS gives no meaning"
)
NESTING_TOO_DEEP = Code(
    "nesting-too-deep",
    "error",
    "EXPRESS text nests more than 100 levels deep, or an entity has over 500 supertypes",
)
