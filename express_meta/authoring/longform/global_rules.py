"""Writes as global rules what TOTAL_OVER, a pruned AND and the kinds of interface say in the sources."""

from collections.abc import Iterable

from express_meta.authoring.longform.additions import Additions
from express_meta.authoring.longform.naming import Names
from express_meta.authoring.longform.selection import Selection
from express_meta.authoring.longform.supertypes import without_partner
from express_meta.dictionary.entities import Entity

_DEPENDENCE = """
RULE {rule} FOR ({populations});
  LOCAL
    {independent} : SET OF STRING := [{strings}];
  END_LOCAL;
WHERE {conditions}
END_RULE;

FUNCTION {function}(candidate : GENERIC:item; independent : SET OF STRING) : BOOLEAN;
  LOCAL
    reached : LIST OF GENERIC:item := [candidate];
    users : BAG OF GENERIC:item;
    visited : INTEGER := 0;
  END_LOCAL;
  REPEAT WHILE visited < SIZEOF(reached);
    visited := visited + 1;
    IF SIZEOF(TYPEOF(reached[visited]) * independent) > 0 THEN RETURN (TRUE); END_IF;
    users := USEDIN(reached[visited], '');
    REPEAT i := 1 TO SIZEOF(users);
      IF SIZEOF(TYPEOF(users[i]) * independent) > 0 THEN RETURN (TRUE); END_IF;
      IF NOT (users[i] IN reached) THEN reached := reached + users[i]; END_IF;
    END_REPEAT;
  END_REPEAT;
  RETURN (FALSE);
END_FUNCTION;
"""


def add_total_over_rules(
    entities: list[Entity], selection: Selection, names: Names, additions: Additions
) -> None:
    """One rule for each TOTAL_OVER: every instance of the supertype is of one of the listed subtypes."""
    for entity in entities:
        for constraint in sorted(entity.constraints, key=lambda each: (each.name or "").lower()):
            if constraint.total_over:
                covering = _strings((each for each in constraint.total_over if each in selection), names)
                rule, variable = names.fresh(f"total_over_{constraint.name}"), names.unused("candidate")
                additions.add(
                    f"RULE {rule} FOR ({names.of(entity)}); WHERE wr1: SIZEOF(QUERY({variable} <* "
                    f"{names.of(entity)} | SIZEOF([{covering}] * TYPEOF({variable})) = 0)) = 0; END_RULE;"
                )


def add_partner_rules(
    entities: list[Entity], selection: Selection, names: Names, additions: Additions
) -> None:
    """Forbid the subtypes that lost their partner in an AND. Not every tool reads ONEOF (a, a) that way."""
    for subtype in dict.fromkeys(each for entity in entities for each in without_partner(entity, selection)):
        name = names.of(subtype)
        additions.add(
            f"RULE {names.fresh(f'no_{name}')} FOR ({name}); WHERE wr1: SIZEOF({name}) = 0; END_RULE;"
        )


def add_dependence_rule(
    entities: list[Entity], selection: Selection, names: Names, additions: Additions
) -> None:
    """An instance of an entity that is neither declared nor USEd must serve one that is (11.2, 11.4)."""
    independent = [each for each in entities if each in selection.independent]
    dependent = [each for each in entities if selection.independent.isdisjoint(each.lineage)]
    # The population of an entity includes its subtypes, and TYPEOF includes supertypes.
    dependent = _highest([each for each in dependent if not each.abstract])
    if not dependent:
        return
    function = names.fresh("dependently_instantiated")
    variable, strings = names.unused("candidate"), names.unused("independent")
    call = f"{function}({variable}, {strings})"
    conditions = (
        f"wr{number}: SIZEOF(QUERY({variable} <* {names.of(each)} | NOT {call})) = 0;"
        for number, each in enumerate(dependent, 1)
    )
    additions.add(
        _DEPENDENCE.format(
            rule=names.fresh("validate_dependently_instantiable_entity_data_types"),
            function=function,
            populations=", ".join(map(names.of, dependent)),
            independent=strings,
            strings=_strings(_highest(independent), names),
            conditions=" ".join(conditions),
        )
    )


def _highest(entities: list[Entity]) -> list[Entity]:
    among = set(entities)
    return [each for each in entities if among.isdisjoint(each.lineage[:-1])]


def _strings(entities: Iterable[Entity], names: Names) -> str:
    return ", ".join(f"'{names.in_typeof(each)}'" for each in entities)
