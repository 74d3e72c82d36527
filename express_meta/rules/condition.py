"""An expression from outside a schema, to be evaluated as if it were a rule of one of its declarations."""

from dataclasses import dataclass

from express_meta.dictionary import Declaration, Schema


@dataclass(frozen=True)
class Condition:
    """`owner` is an entity, whose attributes are then in scope, or a global rule, whose extents are."""

    owner: Declaration
    text: str

    @property
    def schema(self) -> Schema:
        return self.owner.schema

    @property
    def span(self) -> tuple[str, str]:
        """What the cache of compiled units knows it by. It has no place in the schema's text."""
        return self.owner.key, self.text
