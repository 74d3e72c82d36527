"""Redraws workbook.png, the report of a small cart. It needs Chromium: python -m docs.workbook_picture"""

import subprocess
import tempfile
from pathlib import Path

from express_meta import write_report
from tests.step.design import Design, Y, own_schema


def cart() -> Design:
    design = Design()
    top, axle = design.product("cart"), design.product("axle")
    frame, shaft, wheel = map(design.part, ("frame", "shaft", "wheel"))
    for part, colour, material in (
        (frame, (0.85, 0.2, 0.15), "S235"),
        (shaft, (0.7, 0.7, 0.75), "C45"),
        (wheel, (0.15, 0.35, 0.7), "PA6"),
    ):
        design.style(part.solid, colour)
        design.state(
            part, "Material", design.add(f"DESCRIPTIVE_REPRESENTATION_ITEM('Material','{material}')")
        )
    design.use(top, frame, (0, 0, 80))
    design.use(top, axle, (-300, 0, 60))
    design.use(top, axle, (300, 0, 60))
    design.use(axle, shaft)
    design.use(axle, wheel, (0, -220, 0), z=Y)
    design.use(axle, wheel, (0, 220, 0), z=Y)
    return design


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "cart.html")
        write_report(cart().save(Path(folder, "cart.stp")), page, registry=own_schema())
        picture = Path(__file__).resolve().with_name("workbook.png")
        options = ["--headless", "--no-sandbox", f"--user-data-dir={folder}", "--window-size=1280,460"]
        subprocess.run(["chromium", *options, f"--screenshot={picture}", f"{page.as_uri()}#s1"], check=True)
