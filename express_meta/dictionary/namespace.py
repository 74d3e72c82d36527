"""A read-only mapping of one kind of entry by name, in any letter case."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeVar

from express_meta.diagnostics import UnknownNameError, did_you_mean
from express_meta.diagnostics.file_codes import UNKNOWN_NAME
from express_meta.diagnostics.schema_codes import AMBIGUOUS_NAME

T = TypeVar("T")


class Namespace(Mapping[str, T]):
    """A read-only mapping from names to dictionary entries of one kind, such as `registry.entities`.

    Look-ups ignore letter case, and also accept "schema.name" and aliases made with AS. The keys are
    lower-case names, or "schema.name" for a name that several schemas declare. Such a name on its own means
    what it means in the first schema. Indexing raises `UnknownNameError` for an unknown or ambiguous name.

    Examples:
        >>> shapes.entities["CIRCLE"]
        <Entity shapes.circle>
    """

    def __init__(
        self,
        noun: str,
        names: Mapping[str, int],
        other_names: Mapping[str, int | tuple[int, ...]],
        entry: Callable[[int], Any],
        qualified: Callable[[str], T | None],
    ) -> None:
        self._noun = noun
        self._names = names
        self._other_names = other_names
        self._entry = entry
        self._qualified = qualified

    def get(self, name: object, default: Any = None) -> Any:
        """Look up an entry that may not exist.

        Args:
            name: Its name, in any letter case.
            default: What to return if the name is unknown or ambiguous.

        Returns:
            The entry, or `default`.
        """
        if not isinstance(name, str):
            return default
        name = name.lower()
        index = self._names.get(name)
        meant = self._other_names.get(name) if index is None else index
        if isinstance(meant, int):
            return self._entry(meant)
        return ("." in name and self._qualified(name)) or default

    def __contains__(self, name: object) -> bool:
        return self.get(name) is not None

    def __getitem__(self, name: str) -> T:
        found: T | None = self.get(name)
        if found is not None:
            return found
        if isinstance(rivals := self._other_names.get(str(name).lower()), tuple):
            keys = " or ".join(f"'{self._entry(index).key}'" for index in rivals)
            raise UnknownNameError(AMBIGUOUS_NAME(f"the {self._noun} name '{name}' is ambiguous; say {keys}"))
        hint = did_you_mean(str(name), (*self._names, *self._other_names))
        raise UnknownNameError(UNKNOWN_NAME(f"no {self._noun} is named {name!r}{hint}"))

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        shown = ", ".join([*self._names][:5]) + (", ..." if len(self) > 5 else "")
        return f"<{len(self)} {self._noun} {'entry' if len(self) == 1 else 'entries'}{shown and ': '}{shown}>"
