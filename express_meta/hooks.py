"""The few services that a lower layer offers to users but a higher layer implements.

The lower layer calls a hook and knows nothing of who answers. The package's `__init__`, which is above all
layers, connects each hook. The implementation is imported at the first call, which keeps start-up short.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Any, Generic, ParamSpec

P = ParamSpec("P")


class Hook(Generic[P]):
    """A function with the parameters `P`, whose implementation is named by `connect`."""

    _module: str
    _name: str

    def connect(self, module: str, name: str) -> None:
        """Have calls go to the function `name` of a module, given relative to `express_meta`."""
        self._module, self._name = f"express_meta.{module}", name

    def __call__(self, *arguments: P.args, **keywords: P.kwargs) -> Any:
        function: Callable[P, Any] = getattr(import_module(self._module), self._name)
        return function(*arguments, **keywords)


EXPORT: Hook[[Any, str, Any]] = Hook()
"""Writes a model, in a named format, to a target."""
OWNERSHIP: Hook[[]] = Hook()
"""Gives the tables that say what goes with what in a removal, one for each known family of schemas."""
PYDANTIC_MODEL: Hook[[Any]] = Hook()
"""Builds the pydantic model of a `Binding`."""
PYDANTIC_CORE_SCHEMA: Hook[[type]] = Hook()
"""Gives pydantic's core schema for the class of an entity or a named type."""
PYDANTIC_JSON_SCHEMA: Hook[[type, Any]] = Hook()
"""Gives the JSON schema of such a class, through pydantic's handler."""
NOTEBOOK_HTML: Hook[[Any]] = Hook()
"""Gives the HTML for a notebook, of an instance, an entity class, a declaration, a model or a report."""
