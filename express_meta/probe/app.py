"""The Textual application."""

from typing import Any, ClassVar

from textual.app import App
from textual.binding import BindingType
from textual.theme import Theme

from express_meta.diagnostics import ExpressError
from express_meta.probe.dialogs import Dialog, Question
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

    async def run_action(self, *arguments: Any, **options: Any) -> bool:
        """Whatever the library refuses is said on the status line."""
        try:
            return await super().run_action(*arguments, **options)
        except ExpressError as error:
            self.editor.complain(error)
            return True

    async def action_quit(self) -> None:
        if not self.document.model.unsaved:
            self.exit()
        elif not isinstance(self.screen, Question):
            if isinstance(self.screen, Dialog):
                self.screen.action_cancel()
            await self.editor.ask_to_quit()
