"""The exceptions. Each derives from `ExpressError` and from the built-in that a programmer expects."""

from typing import Any

from express_meta.diagnostics.diagnostic import Diagnostic


class ExpressError(Exception):
    """The base of every exception of this package.

    Args:
        diagnostic: The problem.
        *more: Further problems, such as the other syntax errors of a schema.

    Attributes:
        diagnostic: The first problem, with its location.
        diagnostics: All the problems.

    Examples:
        >>> try:
        ...     shapes.Point(x="far")
        ... except ExpressError as error:
        ...     print(error.code)
        real-expected
    """

    def __init__(self, diagnostic: Diagnostic, *more: Diagnostic) -> None:
        Exception.__init__(self, diagnostic, *more)
        self.diagnostic = diagnostic
        self.diagnostics = [diagnostic, *more]

    @property
    def code(self) -> str:
        """The stable code of the first diagnostic, such as "real-expected"."""
        return self.diagnostic.code

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(self.diagnostics)


class SchemaError(ExpressError, ValueError):
    """A schema cannot be parsed or resolved."""


class SchemaNotFoundError(ExpressError, LookupError):
    """No schema of that name was found."""


class ReadError(ExpressError, ValueError):
    """A file cannot be read, or a strict read met a fault."""


class LimitError(ReadError):
    """Input goes past a stated limit."""


class FileError(ExpressError, OSError):
    """The operating system refused to read or write a file."""


class MissingFileError(FileError, FileNotFoundError):
    """A file or its folder does not exist."""


class FilePermissionError(FileError, PermissionError):
    """A file may not be read, or is read-only."""


class MissingModuleError(ExpressError, ModuleNotFoundError):
    """The job needs a module that this Python lacks."""


class TypeMismatchError(ExpressError, TypeError):
    """A value, or a combination of entities, is not of the type that is needed."""


class InvalidValueError(TypeMismatchError, ValueError):
    """A value is of the right kind but outside the type: too long, a duplicate, no such item."""


class UnknownNameError(ExpressError, KeyError):
    """A look-up by name or id found nothing."""


class UnknownAttributeError(UnknownNameError, AttributeError):
    """An instance or a registry has no attribute of that name."""


class UnknownArgumentError(UnknownAttributeError, TypeError):
    """A constructor was given a keyword that names no attribute."""


class ReadOnlyError(ExpressError, AttributeError, TypeError):
    """A derived or inverse attribute was assigned to."""


class OutOfRangeError(ExpressError, IndexError):
    """An index lies outside an aggregate."""


class EditError(ExpressError, ValueError):
    """A change would leave a model inconsistent."""


class EvaluationError(ExpressError, RuntimeError):
    """An EXPRESS expression or algorithm could not be run."""


class ExpressWarning(UserWarning):
    """A file or a schema was loaded in spite of faults."""
