"""Reads the schemas of a source one declaration at a time, and after a fault goes on at the next."""

import re
from dataclasses import replace
from typing import Any

from express_meta.diagnostics import Diagnostic, SchemaError
from express_meta.diagnostics.syntax_codes import SYNTAX_ERROR
from express_meta.express.declarations import SchemaDeclaration
from express_meta.express.grammar import NESTING_LIMIT
from express_meta.express.lexical import TOKEN
from express_meta.express.passage import Passage

_ALGORITHMS = ("FUNCTION", "PROCEDURE", "RULE")
# The word that opens an item of a schema, the item's rule, and its rank in the order that 9.3 lays down.
_ITEMS = {
    "USE": ("Interface", 0),
    "REFERENCE": ("Interface", 0),
    "CONSTANT": ("ConstantBlock", 1),
    "ENTITY": ("EntityDeclaration", 2),
    "TYPE": ("TypeDeclaration", 2),
    "SUBTYPE_CONSTRAINT": ("SubtypeConstraint", 2),
    "FUNCTION": ("FunctionDeclaration", 2),
    "PROCEDURE": ("ProcedureDeclaration", 2),
    "RULE": ("RuleDeclaration", 2),
}
_OUT_OF_ORDER = (
    "USE and REFERENCE must come before the constants and declarations of their schema",
    "a schema has one CONSTANT block, which must come before its other declarations",
)
# An opening word counts only with what must follow it, since it may be a name that is wrongly reserved.
_LANDMARK = re.compile(
    r"\b(?:(END_(?:FUNCTION|PROCEDURE|RULE|SCHEMA))\b|(USE|REFERENCE)(?=\s+FROM\b)"
    r"|(SCHEMA|CONSTANT|ENTITY|TYPE|SUBTYPE_CONSTRAINT|FUNCTION|PROCEDURE|RULE)(?=\s+[A-Z]))",
    re.IGNORECASE | re.ASCII,
)
MOST_FAULTS = 1000


class SchemaReader:
    """One pass over a passage. It follows the grammar's rule `Schema`, which cannot go on after a fault."""

    def __init__(self, passage: Passage, *, outline: bool) -> None:
        self.passage = passage
        self.outline = outline
        self.position = 0
        self.faults: list[Diagnostic] = []

    def read(self) -> tuple[tuple[SchemaDeclaration, ...], list[Diagnostic]]:
        schemas: list[SchemaDeclaration] = []
        while self._next_word() or not (schemas or self.faults):
            word = self._next_word()
            head = self._parse("SchemaHead")
            if head is not None:
                schemas.append(self._body(head))
            elif word == "SCHEMA" or self._next_word() in _ITEMS:
                self._body(SchemaDeclaration("", None, (), (), ()))  # Parsed only to report its faults.
        if self.passage.unclosed is not None:
            self._report(self.passage.unclosed_remark(self.passage.unclosed))
        faults = self.faults + ([] if self.outline else self.passage.chained_comparisons())
        return tuple(schemas), sorted(faults, key=lambda fault: (fault.line, fault.column))

    def _body(self, head: SchemaDeclaration) -> SchemaDeclaration:
        items: tuple[list[Any], ...] = ([], [], [])
        reached = 0
        while (word := self._next_word()) not in ("END_SCHEMA", "SCHEMA", ""):
            start = self.position
            if word not in _ITEMS:
                self._report(self.passage.unexpected(start, [*_openers(reached), "END_SCHEMA"]))
                self._skip()
                continue
            rule, rank = _ITEMS[word]
            if rank < reached:
                self._report(self.passage.fault(SYNTAX_ERROR, start, _OUT_OF_ORDER[rank]))
            reached = max(reached, 2 if rank else 0)
            if (item := self._parse(rule)) is not None:
                items[rank].extend(item if isinstance(item, tuple) else [item])
        if word == "END_SCHEMA":
            self._parse("SchemaEnd")
        elif word or self.position < len(self.passage.masked) or not self.faults:
            self._report(self.passage.unexpected(self.position, ["END_SCHEMA"]))
        interfaces, constants, declarations = map(tuple, items)
        return replace(
            head, interfaces=interfaces, constants=constants, declarations=declarations, end=self.position
        )

    def _next_word(self) -> str:
        """The next token in upper case, moving up to it; "" at the end."""
        token = TOKEN.search(self.passage.masked, self.position)
        if token is None:
            return ""
        self.position = token.start()
        return token[0].upper()

    def _parse(self, rule: str) -> Any:
        try:
            node, self.position = self.passage.parse(rule, self.position, outline=self.outline)
        except SchemaError as error:
            for fault in error.diagnostics:
                self._report(fault)
            self._skip()
            return None
        return node

    def _report(self, fault: Diagnostic) -> None:
        if fault not in self.faults[-1:]:
            self.faults.append(fault)

    def _skip(self) -> None:
        """Moves past the faulty item that starts here, with all that is nested in it."""
        masked = self.passage.masked
        depth = int(self._next_word() in _ALGORITHMS)
        landmarks = _LANDMARK.finditer(masked, self.position + 1)
        self.position = len(masked)
        if len(self.faults) >= MOST_FAULTS:
            last = self.faults.pop()
            self.faults.append(
                replace(last, message=f"{last.message} (too many faults: the rest is not read)")
            )
            return
        first_nested = None
        for landmark in landmarks:
            word = landmark[0].upper()
            if word in ("SCHEMA", "END_SCHEMA", "RULE") or not (depth or word.startswith("END_")):
                self.position = landmark.start()
                break
            if word.startswith("END_"):
                depth = max(depth - 1, 0)
            elif word != "CONSTANT":
                depth += word in _ALGORITHMS
                first_nested = first_nested or landmark.start()
            if depth > NESTING_LIMIT:
                return
        if depth and first_nested:
            # The algorithm never ended, so what looked nested in it was not.
            self.position = first_nested


def _openers(reached: int) -> list[str]:
    return [word for word, (_, rank) in _ITEMS.items() if rank >= reached]
