"""`express-meta tree` with placements, colours and materials."""

import json
from pathlib import Path

from click.testing import CliRunner

from express_meta.cli.main import main
from tests.step.design import RED, Design, Y

SCHEMA = str(Path(__file__).parents[1] / "step" / "product_data.exp")


def tree(path, *options):
    return CliRunner().invoke(main, ["tree", str(path), "--schema", SCHEMA, *options])


def cart(folder):
    wheel = Design()
    part = wheel.part("wheel")
    wheel.style(part.solid, RED)
    wheel.add(f"MATERIAL_DESIGNATION('6061',({part.definition}))")
    wheel.save(folder / "wheel.stp")
    design = Design()
    top, axle, placeholder = (design.product(name) for name in ("cart", "axle", "wheel"))
    design.use(top, axle, (0, 50, 0))
    design.use(axle, placeholder, (10, 0, 0), x=Y)
    design.refer(placeholder, "wheel.stp")
    return design.save(folder / "cart.stp"), [each.definition for each in (top, axle, part)]


def test_each_occurrence_has_a_line(tmp_path):
    path, (top, axle, wheel) = cart(tmp_path)
    done = tree(path, "--placements", "--colours", "--materials", "--follow")
    assert (done.exit_code, done.stderr) == (0, "")
    assert done.stdout.splitlines() == [
        f"cart  {top}",
        f"  axle  {axle}  at (0, 50, 0) mm",
        f"    wheel  {wheel}  at (10, 50, 0) mm x (0, 1, 0) y (-1, 0, 0)  #ff0000  6061  in wheel.stp",
    ]
    assert len(tree(path, "--placements", "--depth", "1").stdout.splitlines()) == 2


def test_parts_as_json(tmp_path):
    (part,) = json.loads(tree(cart(tmp_path)[0], "--materials", "--follow", "--flat", "--json").stdout)
    assert (part["path"], part["colour"]) == (["cart", "axle", "wheel"], [1, 0, 0, 1])
    assert (part["matrix"][0], part["materials"][0]["name"]) == ([0, -1, 0, 10], "6061")


def test_a_missing_file_is_reported_after_the_rest(tmp_path):
    path, _ = cart(tmp_path)
    (tmp_path / "wheel.stp").unlink()
    done = tree(path, "--follow")
    assert done.exit_code == 1 and "[not-followed]" in done.stderr
    assert len(done.stdout.splitlines()) == 3
