"""Redraws probe.svg, the picture of Data Probe at work on the demo's drawing: python docs/screenshot.py"""

import asyncio
import io
import re
from pathlib import Path

from express_meta.demo import build_model
from express_meta.probe.app import Probe
from express_meta.probe.document import Document

# Start a circle; then go to the door and give it a height that its type's rule forbids.
KEYS = ["n", *"circle", "enter", "enter", *"wheel", "enter", "g", "2", "enter", *"jjjje-2", "enter"]


async def draw() -> str:
    model = build_model()
    model.write(io.BytesIO())  # So that its instances are not new.
    app = Probe(Document(model, Path("shapes.stp")))
    async with app.run_test(size=(116, 34)) as pilot:
        await pilot.press("V")
        for key in ("1", *KEYS, "k", "k", "k", "e", "down", "down"):
            while app.editor.busy:
                await pilot.pause(0.05)
            await pilot.press(key)
        await pilot.pause()
        svg = app.export_screenshot(title="express-meta probe shapes.stp", simplify=True)
    # The picture is to load nothing from another host.
    svg = re.sub(r"@font-face \{.*?\}|<!--.*?-->", "", svg, flags=re.DOTALL)
    svg = svg.replace("Fira Code, monospace", "DejaVu Sans Mono, Menlo, Consolas, monospace")
    return "".join(f"{line.strip()}\n" for line in svg.splitlines() if line.strip())


if __name__ == "__main__":
    Path(__file__).with_name("probe.svg").write_text(asyncio.run(draw()), encoding="utf-8")
