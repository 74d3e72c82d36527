"""Compares the entities that two schemas have in common."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from express_meta.authoring.comparison.changes import Breaks, SchemaChange
from express_meta.authoring.comparison.texts import Text, rule_changes
from express_meta.authoring.comparison.types import effect_of_retyping, rules_of, tokens_of
from express_meta.dictionary import Attribute, Dictionary, Entity, Layout, SupertypeExpression
from express_meta.dictionary.counterparts import counterpart, matched_attributes
from express_meta.dictionary.legality import exclusive, partners
from express_meta.dictionary.supertypes import entities_in


class EntityComparison:
    """Attributes are compared as a record has them, with the inherited ones.

    So moving an attribute to a supertype is no change for the subtype. A change that subtypes inherit is
    listed once, for the highest entity that has it.
    """

    def __init__(self, old: Dictionary, new: Dictionary) -> None:
        self._old, self._new = old, new
        self._found: dict[Entity, dict[object, SchemaChange]] = {}
        self._complex: dict[Entity, bool] = {}
        self._effects: dict[tuple[str, str], Breaks] = {}

    def changes(self, old: Entity, new: Entity) -> Iterator[SchemaChange]:
        yield from self._of_heading(old, new)
        above = [self._of_attributes(each) for each in old.lineage[:-1] if self._is_above(each, new)]
        for key, change in self._of_attributes(old).items():
            if not any(key in each for each in above):
                users = (each for each in (old, *old.descendants) if not each.abstract)
                felt = change.breaking and any(key in self._of_attributes(each) for each in users)
                name = f"{new.name}.{change.name}" if change.name else new.name
                yield replace(change, name=name, breaks=change.breaks if felt else None)
        yield from self._of_owners(old, new)
        yield from rule_changes(new.name, "unique rule", old.unique_rules, new.unique_rules)
        yield from rule_changes(new.name, "where rule", old.where_rules, new.where_rules)

    def _of_owners(self, old: Entity, new: Entity) -> Iterator[SchemaChange]:
        """An attribute that moves to a supertype or a subtype goes to another part of a complex record."""
        before, after = self._old.layout([old]), self._new.layout([new])
        for was, now in matched_attributes(before, after).items():
            moved = was.kind == now.kind == "explicit" and counterpart(was.owner, self._new) is not now.owner
            if moved and (was.owner is old or now.owner is new) and self._can_be_complex(old):
                name = f"{new.name}.{now.name}"
                yield SchemaChange(
                    "changed", "attribute", name, "declared in", was.owner.name, now.owner.name, "structure"
                )

    def _is_above(self, old: Entity, new: Entity) -> bool:
        return counterpart(old, self._new) in new.lineage

    def _of_heading(self, old: Entity, new: Entity) -> Iterator[SchemaChange]:
        def changed(aspect: str, was: str, now: str, breaks: Breaks) -> SchemaChange:
            return SchemaChange("changed", "entity", new.name, aspect, was or None, now or None, breaks)

        if old.abstract != new.abstract:
            was, now = ("no", "yes") if new.abstract else ("yes", "no")
            yield changed("abstract", was, now, "structure" if new.abstract else None)
        was, now = (", ".join(above.name for above in each.supertypes) for each in (old, new))
        if was.lower() != now.lower():
            kept = {counterpart(each, self._new) for each in old.lineage} - {None}
            gained = set(new.lineage) - kept
            ruled = {each for rule in self._new.rules.values() for each in rule.populations}
            gains_rules = any(each.where_rules or each.unique_rules or each in ruled for each in gained)
            misfits = (
                not kept <= set(new.lineage)
                or (self._new.illegality([new]) and not new.abstract and not self._old.illegality([old]))
                # A complex record has a part for each supertype.
                or ((gained or len(kept) < len(old.lineage)) and self._can_be_complex(old))
            )
            yield changed(
                "supertypes", was, now, "structure" if misfits else "rules" if gains_rules else None
            )
        if _constraint_key(old) != _constraint_key(new):
            breaks: Breaks = "structure" if self._is_stricter(old, new) else None
            yield changed("subtype constraint", _constraint_text(old), _constraint_text(new), breaks)

    def _can_be_complex(self, old: Entity) -> bool:
        """Whether an instance of it can have a record that lists each of its entities."""
        if old not in self._complex:
            self._complex[old] = any(
                not self._old.illegality([each, other])
                for each in (old, *old.descendants)
                if not each.abstract
                for other in partners([each])
                if each not in other.lineage
            )
        return self._complex[old]

    def _is_stricter(self, old: Entity, new: Entity) -> bool:
        """Whether the entity alone, one of its subtypes or a pair of them has become illegal."""
        named = set(old.subtypes).union(*(entities_in(c.expression) for c in old.constraints if c.expression))
        pairs = {each: found for each in (old, *named) if (found := counterpart(each, self._new))}
        for was, now in pairs.items():
            if not now.abstract and self._new.illegality([now]) and not self._old.illegality([was]):
                return True
        return any(
            not exclusive(first, second) and exclusive(pairs[first], pairs[second])
            for first, second in combinations(pairs, 2)
        )

    def _of_attributes(self, old: Entity) -> dict[object, SchemaChange]:
        """The changes, named without their entity, by a key that is the same where they are inherited."""
        if old not in self._found:
            new = counterpart(old, self._new)
            self._found[old] = (
                dict(self._of_layouts(self._old.layout([old]), self._new.layout([new]))) if new else {}
            )
        return self._found[old]

    def _of_layouts(self, old: Layout, new: Layout) -> Iterator[tuple[object, SchemaChange]]:
        matches = matched_attributes(old, new)
        for original, was in old.narrowest.items():
            if original in matches:
                for change in self._of_attribute(was, new.narrowest[matches[original]]):
                    yield change, change
            else:
                breaks: Breaks = "structure" if original.kind == "explicit" else None
                change = SchemaChange("removed", "attribute", was.name, old=_declared(was), breaks=breaks)
                yield change, change
        kept = set(matches.values())
        for original, now in new.narrowest.items():
            if original not in kept:
                checked = _limits(now) or (now.kind == "derived" and rules_of(now.type))
                breaks = "structure" if original.kind == "explicit" else "rules" if checked else None
                change = SchemaChange("added", "attribute", now.name, new=_declared(now), breaks=breaks)
                yield change, change
        before = [each for slot in old.slots if (each := matches.get(slot.original)) in new.positions]
        after = sorted(filter(None, before), key=new.positions.__getitem__)
        if before != after:
            moved = tuple(b.name.lower() for a, b in zip(before, after, strict=True) if a is not b)
            names = (", ".join(slot.attribute.name for slot in each.slots) for each in (old, new))
            yield moved, SchemaChange("changed", "entity", "", "order", next(names), next(names), "structure")

    def _of_attribute(self, old: Attribute, new: Attribute) -> Iterator[SchemaChange]:
        def changed(aspect: str, was: str, now: str, breaks: Breaks = None) -> SchemaChange:
            return SchemaChange("changed", "attribute", new.name, aspect, was, now, breaks)

        if old.name.lower() != new.name.lower():
            yield changed("name", old.name, new.name)
        if old.kind != new.kind or old.original.kind != new.original.kind:
            in_record = "explicit" in (old.original.kind, new.original.kind)
            yield changed("kind", _declared(old), _declared(new), "structure" if in_record else None)
            return
        was, now = old.type.description, new.type.description
        if was != now and tokens_of(was) != tokens_of(now):
            if (was, now) not in self._effects:
                self._effects[was, now] = effect_of_retyping(old.type, new.type, self._new)
            effect = self._effects[was, now]
            if new.kind == "derived":
                effect = None if rules_of(new.type) <= rules_of(old.type) else "rules"
            elif new.kind == "inverse":
                effect = "rules" if _limits(new) and (effect or _counts_more(old, new)) else None
            yield changed("type", was, now, effect)
        if old.optional != new.optional:
            was, now = ("no", "yes") if new.optional else ("yes", "no")
            yield changed("optional", was, now, None if new.optional else "structure")
        if new.kind == "derived" and (before := Text(old, ":=")).key != (after := Text(new, ":=")).key:
            yield changed("expression", before.shown, after.shown, "rules")
        if old.inverts and new.inverts and old.inverts.name.lower() != new.inverts.name.lower():
            yield changed("inverse of", old.inverts.name, new.inverts.name, "rules" if _limits(new) else None)


def _declared(attribute: Attribute) -> str:
    prefix = {"derived": "DERIVE ", "inverse": "INVERSE "}.get(attribute.kind, "")
    return prefix + "OPTIONAL " * attribute.optional + attribute.type.description


def _limits(attribute: Attribute) -> bool:
    """Whether it is an inverse attribute that limits the number of an instance's users."""
    bounds = (getattr(attribute.type, "lower", 1), getattr(attribute.type, "upper", 1))
    return attribute.kind == "inverse" and bounds not in ((0, None), (None, None))


def _counts_more(old: Attribute, new: Attribute) -> bool:
    """Whether an inverse attribute with an upper bound counts more users: as a bag, or of another entity."""
    was, now = (
        (getattr(each.type, "kind", "SET"), getattr(each.type, "element", each.type).description.lower())
        for each in (old, new)
    )
    return was != now and getattr(new.type, "upper", 1) is not None


def _constraint_key(entity: Entity) -> object:
    totals = {frozenset(map(_expression_key, each.total_over)) for each in entity.constraints}
    expressions = {_expression_key(each.expression) for each in entity.constraints if each.expression}
    return expressions, totals - {frozenset()}


def _expression_key(expression: Entity | SupertypeExpression) -> object:
    """The order of operands means nothing."""
    if isinstance(expression, Entity):
        return expression.name.lower()
    return expression.operator, frozenset(map(_expression_key, expression.operands))


def _constraint_text(entity: Entity) -> str:
    texts = []
    for each in entity.constraints:
        if each.total_over:
            texts.append(f"TOTAL_OVER ({', '.join(subtype.name for subtype in each.total_over)})")
        if each.expression:
            texts.append(
                each.expression.name if isinstance(each.expression, Entity) else each.expression.express
            )
    return "; ".join(texts)
