"""Finds, loads, installs and downloads schema files."""
