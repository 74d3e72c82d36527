"""The base of every reader's result, and the list that holds results with their diagnostics."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any, Self, TypeVar

from express_meta.binding.instance import Instance
from express_meta.binding.meta import meta
from express_meta.diagnostics import Diagnostic
from express_meta.values import UNKNOWN, Reference

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Result:
    """A frozen record of what a reader found. Declare a subclass with `@dataclass(frozen=True, eq=False)`.

    Its fields hold the model's own instances. A pickle holds `Reference(id)` in their place, because an
    instance would bring along all that it refers to, which for a solid is most of the file. Results compare
    and hash by those ids, so one equals its unpickled copy.
    """

    def as_dict(self) -> dict[str, Any]:
        """Return the fields by name, as `json.dumps` takes them. An instance is given as its id."""
        return {field.name: plain_data(getattr(self, field.name)) for field in fields(self)}

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: _by_id(getattr(self, field.name)) for field in fields(self)}

    def __eq__(self, other: object) -> bool:
        return self.__getstate__() == other.__getstate__() if type(other) is type(self) else NotImplemented

    def __hash__(self) -> int:
        return hash(tuple(self.__getstate__().values()))

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self


class Results(list[T]):
    """A list of what a reader found.

    Attributes:
        diagnostics: What the reader could not interpret or had to assume, each with the id of its instance
            and the reason. If it is empty, the list is the whole answer.
    """

    def __init__(self, found: Iterable[T] = (), diagnostics: Iterable[Diagnostic] = ()) -> None:
        super().__init__(found)
        self.diagnostics = list(diagnostics)

    def as_dicts(self) -> list[dict[str, Any]]:
        """Return each result's `as_dict()`, for `json.dumps` or `pandas.DataFrame`."""
        return [plain_data(each) for each in self]


def plain_data(value: Any) -> Any:
    """`value` in dictionaries, lists, strings and numbers, with ids for instances."""
    match value:
        case Result():
            return value.as_dict()
        case Instance():
            return meta(value).id
        case Reference():
            return value.id
        case Diagnostic():
            return asdict(value)
        case Mapping():
            return {key: plain_data(each) for key, each in value.items()}
        case tuple() | list():
            return [plain_data(each) for each in value]
    return "UNKNOWN" if value is UNKNOWN else value


def _by_id(value: Any) -> Any:
    if isinstance(value, Instance) and (id := meta(value).id) is not None:
        return Reference(id)
    return tuple(map(_by_id, value)) if type(value) is tuple else value
