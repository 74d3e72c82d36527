"""What a pickle or a copy of a model holds: its Part 21 text, its registry and its instances' user data."""

import os
import sys
from dataclasses import astuple
from threading import get_ident
from typing import Any

from express_meta.binding.instance import notes_of
from express_meta.binding.registry import Registry
from express_meta.model.population import Population
from express_meta.model.writer.writing import text_of
from express_meta.part21.limits import DEEPEST_NESTING, Limits


class _PicklerMarker:
    """Lives as long as the pickler that took it, which tells an instance that its model is in the pickle."""

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, ()


def mark_as_pickled(population: Population) -> object:
    """An object to put in the pickle. While it lives, the model's instances pickle as their ids."""
    marker = population.pickling[get_ident()] = _PicklerMarker()
    return marker


def restore_user_data(model: Any, user_data: dict[int, Any]) -> None:
    for id, data in user_data.items():
        notes_of(model[id])["user_data"] = data


def restore_arguments(population: Population) -> tuple[Registry, bytes, dict[str, Any]]:
    exchange, (pieces, unchanged) = population.exchange, text_of(population, rename_schema=False)
    limits, package = exchange.limits, exchange.package
    options = {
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
    return population.registry, b"".join(pieces), options


def user_data_of(population: Population) -> dict[int, Any]:
    instances = (*filter(None, population.python_decoder.made), *population.added.values())
    noted = (each for each in instances if each._notes and each._population is population)
    return {each._id: each._notes["user_data"] for each in noted if "user_data" in each._notes}  # type: ignore[index, operator]
