"""The declarations that a long form has and its sources do not."""

from express_meta.authoring.longform.naming import Names
from express_meta.diagnostics import Code, Diagnostic
from express_meta.diagnostics.schema_codes import EMPTY_TYPE
from express_meta.dictionary.entry import Excerpt
from express_meta.dictionary.schemas import Schema
from express_meta.express import declarations as tree
from express_meta.express.nodes import Name
from express_meta.express.parser import parse_full
from express_meta.express.source import Source


class Additions:
    """Collects the new declarations, and a warning for each type that has no value."""

    def __init__(self, names: Names) -> None:
        self.declarations: list[tree.Declaration] = []
        self.warnings: list[Diagnostic] = []
        self._names = names
        self._placeholder: Name | None = None
        self._types: dict[tuple[str, object], Name] = {}

    def add(self, text: str) -> None:
        """Add the declarations that some EXPRESS text holds."""
        (schema,) = parse_full(Source("<long form>", f"SCHEMA additions; {text} END_SCHEMA;"))
        self.declarations += schema.declarations

    def named_type(self, wanted: str, underlying: tree.DataType | tree.SelectType) -> Name:
        """Declare a type, unless the same one was declared before."""
        if (wanted, underlying) not in self._types:
            self._types[wanted, underlying] = name = Name(self._names.fresh(wanted))
            self.declarations.append(tree.TypeDeclaration(name.text, underlying, ()))
        return self._types[wanted, underlying]

    def placeholder(self) -> Name:
        """An entity that can have no instance, for a place where edition 1 needs a type and there is none."""
        if self._placeholder is None:
            self._placeholder = Name(self._names.fresh("no_instance"))
            self.add(f"ENTITY {self._placeholder.text} ABSTRACT SUPERTYPE; END_ENTITY;")
        return self._placeholder

    def warn_of_empty(self, place: Excerpt, message: str) -> None:
        self.warnings.append(located(EMPTY_TYPE, message, place.schema, place.span[0]))


def located(code: Code, message: str, schema: Schema, offset: int) -> Diagnostic:
    line, column = schema.source.locate(offset)
    return code(message, file=schema.source.name, line=line, column=column)
