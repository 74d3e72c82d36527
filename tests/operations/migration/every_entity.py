"""A file with every entity of a schema, and every item of each enumeration that an attribute has."""

import random

from express_meta.dictionary import AggregateType, Entity, EnumerationType, SelectType
from tests.operations.migration.files import file_of

_COPIES = 5
_SIMPLE = {"REAL": "1.5", "NUMBER": "2.", "BOOLEAN": ".T.", "LOGICAL": ".U."}
_TEXTS = {"IfcDate": "2020-02-03", "IfcDateTime": "2020-02-03T04:05:06", "IfcDuration": "P1DT2H"}


def every_entity(registry, seed=0):
    """Its records fit their types, but references are random. Every other copy has no optional values."""
    chance, dictionary = random.Random(seed), registry.dictionary
    ids, count = {}, 0
    for entity in registry.entities.values():
        if not dictionary.illegality([entity]):
            sizes = [len(getattr(each.type.fundamental, "items", ())) for each in entity.attributes]
            copies = max([_COPIES, *(2 * size for size in sizes)])
            ids[entity], count = range(count + 1, count + copies + 1), count + copies

    def value(type, turn, position=0):
        fundamental = type.fundamental
        if isinstance(fundamental, Entity):
            found = [each for each in (fundamental, *fundamental.descendants) if each in ids]
            return f"#{ids[chance.choice(found)][position % _COPIES]}"
        if isinstance(fundamental, SelectType):
            choice = chance.choice(fundamental.choices)
            text = value(choice, turn, position)
            return text if isinstance(choice, Entity) else f"{choice.name.upper()}({text})"
        if isinstance(fundamental, EnumerationType):
            return f".{fundamental.items[(turn + position) % len(fundamental.items)].upper()}."
        if isinstance(fundamental, AggregateType):
            lower, upper = (x if isinstance(x, int) else None for x in (fundamental.lower, fundamental.upper))
            size = (
                upper - lower + 1
                if fundamental.kind == "ARRAY" and upper
                else min(max(lower or 0, 2), upper or 9)
            )
            return f"({','.join(value(fundamental.element, turn, at) for at in range(size))})"
        if fundamental.kind == "STRING":
            text = _TEXTS.get(type.description, f"t{position}")
            return f"'{text.ljust(fundamental.width, '0') if fundamental.fixed else text}'"
        if fundamental.kind == "BINARY":
            return '"0FFFFFFFF"'
        return f"{position + 1}" if fundamental.kind == "INTEGER" else _SIMPLE[fundamental.kind]

    def parameter(slot, copy):
        if slot.derived or (slot.optional and copy % 2):
            return "*" if slot.derived else "$"
        try:
            return value(slot.attribute.type, copy // 2)
        except IndexError:  # No entity can stand there alone.
            return "$"

    slots = {entity: dictionary.layout([entity]).slots for entity in ids}
    records = (
        f"#{id}={entity.name.upper()}({','.join(parameter(slot, copy) for slot in slots[entity])});"
        for entity, numbers in ids.items()
        for copy, id in enumerate(numbers)
    )
    return file_of("\n".join(records), next(iter(registry.schemas)))
