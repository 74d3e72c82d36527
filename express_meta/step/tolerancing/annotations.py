"""Notes, the annotations that draw PMI, and the saved views that show them (§7.3, §7.4, §9.4)."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from express_meta.answers.inquiry import required, text
from express_meta.answers.results import Result
from express_meta.binding.instance import Instance
from express_meta.step.tolerancing.features import definition_of, geometry_of
from express_meta.step.tolerancing.items import Item
from express_meta.step.tolerancing.links import Links, words
from express_meta.traversal.navigation import is_a, stored, targets

_ASSOCIATION = "draughting_model_item_association"
_Meanings = Mapping[Instance, Instance | None]
_NAME = "representation_item.name"


@dataclass(frozen=True, eq=False, kw_only=True)
class Note(Item):
    """Text that the file holds as characters, in a property named "semantic text".

    Attributes:
        text: Its lines, joined by line feeds.
        subject: The instance that it is on: a feature, a dimension, a tolerance or the part.
    """

    text: str
    subject: Any = field(repr=False)

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True, eq=False)
class Annotation(Result):
    """Something drawn in the model: a callout, or an annotation occurrence that is in none.

    Attributes:
        name: The file's name for it.
        drawn_only: True if it presents nothing, so that only a person can tell what it says.
        text: The characters in it, if it is not drawn with lines or triangles.
        presents: The instances of the dimensions, tolerances, datums, targets and notes that it shows.
        geometry: The faces and edges that it is attached to.
        instance: The callout or the occurrence.
    """

    name: str
    drawn_only: bool
    text: str
    presents: tuple[Any, ...] = field(repr=False)
    geometry: tuple[Any, ...] = field(repr=False)
    instance: Any = field(repr=False)


@dataclass(frozen=True, eq=False)
class View(Result):
    """A saved view: a camera, and the annotations to show with it.

    Attributes:
        name: The name of the camera, or else of the draughting model.
        annotations: The instances of the annotations that it shows.
        presents: The instances of the items of PMI that those present.
        camera: The camera model.
        instance: The draughting model.
    """

    name: str
    annotations: tuple[Any, ...] = field(repr=False)
    presents: tuple[Any, ...] = field(repr=False)
    camera: Any = field(repr=False)
    instance: Any = field(repr=False)


def read_notes(links: Links) -> Iterator[Note]:
    for instance in links.all("property_definition"):
        if words(instance, "property_definition.name") == "semantic text":
            faults, subject, lines = links.faults, None, []
            with links.reading(instance):
                subject = required(instance, "definition")
            for holder in links.representations_of(instance):
                for item in links.members(holder, "items"):
                    if is_a(item, "descriptive_representation_item"):
                        lines.append(text(item, "description"))
                    else:
                        links.report(item, "expected a descriptive_representation_item in a note")
            feature = stored(subject, "toleranced_shape_aspect") or subject
            yield Note(
                text="\n".join(lines),
                subject=subject,
                instance=instance,
                geometry=geometry_of(links, [feature]),
                definition=definition_of(links, feature),
                complete=links.faults == faults,
            )


def read_annotations(
    links: Links, meanings: _Meanings, datums: Mapping[Instance, Instance]
) -> list[Annotation]:
    """Read every annotation, with what it presents.

    Args:
        links: The inquiry.
        meanings: The instance of every item that was read, each with the segment below it, or None.
        datums: The datum of each datum feature.
    """
    callouts, occurrences = links.all("draughting_callout"), links.all("annotation_occurrence")
    contents = {each: links.members(each, "contents") for each in callouts}
    inner = {each for members in contents.values() for each in members}
    inner.update(each for link in links.all(_ASSOCIATION) for each in targets(link, "annotation_placeholder"))
    contents |= {each: [] for each in occurrences if each not in inner and not is_a(each, "annotation_plane")}
    presented, attached = {}, {}
    for each, members in contents.items():
        presented[each], attached[each] = _associated(links, [each, *members], meanings, datums)
    # A relationship joins the pieces of one annotation, such as its drawn form and its placeholder.
    shared: dict[Instance, list[Instance]] = defaultdict(list)
    for link in links.all("draughting_callout_relationship"):
        pair = targets(link, "relating_draughting_callout") + targets(link, "related_draughting_callout")
        for each in pair:
            shared[each] += [item for other in pair for item in presented.get(other, [])]
    found = []
    for each, members in contents.items():
        presents = tuple(dict.fromkeys(presented[each] or shared[each]))
        literal = "\n".join(_literals([each, *members]))
        found.append(
            Annotation(
                text(each, _NAME), not presents, literal, presents, geometry_of(links, attached[each]), each
            )
        )
    return found


def read_views(links: Links, annotations: list[Annotation]) -> Iterator[View]:
    by_piece = {piece: each for each in annotations for piece in targets(each.instance, "contents")}
    by_piece |= {each.instance: each for each in annotations}
    for model in links.all("draughting_model"):
        items = links.members(model, "items")
        named = [
            each for view in links.to(model, "model_geometric_view", "rep") for each in targets(view, "item")
        ]
        # A plane is shared between views, so its elements count only where a view lists nothing itself.
        listed = [each for each in items if each in by_piece]
        listed = listed or [
            each for plane in items for each in targets(plane, "elements") if each in by_piece
        ]
        shown = {by_piece[each].instance: by_piece[each].presents for each in listed}
        presents = tuple(dict.fromkeys(item for each in shown.values() for item in each))
        for camera in dict.fromkeys(each for each in items + named if is_a(each, "camera_model")):
            name = text(camera, _NAME) or text(model, "representation.name")
            yield View(name, tuple(shown), presents, camera, model)


def _associated(
    links: Links, pieces: list[Instance], meanings: _Meanings, datums: Mapping[Instance, Instance]
) -> tuple[list[Instance], list[Instance]]:
    """What an annotation presents, and the features that it points at. One entity links it to both."""
    presents, symbols, features = [], [], []
    for link in (each for piece in pieces for each in links.to(piece, _ASSOCIATION, "identified_item")):
        with links.reading(link):
            subject = required(link, "definition")
            segment = subject
            while segment in meanings and segment not in presents:  # A composite frame is linked by its top.
                presents.append(segment)
                segment = meanings[segment]
            if subject in datums and _is_datum_symbol(links, link, subject):
                symbols.append((_is_presentation_link(link), datums[subject]))
            features.append(stored(subject, "toleranced_shape_aspect") or subject)
    # A datum feature that is also a dimension is presented by two annotations, which cannot be told apart.
    return presents + [datum for is_named, datum in symbols if is_named or not presents], features


def _is_datum_symbol(links: Links, link: Instance, feature: Instance) -> bool:
    """An unnamed link is only a leader to the feature, if the feature has a named one too."""
    rivals = links.to(feature, _ASSOCIATION, "definition")
    return _is_presentation_link(link) or not any(map(_is_presentation_link, rivals))


def _is_presentation_link(link: Instance) -> bool:
    return words(link, "name") == "pmi representation to presentation link"


def _literals(pieces: list[Instance]) -> Iterator[str]:
    pending = [
        item for each in pieces if is_a(each, "annotation_text_occurrence") for item in targets(each, "item")
    ]
    seen = set(pending)
    for item in pending:
        if literal := text(item, "literal"):
            yield literal
        inner = [each for each in targets(item, "collected_text") if each not in seen]
        seen.update(inner)
        pending += inner
