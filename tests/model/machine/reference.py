"""A model beside the plain dictionaries that say what it must hold."""

from copy import deepcopy
from dataclasses import asdict
from pathlib import Path

from express_meta import Instance, load_schema, meta
from tests.samples import HEADER, file_of, read_quietly

SCHEMA = Path(__file__).with_name("parts.exp")

TEXT = file_of(
    """#1=PART('a',1,#2,(#2,#3,#2),(#3),(#2,$),((1,2),()),(LABEL('x'),CROWD((#2,#5)),#3));
/* second */
#2 = HEAVY ( 'b' , 2 , #3 , () , () , ($,$) , ((3)) , () ) ;
#3=PAINTED('c',-1,$,(),(),($,#5),(),(),#5);
#5=(HEAVY()PAINTED($)PART('d',0,$,(),(),($,$),(),()));
#8=PART('e',3,#8,(#1),(#1,#2),($,$),(),());""",
    HEADER.replace(b"EVERYTHING", b"PARTS"),
)


def mapped(value, target=lambda instance: instance):
    """A copy made of plain lists and dictionaries, with each instance replaced by its `target`."""
    if isinstance(value, dict):
        return {key: mapped(each, target) for key, each in value.items()}
    if isinstance(value, list):
        return [mapped(each, target) for each in value]
    return target(value) if isinstance(value, Instance) else value


def targets(value):
    """The instances in a value or a record, as often as each occurs."""
    if isinstance(value, dict | list):
        elements = value.values() if isinstance(value, dict) else value
        return [target for each in elements for target in targets(each)]
    return [value] if isinstance(value, Instance) else []


def record_of(instance):
    about = meta(instance)
    values = {each.name: mapped(each.value) for each in about.attributes}
    return {"id": about.id, "entity": about.name, "comment": about.comment, "values": values}


def reachable(roots, record=record_of):
    """The record of each instance that `roots` lead to."""
    found, pending = {}, list(roots)
    while pending:
        if (instance := pending.pop()) not in found:
            found[instance] = record(instance)
            pending += targets(found[instance])
    return found


def by_id(records):
    return [mapped(record, lambda target: ("#", records[target]["id"])) for record in records.values()]


class Reference:
    """`records` maps each instance to its record, in the model's order. A step of `past` or `future` holds
    the records on its other side, and the header fields that it changed.
    """

    def __init__(self):
        self.model = read_quietly(TEXT, load_schema(SCHEMA))
        self.records = {each: record_of(each) for each in self.model}
        self.header = asdict(self.model.header)
        self.past, self.future = [], []
        self.former = []
        """Every instance that has left the model at some time."""

    def snapshot(self):
        return mapped(self.records), deepcopy(self.header)

    def restore(self, records):
        self.former += [each for each in self.records if each not in records]
        self.records = records

    def adopt(self, roots):
        """Take in what came into the model with `roots`. It must have new ids."""
        new = reachable(roots, lambda each: self.records.get(each) or record_of(each))
        highest = max((record["id"] for record in self.records.values()), default=0)
        for instance in sorted((x for x in new if x not in self.records), key=lambda x: meta(x).id):
            assert meta(instance).model is self.model and new[instance]["id"] > highest
            self.records[instance] = new[instance]

    def drop(self, instances):
        self.restore({each: record for each, record in self.records.items() if each not in instances})

    def users(self, instance):
        return [each for each, record in self.records.items() if instance in targets(record)]

    def move_to(self, model):
        """Go on with a copy of the model, which has no history."""
        twins = {each: model[record["id"]] for each, record in self.records.items()}
        self.records = {twins[each]: mapped(record, twins.get) for each, record in self.records.items()}
        self.model, self.past, self.future = model, [], []

    def expect_contents(self, model):
        assert by_id({each: record_of(each) for each in model}) == by_id(self.records)
        assert asdict(model.header) == self.header

    def expect_computed(self, instance):
        """Its derived and inverse attributes. Returns the names of the rules that it breaks."""
        values = {each: record["values"] for each, record in self.records.items()}

        def previous(part):
            return [each for each in values if values[each]["next"] is part]

        own = values[instance]
        parents = [each for each in values for child in values[each]["children"] if child is instance]
        total = own["size"] + (values[own["next"]]["size"] if own["next"] else 0)
        uses = targets(values).count(instance)
        assert (list(instance.previous), list(instance.parents)) == (previous(instance), parents)
        assert instance.total == total
        assert instance.load == uses + sum(values[each]["size"] + len(previous(each)) for each in parents)
        return ["part.positive"] * (total < 0) + ["part.unforked"] * (len(previous(instance)) > 1)
