"""Small files under the schema `plant.exp`. The first record of each is on line 8."""

from pathlib import Path

from express_meta import load_schema, validate
from tests.samples import HEADER, file_of, read_quietly

PLANT = Path(__file__).with_name("plant.exp")


def plant_file(records):
    return file_of(records.replace(";#", ";\n#"), HEADER.replace(b"EVERYTHING", b"PLANT"))


def plant(records):
    return read_quietly(plant_file(records), load_schema(PLANT))


def found(records, **options):
    report = validate(plant(records), **options)
    assert not report.unevaluated
    return [(each.instance, each.rule or each.code) for each in report.findings]
