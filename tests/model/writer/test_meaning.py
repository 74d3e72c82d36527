"""What is written after an edit reads back with the meaning that the model had."""

import copy
import gzip
import json

import pytest

from express_meta import meta, read
from tests.samples import VARIED, contents, file_of, model_of, read_quietly, written

SCOPE = "#1=&SCOPE #2=NODE('a',$); #3=NODE('b',$); ENDSCOPE /#2, #3/ NODE('owner',$);"


def test_a_removed_instance_leaves_the_export_list_of_its_scope(everything):
    model = model_of(SCOPE)
    model.remove(model[2])
    model[1].name = "edited"
    assert b"ENDSCOPE /#3/ NODE('edited',$);" in written(model)
    model.remove(model[3])
    assert b"/" not in written(model)
    assert contents(read_quietly(written(model), everything)) == contents(model)
    for _ in range(3):
        model.undo()
    assert written(model) == file_of(SCOPE)


@pytest.mark.parametrize("copied", [False, True])
@pytest.mark.parametrize(
    ("encoding", "telling", "short"),
    [("cp1251", "Перегородка кирпичная", "Ду 5"), ("cp932", "コンクリート", "表")],
)
def test_text_keeps_its_meaning_when_what_told_its_code_page_is_gone(
    everything, encoding, telling, short, copied
):
    model = model_of(
        f"#1=TEXT('{telling}');\n/* {short} */\n#2=TEXT( '{short}' );\n#3=TEXT('');".encode(encoding)
    )
    model[3].s = "edited"
    assert short.encode(encoding) in written(model)
    model = copy.copy(model) if copied else model
    model.remove(model[1])
    again = read_quietly(written(model), everything)
    assert (again[2].s, meta(again[2]).comment) == (short, short)
    assert b"#2=TEXT( '" in written(model)


@pytest.mark.parametrize(("name", "opener"), [("a.json", open), ("a.JSON.gz", gzip.open)])
def test_a_name_that_says_json_gets_json(everything, tmp_path, name, opener):
    model = model_of(VARIED)
    model[1].name = "edited"
    model.write(tmp_path / name)
    with opener(tmp_path / name, "rb") as stream:
        assert isinstance(json.load(stream), dict)
    assert (contents(read(tmp_path / name, everything)), model.unsaved) == (contents(model), False)


@pytest.mark.parametrize("name", ["a.csv", "a.sqlite", "a.db.gz"])
def test_a_name_that_says_another_format_is_refused(tmp_path, name):
    with pytest.raises(ValueError, match=r"use export\(\)"):
        model_of(VARIED).write(tmp_path / name)
    assert not list(tmp_path.iterdir())
