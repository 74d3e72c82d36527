"""Compares two versions of a schema."""
