"""Our long forms beside those that ISO published."""

import os
import warnings
from collections import Counter
from functools import cache

import pytest

from express_meta import ExpressWarning, check_schemas, load_schema, long_form, read, validate
from tests.corpus import CORPUS, files, needs_corpus

pytestmark = needs_corpus
FULL = bool(os.environ.get("EXPRESS_META_FULL"))
only_in_full = pytest.mark.skipif(not FULL, reason="slow: set EXPRESS_META_FULL=1")

PROTOCOLS = {
    "ap203 arm": ("smrl", "modules/ap203_*/arm.exp", "modules/ap203_*/arm_lf.exp"),
    "ap203 mim": ("smrl", "modules/ap203_*/mim.exp", "modules/ap203_*/mim_lf.exp"),
    "ap239 arm": ("iso-archive", "modules/*-0439-arm-*", "modules/*-0439-arm_lf-*"),
}
# For each reason, the entities and types that differ from the published ones because of it.
DIFFERENCES = {
    "ap203 arm": {
        "A SUBTYPE_CONSTRAINT says ABSTRACT SUPERTYPE, which the published form lacks": {
            "activity_relationship",
            "address_assignment",
            "approval",
            "approval_status",
            "date_or_date_time_assignment",
            "organization_or_person_in_organization_assignment",
            "security_classification",
            "work_request",
            "work_request_status",
        },
        "The published form loses the STRING (1) FIXED of a RENAMED attribute": {"character_glyph_symbol"},
    },
    "ap203 mim": {
        "The published form lacks draughting_model, which an interfaced extension adds": {
            "annotation_representation_select"
        },
        "The published form drops the nested planar_curve_select, though it has its members": {
            "sketch_basis_select"
        },
    },
    "ap239 arm": {
        "The archive has two editions of Multi_linguism_arm, and the search takes the other": {
            "attribute_translation_assignment",
            "language_indication",
        },
        "The published form drops a RENAMED redeclaration that makes an OPTIONAL attribute required": {
            "advisory_task_step",
            "task_step",
        },
        "The archive's Alias_identification_arm bases its select on identification_item and redeclares "
        "items with it; the published form has a select of its own and a WHERE rule": {
            "alias_identification",
            "alias_identification_item",
            "identification_item",
        },
    },
}


@cache
def ours_and_published(protocol):
    tree, short, published = PROTOCOLS[protocol]
    (short,), (published,) = files(f"{tree}/{short}"), files(f"{tree}/{published}")
    text = long_form(short, path=CORPUS / tree, strict=True)
    return load_schema(text=text, strict=True), load_schema(published)


def outline(registry):
    found = {}
    for name, entity in registry.entities.items():
        explicit = [
            (each.name.lower(), each.optional, each.type.description.lower().replace(" [0:?]", ""))
            for each in entity.attributes
            if each.kind == "explicit"
        ]
        names = {(each.name.lower(), each.kind) for each in entity.attributes}
        found[name] = explicit, names, entity.abstract, [each.name.lower() for each in entity.supertypes]
    for name, named in registry.types.items():
        members = [each.name for each in getattr(named.fundamental, "members", ())]
        found[name] = {each.lower() for each in (*members, *getattr(named.fundamental, "items", ()))}
    return found


@pytest.mark.parametrize(
    "protocol", [pytest.param("ap203 arm", marks=only_in_full), "ap203 mim", "ap239 arm"]
)
def test_a_protocol_has_what_its_published_long_form_has(protocol):
    ours, published = ours_and_published(protocol)
    assert list(ours.schemas) == list(published.schemas)
    assert set(ours.entities) == set(published.entities)
    assert set(ours.rules) == set(published.rules)
    assert set(ours.constants) == set(published.constants)
    # The published forms leave out interfaced selects that no attribute uses.
    assert all(
        hasattr(ours.types[name].fundamental, "members") for name in set(ours.types) - set(published.types)
    )
    mine, theirs = outline(ours), outline(published)
    assert {name for name in theirs if mine[name] != theirs[name]} == set().union(
        *DIFFERENCES[protocol].values()
    )


def ap203_edition_2_files():
    found = []
    for path in sorted(files("step/*.stp"), key=lambda each: each.stat().st_size):
        with open(path, "rb") as stream:
            if b"AP203_CONFIGURATION" in stream.read(3000).upper():
                found.append(path)
    return found if FULL else found[:1]


@pytest.mark.parametrize("path", ap203_edition_2_files(), ids=lambda path: path.name)
def test_a_file_reads_and_validates_as_under_the_published_long_form(path):
    results = []
    for registry in ours_and_published("ap203 mim"):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ExpressWarning)
            model = read(path, registry)
        findings = Counter(
            (each.code, each.instance, (each.rule or "").lower()) for each in validate(model).findings
        )
        results.append((model.counts(), findings))
    assert results[0] == results[1]


@pytest.mark.parametrize(
    "path",
    [each for name in ("arm", "mim") for each in files(f"smrl/modules/*/{name}.exp")][:: 1 if FULL else 91],
    ids=lambda path: f"{path.parent.name}-{path.stem}",
)
def test_the_long_form_of_a_module_has_no_error(path, tmp_path):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ExpressWarning)
        (tmp_path / "long.exp").write_text(long_form(path, path=CORPUS / "smrl"), "utf-8")
    assert [each for each in check_schemas(tmp_path / "long.exp") if each.severity == "error"] == []
