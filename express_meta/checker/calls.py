"""Checks what a call names, and the number of its arguments (ISO 10303-11, 9.2.6, 12.8, 13.8, 15 and 16)."""

from express_meta.checker.scope import Scope
from express_meta.diagnostics.schema_codes import ARGUMENT_COUNT
from express_meta.dictionary.algorithms import Function, Procedure
from express_meta.dictionary.entities import Entity
from express_meta.dictionary.types import DataType
from express_meta.express.nodes import Node

_OF_ONE = (
    "abs acos asin blength cos exists exp hibound hiindex length lobound log log10 log2 loindex odd rolesof "
    "sin sizeof sqrt tan typeof value value_unique"
)
_FUNCTIONS = dict.fromkeys(_OF_ONE.split(), 1) | dict.fromkeys(
    ("atan", "format", "nvl", "usedin", "value_in"), 2
)
_PROCEDURES = {"insert": 3, "remove": 2}


def is_built_in(name: str) -> bool:
    return name.lower() in _FUNCTIONS or name.lower() in _PROCEDURES


def check_function_call(name: str, given: int, node: Node, scope: Scope) -> DataType | None:
    """Gives the type of the result, if that is known."""
    if name.lower() in _FUNCTIONS:
        _count(name.upper(), _FUNCTIONS[name.lower()], given, node, scope)
        return None
    match scope.declaration(name, (Function, Entity), "function or entity", node):
        case Function() as function:
            _count(function.name, len(function.parameters), given, node, scope)
            return function.return_type
        case Entity() as entity:
            own = [each for each in entity.explicit if not each.redeclares]
            _count(f"the constructor of {entity.name}", len(own), given, node, scope)
    return None


def check_procedure_call(name: str, given: int, node: Node, scope: Scope) -> None:
    if name.lower() in _PROCEDURES:
        _count(name.upper(), _PROCEDURES[name.lower()], given, node, scope)
    elif isinstance(procedure := scope.declaration(name, (Procedure,), "procedure", node), Procedure):
        _count(procedure.name, len(procedure.parameters), given, node, scope)


def _count(callee: str, expected: int, given: int, node: Node, scope: Scope) -> None:
    if given != expected:
        message = f"{callee} takes {expected} argument{'s' * (expected != 1)}, but is given {given}"
        scope.report(ARGUMENT_COUNT, message, node)
