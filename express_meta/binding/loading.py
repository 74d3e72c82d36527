"""Loads schemas into registries, one for each text, so that the same text always gives the same classes."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from express_meta.binding.registries.schema_sources import sources_of
from express_meta.binding.registry import Registry, private_registry, registry_of
from express_meta.binding.registry import restore_registry as restore_registry  # Stored pickles name it here.
from express_meta.catalog.loading import load_dictionary
from express_meta.diagnostics import SchemaError
from express_meta.diagnostics.warning import warn_of
from express_meta.dictionary import Dictionary

if TYPE_CHECKING:
    from express_meta.catalog.trees import SearchPath


def load_schema(
    *schemas: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    text: str | None = None,
    strict: bool = False,
    fetch: bool = False,
    path: SearchPath | None = None,
    private: bool = False,
) -> Registry:
    """Load EXPRESS schemas, and get a Python class for each of their entities and types.

    After a fault in a declaration the rest is loaded, with an `ExpressWarning`, and the registry's
    `diagnostics` list the faults.

    Args:
        *schemas: EXPRESS files, or names in the catalog such as "ap242".
        text: EXPRESS text.
        strict: Raise `SchemaError` instead of warning.
        fetch: Download a published schema that the catalog lacks.
        path: Folders to search at any depth, for interfaced schemas and for one that is given by name.
        private: Make a new registry, so that its `add_schema` and `drop_schema` affect nobody else.

    Returns:
        The registry. Unless it is private, the same text gives the same one to every caller.

    Raises:
        SchemaError: A schema has a syntax error.
        SchemaNotFoundError: A name is not in the catalog.
        FileError: A file cannot be read.

    Examples:
        >>> load_schema("shapes.exp").Point(x=1.0, y=2.0).y
        2.0
    """
    dictionary = dictionary_of(schemas, text, fetch=fetch, path=path)
    registry = private_registry(dictionary) if private else registry_of(dictionary)
    if errors := [each for each in registry.diagnostics if each.severity == "error"]:
        if strict:
            raise SchemaError(*errors)
        warn_of(errors, "registry.diagnostics lists them")
    return registry


def dictionary_of(
    schemas: Iterable[Any], text: str | None, *, fetch: bool = False, path: SearchPath | None = None
) -> Dictionary:
    """The dictionary that these arguments of `load_schema` stand for."""
    roots: list[str] = []
    if path is not None:
        from express_meta.catalog.trees import roots_of

        roots = roots_of(path)
    return load_dictionary(sources_of(schemas, text, fetch=fetch, roots=roots), path=roots)
