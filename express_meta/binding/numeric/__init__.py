"""Aggregates of numbers as NumPy arrays."""
