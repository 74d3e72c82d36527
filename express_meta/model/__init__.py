"""A population: ids, references, editing, reading and writing."""
