"""Exercises the reading of numbers from text, for the fuzzer and for comparing the two back ends."""

from express_meta import ExpressError, meta
from tests.damage import PIECES, damaged

RECORDS = [
    b"#1=A('a,''(',((0.,-1.5E+3) /* , */ ,(0.123456789012345678901234,1.E-320)),(1,-2,+3));",
    b"#1=(A((1,2))B($,(((1.),(2.)),((3.),(4.E308)))));",
]


def arrays_of(model):
    """The array of each explicit attribute of a model that has not been touched, or the error."""
    return [array_or_error(each, name) for each in model for name in ("r", "i", "l", "g") if name in each]


def array_or_error(instance, name):
    try:
        array = meta(instance).array(name)
    except ExpressError as error:
        return str(error)
    return array if array is None else (array.shape, str(array.dtype), array.tobytes())


def read_damaged_record(generator):
    """The scanner would keep most of these from the compiled reader, which must be safe without it."""
    from express_meta.accelerator.numbers import read_numbers

    whole = generator.choice(RECORDS)
    changes = [
        (generator.randint(0, len(whole)), generator.randint(0, 3), generator.choice([b"", *PIECES]))
        for _ in range(generator.randint(0, 3))
    ]
    data = damaged(whole, changes)
    data = data[: generator.choice([len(data), generator.randint(0, len(data))])]
    end = generator.choice([len(data), generator.randint(-1, len(data) + 1)])
    for external, part, index in (False, 0, 1), (False, 0, 2), (True, 0, 0), (True, 1, 1):
        for depth in (1, 2, 3):
            for integers in (False, True):
                read_numbers(data, 0, end, external, part, index, depth, integers)
