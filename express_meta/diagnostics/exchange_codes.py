"""Codes for faults in the syntax and packaging of Part 21 files."""
