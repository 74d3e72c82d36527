"""Codes for values and instances that do not fit their types."""
