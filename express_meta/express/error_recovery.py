"""Finds further syntax errors in a declaration, by replacing each faulty phrase with a valid placeholder."""

from collections.abc import Iterator

from express_meta.express import grammar
from express_meta.express.error_messages import BOUNDARY, misspelt_keyword, phrase_start

# One of these placeholders can replace an expression, a statement, a rule, a variable or an attribute.
_STAND_INS = (" a ", " a:a ", " a:a:=a ", " a:a FOR a ")
# Each costs another parse of the declaration.
_MOST_FAULTS = 10


def later_mismatches(
    rule: str, masked: str, start: int, mismatch: grammar.MismatchError
) -> Iterator[grammar.MismatchError]:
    """The syntax errors after `mismatch`, for as long as the declaration's structure is clear."""
    for _ in range(_MOST_FAULTS - 1):
        first = phrase_start(masked, mismatch.position)
        boundary = BOUNDARY.search(masked, mismatch.position)
        if boundary is None or first <= start or misspelt_keyword(masked, mismatch.position):
            return
        last = boundary.start()
        if _holds_end_of_parameters(masked, first, last):
            return
        for stand_in in (each for each in _STAND_INS if len(each) <= last - first):
            mended = masked[:first] + stand_in.ljust(last - first) + masked[last:]
            try:
                grammar.match(rule, mended, start, outline=False)
                return
            except grammar.TooDeepError:
                return
            except grammar.MismatchError as later:
                if later.position > last:
                    masked, mismatch = mended, later
                    break
        else:
            return
        # A keyword out of place, or the end of the text, may well follow from the fault before.
        word = BOUNDARY.match(masked, mismatch.position)
        if mismatch.position == len(masked) or (word and word[0] != ";"):
            return
        yield mismatch


def _holds_end_of_parameters(masked: str, first: int, last: int) -> bool:
    """Whether the phrase closes a parameter list, which no placeholder can do."""
    opens = masked[max(first - len("PROCEDURE"), 0) : first].upper().endswith(("FUNCTION", "PROCEDURE"))
    return opens or masked.count(")", first, last) > masked.count("(", first, last)
