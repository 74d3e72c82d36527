"""Codes for the readers of units, placements, colours and properties."""

from express_meta.diagnostics.diagnostic import Code

NOT_INTERPRETED = Code(
    "not-interpreted", "error", "A reader cannot work out what an instance means, and goes on without it"
)
ASSUMED = Code("assumed", "warning", "A file is unclear or at odds with itself, and a reader chose a meaning")
NOT_FOLLOWED = Code(
    "not-followed", "error", "An external file is missing, unreadable or outside the folder of the main file"
)
WRONG_SCHEMA = Code("wrong-schema", "error", "A reader of STEP or of IFC was given a model of another schema")
