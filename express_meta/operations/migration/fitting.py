"""Gives every instance a record of the target schema.

An instance that cannot fill a mandatory attribute becomes a supertype, or is dropped. Those that refer to it
are then fitted again.
"""

from collections import deque
from functools import cache
from typing import Any, NamedTuple

from express_meta.diagnostics import TypeMismatchError, file_codes
from express_meta.diagnostics import migration_codes as codes
from express_meta.dictionary import Attribute, Entity, Layout
from express_meta.model.keywords import Keywords
from express_meta.operations.migration.converting import Converter, MisfitError
from express_meta.operations.migration.defaults import NeutralValues, derived_value
from express_meta.operations.migration.entities import EntityChooser
from express_meta.operations.migration.loading import AS_FOUND, SURPLUS
from express_meta.operations.migration.lookup import Lookup
from express_meta.operations.migration.parameters import is_left_out, leaves_of, shown, unlinked
from express_meta.operations.migration.plans import Step, plan_for
from express_meta.part21.records import Part
from express_meta.part21.spelling import spell_parts
from express_meta.traversal.migration.instances import MigratingInstance, Note, Workspace
from express_meta.values import DERIVED

_LONG_RECORD = 500


class Fitted(NamedTuple):
    text: str
    notes: tuple[Note, ...]


class _UnfillableError(Exception):
    def __init__(self, attribute: Attribute) -> None:
        self.attribute = attribute


class Fitter:
    def __init__(
        self, workspace: Workspace, lookup: Lookup, chooser: EntityChooser, keywords: Keywords
    ) -> None:
        self._workspace, self._lookup, self._chooser, self._keywords = workspace, lookup, chooser, keywords
        self._converter = Converter(lookup)
        self._neutral = NeutralValues(workspace, self._converter)
        self._plan = cache(lambda old, new: plan_for(old, new, lookup))
        self._banned: dict[MigratingInstance, frozenset[Entity]] = {}
        self._short: deque[MigratingInstance] = deque(workspace.by_id.values())
        self._long: deque[MigratingInstance] = deque()
        self.records: dict[MigratingInstance, Fitted] = {}
        self.reasons: dict[MigratingInstance, str] = {}
        """Why an instance could not keep the entity that it was first given."""

    def run(self) -> None:
        """Long records wait for the others, so as not to be fitted again for each element that is lost."""
        created, taken = self._workspace.created, 0
        while self._short or self._long or taken < len(created):
            self._short += created[taken:]
            taken = len(created)
            instance = (self._short or self._long).popleft()
            while instance.replacement is None and instance not in self.records:
                try:
                    self.records[instance] = self._record(instance)
                except _UnfillableError as error:
                    self._generalize(instance, error.attribute)

    def _without(self, instance: MigratingInstance, entity: Entity) -> Layout | None:
        start = instance.chosen or (None if instance.source is None else instance.source._layout)
        return start and self._chooser.nearest(start, self._banned.get(instance, frozenset()) | {entity})

    def _generalize(self, instance: MigratingInstance, attribute: Attribute) -> None:
        instance.layout = self._without(instance, attribute.owner)
        self._banned[instance] = self._banned.get(instance, frozenset()) | {attribute.owner}
        self.reasons.setdefault(instance, f"it has no fitting value for {attribute.qualified_name}")
        if instance.layout is None:
            instance.replace_with(None)
        for user in self._converter.users.pop(instance, ()):
            if fitted := self.records.pop(user, None):
                (self._long if len(fitted.text) > _LONG_RECORD else self._short).append(user)

    def _record(self, instance: MigratingInstance) -> Fitted:
        converter, layout, values = self._converter, instance.layout, instance.values
        converter.holder = instance
        converter.notes.clear()
        if layout is None:
            parts, external = values[AS_FOUND]
            parts = [Part(word, [unlinked(converter.as_found(x)) for x in found]) for word, found in parts]
            return Fitted(spell_parts(parts, external), tuple((*each, None) for each in converter.notes))
        old = instance.source._layout if instance.source is not None else None
        notes: list[Note] = []
        parameters, used = [], {SURPLUS}
        for step in self._plan(old, layout):
            key = step.own_key if step.own_key in values and step.own_key else step.key
            used.add(key)
            parameters.append(unlinked(self._value(instance, step, key)))
            if converter.notes:
                name = step.slot.attribute.name
                notes += [(code, message, name) for code, message in converter.notes]
                converter.notes.clear()
        for key, value in values.items():
            if key not in used and value is not None and value is not DERIVED:
                found = old and old.find(key)
                taken = instance.slot(key) is not None
                reason = "another value takes its place" if taken else f"{layout.name} has no such attribute"
                message = f"{shown(value)} is dropped: {reason}"
                notes.append((codes.VALUE_DROPPED, message, found.name if found else key))
        if SURPLUS in values:
            surplus = [] if layout.external else [unlinked(converter.as_found(x)) for x in values[SURPLUS]]
            parameters += surplus
            notes += [(*each, None) for each in converter.notes]
            if not surplus:
                notes.append((codes.VALUE_DROPPED, f"the surplus {shown(values[SURPLUS])} is dropped", None))
        return Fitted(self._spelled(layout, parameters), tuple(notes))

    def _spelled(self, layout: Layout, parameters: list[Any]) -> str:
        keyword = self._keywords.keyword
        if not layout.external:
            return spell_parts([Part(keyword(layout.leaves[0]), parameters)])
        own: dict[Entity, list[Any]] = {entity: [] for entity in layout.entities}
        for slot, parameter in zip(layout.slots, parameters, strict=True):
            own[slot.original.owner].append(parameter)
        parts = [Part(keyword(entity), values) for entity, values in own.items()]
        return spell_parts(sorted(parts, key=lambda part: part.keyword), True)

    def _value(self, instance: MigratingInstance, step: Step, key: str) -> Any:
        notes, slot, old = self._converter.notes, step.slot, step.old
        value = instance.values.get(key)
        if value is DERIVED:
            value = None
        if step.derived:
            if value is not None and old and old.derived:
                return self._converter.as_found(value)
            if value is not None:
                notes.append((codes.VALUE_DROPPED, f"{shown(value)} is dropped: the attribute is derived"))
            return DERIVED
        if value is None and old and old.attribute.kind != "explicit" and key not in instance.assigned:
            instance.store(key, derived_value(instance, old.attribute))
            value = instance.values[key]
        if value is not None and step.conversion and key not in instance.assigned:
            converted = step.conversion(value, instance)
            if converted is not value:
                instance.store(key, converted)
                value = instance.values[key]
        if key in instance.assigned:
            old = None
        if value is None:
            if slot.optional or (old and not old.optional):
                return None  # If the source needed a value too, the fault is the file's own.
            return self._default(instance, step, None)
        try:
            return self._converted(instance, step, value, old)
        except MisfitError:
            notes.clear()
            if not slot.optional:
                return self._default(instance, step, value)
            reason = "that instance is left out" if is_left_out(value) else f"it is no {_wanted(step)}"
            notes.append((codes.VALUE_DROPPED, f"{shown(value)} is dropped: {reason}"))
            return None

    def _converted(self, instance: MigratingInstance, step: Step, value: Any, old: Any) -> Any:
        converter, original = self._converter, step.slot.original
        result = converter.convert(value, original.type, old and old.original.type)
        for declaration in step.slot.declarations if step.narrowed else ():
            mark = len(converter.notes)
            try:
                narrower = converter.convert(result, declaration.type, old and old.attribute.type)
            except MisfitError:
                narrower = None
            if narrower is None or len(converter.notes) > mark:
                # A supertype that keeps the references is nearer than the same entity without them.
                refers = any(isinstance(each, MigratingInstance) for each in leaves_of(result))
                above = self._without(instance, declaration.owner) if refers else None
                if above and original in above.positions:
                    raise _UnfillableError(declaration)
                if narrower is None:
                    raise MisfitError
                result = converter.convert(narrower, original.type, None)
        return result

    def _default(self, instance: MigratingInstance, step: Step, misfit: Any) -> Any:
        slot, notes = step.slot, self._converter.notes
        essential = self._is_essential(instance)
        value = given = step.default and step.default.value
        if callable(given):
            value = self._workspace.shared((instance, slot.original), lambda: given(instance))
        if value is not None and step.default and not step.default.built_in:
            self._expect_fitting(instance, step, instance.prepared(value))
        try:
            if value is None:
                value = self._neutral.near(misfit if essential else None, slot.attribute.type, essential)
            value = self._converter.convert(instance.prepared(value), slot.original.type, None)
        except MisfitError:
            raise _UnfillableError(slot.original) from None
        if misfit is None:
            notes.append((codes.VALUE_DEFAULTED, f"a value is needed, and {shown(value)} is given"))
        else:
            message = f"{shown(misfit)} is no {_wanted(step)}, and becomes {shown(value)}"
            notes.append((codes.VALUE_CHANGED, message))
        return value

    def _expect_fitting(self, instance: MigratingInstance, step: Step, default: Any) -> None:
        """A user's default that does not fit is a fault of the table, unless it refers to what was lost."""
        referred = (each for each in leaves_of(default) if isinstance(each, MigratingInstance))
        if any(is_left_out(each) or each in self._banned for each in referred):
            return
        for declaration in step.slot.declarations:
            if not self._converter.fits(default, declaration.type):
                wanted = f"{declaration.type.description} as the default for {declaration.qualified_name}"
                message = f"expected {wanted}, found {shown(default)}"
                raise TypeMismatchError(file_codes.BAD_ARGUMENT(message, instance=instance.id))

    def _is_essential(self, instance: MigratingInstance) -> bool:
        essential, source = self._lookup.essential, instance.source
        if essential is None or instance in self._neutral.placeholders:
            return True
        return source is not None and not essential.isdisjoint(source._layout.members)


def _wanted(step: Step) -> str:
    return step.slot.attribute.type.description
