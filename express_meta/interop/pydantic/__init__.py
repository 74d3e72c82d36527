"""Entities as pydantic models, and a schema's classes as the types of pydantic fields."""
