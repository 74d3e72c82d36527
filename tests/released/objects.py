"""Builds one of everything that the public interface hands out, for `make_samples` to pickle."""

import gzip
import importlib
import inspect
import io
import sys
import threading
import zipfile
from pathlib import Path

import express_meta as em
from express_meta import meta
from tests.released.user_code import HandSaw, workshop


def all_objects():
    """Name to object. The working folder must be a scratch copy of inputs/."""
    groups = (exported, models, instances, values, classes, dictionary, results, editor, exceptions)
    return {f"{group.__name__}/{name}": each for group in groups for name, each in group()}


def read(source="tools.stp", **options):
    return em.read(source, workshop, warn=False, **options)


def edited():
    model = read()
    model[1].teeth = 32
    model[4].tools.add(model.create("saw", name="fret saw", teeth=60))
    model[4].tools.remove(model[2])
    model.remove([model[2], model[31]])
    model.remove(model.create("tool", name="short-lived"))
    model.header.name = "edited.stp"
    meta(model[3]).comment = "borrowed"
    meta(model[1]).user_data = {"shelf": 3, "beside": model[3]}
    return model


def exported():
    return ((name, getattr(em, name)) for name in em.__all__ if name != "__version__")


def models():
    text = Path("tools.stp").read_bytes()
    new, archive = em.Model(workshop), io.BytesIO()
    new.add(workshop.Rack(tools=[workshop.Saw("new", 1.0, 8)]))
    with zipfile.ZipFile(archive, "w") as packed:
        packed.writestr("tools.stp", text)
    em.export(read(), "json", "tools.json")
    yield from {"read": read(), "edited": edited(), "new": new, "empty": em.Model(workshop)}.items()
    yield "faulty", read("faulty.stp")
    yield "sections", read("sections.stp")
    yield "schemaless", em.read("tools.stp", schemaless=True, warn=False)
    yield "limits", read(limits=em.Limits(nesting=9, token_length=5000, decompressed_size=70000))
    yield "code-page", read(text.replace(b"jigsaw", "пила".encode("cp1251")), encoding="cp1251")
    yield "short-names", read(text.replace(b"=RACK(", b"=RCK("), short_names={"rack": "RCK"})
    yield "gzip", read(gzip.compress(text, mtime=0))
    yield "zip", read(archive.getvalue())
    yield "from-json", read("tools.json")
    yield "extracted", em.extract(read(), 4)
    yield "merged", em.merge(read(), new)
    yield "with-members", [model := read(), model[3], model[4].tools]


def instances():
    model, faulty = read(), read("faulty.stp")
    for name, id in {"simple": 1, "derived": 2, "complex": 3, "cycle": 4, "every-value": 6}.items():
        yield name, model[id]
    for name, id in {"misfit": 2, "dangling": 3, "unknown": 4, "partly-unknown": 5, "torn": 6}.items():
        yield name, faulty[id]
    yield "external", read("sections.stp")[2]
    yield "user-data", edited()[1]
    yield "incomplete", workshop.Saw()
    yield "subclass", HandSaw("tenon saw", 0.5, 12)
    chain = None
    for _ in range(12):
        chain = workshop.Rack(tools=[model[1]], next=chain)
    yield "chain", chain
    yield "meta", meta(model[3])
    yield "partial-entity", meta(model[3]).part("powered")


def values():
    inspection = read()[6]
    for attribute in meta(inspection).attributes:
        yield attribute.name, attribute.value
    for each in inspection.readings[:-1]:
        yield f"typed-{type(each).__name__}", each
    yield "inner-list", inspection.grid[1]
    yield "renamed-enumeration", workshop.cast("raw", "top_finish")
    yield "set", read()[4].tools
    yield "inverse", read()[1].racks
    yield "constant", workshop.constant("heaviest")
    yield "parsed", workshop.parse("(1.,2.,3.)", "triple", part21=True)
    for kind in (em.Array, em.List, em.Bag, em.Set):
        yield f"free-{kind.__name__}", kind([3, 1, 2])
    yield "free-Binary", em.Binary("101")
    yield "EnumerationItem", em.EnumerationItem("ODD")
    yield "Reference", em.Reference(10, "other.stp#rack")
    yield "OccurrenceName", em.OccurrenceName("@11")
    yield "TypedParameter", em.TypedParameter("SIZE", [2.0, em.DERIVED])
    yield "Unreadable", em.Unreadable("1.2.3")


def classes():
    yield "registry", workshop
    yield "two-schemas", (both := em.load_schema("annex.exp", "workshop.exp"))
    yield "interfaced-instance", both.create("shelf", holds=both.create("implement", name="awl"))
    yield "entity-class", workshop.Saw
    yield "complex-class", workshop.complex("saw", "powered")
    yield "unknown-class", type(read("faulty.stp")[4])
    for name in ("label", "net_mass", "switch", "mask", "triple", "finish"):
        yield f"class-{name}", workshop[name]
    yield "pydantic-class", workshop.pydantic_model("saw")
    yield "pydantic-base", workshop.pydantic_model("saw").__base__
    for name, id in {"simple": 1, "complex": 3, "cycle": 4, "every-value": 6}.items():
        instance = read()[id]
        yield f"pydantic-{name}", workshop.pydantic_model(type(instance)).from_instance(instance)


def dictionary():
    """An entry takes its whole schema along, with the syntax trees of the bodies that have been run."""
    workshop.call("score", [1, 2, 3], workshop.Saw("saw", 1.0, 2))
    both = em.load_schema("annex.exp", "workshop.exp")
    yield "barely-used-entity", both.entities["shelf"]
    yield "dictionary", workshop.dictionary
    for kind in ("entities", "types", "functions", "procedures", "rules", "constants", "schemas"):
        yield kind, getattr(workshop, kind)
        yield f"entry-of-{kind}", next(iter(getattr(workshop, kind).values()))
    tool, inspection = workshop.entities["tool"], workshop.entities["inspection"]
    yield "attribute", tool.attribute("name")
    yield "where-rule", tool.where_rules[0]
    yield "unique-rule", tool.unique_rules[0]
    yield "supertype-expression", tool.supertype_expression
    yield "interfaces", both.schemas["annex"].interfaces
    yield "simple-type", inspection.attribute("note").type
    yield "aggregate-type", inspection.attribute("grid").type
    yield "computed-bound", workshop.entities["tray"].attribute("slots").type
    yield "enumeration-type", workshop.types["finish"]
    yield "select-type", workshop.types["reading"]


def results():
    sections, report = read("sections.stp"), em.validate(read("faulty.stp"))
    yield "header", sections.header
    yield "read-header", em.read_header("tools.stp")
    yield "header-records", sections.header.records()
    yield "limits", em.Limits(nesting=9, token_length=5000, decompressed_size=70000)
    yield "budget", em.Budget(steps=1000, depth=50)
    yield "report", report
    yield "clean-report", em.validate(read())
    (cancel := threading.Event()).set()
    yield "cancelled-report", em.validate(read(), cancel=cancel)
    yield "finding", next(each for each in report.findings if each.express)
    yield "report-data", report.as_data()
    yield "diagnostics", read("faulty.stp").diagnostics
    yield "diagnostic", em.Diagnostic("where-rule", "error", "broken", "a.stp", 1, 2, 3, "name", "tool.wr1")
    yield "differences", em.diff(read(), edited(), header=True)
    yield "tree", em.tree(read())
    yield "parts-list", em.parts_list(read())
    yield "rows", em.rows(read(), "inspection")
    yield "counts", read().counts()
    yield "by-type", read().by_type("tool")
    for name in ("tools", "faulty", "sections"):
        yield f"records-{name}", list(em.iter_records(f"{name}.stp", on_fault=lambda fault: None))
    yield "sections", sections.sections
    yield "anchors", dict(sections.anchors)
    yield "anchor-mapping", sections.anchors
    yield "references", dict(sections.references)
    yield "reference-mapping", sections.references
    files = ["tools.stp", "faulty.stp", "absent.stp"]
    yield "validate-files", list(em.validate_files(files, schema="workshop.exp"))
    yield "export-files", em.export_files(files, "json", "out", schema="workshop.exp")
    # A path is specific to its platform, so the entries that have one stay out.
    yield "list-schemas", [each for each in em.list_schemas() if each.path is None][:2]
    Path("wrong.exp").write_text("SCHEMA wrong; ENTITY a; b : missing; END_ENTITY; END_SCHEMA;")
    yield "check-schemas", em.check_schemas("wrong.exp")


def editor():
    model = edited()
    states, surface = em.States(model), meta(model[6]).attribute("surface")
    yield "state", states.of(model[1])
    yield "every-state", list(em.State)
    yield "states", states
    yield "check", states.check()
    yield "listing", em.Listing(model)
    yield "attribute-value", surface
    yield "place", em.Place(surface)
    yield "choices", em.Place(surface).choices


def exceptions():
    first = em.Diagnostic("bad-argument", "error", "the first", "a.stp", 7)
    second = em.Diagnostic("unknown-name", "warning", "the second")
    for name, each in exported():
        if inspect.isclass(each) and issubclass(each, em.ExpressError):
            yield name, each(first, second)
    yield "ExpressWarning", em.ExpressWarning("loaded in spite of faults")
    Path("unfinished.exp").write_text("SCHEMA unfinished; ENTITY")
    em.install_import_hook()
    sys.path.append(".")
    # These are of classes that are raised but not exported.
    failures = {
        "no-file": lambda: read("absent.stp"),
        "keyword": lambda: workshop.Saw(x=1),
        "import": lambda: importlib.import_module("unfinished"),
    }
    for name, fail in failures.items():
        try:
            fail()
        except em.ExpressError as error:
            # The import hook gives the whole path, which must not be stored.
            yield name, type(error)(first) if name == "import" else error
    sys.path.remove(".")
