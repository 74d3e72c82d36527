"""Matches instances against `match` patterns, and values against each other."""
