"""Hands the accelerator what it needs of the runtime, and chooses the operations of the optimized form.

The checked form always runs the Python operations.
"""

from typing import TYPE_CHECKING, Any

# Importing these registers their operations.
from express_meta.rules.runtime import arithmetic, calls, comparison, search_memo, strings, usage  # noqa: F401
from express_meta.rules.runtime.aggregates import CLASSES, kind_of
from express_meta.rules.runtime.logic import KIND
from express_meta.rules.runtime.run import OPERATIONS, Table
from express_meta.rules.runtime.state import COMPILED
from express_meta.values import DefinedValue

_KINDS = {"?": 1, "instance": 2, "AGGREGATE": 8, "LIST": 16, "BAG": 32, "SET": 64, "ARRAY": 128}
_DEFINED = 4

OPTIMIZED: dict[str, Any] = dict(OPERATIONS)


def traits_of(cls: type) -> int:
    """What the accelerator knows of a class, as bits. `rule_state.pxd` names them."""
    kind = kind_of(cls) if KIND[cls] == "aggregate" else KIND[cls]
    return _KINDS.get(kind, 0) | (_DEFINED if issubclass(cls, DefinedValue) else 0)


if COMPILED and not TYPE_CHECKING:
    from express_meta.accelerator import rule_calls, rule_instances, rule_operators, rule_state

    rule_state.connect(Table(traits_of))
    rule_operators.connect(OPERATIONS, CLASSES)
    rule_calls.connect(calls)
    rule_instances.connect(usage)
    OPTIMIZED.update({name: each for name, each in vars(rule_operators).items() if name in OPERATIONS})
