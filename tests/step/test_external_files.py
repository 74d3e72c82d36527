"""External files are followed inside the main file's folder, and nowhere else."""

import os

import pytest

from express_meta import read, step
from express_meta.step import external
from tests.step.design import RED, Design, id_of, own_schema


def assembly(*names, location="", top="top"):
    design = Design()
    top = design.product(top)
    for offset, name in enumerate(names, 1):
        placeholder = design.product(f"component {offset}")
        design.use(top, placeholder, (offset, 0, 0))
        design.document = design.refer(placeholder, name, location)
    return design


def ball():
    design = Design()
    design.style(design.part("ball").solid, RED)
    return design


def followed(source):
    return step.occurrences(source, follow=True, registry=own_schema(), warn=False)


@pytest.fixture
def opened(monkeypatch):
    """The external files that are read."""
    paths, inquire = [], external.inquire
    monkeypatch.setattr(
        external, "inquire", lambda path, reading: paths.append(path) or inquire(path, reading)
    )
    return paths


def test_files_are_listed_and_left_closed(tmp_path, opened):
    ball().save(tmp_path / "ball.stp")
    model = read(assembly("ball.stp").save(tmp_path / "top.stp"), own_schema())
    (found,) = step.occurrences(model)
    assert (found.external, found.colour, opened) == ("ball.stp", None, [])
    (listed,) = step.external_files(model)
    assert (listed.name, listed.definitions, opened) == ("ball.stp", (found.definition,), [model])


def test_files_are_followed_through_folders_and_units_and_read_once(tmp_path, opened):
    ball().save(tmp_path / "ball.stp")
    arm = Design()
    top, placeholder = arm.product("arm", arm.inch), arm.product("ball")
    arm.use(top, placeholder, (0, 1, 0))
    arm.refer(placeholder, "../ball.stp")
    arm.save(tmp_path / "parts" / "arm.stp")
    main = assembly("parts\\\\arm.stp", "ball.stp").save(tmp_path / "top.stp")
    found = followed(main)
    assert [(each.path[1:], each.position, each.colour[:3]) for each in found] == [
        (("component 1", "ball"), (1, 25.4, 0), RED),
        (("component 2",), (2, 0, 0), RED),
    ]
    assert not found.diagnostics and [each.name for each in opened] == ["arm.stp", "ball.stp"]
    assert os.path.basename(found[0].file) == "ball.stp"
    assert len(step.external_files(main, follow=True, registry=own_schema())) == 3


@pytest.mark.parametrize(
    ("name", "location", "reason"),
    [
        ("../outside.stp", "", "outside the folder"),
        ("parts/../../outside.stp", "", "outside the folder"),
        ("..\\\\outside.stp", "", "outside the folder"),
        ("outside.stp", "..", "outside the folder"),
        ("{root}/outside.stp", "", "outside the folder"),
        ("../own-not/outside.stp", "", "outside the folder"),
        ("link.stp", "", "outside the folder"),
        ("up/outside.stp", "", "outside the folder"),
        ("file://{root}/outside.stp", "", "nothing is fetched"),
        ("inside.stp", "file:///parts", "nothing is fetched"),
        ("C:\\\\outside.stp", "", "nothing is fetched"),
        ("missing.stp", "", "no such file"),
        ("loop.stp", "", "no such file"),
        ("parts", "", "not a regular file"),
        ("nul\\X\\00.stp", "", "not followed"),
    ],
)
def test_nothing_else_is_opened(tmp_path, opened, name, location, reason):
    own = tmp_path / "own"
    for path in ("outside.stp", "own-not/outside.stp", "own/inside.stp", "own/parts/ball.stp"):
        ball().save(tmp_path / path)
    try:
        for link, target in {"link.stp": "../outside.stp", "up": "..", "loop.stp": "loop.stp"}.items():
            (own / link).symlink_to(target)
    except OSError:
        pytest.skip("symbolic links cannot be made here")
    design = assembly(name.format(root=tmp_path.as_posix()), location=location)
    found = followed(design.save(own / "top.stp"))
    (diagnostic,) = found.diagnostics
    assert (diagnostic.code, diagnostic.instance) == ("not-followed", id_of(design.document))
    assert reason in diagnostic.message
    assert opened == [] and [each.position for each in found] == [(1, 0, 0)]


def test_an_unreadable_file_leaves_the_rest(tmp_path):
    ball().save(tmp_path / "ball.stp")
    (tmp_path / "notes.stp").write_text("not an exchange file")
    found = followed(assembly("notes.stp", "ball.stp").save(tmp_path / "top.stp"))
    assert [bool(each.colour) for each in found] == [False, True]
    assert [each.code for each in found.diagnostics] == ["not-followed"]


def test_bytes_have_no_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(ball().save(tmp_path / "ball.stp").parent)
    assert "no folder" in followed(assembly("ball.stp").text()).diagnostics[0].message


@pytest.mark.parametrize("back", ["a.stp", "b.stp"])
def test_files_that_contain_each_other_end(tmp_path, back):
    ball().save(tmp_path / "ball.stp")
    assembly(back, "ball.stp").save(tmp_path / "b.stp")
    found = followed(assembly("b.stp").save(tmp_path / "a.stp"))
    assert {each.code for each in found.diagnostics} == {"cyclic-tree"}
    assert found[-1].colour[:3] == RED


def test_a_part_that_is_only_a_reference_to_itself(tmp_path):
    design = Design()
    design.refer(design.product("ball"), "ball.stp")
    found = followed(design.save(tmp_path / "ball.stp"))
    assert len(found) == 1 and [each.code for each in found.diagnostics] == ["cyclic-tree"]


def test_damage_in_a_followed_file_is_reported(tmp_path):
    damaged = ball()
    damaged.add("VERTEX_LOOP('',#9999)")
    damaged.save(tmp_path / "ball.stp")
    (diagnostic,) = followed(assembly("ball.stp").save(tmp_path / "top.stp")).diagnostics
    assert diagnostic.code == "undefined-reference" and diagnostic.file.endswith("ball.stp")
