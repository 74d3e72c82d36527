"""`set_property`: finds the set to change, and first makes it the element's own if others share it."""

from copy import copy
from numbers import Real
from typing import Any

from express_meta.answers.inquiry import Inquiry, fault, text
from express_meta.answers.units import Measure
from express_meta.binding.display import describe
from express_meta.binding.instance import Instance
from express_meta.binding.meta import meta
from express_meta.diagnostics import EditError, TypeMismatchError, file_codes
from express_meta.ifc.guids import new_guid
from express_meta.ifc.links import TYPE, linked, relations
from express_meta.ifc.opening import inquire_about
from express_meta.ifc.property_building import built, expect_rules_kept
from express_meta.ifc.property_measures import built_from_measures, measures_in, number_for_attribute
from express_meta.ifc.property_sets import DEFINES, own_sets, sets_of_link
from express_meta.ifc.property_values import (
    NO_PROPERTIES,
    OVERRIDES,
    PropertyReader,
    members_attribute,
    name_of_set,
)
from express_meta.model.model import Model
from express_meta.traversal.navigation import is_a, stored, targets

# What has this many referrers is taken to be shared. Listing them all at each call would be quadratic.
_MANY = 16
# The relationships that describe a set or a property, and so also describe one that takes its place.
_DESCRIPTIONS = (
    ("IfcRelAssociates", "RelatedObjects"),
    ("IfcRelDefinesByTemplate", "RelatedPropertySets"),
    ("IfcExternalReferenceRelationship", "RelatedResourceObjects"),
    ("IfcResourceApprovalRelationship", "RelatedResourceObjects"),
    ("IfcResourceConstraintRelationship", "RelatedResourceObjects"),
    ("IfcApprovalPropertyRelationship", "ApprovedProperties"),
    ("IfcPropertyConstraintRelationship", "RelatedProperties"),
)


def set_property(element: Instance, set_name: str, name: str, value: Any, *, shared: bool = False) -> None:
    """Add, change or remove one property or quantity of an element, as one undo step.

    Args:
        element: An object, or a type object, whose occurrences then inherit the change.
        set_name: The set, which is made if it is missing and removed with its last property. A new one whose
            name starts with "Qto_" holds quantities.
        name: The property.
        value: A bool, int, float, str or `Measure`, a list of them, or None to remove the property. It keeps
            the IFC type and the unit of the value that it replaces or overrides, if it fits. A `Measure` is
            converted to that unit, or else to the project's. To choose the type, give a typed value, such as
            `model.registry.IfcLengthMeasure(2.5)`.
        shared: Change the set where it is, for every element that has it, even if it is the type's.
            Otherwise the element gets its own copy of a shared set, or an override of its type's value.

    Raises:
        TypeMismatchError: The value does not fit. Nothing is changed.
        InvalidValueError: The value breaks a rule, as a negative `IfcPositiveLengthMeasure` does, or the set
            is damaged.
        EditError: `shared` is not set, and the type has the property to remove or the predefined set.

    Examples:
        >>> ifc.set_property(wall, "Pset_WallCommon", "IsExternal", True)  # doctest: +SKIP
    """
    inquiry = inquire_about(element, warn=False)
    _check(inquiry, element, set_name, name)
    value = value.tolist() if hasattr(value, "tolist") else value  # From NumPy or pandas.
    type_object = linked(inquiry, element, *TYPE)
    own, inherited = _sets_named(inquiry, element, set_name), _sets_named(inquiry, type_object, set_name)
    holders, giving = ([each for each in groups if _holds(each, name)] for groups in (own, inherited))
    _expect_real_name(element, [*own, *inherited], name)
    if shared and not holders and (giving or (inherited and not own)):
        element, own, holders = type_object, inherited, giving
    elif value is None and giving and not holders:
        message = (
            f"{set_name}.{name} is inherited from #{meta(type_object).id}; pass shared=True to remove it"
        )
        raise EditError(file_codes.BAD_ARGUMENT(f"{message} for all of that type", instance=meta(element).id))
    if value is None and not holders:
        return
    template = next((each for group in giving[::-1] for each in _named(group, name)), None)
    _warn_of_namesakes(element, holders, name)
    with inquiry.model.transaction():
        for group in holders or own[-1:] or [_new_set(inquiry.model, element, set_name, inherited)]:
            if not shared and _is_shared(inquiry.model, group, element):
                original, group = group, _copied(inquiry.model, group)
                _attach(inquiry.model, element, group)
                _detach(inquiry, element, original)
            _change(inquiry, group, name, value, template)


def _check(inquiry: Inquiry, element: Instance, set_name: str, name: str) -> None:
    if not is_a(element, "IfcObjectDefinition"):
        message = f"expected an object or a type object, found {meta(element).name}"
        raise TypeMismatchError(file_codes.BAD_ARGUMENT(message, instance=meta(element).id))
    for each in (set_name, name):
        if not isinstance(each, str) or not each.strip():
            raise TypeMismatchError(file_codes.BAD_ARGUMENT(f"expected a name, found {describe(each)}"))
    for link in relations(inquiry.model, element, OVERRIDES, "RelatedObjects"):
        if text(link, "RelatingPropertyDefinition", "Name") == set_name:
            message = f"{set_name} comes through the {OVERRIDES} #{meta(link).id}; edit that directly"
            raise EditError(file_codes.BAD_ARGUMENT(message, instance=meta(element).id))


def _expect_real_name(element: Instance, groups: list[Any], name: str) -> None:
    """Refuse "Name (#id)", which `properties` gives to the earlier of two properties with one name."""
    for each in (x for group in groups for x in _named(group, name.rpartition(" (#")[0])):
        if name.endswith(f" (#{meta(each).id})"):
            message = f"{name!r} stands for one of two properties with one name; edit that instance"
            raise EditError(file_codes.BAD_ARGUMENT(message, instance=meta(element).id))


def _warn_of_namesakes(element: Instance, holders: list[Any], name: str) -> None:
    """All the properties with this name are changed, so say if one had a value of its own."""
    if sum(len(_named(group, name)) for group in holders) < 2:
        return
    quiet, inquiry = inquire_about(element, warn=False), inquire_about(element, warn=True)
    reader = PropertyReader(quiet, units=False, si=False, symbols=True)
    entries = [x for group in holders for x in reader.of_set(group)[1].values() if text(x[3], "Name") == name]
    if any(each[1:3] != entries[0][1:3] for each in entries):
        values = ", ".join(describe(each[1]) for each in sorted(entries, key=lambda x: meta(x[3]).id or 0))
        inquiry.assume(
            element, f"it has several properties named {name!r}, and the edit replaces all: {values}"
        )
    inquiry.finish()


def _sets_named(inquiry: Inquiry, owner: Instance | None, set_name: str) -> list[Any]:
    groups = dict.fromkeys(own_sets(inquiry, owner) if owner else ())
    return [x for x in groups if is_a(x, "IfcPropertySetDefinition") and name_of_set(x) == set_name]


def _named(group: Instance, name: str) -> list[Any]:
    attribute = members_attribute(group)
    return [each for each in targets(group, attribute) if stored(each, "Name") == name] if attribute else []


def _holds(group: Instance, name: str) -> bool:
    return bool(_named(group, name)) if members_attribute(group) else stored(group, name) is not None


def _change(inquiry: Inquiry, group: Any, name: str, value: Any, template: Instance | None) -> None:
    model, attribute = inquiry.model, members_attribute(group)
    if attribute is None:
        if name.lower() in map(str.lower, NO_PROPERTIES):
            message = f"{name} is an attribute of the set itself, and not one of its properties"
            raise EditError(file_codes.BAD_ARGUMENT(message, instance=meta(group).id))
        if isinstance(value, Measure):
            value = number_for_attribute(inquiry, group, name, value)
        group[name] = value  # A predefined set has its properties as attributes.
        return
    members, old = _listed(group, attribute), _named(group, name)
    if value is not None:
        earlier = old[-1] if old else template
        if measures_in(value):
            new = built_from_measures(inquiry, group, name, value, earlier)
        else:
            new = built(model.registry, group, name, value, earlier)
        if isinstance(value, Real | Measure | list | tuple) and not isinstance(value, bool):
            expect_rules_kept(new, earlier)
        if old and type(new) is type(old[-1]) and not _is_shared(model, old[-1], group):
            for ours, theirs in zip(meta(old.pop()).attributes, meta(new).attributes, strict=True):
                if repr(ours.value) != repr(theirs.value) or type(ours.value) is not type(theirs.value):
                    ours.value = theirs.value
        elif members:
            members.append(new)
            for each in old:
                _describe_alike(model, each, new)
        else:
            group[attribute] = [new]
    if old and len(old) == len(members):
        _discard(model, group)
    for each in old:
        if group in model:
            members.remove(each)
        if not _is_shared(model, each, group):
            _discard(model, each)


def _listed(holder: Instance, attribute: str) -> list[Any]:
    """An aggregate to edit. One that is damaged is refused, as replacing it would lose what the file has."""
    value = holder[attribute]
    if value is not None and not (
        isinstance(value, list) and not any(isinstance(x, list) for x in value[:1])
    ):
        raise fault(holder, f"expected a set of instances as its {attribute}, found {describe(value)}")
    return [] if value is None else value


def _is_shared(model: Model, item: Instance, owner: Instance) -> bool:
    """Whether a set belongs to another element than `owner`, or a property to another set."""
    users = model._population.some_users(item, _MANY)
    for user in users:
        if is_a(user, DEFINES):
            related = user["RelatedObjects"]
            if not isinstance(related, list) or any(each is not owner for each in related):
                return True
        elif user is not owner and (
            is_a(user, "IfcTypeObject") or is_a(user, OVERRIDES) or members_attribute(user)
        ):
            return True
    return len(users) >= _MANY


def _discard(model: Model, item: Instance) -> None:
    """Remove a set or a property, with the relationships that would be left without a subject."""
    spent = []
    for user in model.referrers(item):
        for attribute in meta(user).attributes:
            value = attribute.value
            if value is item or (isinstance(value, list) and len(value) == 1 and value[0] is item):
                if is_a(user, "IfcTypeObject"):
                    attribute.value = None
                else:
                    spent.append(user)
    model.remove([item, *spent], detach=True)


def _new_set(model: Model, element: Instance, set_name: str, inherited: list[Any]) -> Any:
    if inherited and members_attribute(inherited[-1]) is None:
        message = f"{set_name} is a predefined set of the type; pass shared=True to change it there"
        raise EditError(file_codes.BAD_ARGUMENT(message, instance=meta(element).id))
    quantities = is_a(inherited[-1], "IfcElementQuantity") if inherited else set_name.startswith("Qto_")
    group = _rooted(model, element, "IfcElementQuantity" if quantities else "IfcPropertySet", Name=set_name)
    _attach(model, element, group)
    return group


def _copied(model: Model, group: Any) -> Any:
    """A set with a GlobalId of its own, and the same property instances."""
    duplicate = copy(group)
    duplicate.GlobalId = new_guid()
    model.add(duplicate)
    _describe_alike(model, group, duplicate)
    return duplicate


def _describe_alike(model: Model, old: Instance, new: Instance) -> None:
    """Give `new` the template, documents, classifications, approvals and constraints of `old`."""
    for entity, attribute in _DESCRIPTIONS:
        for link in relations(model, old, entity, attribute):
            if link not in relations(model, new, entity, attribute):
                _listed(link, attribute).append(new)


def _attach(model: Model, element: Any, group: Instance) -> None:
    if not is_a(element, "IfcTypeObject"):
        _rooted(model, element, DEFINES, RelatedObjects=[element], RelatingPropertyDefinition=group)
    elif _listed(element, "HasPropertySets"):
        element.HasPropertySets.append(group)
    else:
        element.HasPropertySets = [group]


def _detach(inquiry: Inquiry, element: Any, group: Instance) -> None:
    if group in targets(element, "HasPropertySets"):
        _listed(element, "HasPropertySets").remove(group)
    for link in relations(inquiry.model, element, DEFINES, "RelatedObjects"):
        if group in (groups := sets_of_link(inquiry, link)):
            if len(_listed(link, "RelatedObjects")) > 1:
                link.RelatedObjects.remove(element)
            else:
                inquiry.model.remove(link, detach=True)
            for other in groups:
                if other is not group:
                    _attach(inquiry.model, element, other)


def _rooted(model: Model, element: Instance, entity: str, **attributes: Any) -> Any:
    """IFC2X3 requires an owner history, so a new instance takes that of its element."""
    history = next(iter(targets(element, "OwnerHistory")), None)
    return model.create(entity, GlobalId=new_guid(), OwnerHistory=history, **attributes)
