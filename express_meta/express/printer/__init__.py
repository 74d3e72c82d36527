"""Lays a syntax tree out as text, with the source's remarks."""
