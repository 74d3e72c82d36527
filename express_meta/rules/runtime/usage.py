"""Who refers to an instance: USEDIN, ROLESOF and INVERSE (ISO 10303-11, 15.26, 15.20 and 9.2.1.3)."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from express_meta.dictionary import AggregateType, Attribute, Dictionary, Entity
from express_meta.rules.memo import Source
from express_meta.rules.runtime.aggregates import BagValue, Collection, SetValue
from express_meta.rules.runtime.logic import KIND, absent
from express_meta.rules.runtime.run import Failure, Operation, Run, Table
from express_meta.rules.runtime.state import COMPILED

# Cache a result that takes more references than this, or a loop over them would be quadratic.
_MANY = 24
# Once USEDIN without a role has been asked of one instance in so many, an index of them all is the quicker.
_SHARE = 64

NOBODY = BagValue()
WHOLE = object()
"""In a table of users, the key of the index of them all. It is also the key of the table for any role."""


class Role(NamedTuple):
    """An explicit attribute as first declared, in the instances of `entity`."""

    entity: Entity
    original: Attribute


def _referred(value: Any) -> Iterator[Any]:
    """The instances in an aggregate, at any depth."""
    for each in value:
        kind = KIND[each.__class__]
        if kind == "instance":
            yield each
        elif kind == "aggregate":
            yield from _referred(each)


def _positions(user: Any, instance: Any) -> list[int]:
    """The position of the attribute, for each reference from `user` to `instance`."""
    found: list[int] = []
    for position, value in enumerate(user._values):
        if value is instance:
            found.append(position)
        elif isinstance(value, list):
            found += [position] * instance._population.occurrences(user, position, instance)
    return found


def index_users(index: dict[Any, Any], users: Iterable[Any], role: Role | None) -> None:
    """Enter each of `users` under the instances that it refers to in `role`, or in any."""
    for user in users:
        values = user._values
        for each in _referred(values if role is None else (values[user._layout.positions[role.original]],)):
            known = index.get(each)
            if known is None:
                index[each] = user
            elif isinstance(known, list):
                known.append(user)
            else:
                index[each] = BagValue((known, user))


def uses(run: Run, role: Role | None) -> dict[Any, Any]:
    """Every instance that is used in `role`, or in any, with a bag of its users, once for each reference.

    Most instances have one user, which then stands in place of the bag.
    """
    known, source = run.memo[role or WHOLE], Source.REFERENCES if role is None else role.original
    run.reads.add(source)
    index: dict[Any, Any] | None = known.get(WHOLE)
    if index is None:
        known.reads.add(source)
        index, population = {}, run.population
        if population is not None:
            _index_users(index, population.all() if role is None else population.extent(role.entity), role)
        known[WHOLE] = index
    return index


def users_in(run: Run, instance: Any, role: Role | None) -> BagValue:
    """The users of `instance` in `role`, or in any. Each comes once for each use."""
    model = instance._population
    if model is None:
        return NOBODY
    known, source = run.memo[role or WHOLE], Source.REFERENCES if role is None else role.original
    if run.sweeping and (role is not None or WHOLE in known or len(known) * _SHARE > len(model)):
        users = uses(run, role).get(instance, NOBODY)
        return users if isinstance(users, BagValue) else BagValue((users,))
    run.reads.add(source)
    found: BagValue | None = known.get(instance)
    if found is None:
        known.reads.add(source)
        if role is None:
            found = BagValue(user for user in model.users(instance) for _ in _positions(user, instance))
        else:
            found = BagValue(model.users_in_role(instance, *role))
        known[instance] = found
    return found


_index_users, _users_in = index_users, users_in
if COMPILED and not TYPE_CHECKING:
    from express_meta.accelerator.rule_instances import index_users as _index_users
    from express_meta.accelerator.rule_instances import users_in as _users_in


def inverse_role(attribute: Attribute) -> Role | None:
    """The role that an INVERSE attribute is FOR; None if the schema does not resolve it."""
    entity = attribute.type.element if isinstance(attribute.type, AggregateType) else attribute.type
    if attribute.inverts is None or not isinstance(entity, Entity):
        return None
    owner = attribute.inverts.original.owner
    return Role(entity, attribute.inverts.original) if owner in entity.lineage else None


def inverse_getter(attribute: Attribute) -> Operation:
    role, type = inverse_role(attribute), attribute.type
    if role is None:

        def fail(run: Run, instance: Any) -> Any:
            raise Failure(f"the INVERSE attribute {attribute.qualified_name} is for no explicit attribute")

        return fail
    if not isinstance(type, AggregateType):
        return lambda run, instance: users[0] if (users := _users_in(run, instance, role)) else None
    is_set = type.kind == "SET"
    lower = type.lower if isinstance(type.lower, int) else 0
    upper = type.upper if isinstance(type.upper, int) else None

    def collection_of(users: Sequence[Any]) -> Collection:
        found = SetValue(dict.fromkeys(users) if len(users) > 1 else users) if is_set else BagValue(users)
        found.lower_bound, found.upper_bound = lower, upper
        return found

    nobody = collection_of(())

    def get(run: Run, instance: Any) -> Any:
        users = _users_in(run, instance, role)
        if len(users) <= _MANY:
            return collection_of(users) if users else nobody
        known = run.memo[attribute]
        if (found := known.get(instance)) is None:
            known.reads.add(role.original)
            found = known[instance] = collection_of(users)
        return found

    return get


class Usage:
    """The two built-in functions, which know roles by their names."""

    def __init__(self, dictionary: Dictionary) -> None:
        self._dictionary = dictionary
        self.roles = Table(self._role)

    def quickest_usedin(self) -> Operation:
        if not COMPILED:
            return self.usedin
        from express_meta.accelerator.rule_instances import Usedin

        return Usedin(self.roles, self.usedin).usedin

    def _role(self, text: str) -> Role | None:
        schema_name, _, rest = text.partition(".")
        entity_name, _, attribute_name = rest.partition(".")
        schema = self._dictionary.schemas.get(schema_name)
        entity = schema.lookup(entity_name) if schema else None
        if not isinstance(entity, Entity) or not (attribute := entity.attribute_in_scope(attribute_name)):
            return None
        return Role(entity, attribute.original) if attribute.original.kind == "explicit" else None

    def usedin(self, run: Run, instance: Any, text: Any) -> BagValue | None:
        kind = KIND[instance.__class__]
        if kind == "?" or (text.__class__ is not str and absent(text, "string", "the role of USEDIN")):
            return None
        role = self.roles[text] if text else None
        return NOBODY if kind != "instance" or (text and role is None) else users_in(run, instance, role)

    def used(self, texts: Iterable[str]) -> Operation:
        """Make a function that keeps those of some instances that are used in one of these roles."""
        roles = [role for text in texts if (role := self.roles[text])]

        def keep(run: Run, source: SetValue) -> SetValue:
            indexes = [index for role in roles if (index := uses(run, role))]
            if not indexes:
                return SetValue()
            run.spend(len(source) >> 4)
            used = (
                indexes[0]
                if len(indexes) == 1
                else {x for y in indexes for x in filter(y.__contains__, source)}
            )
            return SetValue(filter(used.__contains__, source))

        return keep

    def rolesof(self, run: Run, instance: Any) -> SetValue | None:
        kind = KIND[instance.__class__]
        if kind != "instance":
            return None if kind == "?" else SetValue()
        users = dict.fromkeys(users_in(run, instance, None))
        run.spend(len(users))
        attributes = dict.fromkeys(
            user._layout.slots[position].original
            for user in users
            for position in _positions(user, instance)
            if position < len(user._layout.slots)
        )
        return SetValue(
            f"{name}.{each.name}".upper()
            for each in attributes
            for name in self._dictionary.names_of(each.owner)
        )
