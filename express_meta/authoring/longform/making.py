"""`long_form`: from a short form to the text of its long form."""

import os
import re
from collections.abc import Iterator

from express_meta.authoring.longform.absent_attributes import without_absent_attributes
from express_meta.authoring.longform.additions import Additions, located
from express_meta.authoring.longform.converting import converted
from express_meta.authoring.longform.naming import Names
from express_meta.authoring.longform.printing import printed
from express_meta.authoring.longform.selection import Selection
from express_meta.binding.loading import dictionary_of
from express_meta.catalog.interfaced_schemas import reduced
from express_meta.catalog.loading import load_dictionary
from express_meta.catalog.skimming import sketches
from express_meta.catalog.trees import SearchPath
from express_meta.diagnostics import Diagnostic, InvalidValueError, SchemaError, TypeMismatchError
from express_meta.diagnostics.file_codes import BAD_ARGUMENT
from express_meta.diagnostics.schema_codes import LAX_REFERENCE, NAME_CLASH, SCHEMA_NOT_FOUND, UNDEFINED_NAME
from express_meta.diagnostics.warning import warn_of
from express_meta.dictionary.dictionary import Dictionary
from express_meta.dictionary.entities import Entity
from express_meta.dictionary.schemas import Schema
from express_meta.dictionary.types import NamedType
from express_meta.express.parser import parse_declarations
from express_meta.express.source import Source


def long_form(
    root: str | os.PathLike[str] | None = None,
    *,
    text: str | None = None,
    path: SearchPath | None = None,
    schema: str | None = None,
    name: str | None = None,
    strict: bool = False,
    fetch: bool = False,
) -> str:
    """Make one edition 1 schema of a short form and all that it interfaces (ISO 10303-11, annex G).

    An `ExpressWarning` tells of names that clash, of types that are left with no value, and of errors in
    the declarations of the sources.

    Args:
        root: The file of the short form, or the name of a schema in `path` or in the catalog.
        text: EXPRESS text, instead of `root`.
        path: Folders to search at any depth for interfaced schemas.
        schema: The schema to start from, in a file of several. By default, the first that no other of
            them interfaces.
        name: The name of the long form. By default that of the short form, with `_lf` after it if it ends
            in `_arm` or `_mim`, as ISO names the long forms of modules.
        strict: Raise `SchemaError` instead of warning.
        fetch: Download a published schema that the catalog lacks.

    Returns:
        Formatted EXPRESS text. The same sources always give the same text.

    Raises:
        SchemaError: A source has a syntax error, or a schema that is needed cannot be found.
        InvalidValueError: `name` is not an EXPRESS identifier.
        UnknownNameError: No schema is called `schema`.
        FileError: A file cannot be read.

    Examples:
        >>> short = "SCHEMA dots; USE FROM shapes (point); END_SCHEMA;"
        >>> list(load_schema(text=long_form(text=short, path=["."])).entities)
        ['point']
    """
    if (root is None) == (text is None) or not isinstance(root, str | os.PathLike | None):
        raise TypeMismatchError(
            BAD_ARGUMENT("expected either the path of a schema, or its text as text='...'")
        )
    dictionary = dictionary_of([] if root is None else [root], text, fetch=fetch, path=path)
    result, faults = long_form_of(dictionary, schema=schema, name=name)
    if faults:
        if strict:
            raise SchemaError(*faults)
        warn_of(faults, "strict=True raises them all")
    return result


def long_form_of(
    dictionary: Dictionary, *, schema: str | None = None, name: str | None = None
) -> tuple[str, list[Diagnostic]]:
    """The text of the long form, and what its user should be warned of. See `long_form`."""
    if name is not None:
        _expect_identifier(name)
    root = _root_of(dictionary) if schema is None else dictionary.schemas[schema]
    dictionary = _reached_from(root, dictionary)
    root = dictionary.schemas[root.name]
    faults = [each for each in dictionary.diagnostics if each.severity == "error"]
    missing = [each for each in faults if each.code == SCHEMA_NOT_FOUND.name]
    if missing and not root.complete:
        raise SchemaError(*missing)
    selection = Selection(dictionary, root)
    if missing and any(each.may_have_lost(name) for each, name in selection.unresolved):
        raise SchemaError(*missing)
    names = Names(selection, name or root.name + "_lf" * root.key.endswith(("_arm", "_mim")))
    additions = Additions(names)
    node = converted(selection, names, additions)
    result = without_absent_attributes(printed(node, selection, names), node, selection)
    reported = {(each.file, each.line) for each in faults}
    faults += [each for each in _unresolved(selection) if (each.file, each.line) not in reported]
    return result, faults + list(_clashes(names)) + additions.warnings


def _unresolved(selection: Selection) -> Iterator[Diagnostic]:
    for (schema, name), (offset, found) in sorted(
        selection.unresolved.items(), key=lambda each: (each[0][0].key, each[0][1])
    ):
        if found:
            message = f"'{name}' is not interfaced here, and is taken from {found.schema.name}"
            yield located(LAX_REFERENCE, message, schema, offset)
        else:
            message = f"'{name}' means nothing here, so the long form may not pass `check`"
            yield located(UNDEFINED_NAME, message, schema, offset)


def _clashes(names: Names) -> Iterator[Diagnostic]:
    for each in names.clashing:
        if isinstance(each, Entity | NamedType):  # No other name is written in an exchange file.
            message = f"'{each.name}' has another meaning too, so the long form calls this '{names.of(each)}'"
            yield located(NAME_CLASH, message, each.schema, each.span[0])


def _root_of(dictionary: Dictionary) -> Schema:
    given = [each for each in dictionary.schemas.values() if each.source is dictionary.sources[0]]
    interfaced = {interface.schema_name.lower() for each in given for interface in each.interfaces}
    return next((each for each in given if each.key not in interfaced), given[0])


def _reached_from(root: Schema, dictionary: Dictionary) -> Dictionary:
    """Without the schemas that only share a file with `root`, whose rules and extensions must not count."""
    reached = [root]
    for schema in reached:
        for interface in schema.interfaces:
            if (other := dictionary.schemas.get(interface.schema_name)) and other not in reached:
                reached.append(other)
    if len(reached) == len(dictionary.schemas):
        return dictionary
    sources = []
    for source in dictionary.sources:
        if keys := {each.key for each in reached if each.source is source}:
            sources.append(reduced(source, [each for each in sketches(source.text) if each.name in keys]))
    return load_dictionary(sources, search=False)


def _expect_identifier(name: object) -> None:
    is_word = isinstance(name, str) and re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII)
    if not is_word or parse_declarations(Source("<name>", f"SCHEMA {name}; END_SCHEMA;"))[1]:
        message = f"expected a name of letters, digits and underscores that is no keyword, found {name!r}"
        raise InvalidValueError(BAD_ARGUMENT(message))
