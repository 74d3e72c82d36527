"""Checks what a call names, and its arguments (ISO 10303-11, 9.2.6, 12.8, 13.8, 15 and 16)."""

from collections.abc import Sequence

from express_meta.checker.expectations import expect, expect_element, expect_like, refuse
from express_meta.checker.scope import Scope
from express_meta.checker.values import UNKNOWN, Value, declared
from express_meta.diagnostics.schema_codes import ARGUMENT_COUNT, ARGUMENT_TYPE
from express_meta.dictionary import inference
from express_meta.dictionary.algorithms import Algorithm, Function, Procedure
from express_meta.dictionary.built_ins import FUNCTIONS, PROCEDURES
from express_meta.dictionary.entities import Entity
from express_meta.dictionary.inference import Static
from express_meta.express.expressions import Qualified
from express_meta.express.nodes import Name, Node

_BUILT_IN = FUNCTIONS | PROCEDURES


def is_built_in(name: str) -> bool:
    return name.upper() in _BUILT_IN


def check_function_call(name: str, arguments: Sequence[Value], node: Node, scope: Scope) -> Value:
    """Gives what is known of the result."""
    if name.upper() in FUNCTIONS:
        return _built_in(name.upper(), arguments, node, scope)
    match scope.declaration(name, (Function, Entity), "function or entity", node):
        case Function() as function:
            _algorithm(function, arguments, node, scope)
            return declared(function.return_type)
        case Entity() as entity:
            own = [(f"'{each.name}'", each.type) for each in entity.explicit if not each.redeclares]
            _arguments(f"the constructor of {entity.name}", own, arguments, node, scope)
            return Value(entity)
    return UNKNOWN


def check_procedure_call(name: str, arguments: Sequence[Value], node: Node, scope: Scope) -> None:
    if name.upper() in PROCEDURES:
        _built_in(name.upper(), arguments, node, scope)
    elif isinstance(procedure := scope.declaration(name, (Procedure,), "procedure", node), Procedure):
        _algorithm(procedure, arguments, node, scope)


def _algorithm(algorithm: Algorithm, arguments: Sequence[Value], node: Node, scope: Scope) -> None:
    parameters = [(f"'{each.name}'", each.type) for each in algorithm.parameters]
    if _arguments(algorithm.name, parameters, arguments, node, scope):
        for parameter, argument in zip(algorithm.parameters, arguments, strict=True):
            if parameter.var:
                _expect_variable(argument, f"for VAR '{parameter.name}' of {algorithm.name}", scope)


def _built_in(name: str, arguments: Sequence[Value], node: Node, scope: Scope) -> Value:
    signature = _BUILT_IN[name]
    parameters = [(f"argument {at}", each) for at, each in enumerate(signature.parameters, 1)]
    if not _arguments(name, parameters, arguments, node, scope):
        return UNKNOWN
    place = f"for argument 2 of {name}"
    if name in PROCEDURES:
        _expect_variable(arguments[0], f"for argument 1 of {name}", scope)
    if name in ("INSERT", "VALUE_IN"):
        expect_element(arguments[1], arguments[0], place, ARGUMENT_TYPE, scope)
    elif name == "USEDIN":
        return Value(inference.users_type(arguments[1].literal, scope.findings.dictionary))
    elif name == "NVL" and expect_like(arguments[1], arguments[0], place, ARGUMENT_TYPE, scope):
        return Value(inference.common([each.type for each in arguments]))
    return Value(signature.result)


def _arguments(
    callee: str, parameters: Sequence[tuple[str, Static]], given: Sequence[Value], node: Node, scope: Scope
) -> bool:
    """Whether the arguments suit the parameters, in number and in type."""
    if len(given) != (expected := len(parameters)):
        message = f"{callee} takes {expected} argument{'s' * (expected != 1)}, but is given {len(given)}"
        scope.report(ARGUMENT_COUNT, message, node)
        return False
    verdicts = [
        expect(argument, type, f"for {name} of {callee}", ARGUMENT_TYPE, scope)
        for (name, type), argument in zip(parameters, given, strict=True)
    ]
    return all(verdicts)


def _expect_variable(argument: Value, place: str, scope: Scope) -> None:
    base = argument.node.base if isinstance(argument.node, Qualified) else argument.node
    if isinstance(base, Name):
        variable = scope.variable(base.text)
        if variable.assignable if variable else not scope.container.lookup(base.text):
            return
    refuse(argument, f"expected a variable {place}, found a value that cannot change", ARGUMENT_TYPE, scope)
