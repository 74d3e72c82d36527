import pytest

from express_meta import Listing, load_schema, meta, read
from express_meta.demo import SCHEMA

HEAD = b"ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'4;1');FILE_NAME('','',(''),(''),'','','');"
RECORDS = r"""#7=POINT(1.,2.);
#2=CIRCLE('Jo''s wheel',.RED.,#7,1.);
/* wheel */ #3=CIRCLE('\X2\00C4\X0\pfel',$,$,2.);
#4=SQUARE('red wh
eel',$,$,4,*,*,1.);
#5=(CIRCLE(3.)FILLED_SHAPE(.RED.,.T.)SHAPE('Straße',$,$));"""


def model_of(records):
    text = HEAD + f"FILE_SCHEMA(('SHAPES'));ENDSEC;DATA;{records}ENDSEC;END-ISO-10303-21;".encode()
    return read(text, load_schema(SCHEMA))


def ids(instances):
    return [meta(each).id for each in instances]


def found(listing, text, test=None):
    *_, (hits, done) = listing.search(text, test)
    assert done == len(listing)
    return ids(hits)


def test_a_listing_agrees_with_the_model():
    model = model_of(RECORDS)
    model.remove(model[3])
    new = model.create("circle")
    assert list(Listing(model)) == list(model)
    for name, entity in model.registry.entities.items():
        assert Listing(model, [entity])[:] == model.by_type(name)
    assert {name: len(Listing(model, name=name)) for name in model.counts()} == model.counts()
    circles = Listing(model, name="circle")
    assert [circles.position(each) for each in (model[2], new, model[4])] == [0, 1, None]
    assert ids(circles.only([new, model[7]])) == [8]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", [7, 2, 3, 4, 5]),
        ("WHEEL", [2, 4]),
        ("wheel red", [2, 4]),
        ('"red wheel"', [4]),
        ("jo's", [2]),
        ("äpfel", [3]),
        ("strasse", [5]),
        ("#7", [7, 2]),
        ("item_color=red", [2]),
        ('item_name="s wh" circle', [2]),
        ("position=$ circle", [3, 5]),
        ("nowhere=", []),
    ],
)
def test_search(text, expected):
    assert found(Listing(model_of(RECORDS)), text) == expected


def test_a_search_sees_edits_and_takes_a_test():
    model = model_of(RECORDS)
    model[2].item_name = "hub"
    model.create("circle", item_name="Große wheel")
    assert found(Listing(model), "wheel") == [4, 8]
    assert found(Listing(model), "große") == [8]
    assert found(Listing(model), "circle", lambda each: each.radius == 2) == [3]
    assert found(Listing(model, name="drawing"), "x") == []


def test_a_search_goes_in_steps_and_makes_no_instance():
    model = model_of("".join(f"#{n}=POINT({n}.,0.);" for n in range(1, 2001)))
    steps = [(len(hits), done) for hits, done in Listing(model).search("point(19")]
    assert len(steps) > 10 and steps == sorted(steps) and steps[-1] == (111, 2000)
    assert not any(model._population.python_decoder.made)
