"""Moves a model to another schema."""
