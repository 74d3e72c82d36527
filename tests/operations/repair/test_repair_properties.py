import re

from hypothesis import given, settings
from hypothesis import strategies as st

from express_meta import ReadError, load_schema, repair, validate
from tests.samples import EVERYTHING, contents, file_of, read_quietly, written

# In <a|b|c>, `a` is sound, and the others are the same with a fault that has one meaning.
SOUND = r"""#1=<NODE|node>(<'it''s'|LABEL('it''s')|'it's'>,<#2|NODE(#2)>);
#2 = SPECIAL_NODE ( <'\X2\00E9\X0\'|'é'|'\X2\00e9\X0\'|'\X2\00E9'> , <$|*> ) ;
#3=SIMPLE_VALUES(<-12|-12.|-1.2E1|TALLY(-12.)>,<15.|15|1.5e1|.15E2|angle(15)>,3.,<'a\\b'|'a\b'>,
<.T.|.t.|FLAG(.T.)>,<$|*>,<"23B"|"23b">,<.LEFT.|SIDE(.left.)>,'abc');
#4=COLLECTIONS((<1|1.>,2),('a'),(#1,<$|*>,#2),(#1,#1),<(#2,#1)|(#2,#2,#1)|(#2,#1,NODE(#2),#1)>,
(<(0.,1.)|(0,1)|PAIR((0.,1))>,(2.,<3.E-7|3E-7>)),
(<LABEL('x')|'x'>,<PAIR((1.,2.))|(1.,2.)|PAIR((1,2))>,<FLAG(.F.)|.F.|.f.>,
<CROWD((#1,#2))|(#1,#2,#1)|CROWD((#1,#1,#2))>,<RENAMED_INNER(AMOUNT(2.))|AMOUNT(2.)|amount(2E0)>));
#7=(LENGTH_UNIT()<SI|Si>(<''|$|*>)SI_B(/* again */'m')UNIT(<*|$>));
#9=NARROW_HOLDER(#2,<DISTANCE(5.)|5.|5|DISTANCE(5)>,4.,<(#2)|(#2,#2)>);"""
PIECES = re.split(r"<(.*?)>", SOUND)
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16"]


@st.composite
def damaged(draw):
    text = "".join(
        draw(st.sampled_from(each.split("|"))) if at % 2 else each for at, each in enumerate(PIECES)
    )
    return file_of(text).decode().replace("\n", draw(st.sampled_from(["\n", "\r\n"])))


def faults(model):
    return {(each.code, each.instance, each.attribute) for each in validate(model, rules=False).findings}


@settings(max_examples=80)
@given(damaged(), st.sampled_from(ENCODINGS))
def test_repair_restores_the_meaning(text, encoding):
    registry = load_schema(EVERYTHING)
    sound = read_quietly(file_of(re.sub(r"<([^|]*)\|.*?>", r"\1", SOUND)), registry)
    model = read_quietly(text.encode(encoding), registry)
    assert repair(model).left == []
    again = read_quietly(written(model), registry)
    assert contents(again) == contents(model) == contents(sound)
    assert faults(again) == faults(model) == set()
    if model.can_undo:
        model.undo()
    assert written(model) == text.encode(encoding)


@settings(max_examples=60)
@given(
    damaged(),
    st.lists(st.tuples(st.integers(0, 999), st.sampled_from([*"$*'(),;\\é1.#/ \n", ""])), max_size=3),
)
def test_repair_of_any_damage_adds_no_fault_and_is_done_at_once(text, slips):
    for at, character in slips:
        at %= len(text)
        text = text[:at] + character + text[at + 1 :]
    registry = load_schema(EVERYTHING)
    try:
        model = read_quietly(text.encode(), registry)
    except ReadError:
        return
    before = faults(model)
    changes = repair(model)
    again = read_quietly(written(model), registry)
    assert faults(again) <= before
    assert contents(again) == contents(model)
    assert repair(model) == [] == repair(again)
    if changes:
        model.undo()
    assert written(model) == text.encode()
