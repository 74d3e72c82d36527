"""Codes for violated rules, and rules that cannot be run."""
