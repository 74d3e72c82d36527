"""Pickles and copies a model as its Part 21 text, its registry and its instances' user data."""

import os
import sys
from collections.abc import Callable
from copy import deepcopy
from dataclasses import astuple
from functools import partial
from threading import get_ident
from typing import Any

from express_meta.binding.instance import notes_of
from express_meta.binding.registry import Registry
from express_meta.model.model import Model
from express_meta.model.population import Population
from express_meta.model.writer.writing import text_of
from express_meta.part21.exchange import Exchange
from express_meta.part21.faults import FaultLog
from express_meta.part21.limits import DEEPEST_NESTING, Limits
from express_meta.part21.packaging import Package


class _Witness:
    """Lives as long as the pickler that took it, which tells an instance that its model is in the pickle."""

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, ()


def reduce_model(population: Population) -> tuple[Any, ...]:
    witness = _Witness()
    population.pickling[get_ident()] = witness
    return restore_model, (*_arguments(population), witness), _user_data(population) or None


def copy_model(population: Population, memo: dict[int, Any] | None) -> Model:
    """With a `memo`, user data is copied deeply too."""
    copy, user_data = restore_model(*_arguments(population)), _user_data(population)
    if memo is not None:
        memo[id(population.model)] = copy
    restore_user_data(copy, user_data if memo is None else deepcopy(user_data, memo))
    return copy


def snapshot(population: Population) -> Callable[[], Model]:
    """Takes the model's text now. The slow part, making a copy of that, is left for any thread."""
    return partial(restore_model, *_arguments(population))


def restore_model(registry: Registry, text: bytes, options: dict[str, Any], witness: object = None) -> Model:
    """Named in pickles: keep its name, module and parameters."""
    log = FaultLog(options["file"], warn=False)
    package = options["package"] and Package(*options["package"])
    exchange = Exchange(text, log, Limits(*options["limits"]), options["encoding"], package)
    model = Model._of(registry, exchange, options["long_names"])
    model._population.next_id = max(model._population.next_id, options["next_id"])
    names = zip(registry.dictionary.sources, options.get("schema_files", ()), strict=False)
    model._population.schema_files.update(names)
    return model


def restore_user_data(model: Model, user_data: dict[int, Any]) -> None:
    for id, data in user_data.items():
        notes_of(model[id])["user_data"] = data


def _arguments(population: Population) -> tuple[Registry, bytes, dict[str, Any]]:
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


def _user_data(population: Population) -> dict[int, Any]:
    instances = (*filter(None, population.python_decoder.made), *population.added.values())
    noted = (each for each in instances if each._notes and each._population is population)
    return {each._id: each._notes["user_data"] for each in noted if "user_data" in each._notes}  # type: ignore[index, operator]
