"""`plain`: a value in Python's built-in types."""

from typing import Any

from express_meta.values.binary import Binary
from express_meta.values.defined import DefinedValue
from express_meta.values.logical import UNKNOWN
from express_meta.values.numpy_values import is_numpy
from express_meta.values.parameters import DERIVED, OccurrenceName, Reference, TypedParameter, Unreadable

_BUILT_IN = frozenset({float, int, str, bool, type(None)})


def plain(value: Any) -> Any:
    """Convert a value to the built-in types that `json.dumps` takes. Instances stay instances.

    A value of a defined type loses that type. An enumeration item becomes its name, a BINARY its bits as a
    string, `UNKNOWN` the string "UNKNOWN", and any aggregate a new list. What a faulty file left in place
    of a value becomes its text, such as "#12".

    Args:
        value: Any value of an attribute, or a list, tuple, set, dictionary or NumPy array of them.

    Returns:
        The converted value. An object that is no EXPRESS value is returned as it is.

    Examples:
        >>> plain([shapes.LengthMeasure(0.5), shapes.Color.RED, UNKNOWN])
        [0.5, 'red', 'UNKNOWN']
    """
    if type(value) in _BUILT_IN:
        return value
    match value:
        case list() | tuple() | set() | frozenset():
            return [plain(each) for each in value]
        case dict():
            return {plain(key) if isinstance(key, str) else key: plain(each) for key, each in value.items()}
        case str():
            return str.__str__(value)
        case Binary():
            return value.bits
        case DefinedValue():
            return plain(value._plain())
        case TypedParameter():
            return plain(value.value)
        case Reference():
            return f"#{value.id}"
        case OccurrenceName() | Unreadable():
            return value.text
    if is_numpy(value):
        return value.tolist()
    return value.value if value is UNKNOWN or value is DERIVED else value
