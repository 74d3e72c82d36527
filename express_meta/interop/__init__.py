"""Schemas as Python modules: the import hook, and generated modules with their type stubs."""
