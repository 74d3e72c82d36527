"""The datum compartments of a tolerance frame: AP242's datum systems, and the older datum references."""

import re
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from express_meta.answers.inquiry import fault, number, required, untyped
from express_meta.answers.results import Result
from express_meta.answers.units import Unit
from express_meta.binding.instance import Instance
from express_meta.step.tolerancing.amounts import Amount, amount_in
from express_meta.step.tolerancing.datums import components, label_of
from express_meta.step.tolerancing.links import Links, item_name
from express_meta.step.tolerancing.symbols import (
    DATUM_MODIFIERS_WITH_VALUE,
    in_written_order,
    modifier_symbol,
)
from express_meta.traversal.navigation import is_a, stored
from express_meta.values import Aggregate, Unreadable

_BARE_LIST = re.compile(r"COMMON_DATUM_LIST\s*\((?:\s*#\d{1,18}\s*[,)])+", re.IGNORECASE)
_FREEDOM = "degree_of_freedom_constraint_"
_DEEPEST = 2  # The schema lets common datums nest, and so contain themselves.


@dataclass(frozen=True, eq=False)
class DatumModifier(Result):
    """A modifier of a datum reference that has a value.

    Attributes:
        kind: "circular_or_cylindrical", "spherical", "distance" or "projected".
        value: The size or the length, or None if it is damaged.
    """

    kind: str
    value: Amount | None


@dataclass(frozen=True, eq=False)
class DatumReference(Result):
    """One compartment of a tolerance frame, or one member of a common datum.

    Attributes:
        label: Such as "A", or "B-C" for a common datum. "?" stands for a datum that cannot be read.
        modifiers: Such as "maximum_material_requirement" or "translation".
        values: The modifiers that have a value.
        members: The references that make up a common datum, each with modifiers of its own.
        datum: The datum's instance. None for a common datum that is no instance.
    """

    label: str
    modifiers: tuple[str, ...] = ()
    values: tuple[DatumModifier, ...] = ()
    members: tuple["DatumReference", ...] = ()
    datum: Any = field(default=None, repr=False)

    def __str__(self) -> str:
        return self.beside(None)

    def beside(self, unit: Unit | None) -> str:
        """Return the compartment's text in a frame whose tolerance is in `unit`."""
        marks = [modifier_symbol(each) for each in self.modifiers if not each.startswith(_FREEDOM)]
        if axes := [axis for axis in "xyzuvw" if _FREEDOM + axis in self.modifiers]:
            marks.append(f"[{','.join(axes)}]")
        for each in self.values:
            value = each.value.beside(unit) if each.value else "?"
            marks.append(DATUM_MODIFIERS_WITH_VALUE.get(each.kind, "[{}]").format(value))
        base = "-".join(each.beside(unit) for each in self.members) or self.label
        return " ".join([f"({base})" if self.members and marks else base, *marks])


_UNREADABLE = DatumReference("?")


def read_frame(links: Links, holder: Instance, attribute: str) -> tuple[DatumReference, ...]:
    """The compartments in order of precedence. A damaged one keeps its place, and so do the rest."""
    faults = links.faults
    entries = links.one_or_many(holder, attribute)
    lost = (_UNREADABLE,) * (links.faults > faults)
    links.followed.update(entries)
    systems = [each for each in entries if is_a(each, "datum_system")]
    if not systems:
        return _by_precedence(links, entries) + lost
    for other in entries:
        if other is not systems[0]:
            links.report(other, "a tolerance has one datum system, and this comes after it")
    return _listed(links, systems[0], "constituents", 0) or (_UNREADABLE,)


def modifiers_of(links: Links, instance: Instance) -> tuple[list[str], list[Instance]]:
    """The names in the `modifiers`, or the older `modifier`, of a tolerance or a reference; and instances."""
    stated = stored(instance, "modifiers")
    found = [] if stated is None else list(stated) if _is_aggregate(stated) else [stated]
    if is_a(instance, "referenced_modified_datum") or is_a(instance, "modified_geometric_tolerance"):
        found.append(stored(instance, "modifier"))
    elif not found and is_a(instance, "geometric_tolerance_with_modifiers"):
        links.report(instance, "expected at least one of its modifiers, found nothing")
    names = []
    valued = [each for each in found if is_a(each, "datum_reference_modifier_with_value")]
    for each in found:
        if each not in valued:
            with links.reading(instance):
                names.append(
                    item_name(instance, each).replace("_material_condition", "_material_requirement")
                )
    return names, valued


def _is_aggregate(value: Any) -> bool:
    return isinstance(value, Aggregate | list | tuple)


def _listed(links: Links, holder: Instance, attribute: str, depth: int) -> tuple[DatumReference, ...]:
    links.one_or_many(holder, attribute)  # Reports whatever is no instance.
    values = untyped(stored(holder, attribute))
    return tuple(
        _reference(links, each, "base", depth) if isinstance(each, Instance) else _UNREADABLE
        for each in (values if _is_aggregate(values) else [values])
    )


def _bare_list(links: Links, holder: Instance, text: str, depth: int) -> tuple[DatumReference, ...]:
    """Open CASCADE 8.0 writes COMMON_DATUM_LIST(#1,#2), which lacks the list's own brackets."""
    elements = [links.model.get(int(id)) for id in re.findall(r"\d+", text)]
    if not all(is_a(each, "datum_reference_element") for each in elements):
        raise fault(holder, f"expected a list of datum_reference_element as its base, found {text}")
    links.assume(holder, "its COMMON_DATUM_LIST lacks a pair of brackets, and was read as if it had them")
    return tuple(_reference(links, each, "base", depth) for each in elements)


def _reference(links: Links, instance: Instance, attribute: str, depth: int) -> DatumReference:
    links.followed.add(instance)
    names, valued = modifiers_of(links, instance)
    values = []
    for each in valued:
        with links.reading(each):
            kind = item_name(each, stored(each, "modifier_type"))
            values.append(DatumModifier(kind, amount_in(links, each, "modifier_value")))
    label, datum = "?", None
    members: tuple[DatumReference, ...] = ()
    with links.reading(instance):
        base = untyped(stored(instance, attribute))
        is_bare = isinstance(base, Unreadable) and _BARE_LIST.fullmatch(base.text.strip())
        if is_bare or (_is_aggregate(base) and base):
            if depth >= _DEEPEST:
                raise fault(instance, "its common datum contains itself, or is nested too deeply")
            if is_bare:
                members = _bare_list(links, instance, base.text, depth + 1)
            else:
                members = _listed(links, instance, attribute, depth + 1)
            label = "-".join(each.label for each in members)
        else:
            datum = required(instance, attribute, "datum")
            label = label_of(links, datum)
            parts = [DatumReference(label_of(links, each), datum=each) for each in components(links, datum)]
            members = tuple(parts)
    return DatumReference(label, in_written_order(names), tuple(values), members, datum)


def _by_precedence(links: Links, references: list[Instance]) -> tuple[DatumReference, ...]:
    """References that share a precedence make a common datum."""
    ranked = []
    for each in references:
        rank = float("inf")
        with links.reading(each):
            rank = number(each, "precedence")
        ranked.append((rank, _reference(links, each, "referenced_datum", 0)))
    frame = []
    for rank, group in groupby(sorted(ranked, key=lambda each: each[0]), key=lambda each: each[0]):
        members = tuple(reference for _, reference in group)
        if len(members) > 1 and rank < float("inf"):
            frame.append(DatumReference("-".join(each.label for each in members), members=members))
        else:
            frame += members
    return tuple(frame)
