"""Parses part of a source with one grammar rule, giving syntax nodes or diagnostics."""

from typing import Any

from express_meta.diagnostics import Code, Diagnostic, SchemaError
from express_meta.diagnostics.syntax_codes import (
    CHAINED_COMPARISON,
    NESTING_TOO_DEEP,
    SYNTAX_ERROR,
    UNCLOSED_REMARK,
)
from express_meta.express import grammar
from express_meta.express.builder import declarations, statements  # noqa: F401 (the builders)
from express_meta.express.builder.dispatch import BuildError, build
from express_meta.express.error_messages import complain
from express_meta.express.error_recovery import later_mismatches
from express_meta.express.lexical import TOKEN, mask
from express_meta.express.source import Source


class Passage:
    """`source.text[start:end]`. Positions count from its start; the offsets of nodes from the source's."""

    def __init__(self, source: Source, start: int, end: int, *, wary: bool = False) -> None:
        self.source = source
        self.start = start
        self.text = source.text[start:end]
        self.masked, self.unclosed = mask(self.text, wary=wary)
        self._chains: list[int] = []

    def parse(self, rule: str, position: int, *, outline: bool = False) -> tuple[Any, int]:
        """The node that `rule` makes of the text at `position`, and where it ends. Raises `SchemaError`."""
        try:
            tree = grammar.match(rule, self.masked, position, outline=outline)
            return build(tree, self.source.text, self.start, self._chains), tree.position_end
        except grammar.MismatchError as mismatch:
            if outline:
                # The fault may lie in a body that was stepped over, so the full grammar locates it better.
                self.parse(rule, position)
            mismatches = mismatch, *later_mismatches(rule, self.masked, position, mismatch)
            raise SchemaError(
                *(self.unexpected(each.position, each.expected) for each in mismatches)
            ) from None
        except grammar.TooDeepError as error:
            token = TOKEN.search(self.masked, error.position)
            fault = self.fault(
                NESTING_TOO_DEEP,
                token.start() if token else error.position,
                f"nested more than {grammar.NESTING_LIMIT} levels deep; give a part a name of its own",
            )
        except BuildError as error:
            fault = self.fault(SYNTAX_ERROR, error.offset - self.start, error.message)
        raise SchemaError(fault)

    def chained_comparisons(self) -> list[Diagnostic]:
        """Those parsed so far, such as `a < b < c`. They are invalid, but a published schema has some."""
        message = (
            "comparisons cannot be chained; AND and OR bind tighter than a comparison, so put each "
            "comparison in parentheses, or use an interval such as {a < b < c}"
        )
        return [self.fault(CHAINED_COMPARISON, offset - self.start, message) for offset in self._chains]

    def unexpected(self, position: int, expected: list[str]) -> Diagnostic:
        if self.unclosed is not None and not TOKEN.search(self.masked, position):
            return self.unclosed_remark(self.unclosed)
        following = TOKEN.search(self.source.text, self.start + len(self.text))
        ending = f"'{following[0]}'" if following else "the end of the text"
        return self.fault(SYNTAX_ERROR, *complain(self.text, self.masked, position, expected, ending))

    def unclosed_remark(self, position: int) -> Diagnostic:
        message = "this remark is never closed; remarks nest, so each (* inside it needs its own *)"
        return self.fault(UNCLOSED_REMARK, position, message)

    def fault(self, code: Code, position: int, message: str) -> Diagnostic:
        line, column = self.source.locate(self.start + position)
        return code(message, file=self.source.name, line=line, column=column)
