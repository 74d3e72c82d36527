"""The data: the file's entities with their counts, the instances of one, and the sheet of one instance."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import ClassVar, NamedTuple

from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Vertical

from express_meta.binding.instance import Instance
from express_meta.binding.meta import meta
from express_meta.dictionary import Entity
from express_meta.model.listing import Listing
from express_meta.probe.keys import key
from express_meta.probe.panes import Pane, View
from express_meta.probe.rows import Lazy, Row
from express_meta.probe.searching import Search
from express_meta.probe.sheet import INSTANCE_KEYS, Sheet
from express_meta.probe.text import DIM, HEADING, LINK, line, state_of, summary
from express_meta.validation.states import State


class Group(NamedTuple):
    """Some instances: those of exactly the entity or combination `label`, or of `entity` and its subtypes."""

    label: str
    entity: Entity | None = None

    @classmethod
    def under(cls, entity: Entity) -> Group:
        return cls(f"{entity.name} and subtypes", entity)


ALL, EDITED, UNFINISHED = Group("all instances"), Group("new or changed"), Group("incomplete or faulty")


class EntityPane(Pane):
    BINDINGS: ClassVar[list[BindingType]] = [
        key("enter", "choose", "instances"),
        key("slash", "screen.filter", "filter"),
        key("t", "screen.show_schema", "schema"),
        key("tab", "screen.next_pane(1)", "next pane"),
    ]
    FILTER_HINT = "Part of an entity's name. A supertype gathers its subtypes."

    def __init__(self, view: DataView) -> None:
        super().__init__("entities")
        self._view = view
        self.counts: dict[str, int] = {}
        self.when_empty = "no entity matches"

    def total(self, entity: Entity) -> int:
        """The number of its instances, with those of its subtypes."""
        return self._totals()[entity]

    def set_filter(self, text: str) -> None:
        self.filter = text.strip()
        self.rebuild(follow=not self.filter)
        self.moved()

    def rebuild(self, *, follow: bool = True) -> None:
        model, current = self.bench.document.model, self._view.instances.group
        groups: dict[Group, int | None] = {}
        if not self.filter:
            groups = {ALL: len(model), EDITED: len(self.bench.document.states.edited()), UNFINISHED: None}
        found = {Group(name): count for name, count in self.counts.items() if self.matches(name)}
        if self.filter or current.entity:
            for entity, count in self._totals().items():
                offered = self.filter and self.matches(entity.name) and count != self.counts.get(entity.name)
                if offered or entity is current.entity:
                    found[Group.under(entity)] = count
        word = self.filter.lower()

        def rank(group: Group) -> tuple[bool, str]:
            return not word or group.label.lower().split()[0] != word, group.label.lower()

        groups |= {group: found[group] for group in sorted(found, key=rank)}
        self.entitle("Entities", (f" {len(self.counts):,}", DIM))
        at = list(groups).index(current) if follow and current in groups else 0
        self.show(Lazy(list(groups.items()), lambda each: self._row_of(*each)), at)

    def moved(self) -> None:
        if self.target and self.target != self._view.instances.group:
            self._view.instances.open(self.target)

    async def choose(self) -> None:
        self.bench.focus_on(self._view.instances)

    def _totals(self) -> Counter[Entity]:
        entities, totals = self.bench.document.model.registry.entities, Counter[Entity]()
        for name, count in self.counts.items():
            leaves = filter(None, map(entities.get, name.split("&")))
            totals.update(dict.fromkeys((each for leaf in leaves for each in leaf.lineage), count))
        return totals

    def _row_of(self, group: Group, count: int | None) -> Row:
        style = HEADING if group in (ALL, EDITED, UNFINISHED) else ""
        label = (
            line(group.entity.name, (" and subtypes", DIM)) if group.entity else line((group.label, style))
        )
        return Row(label, group, None if count is None else line((f"{count:,}", DIM)))


class InstancePane(Pane):
    BINDINGS: ClassVar[list[BindingType]] = [
        key("enter", "choose", "open"),
        key("slash", "screen.filter", "filter"),
        *INSTANCE_KEYS,
        key("tab", "screen.next_pane(1)", "next pane"),
    ]
    FILTER_HINT = 'Words or "a phrase" in the record; name=word in one attribute.'

    def __init__(self, view: DataView) -> None:
        super().__init__("instances")
        self._view = view
        self.group = ALL
        self.listing: Listing | None = None
        self.search = Search(self, self._found)
        self._wanted: Instance | None = None
        self._id_width = 0

    def open(self, group: Group, filter: str = "", wanted: Instance | None = None) -> None:
        """List a group. The cursor goes to `wanted` as soon as that is found."""
        document = self.bench.document
        self.group, self.filter, self._wanted = group, filter, wanted
        if group.entity:
            listing = Listing(document.model, [group.entity])
        else:
            listing = Listing(
                document.model, name=None if group in (ALL, EDITED, UNFINISHED) else group.label
            )
        if group == EDITED:
            listing = listing.only(document.states.edited())
        self._id_width = len(f"#{meta(listing[-1]).id}") + 1 if listing else 0
        self.show((), 0)
        self.search.start(listing, filter, self._is_unfinished if group == UNFINISHED else None)

    def set_filter(self, text: str) -> None:
        self.open(self.group, text.strip(), None if text.strip() else self.target)

    def rebuild(self) -> None:
        self.show(self.rows)

    def moved(self) -> None:
        self._wanted = None
        self._view.sheet.open(self.target)

    async def choose(self) -> None:
        if self.target is not None:
            self.bench.focus_on(self._view.sheet)

    def _is_unfinished(self, instance: Instance) -> bool:
        return State.VALID not in self.bench.document.states.of(instance)

    def _found(self, listing: Listing) -> None:
        self.listing = listing
        at = None if self._wanted is None else listing.position(self._wanted)
        if at is not None or not self.search.busy:
            self._wanted = None
        self.when_empty = (
            "" if self.search.busy else "none" + "; n creates one" * (self.group == ALL and not self.filter)
        )
        self.entitle(self.group.label, (f" {len(listing):,} {self.search.progress}".rstrip(), DIM))
        self.show(Lazy(listing, self._row_of), at)
        self._view.sheet.open(self._wanted or self.target)

    def _row_of(self, instance: Instance) -> Row:
        states = self.bench.document.states
        state = state_of(states.of(instance), checked=states.is_checked(instance))
        text = summary(instance)
        if meta(instance).name == self.group.label:
            text = text[len(self.group.label) + 2 :]
        return Row(line((f"#{meta(instance).id}".ljust(self._id_width), LINK), " ", text), instance, state)


class DataView(View):
    def __init__(self) -> None:
        super().__init__(id="data")
        self.entities, self.instances, self.sheet = EntityPane(self), InstancePane(self), Sheet()
        self.panes = self.entities, self.instances, self.sheet

    def compose(self) -> ComposeResult:
        yield self.entities
        yield Vertical(self.instances, self.sheet)

    def filtered_from(self, pane: Pane) -> Pane:
        return self.entities if pane is self.entities else self.instances

    def open(self, group: Group, filter: str = "", wanted: Instance | None = None) -> None:
        if group not in (ALL, EDITED, UNFINISHED) and not (
            self.entities.total(group.entity) if group.entity else group.label in self.entities.counts
        ):
            group = ALL
        self.instances.open(group, filter, wanted)
        self.entities.rebuild()
        if self.entities.target != group:
            self.entities.filter = ""
            self.entities.rebuild()

    def reveal(self, instance: Instance) -> None:
        """Show an instance: in the list that is open if it is there, or else among those of its entity."""
        listing = self.instances.listing
        at = None if listing is None else listing.position(instance)
        if at is None:
            self.open(Group(meta(instance).name), wanted=instance)
        else:
            self.instances.place_cursor(at)
            self.instances.moved()

    def recount(self, wanted: Instance | None = None) -> None:
        """Update the counts after instances were added or removed."""
        self.entities.counts = self.entities.bench.document.model.counts()
        self.open(self.instances.group, self.instances.filter, wanted)

    def redraw(self) -> None:
        """Values or states have changed. A list keeps its instances, so none vanishes as it is edited."""
        for pane in self.panes:
            pane.rebuild()

    def mark(self) -> Callable[[], None]:
        group, filter, sheet = self.instances.group, self.instances.filter, self.sheet
        instance, aim, unfolded = sheet.instance, sheet.aim, set(sheet.unfolded)

        def restore() -> None:
            present = instance is not None and meta(instance).id is not None
            self.open(group, filter, instance if present else None)
            if present and instance is not None:
                if sheet.instance is not instance:
                    self.reveal(instance)
                sheet.start_afresh(aim, unfolded)

        return restore
