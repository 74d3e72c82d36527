"""Compares a source with its migration from their texts alone, to find changes that `losses` leaves out."""

import re
from collections import defaultdict
from functools import cache, lru_cache

from tests.operations.migration.files import text_of

_TOKEN = re.compile(r"/\*.*?\*/|'(?:[^']|'')*'|[(),;=]|[^\s(),;=']+", re.DOTALL)


def _nested(tokens):
    items = []
    for token in tokens:
        if token == ")":
            break
        if token == "(":
            items.append(_nested(tokens))
        elif token != "," and not token.startswith("/*"):
            items.append(float(token) if token[0] in "+-0123456789" else token)
    return items


@lru_cache(maxsize=2)
def _items(text):
    return _nested(iter(_TOKEN.findall(text)))


def _values(model):
    """For each id, its keywords and its values by the names of their attributes."""
    dictionary, found = model.registry.dictionary, {}

    @cache
    def names_of(keyword, external):
        entity = dictionary.entities.get(keyword)
        slots = dictionary.layout([entity]).slots if entity else ()
        return [each.original.name for each in slots if not external or each.original.owner is entity]

    items = _items(text_of(model, canonical=True))
    for at in (at for at, each in enumerate(items) if each == "="):
        external = isinstance(items[at + 1], list)
        parts = items[at + 1] if external else items[at + 1 : at + 3]
        values = {}
        for keyword, parameters in zip(parts[::2], parts[1::2], strict=True):
            names, grouped = iter(names_of(keyword, external)), iter(parameters)
            for value in grouped:
                if isinstance(value, str) and value[0].isalpha():
                    value = [value, next(grouped)]
                name = next(names, "").lower()
                while name in values:
                    name += "'"
                values[name] = value
        found[int(items[at - 1][1:])] = set(parts[::2]), values
    return found


def _leaves(value, made):
    """The numbers, texts and references in a value, and in the `made` instances that it refers to."""
    if isinstance(value, list):
        return {leaf for each in value for leaf in _leaves(each, made)}
    if isinstance(value, float):
        return {value}
    if value[0] == "#" and int(value[1:]) in made:
        return _leaves(list(made[int(value[1:])][1].values()), made)
    if date := re.fullmatch(r"'(\d+)-(\d+)-(\d+)(?:T(\d+):(\d+):(\d+))?'", value):
        return {float(each) for each in date.groups() if each}
    return set() if value in ("$", "*") or value[0].isalpha() else {value.strip(".'")}


def untold_changes(source, migration):
    """`(id, entity, what)` for each difference that no loss accounts for. A value may move or be wrapped."""
    old, new, told = _values(source), _values(migration.model), defaultdict(set)
    for loss in migration.losses:
        told[loss.instance].add((loss.attribute or loss.code).lower())
    made = {id: each for id, each in new.items() if id not in old}
    gone = {f"#{id}" for id in old if id not in new}
    for id, (keywords, before) in old.items():
        if old[id] == new.get(id):
            continue
        name, said = "+".join(sorted(keywords)), told[id]
        now, after = new.get(id, (None, {}))
        if keywords != now and not said & {"instance-dropped", "entity-changed"}:
            yield id, name, "entity"
        if now is None or "value-changed" in said:
            continue
        kept = _leaves(list(after.values()), made) | gone
        for key in {**before, **after}:
            was, value = before.get(key, "$"), after.get(key, "$")
            if (
                was == value
                or key.rstrip("'") in said
                or (key not in after and said & (after.keys() - before))
            ):
                continue
            moved = any(each != "$" and each != after.get(other) for other, each in before.items())
            if not _leaves(was, {}) <= kept or (was == "$" and value != "*" and not moved):
                yield id, name, key
