"""The limits that keep hostile input from taking unbounded time or memory."""

from dataclasses import dataclass

from express_meta.diagnostics import InvalidValueError, LimitError, file_codes

# Values are read, compared and written by recursion, within Python's default limit of 1,000 frames.
DEEPEST_NESTING = 250


@dataclass(frozen=True)
class Limits:
    """How much a read accepts before it raises `LimitError`. The defaults are far above what exporters write.

    Attributes:
        nesting: Levels of parentheses in one record; at most 250.
        token_length: Bytes in one string, binary, number or name.
        decompressed_size: Bytes that a zip or gzip file may unpack to.

    Raises:
        InvalidValueError: A limit is not a positive integer, or `nesting` is over 250.

    Examples:
        >>> model = read("shapes.stp", shapes, limits=Limits(nesting=100))
    """

    nesting: int = 64
    token_length: int = 64 * 2**20
    decompressed_size: int = 2 * 2**30

    def __post_init__(self) -> None:
        whole = all(isinstance(limit, int) and limit > 0 for limit in vars(self).values())
        if not whole or self.nesting > DEEPEST_NESTING:
            message = f"limits must be positive integers, and nesting at most {DEEPEST_NESTING}; found {self}"
            raise InvalidValueError(file_codes.BAD_ARGUMENT(message))

    def refusal(
        self, name: str, what: str, file: str | None, line: int | None = None, column: int | None = None
    ) -> LimitError:
        """Internal: the error for `what` exceeding the limit called `name`."""
        advice = f"to raise it, pass limits=Limits({name}=N) or --limit {name}=N"
        message = f"{what} is past the limit of {getattr(self, name):,}; {advice}"
        return LimitError(file_codes.LIMIT_EXCEEDED(message, file=file, line=line, column=column))


DEFAULT_LIMITS = Limits()
