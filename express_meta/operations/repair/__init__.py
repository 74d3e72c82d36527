"""Mends the faults of a model that have only one meaning."""
