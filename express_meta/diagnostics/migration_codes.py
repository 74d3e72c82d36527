"""Codes for what a migration loses."""

from express_meta.diagnostics import value_codes
from express_meta.diagnostics.diagnostic import Code

VALUE_DROPPED = value_codes.VALUE_DROPPED  # `retype` gives it too.
VALUE_DEFAULTED = Code("value-defaulted", "warning", "The target schema needs a value that the source lacks")
VALUE_CHANGED = Code("value-changed", "warning", "A value became the nearest that the target schema allows")
ENTITY_CHANGED = Code("entity-changed", "warning", "An instance became one of another entity, or a value")
INSTANCE_DROPPED = Code(
    "instance-dropped", "warning", "The target schema has nothing that an instance can be"
)
LOSSY_MIGRATION = Code("lossy-migration", "error", "A strict migration would lose something")
