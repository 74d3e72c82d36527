"""Codes for violated rules, and rules that cannot be run."""

from express_meta.diagnostics.diagnostic import Code

WHERE_RULE = Code("where-rule", "error", "A WHERE rule of an entity or a defined type is FALSE")
GLOBAL_RULE = Code("global-rule", "error", "A WHERE rule of a global RULE is FALSE")
UNIQUE_RULE = Code("unique-rule", "error", "Two instances share the values that a UNIQUE rule names")
INVERSE_CARDINALITY = Code(
    "inverse-cardinality", "error", "Fewer or more instances refer to one than its INVERSE attribute allows"
)
EVALUATION_FAILED = Code(
    "evaluation-failed",
    "error",
    "A rule, function or derived attribute is faulty, or undefined for its values",
)
BUDGET_EXCEEDED = Code("budget-exceeded", "error", "An evaluation passed its budget of steps, depth or size")
CANCELLED = Code("cancelled", "error", "A validation was cancelled before it had checked everything")
