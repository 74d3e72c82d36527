"""`external_files`: the files that a STEP file refers to, and which of them may be opened."""

import os
import re
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Unpack

from express_meta.answers.inquiry import Inquiry, fault, required, text
from express_meta.answers.results import Result, Results
from express_meta.binding.instance import Instance
from express_meta.binding.meta import meta
from express_meta.diagnostics import ExpressError, answer_codes
from express_meta.formats.read_options import ReadOptions
from express_meta.formats.sources import Source
from express_meta.model.model import Model
from express_meta.step.opening import inquire
from express_meta.step.shapes import Shapes, subject_of
from express_meta.traversal.navigation import is_a, targets

_SCHEME_OR_DRIVE = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")


@dataclass(frozen=True, eq=False)
class ExternalFile(Result):
    """A file that another refers to.

    Attributes:
        name: Its name, as written.
        location: The folder or address that is given for it, which is usually empty.
        definitions: The product definitions that it belongs to.
        file: The file that refers to it, if that has a name.
        instance: The `document_file`.
    """

    name: str
    location: str
    definitions: tuple[Any, ...] = field(repr=False)
    file: str | None
    instance: Any = field(repr=False)


def external_files(
    source: Source, *, follow: bool = False, **reading: Unpack[ReadOptions]
) -> Results[ExternalFile]:
    """The files that a STEP file refers to: parts that are stored apart, and other documents.

    Args:
        source: A model, or a file to read.
        follow: Open those that hold a product's shape and lie in the file's own folder or below, and list
            what they refer to as well. Without it, nothing is opened.
        **reading: The options of `read`. `warn=False` also silences this reader's warning.

    Returns:
        One result for each `document_file`, and `diagnostics`, which say why a file was not followed.

    Raises:
        InvalidValueError: The schema is not one of STEP's.
    """
    inquiry = inquire(source, reading)
    folder, found, models = Folder(inquiry, reading), [], [inquiry]
    for current in models:
        found += (references := references_of(current))
        shapes = Shapes(Inquiry(current.model))
        for each in references if follow else ():
            wanted = any(is_placeholder(shapes, definition) for definition in each.definitions)
            if wanted and (opened := folder.open(each)) and opened not in models:
                models.append(opened)
    return inquiry.results(found)


def is_placeholder(shapes: Shapes, definition: Instance) -> bool:
    """Whether a definition has neither components nor geometry, so that an external file may supply them."""
    items = (item for shape in shapes.of(definition) for item in targets(shape, "items"))
    return not shapes.structure.get(definition) and all(is_a(item, "placement") for item in items)


def references_of(inquiry: Inquiry) -> list[ExternalFile]:
    owners = _owners(inquiry)
    identified: dict[Instance, Instance] = {}
    for assignment in inquiry.all("applied_external_identification_assignment"):
        for each in inquiry.members(assignment, "items"):
            identified.setdefault(each, assignment)
    found = []
    for document in inquiry.all("document_file"):
        with inquiry.reading(document):
            assigned = identified.get(document)
            name, location = text(assigned, "assigned_id"), text(assigned, "source", "source_id")
            name = name or text(document, "id") or text(document, "document.name")
            if not name and not location:
                raise fault(document, "it names no file")
            # Some exporters give the whole path as the location.
            location = re.sub(rf"(^|[/\\]){re.escape(name)}$", "", location) if name else location
            name, location = (name, location) if name else (location, "")
            found.append(ExternalFile(name, location, tuple(owners[document]), inquiry.model.file, document))
    return found


def _owners(inquiry: Inquiry) -> dict[Instance, dict[Instance, None]]:
    """The definitions of each document, which may be managed as a product with files of its own."""
    owners: dict[Instance, dict[Instance, None]] = defaultdict(dict)
    files: dict[Instance, list[Instance]] = defaultdict(list)
    holders = inquiry.all("product_definition_with_associated_documents")
    for holder in holders:
        for each in (holder, *targets(holder, "formation"), *targets(holder, "formation", "of_product")):
            files[each] += targets(holder, "documentation_ids")
    managed: dict[Instance, list[Instance]] = defaultdict(list)
    for link in inquiry.all("document_product_association"):
        with inquiry.reading(link):
            managed[required(link, "relating_document")] += files[required(link, "related_product")]
    for reference in inquiry.all("applied_document_reference"):
        with inquiry.reading(reference):
            document = required(reference, "assigned_document")
            subjects = [subject_of(each)[0] for each in inquiry.members(reference, "items")]
            for each in (document, *managed[document]):
                owners[each].update(dict.fromkeys(filter(None, subjects)))
    of_documents = {each for documents in managed.values() for each in documents}
    for holder in holders:
        for each in inquiry.members(holder, "documentation_ids"):
            if each not in of_documents:
                owners[each][holder] = None
    return owners


class Folder:
    """Opens the files in the main file's folder and below, each once, and refuses all others."""

    def __init__(self, main: Inquiry, reading: ReadOptions) -> None:
        self._main = main
        self._reading: ReadOptions = {**reading, "fetch": False, "warn": False}
        self._opened: dict[Path, Inquiry] = {}
        self._folders: dict[Model, Path] = {}
        name, folder = main.model.file or "", main.model._population.exchange.log.folder
        if folder is None and os.path.isabs(name) and os.path.isfile(name):  # A copy knows only the name.
            folder = os.path.realpath(os.path.dirname(name))
        if folder is not None:
            self._folders[main.model] = Path(folder)
            self._opened[Path(os.path.realpath(Path(folder, os.path.basename(name))))] = main

    def open(self, reference: ExternalFile) -> Inquiry | None:
        """The file's model, or None after a report of why not."""
        try:
            path = self._resolve(reference)
            if path not in self._opened:
                model = inquire(path, self._reading).model
                for each in model.diagnostics:  # The caller never had this model to ask.
                    if each.severity == "error":
                        self._main.add(each)
                self._opened[path], self._folders[model] = self._main.extended_to(model), path.parent
            return self._opened[path]
        except (ExpressError, OSError, ValueError) as error:
            reason = error.diagnostic.message if isinstance(error, ExpressError) else str(error)
            message = f"{reference.name!r} was not followed: {reason}"
            self._main.report(reference.instance, message, answer_codes.NOT_FOLLOWED)
            return None

    def _resolve(self, reference: ExternalFile) -> Path:
        if not self._folders:
            raise ValueError("the model was not read from a path, or is a copy, so it has no folder")
        top, own = self._folders[self._main.model], self._folders[meta(reference.instance).model]
        pieces = [each.replace("\\", "/") for each in (reference.location, reference.name)]
        if any(_SCHEME_OR_DRIVE.match(each) or each.startswith("//") for each in pieces):
            raise ValueError("it is at a URL, on a drive or on a server, and nothing is fetched")
        # The text is judged first, so that the file system is asked nothing about a path outside.
        path = Path(os.path.normpath(own.joinpath(*pieces)))
        if not path.is_relative_to(top) or not (path := Path(os.path.realpath(path))).is_relative_to(top):
            raise ValueError("it lies outside the folder of the main file")
        if not path.is_file():
            raise ValueError("there is no such file" if not path.exists() else "it is not a regular file")
        return path
