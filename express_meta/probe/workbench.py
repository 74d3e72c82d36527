"""The main screen: its three views, navigation between them, and the title and status lines."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Horizontal
from textual.screen import Screen
from textual.widgets import Static

from express_meta.binding.instance import Instance
from express_meta.diagnostics import ExpressError
from express_meta.dictionary import Declaration, Entity
from express_meta.probe.background import Background
from express_meta.probe.data_view import DataView, Group
from express_meta.probe.dialogs import FilterPrompt, Menu, Prompt, Refusal
from express_meta.probe.document import Document
from express_meta.probe.findings_view import FindingsView
from express_meta.probe.help import help_rows
from express_meta.probe.keys import KeyBar, key
from express_meta.probe.panes import Pane, View
from express_meta.probe.schema_view import SchemaView, declaration_behind
from express_meta.probe.text import DIM, ERROR, WARNING, Piece, line

_WIDE = 110
_TABS = ("Data", "Schema", "Findings")


class Workbench(Screen[None]):
    """The main screen, for browsing. Its subclass `Editor` adds the commands that change the model."""

    AUTO_FOCUS = ""
    ALLOW_SELECT = False
    BINDINGS: ClassVar[list[BindingType]] = [
        *(key(str(number + 1), f"view({number})") for number in range(len(_TABS))),
        key("g,number_sign", "go_to", "go to"),
        key("b,backspace", "back", "back"),
        key("escape", "escape"),
        key("slash", "filter"),
        key("tab", "next_pane(1)"),
        key("shift+tab", "next_pane(-1)"),
        key("right,l", "next_pane(1, False)"),
        key("left,h", "next_pane(-1, False)"),
    ]

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.data, self.schema, self.report = DataView(), SchemaView(), FindingsView()
        self.views = self.data, self.schema, self.report
        self.view: View = self.data
        self.reading, self.checking, self.validating = self._threads = [
            Background(self.call_later, self.complain) for _ in range(3)
        ]
        self._tabs = [Static(classes="tab") for _ in _TABS]
        self._file, self._status = Static(id="file"), Static(id="status")
        self._said = line()
        self._history: list[tuple[Pane, Callable[[], None]]] = []

    @property
    def busy(self) -> bool:
        """Whether anything is still being worked out."""
        return self.data.instances.search.busy or any(each.busy for each in self._threads)

    @property
    def pane(self) -> Pane:
        return self.view.last_focused or self.view.panes[0]

    def compose(self) -> ComposeResult:
        yield Horizontal(*self._tabs, self._file, id="top")
        yield from self.views
        yield self._status
        yield KeyBar()

    def on_mount(self) -> None:
        self.data.recount()
        self.action_view(0 if self.document.path or len(self.document.model) else 1)
        self.set_interval(0.25, lambda: self._draw_top() if self.validating.busy else None)
        self.say((self.document.notice, WARNING))

    def on_unmount(self) -> None:
        for each in self._threads:
            each.cancel()

    def on_resize(self, event: events.Resize) -> None:
        self.set_class(event.size.width < _WIDE, "narrow")
        self._draw_top()

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        if isinstance(event.widget, Pane) and event.widget is self.focused and event.widget is not self.pane:
            self.focus_on(event.widget)

    def on_click(self, event: events.Click) -> None:
        if event.widget in self._tabs:
            self.action_view(self._tabs.index(event.widget))

    def say(self, *pieces: Piece) -> None:
        if (text := line(*pieces)) != self._said:
            self._said = text
            self._status.update(text)

    def complain(self, error: Exception) -> None:
        known = isinstance(error, ExpressError)
        self.say((f"✗ {error.diagnostic.message if known else f'unexpected {error!r}'}", ERROR))  # type: ignore[attr-defined]

    def redraw(self) -> None:
        """The model has changed, or what is known of it."""
        self.data.redraw()
        self.schema.page.rebuild()
        self.report.findings.rebuild()
        self._draw_top()

    def focus_on(self, pane: Pane) -> None:
        """Move the focus. On a narrow screen, the left list is hidden once the focus has left it."""
        self.view = next(view for view in self.views if pane in view.panes)
        self.view.last_focused = pane
        if self.view is self.schema and not self.schema.names.border_title:
            self.schema.names.rebuild()
        for view in self.views:
            view.display = view is self.view
        self.view.set_class(pane is not self.view.panes[0], "inside")
        self.data.set_class(self.data.last_focused is self.data.sheet, "on-sheet")
        self.set_focus(pane, scroll_visible=False)
        self._draw_top()

    def leave_for(self, pane: Pane) -> None:
        """Move the focus, so that `b` comes back to what is shown now."""
        self._history.append((self.pane, self.view.mark()))
        self.say()
        self.focus_on(pane)

    def go_to(self, instance: Instance) -> None:
        self.leave_for(self.data.sheet)
        self.data.reveal(instance)

    def show_group(self, group: Group) -> None:
        self.leave_for(self.data.instances)
        self.data.open(group)

    def show_declaration(self, declaration: Declaration) -> None:
        self.leave_for(self.schema.page)
        self.schema.names.reveal(declaration)

    def entities_in_view(self) -> list[Entity]:
        """The entity, or the combination, that the user is looking at."""
        if self.view is self.schema:
            shown = self.schema.page.declaration
            return [shown] if isinstance(shown, Entity) else []
        group, instance = self.data.instances.group, self.data.sheet.instance
        if self.pane is self.data.entities or instance is None:
            entities = self.document.model.registry.entities
            return (
                [group.entity]
                if group.entity
                else list(filter(None, map(entities.get, group.label.split("&"))))
            )
        return list(instance._layout.leaves)

    def action_view(self, number: int) -> None:
        view = self.views[number]
        self.say()
        self.focus_on(view.last_focused or view.panes[0])

    def action_next_pane(self, step: int, wrap: bool = True) -> None:
        panes = self.view.panes
        at = panes.index(self.pane) + step
        if wrap or 0 <= at < len(panes):
            self.focus_on(panes[at % len(panes)])

    def action_back(self) -> None:
        if not self._history:
            self.say(("There is nothing to go back to", DIM))
            return
        pane, restore = self._history.pop()
        self.focus_on(pane)
        restore()

    def action_escape(self) -> None:
        self.say()
        if self.pane.filter:
            self.pane.set_filter("")
        else:
            self.action_next_pane(-1, wrap=False)

    def action_show_schema(self) -> None:
        """The type of the attribute under the cursor if it has a name, or else the entity."""
        sheet = self.data.sheet
        attribute = sheet.cell.attribute if self.pane is sheet else None
        found: Any = attribute and (declaration_behind(attribute.type) or attribute.owner)
        if found := found or next(iter(self.entities_in_view()), None):
            self.show_declaration(found)
        else:
            self.action_view(self.views.index(self.schema))

    async def action_filter(self) -> None:
        pane = self.view.filtered_from(self.pane)
        self.focus_on(pane)
        await self.app.push_screen(FilterPrompt(pane, pane.filter, pane.FILTER_HINT, pane.set_filter))

    async def action_go_to(self) -> None:
        def accept(text: str) -> None:
            if not (number := re.fullmatch(r"\s*#?([0-9]{1,18})\s*", text)):
                raise Refusal("expected an id, such as 12 or #12")
            self.go_to(self.document.model[int(number[1])])

        await self.app.push_screen(Prompt("Go to", accept=accept, hint="An id, such as 12 or #12."))

    async def action_help(self) -> None:
        await self.app.push_screen(Menu("Keys", help_rows()))

    def _draw_top(self) -> None:
        for number, (tab, view) in enumerate(zip(self._tabs, self.views, strict=True)):
            progress = f" {self.report.findings.progress:.0%}" * (
                view is self.report and self.validating.busy
            )
            tab.update(line(f"{number + 1} {_TABS[number]}", (progress, WARNING)))
            tab.set_class(view is self.view, "current")
        model, path = self.document.model, self.document.path
        schema = next((each.name for each in model.registry.schemas.values()), "")
        self._file.update(
            line(
                ("unsaved  " * model.unsaved, WARNING),
                path.name if path else "new model",
                (f"  {schema}", DIM),
            )
        )
