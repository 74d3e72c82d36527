"""Converts one value to a type of the target schema."""

import math
from collections import defaultdict
from collections.abc import Callable
from functools import cache
from typing import Any

from express_meta.diagnostics import Code
from express_meta.diagnostics import migration_codes as codes
from express_meta.dictionary import (
    AggregateType,
    DataType,
    DefinedType,
    Entity,
    EnumerationType,
    NamedType,
    SelectType,
    SimpleType,
)
from express_meta.dictionary.counterparts import choices_of
from express_meta.operations.migration.lookup import Lookup
from express_meta.operations.migration.parameters import (
    fitted_source,
    is_left_out,
    is_of_kind,
    is_too_long,
    is_unique,
    number_in,
    shown,
    size_limits,
    stand_ins,
    truth_of,
    unlinked,
)
from express_meta.part21.literals import ID_DIGITS
from express_meta.part21.spelling import spell
from express_meta.traversal.migration.instances import MigratingInstance
from express_meta.values import (
    UNKNOWN,
    EnumerationItem,
    OccurrenceName,
    Reference,
    TypedParameter,
    Unreadable,
)


class MisfitError(Exception):
    """The type has no value near the one that was given."""


class Converter:
    """`old` is a value's type in the source, or None if a hook gave it.

    A value that was already wrong for `old` is passed on as it was found: migration is not repair.
    """

    def __init__(self, lookup: Lookup) -> None:
        self._lookup = lookup
        self.notes: list[tuple[Code, str]] = []
        """The losses since the caller emptied it."""
        self.holder: MigratingInstance | None = None
        """The instance whose values are being converted."""
        self.users: defaultdict[MigratingInstance, list[Any]] = defaultdict(list)
        """For each instance, the holders that rely on its present entities."""
        self._method = cache(self._method_for)
        self._choices = cache(lambda type: frozenset(choices_of(type)))
        self._named = cache(
            lambda select: {e.name.upper(): e for e in select.choices if isinstance(e, NamedType)}
        )
        self._items = cache(lambda enumeration: {item.upper() for item in enumeration.items})

    def convert(self, value: Any, new: DataType, old: DataType | None) -> Any:
        method, fundamental = self._method(new)
        mark = len(self.notes)
        try:
            if is_left_out(value):
                found = stand_ins(value)
                return method(found[0] if len(found) == 1 else found, fundamental, None)
            result = method(value, fundamental, old)
            untyped = type(value) is TypedParameter and type(result) is not TypedParameter
            if untyped and len(self.notes) == mark and value.keyword != new.description.upper():
                self._changed(value, result)
            if len(self.notes) == mark or old is None or fitted_source(value, old):
                return result
        except MisfitError:
            del self.notes[mark:]
            if isinstance(value, Reference) and value.id >= 10**ID_DIGITS:
                raise  # No record can have this id, and other readers refuse a file for it.
            unread = isinstance(value, Reference | OccurrenceName | Unreadable)
            if not unread and (old is None or is_left_out(value) or fitted_source(value, old)):
                raise
        del self.notes[mark:]
        return self.as_found(value)

    def fits(self, value: Any, new: DataType) -> bool:
        """Whether a value that a hook gave converts with no loss."""
        mark = len(self.notes)
        try:
            self.convert(value, new, None)
            return len(self.notes) == mark
        except MisfitError:
            return False
        finally:
            del self.notes[mark:]

    def as_found(self, value: Any, *_: object) -> Any:
        """The value with no conversion, but without references to instances that are left out."""
        if isinstance(value, list):
            return [self.as_found(each) for each, _ in self._spliced(value, None)]
        if isinstance(value, TypedParameter):
            return TypedParameter(value.keyword, self.as_found(value.value))
        if is_left_out(value):
            return next(iter(self.as_found([value])), None)
        if isinstance(value, MigratingInstance):
            self.users[value].append(self.holder)
        return value

    def _method_for(self, type: DataType) -> tuple[Callable[[Any, Any, DataType | None], Any], DataType]:
        methods: dict[object, Callable[[Any, Any, DataType | None], Any]] = {
            Entity: self._instance,
            SelectType: self._select,
            EnumerationType: self._enumeration,
            SimpleType: self._simple,
            AggregateType: self._aggregate,
        }
        return methods.get(type.fundamental.__class__, self.as_found), type.fundamental

    def _changed(self, value: Any, result: Any) -> Any:
        self.notes.append((codes.VALUE_CHANGED, f"{shown(value)} becomes {shown(result)}"))
        return result

    def _first_of(self, values: list[Any], new: DataType, old: DataType | None) -> Any:
        """One value, where there was an aggregate."""
        if old is not None and not isinstance(old := old.fundamental, AggregateType):
            raise MisfitError
        kept = self._elements(self._spliced(values, old and old.element), new)
        if not kept:
            raise MisfitError
        self._dropped(kept[1:], "there is room for one value")
        return kept[0]

    def _dropped(self, values: list[Any], reason: str) -> None:
        self.notes += [(codes.VALUE_DROPPED, f"{shown(each)} is dropped: {reason}") for each in values]

    def _instance(self, value: Any, new: DataType, old: DataType | None) -> Any:
        if type(value) is not MigratingInstance:
            if isinstance(value, list):
                return self._first_of(value, new, old)
            raise MisfitError
        if value.layout is not None and self._choices(new).isdisjoint(value.layout.members):
            raise MisfitError
        self.users[value].append(self.holder)
        return value

    def _select(self, value: Any, new: SelectType, old: DataType | None) -> Any:
        if isinstance(value, MigratingInstance):
            return self._instance(value, new, old)
        choices, was, bare = self._named(new), old, value
        if isinstance(value, TypedParameter):
            name, bare, was = value.keyword.upper(), value.value, self._lookup.old.types.get(value.keyword)
        else:
            name = old.name.upper() if isinstance(old, NamedType) else ""
        if name in choices and not is_too_long(bare, choices[name]):
            return TypedParameter(name, self.convert(bare, choices[name], was if old else None))
        bases, base = [], was
        while isinstance(base, DefinedType) and isinstance(base := base.underlying, NamedType):
            bases.append(base.name.upper())
        alike = [key for key, choice in choices.items() if self._holds(choice, bare)]
        preferred = [key for key in (*bases, *self._lookup.substitutes) if key in alike]
        if key := next(iter(preferred or (alike if len(alike) == 1 else [name] * (name in choices))), None):
            result = TypedParameter(key, self.convert(bare, choices[key], None))
            return self._changed(value, result) if name and name != key else result
        return self._instance(value, new, old)

    def _holds(self, type: DataType, value: Any) -> bool:
        match fundamental := type.fundamental:
            case SimpleType():
                exact = fundamental.kind != "REAL" or isinstance(value, float)
                return exact and is_of_kind(value, fundamental.kind) and not is_too_long(value, type)
            case EnumerationType():
                return isinstance(value, EnumerationItem) and value.upper() in self._items(fundamental)
        return False

    def _enumeration(self, value: Any, new: EnumerationType, old: DataType | None) -> Any:
        if isinstance(value, TypedParameter):
            return self._enumeration(value.value, new, self._lookup.old.types.get(value.keyword))
        if isinstance(value, list):
            return self._first_of(value, new, old)
        if (value is True or value is False or value is UNKNOWN) and spell(value)[1] in self._items(new):
            value = EnumerationItem(spell(value)[1])
        if not isinstance(value, str):
            raise MisfitError
        items, name = self._items(new), value.upper()
        if old is not None:
            if not isinstance(value, EnumerationItem) and not fitted_source(value, old):
                raise MisfitError
            renamed = self._lookup.items.get((old.fundamental.description.lower(), name), name)
            name = renamed if renamed in items else name
        if name in items:
            return EnumerationItem(name)
        for substitute in self._lookup.substitutes:
            if substitute in items:
                return self._changed(value, EnumerationItem(substitute))
        raise MisfitError

    def _simple(self, value: Any, new: SimpleType, old: DataType | None) -> Any:
        kind = new.kind
        if is_of_kind(value, kind):
            if isinstance(width := new.width, int) and (
                len(value) > width or (new.fixed and len(value) < width)
            ):
                if kind != "STRING":
                    raise MisfitError
                return self._changed(value, value[:width].ljust(width * new.fixed))
            if kind == "REAL" and type(value) is int:
                if value.bit_length() > 1023:
                    raise MisfitError
                return float(value) if float(value) == value else self._changed(value, float(value))
            return value
        if isinstance(value, TypedParameter):
            return self._simple(value.value, new, self._lookup.old.types.get(value.keyword))
        if isinstance(value, list):
            return self._first_of(value, new, old)
        if old is not None and not fitted_source(value, old):
            raise MisfitError
        if kind == "INTEGER" and isinstance(value, float) and math.isfinite(value):
            return round(value) if value.is_integer() else self._changed(value, round(value))
        if kind == "INTEGER" and isinstance(truth := truth_of(value), bool):
            return self._changed(value, int(truth))
        if kind in ("BOOLEAN", "LOGICAL") and type(value) is int and value in (0, 1):
            return self._changed(value, bool(value))
        if kind == "STRING" and isinstance(value, EnumerationItem) and truth_of(value) is None:
            return self._simple(str(value), new, None)
        if kind == "STRING" and is_of_kind(value, "NUMBER"):
            return self._changed(value, self._simple(repr(value), new, None))
        if old and kind in ("INTEGER", "REAL", "NUMBER") and (number := number_in(value)) is not None:
            return self._simple(self._changed(value, number), new, None)
        raise MisfitError

    def _aggregate(self, value: Any, new: AggregateType, old: DataType | None) -> Any:
        if isinstance(value, TypedParameter) and isinstance(value.value, list):
            value, old = value.value, self._lookup.old.types.get(value.keyword)
        was = old.fundamental if old is not None and isinstance(old.fundamental, AggregateType) else None
        if not isinstance(value, list):
            if was:
                raise MisfitError
            pairs = self._spliced([value], old)
        else:
            pairs = self._spliced(value, was and was.element)
        if was and was.optional and not new.optional:
            pairs = self._without_gaps(pairs, new)
        kept = self._elements(pairs, new.element, gaps=new.optional)
        if is_unique(new) and (not (was and is_unique(was)) or any(each is None for _, each in pairs)):
            first: dict[str, int] = {}
            repeats = {
                at for at, each in enumerate(kept) if first.setdefault(spell(unlinked(each)), at) != at
            }
            self._dropped([kept[at] for at in sorted(repeats)], "it is there twice")
            kept = [kept[at] for at in first.values()]
        least, most = size_limits(new)
        if len(kept) < least:
            if not new.optional:
                raise MisfitError
            kept += [None] * (least - len(kept))
        if most is not None and len(kept) > most:
            self._dropped(kept[most:], f"there is room for {most}")
        return kept[:most]

    def _without_gaps(
        self, pairs: list[tuple[Any, DataType | None]], new: AggregateType
    ) -> list[tuple[Any, DataType | None]]:
        """Closing a gap would give the elements of an array other indices."""
        kept = [each for each in pairs if each[0] is not None]
        if len(kept) < len(pairs) and new.kind == "ARRAY":
            raise MisfitError
        self._dropped([None] * (len(pairs) - len(kept)), "an element cannot be unset")
        return kept

    def _spliced(self, values: list[Any], old: DataType | None) -> list[tuple[Any, DataType | None]]:
        """The elements with their old types, where replacements stand for the instances that are left out."""
        pairs: list[tuple[Any, DataType | None]] = []
        for value in values:
            if not is_left_out(value):
                pairs.append((value, old))
            elif found := stand_ins(value):
                pairs += [(each, None) for each in found]
            else:
                self._dropped([value], "that instance is left out")
        return pairs

    def _elements(
        self, pairs: list[tuple[Any, DataType | None]], new: DataType, gaps: bool = False
    ) -> list[Any]:
        kept = []
        for value, old in pairs:
            try:
                kept.append(None if value is None and gaps else self.convert(value, new, old))
            except MisfitError:
                self._dropped([value], f"it is no {new.description}")
                kept += [None] * gaps
        return kept
