"""The checks that a validation runs: the header, the structure, and each kind of rule."""
