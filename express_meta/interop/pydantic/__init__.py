"""Entities as pydantic models, and a schema's classes as field types. Only `hooks` is imported unasked."""
