"""Turns textX's parse tree into syntax nodes."""
