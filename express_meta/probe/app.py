"""The Textual application."""

from typing import ClassVar

from textual import events
from textual.app import App
from textual.binding import BindingType
from textual.theme import Theme

from express_meta.diagnostics import ExpressError
from express_meta.probe.dialogs import Dialog
from express_meta.probe.document import Document
from express_meta.probe.editor import Editor
from express_meta.probe.keys import key

_THEME = Theme(
    "probe", primary="#388bfd", foreground="#d8dee9", background="#14181f", surface="#1d232d", panel="#2a3240"
)


class Probe(App[None]):
    TITLE = "Data Probe"
    CSS_PATH = "probe.tcss"
    ENABLE_COMMAND_PALETTE = False
    BINDINGS: ClassVar[list[BindingType]] = [key("ctrl+q,ctrl+c", "quit")]

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.register_theme(_THEME)
        self.theme = _THEME.name

    def get_default_screen(self) -> Editor:
        self.editor = Editor(self.document)
        return self.editor

    async def on_event(self, event: events.Event) -> None:
        """Textual passes keys on through queues. Here each takes effect before the next is read, so that what
        is typed ahead goes to the dialog that was opened for it, and is never taken for a command."""
        if not isinstance(event, events.Key) or event.is_forwarded:
            await super().on_event(event)
            return
        self.app_focus = True
        dialog = self.screen if isinstance(self.screen, Dialog) else None
        active = self.screen.active_bindings.get(event.key)
        try:
            if active:
                await self.run_action(active.binding.action, active.node)
            if dialog is not None and dialog.is_active:
                await dialog.pressed(event.character if event.is_printable and not active else None)
        except ExpressError as error:
            self.editor.complain(error)

    async def action_quit(self) -> None:
        if isinstance(self.screen, Dialog):
            self.screen.action_cancel()
        if self.document.model.unsaved:
            await self.editor.ask_to_quit()
        else:
            self.exit()
