"""Tools for the authors of schemas."""
