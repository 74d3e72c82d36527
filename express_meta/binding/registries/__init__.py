"""The parts of a registry that make no classes: its schema texts, its names, and who shares it."""
