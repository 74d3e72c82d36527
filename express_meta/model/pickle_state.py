"""What a pickle or a copy of a model holds: its Part 21 text, its registry, and what users have added."""

import os
import sys
from dataclasses import astuple
from threading import get_ident
from typing import Any

from express_meta.binding.instance import notes_of
from express_meta.binding.registry import Registry
from express_meta.binding.subclassing.state import set_state, state_of
from express_meta.model.own_classes import classes_of, give_classes, made_instances
from express_meta.model.population import Population
from express_meta.part21.exchange import Exchange
from express_meta.part21.faults import FaultLog
from express_meta.part21.files.packaging import Package
from express_meta.part21.limits import DEEPEST_NESTING, Limits

ModelState = dict[int, Any] | tuple[dict[int, Any], dict[int, Any]] | None
"""User data by id; or that, and what the instances of users' classes hold besides their attributes."""


class _PicklerMarker:
    """An object that the pickler keeps alive. While it lives, instances know that their model is in the
    pickle.
    """

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, ()


def mark_as_pickled(population: Population) -> object:
    """An object to put in the pickle. While it lives, the model's instances pickle as their ids."""
    marker = population.pickling[get_ident()] = _PicklerMarker()
    return marker


def restore_state(model: Any, state: ModelState) -> None:
    user_data, fields = state if isinstance(state, tuple) else (state or {}, {})
    for id, own in fields.items():
        set_state(model[id], own)
    for id, data in user_data.items():
        notes_of(model[id])["user_data"] = data


def restore_arguments(population: Population) -> tuple[Registry, bytes, dict[str, Any]]:
    from express_meta.model.writer.writing import text_of

    exchange, (pieces, unchanged) = population.exchange, text_of(population, rename_schema=False)
    limits, package = exchange.limits, exchange.package
    options: dict[str, Any] = {
        "file": population.file,
        "encoding": None if population.mends.narrow else exchange.encoding,
        "limits": astuple(limits if unchanged else Limits(DEEPEST_NESTING, sys.maxsize)),
        "package": package and (package.kind, package.data, package.member, package.current and unchanged),
        "long_names": dict(population.long_names),
        "next_id": population.next_id,
        "schema_files": [
            os.path.basename(population.schema_files.get(source, source.name))
            for source in population.registry.dictionary.sources
        ],
    }
    if classes := classes_of(population):
        options["classes"] = classes
    return population.registry, b"".join(pieces), options


def restored_exchange(text: bytes, options: dict[str, Any]) -> Exchange:
    """Parse the text that `restore_arguments` gave."""
    log = FaultLog(options["file"], warn=False)
    package = options["package"] and Package(*options["package"])
    return Exchange(text, log, Limits(*options["limits"]), options["encoding"], package)


def restore_options(population: Population, options: dict[str, Any]) -> None:
    """Give a population what its text does not say. Earlier releases stored fewer options."""
    population.next_id = max(population.next_id, options["next_id"])
    names = zip(population.registry.dictionary.sources, options.get("schema_files", ()), strict=False)
    population.schema_files.update(names)
    give_classes(population, options.get("classes", {}))


def state_of_model(population: Population) -> ModelState:
    instances = made_instances(population)
    notes = ((each._id, each._notes) for each in instances if each._notes)
    user_data = {id: noted["user_data"] for id, noted in notes if "user_data" in noted}
    fields = {each._id: own for each in instances if each._made_from and (own := state_of(each))}
    return (user_data, fields) if fields else user_data or None
