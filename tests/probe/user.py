"""Someone at the keyboard, who sees only the screen."""

import asyncio
from contextlib import asynccontextmanager

from textual import events

from express_meta.demo import SCHEMA
from express_meta.probe.app import Probe
from express_meta.probe.document import Document
from express_meta.probe.rows import RowList

KEYS = {"\n": "enter", "/": "slash", "#": "number_sign", " ": "space"}


class User:
    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app

    async def press(self, *keys, settle=True):
        await self.pilot.press(*keys)
        await (self.settle() if settle else self.pilot.pause())

    async def type(self, text, *keys, settle=True):
        """All at once, as a fast typist or a slow line sends it. A line feed is Enter."""
        for character in text:
            self.app.post_message(events.Key(KEYS.get(character, character), character))
        await self.press(*keys, settle=settle)

    async def settle(self):
        await self.pilot.pause()
        async with asyncio.timeout(300):
            while self.app.is_running and self.app.editor.busy:
                await asyncio.sleep(0.01)
        await self.pilot.pause()

    async def move_to(self, text):
        """Bring the cursor of the pane that has the focus to the first row with `text`."""
        rows = self.app.editor.pane.rows
        at = next(at for at in range(len(rows)) if text in " ".join(rows[at].text.plain.split()))
        step = at - self.app.editor.pane.cursor
        await self.type(("j" if step > 0 else "k") * abs(step))

    @property
    def lines(self):
        return [strip.text for strip in self.app.screen._compositor.render_strips()]

    @property
    def screen(self):
        """With runs of spaces as one."""
        return "\n".join(" ".join(line.split()) for line in self.lines)

    def rows(self, id):
        """The rows that one pane shows, without its frame, its cursor and its scroll bar."""
        pane = self.app.screen.query_one(f"#{id}", RowList)
        lines = (pane.render_line(y).text[1:] for y in range(pane.size.height))
        return [" ".join(line.split()) for line in lines if line.strip()]

    @property
    def cursor(self):
        pane = self.app.editor.pane
        return " ".join(pane.render_line(pane.cursor - pane.scroll_offset.y).text[1:].split())


@asynccontextmanager
async def probing(document, size=(120, 40)):
    async with Probe(document).run_test(size=size) as pilot:
        user = User(pilot)
        await user.settle()
        yield user


def file_of(folder, records, schema=SCHEMA, name="SHAPES"):
    """A document with these records, of the demo's schema unless another is given."""
    path = folder / "file.stp"
    path.write_text(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n"
        f"FILE_NAME('','2020-01-01T00:00:00',(''),(''),'','','');\nFILE_SCHEMA(('{name}'));\nENDSEC;\n"
        f"DATA;\n{records}\nENDSEC;\nEND-ISO-10303-21;\n",
        encoding="utf-8",
    )
    return Document.open(str(path), {"schema": schema})
