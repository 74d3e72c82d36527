"""Gives each declaration its name in the long form, where all share one scope."""

from collections import Counter
from itertools import count

from express_meta.authoring.longform.selection import Selection, base_of
from express_meta.authoring.longform.type_strings import renamed_string
from express_meta.dictionary.entry import Declaration
from express_meta.dictionary.schemas import Schema
from express_meta.dictionary.types import EnumerationType
from express_meta.express.expressions import AttributeQualifier, Expression, Qualified
from express_meta.express.nodes import Name


class Names:
    """A declaration keeps the name that it was declared with, unless another has it too.

    Attributes:
        schema: The name of the long form.
        clashing: The declarations that are called `schema_dot_name`.
    """

    def __init__(self, selection: Selection, schema: str) -> None:
        self.schema = schema
        self._selection = selection
        uses = Counter(each.name.lower() for each in selection.trees)
        self._taken = set(uses)
        self.clashing = sorted(
            (each for each in selection.trees if uses[each.name.lower()] > 1 or each in selection.hidden),
            key=lambda each: each.key,
        )
        self._changed = {each: self.fresh(_with_schema(each)) for each in self.clashing}
        self._item_uses = Counter(
            item.lower()
            for each in selection.trees
            if isinstance(each, EnumerationType) and not each.based_on
            for item in selection.items(each)
        )

    def of(self, declaration: Declaration) -> str:
        if declaration not in self._selection and declaration.name.lower() in self._taken:
            return _with_schema(declaration)  # A string that names it must not come to mean its namesake.
        return self._changed.get(declaration, declaration.name)

    def in_typeof(self, declaration: Declaration) -> str:
        """The string that TYPEOF has for it."""
        return f"{self.schema}.{self.of(declaration)}".upper()

    def unused(self, wanted: str) -> str:
        """`wanted`, with a number if a declaration has that name."""
        candidates = (wanted if number == 1 else f"{wanted}_{number}" for number in count(1))
        return next(each for each in candidates if each.lower() not in self._taken)

    def fresh(self, wanted: str) -> str:
        """Take an unused name for a new declaration."""
        name = self.unused(wanted)
        self._taken.add(name.lower())
        return name

    # As the `Replacements` of a rewriting, it gives the new names.

    def reference(self, found: Declaration, *, hidden: bool) -> str:
        return self.of(found)

    def item(self, name: str, enumerations: list[EnumerationType], *, qualified: bool) -> Expression:
        bases = {base_of(each) for each in enumerations if each in self._selection}
        is_ambiguous = self._item_uses[name.lower()] > 1 or name.lower() in self._taken
        if len(bases) == 1 and (qualified or is_ambiguous):
            return Qualified(Name(self.of(bases.pop())), (AttributeQualifier(name),))
        return Name(name)

    def string(self, text: str, schema: Schema) -> str:
        return renamed_string(text, self._selection.dictionary, schema, self.schema, self.of)

    def undefined(self, name: str, schema: Schema, offset: int, *, is_value: bool) -> str:
        found = self._selection.guess(name, is_value=is_value)
        return self.of(found) if found else name


def _with_schema(declaration: Declaration) -> str:
    return f"{declaration.schema.name}_dot_{declaration.name}"
