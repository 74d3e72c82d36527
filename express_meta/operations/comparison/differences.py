"""`diff`: what was changed, removed and added between two models."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Literal, Unpack

from express_meta.binding.display import describe
from express_meta.binding.instance import Instance
from express_meta.diagnostics.file_codes import BAD_ARGUMENT
from express_meta.diagnostics.warning import warn_of
from express_meta.formats.read_options import ReadOptions
from express_meta.formats.sources import Source, model_of
from express_meta.model.model import Model
from express_meta.model.reader.garbage_collection import paused
from express_meta.model.unread import unread_text
from express_meta.operations.comparison.graph import UNPAIRED, Graph, Item
from express_meta.operations.comparison.pairing import codes_of, mates_in


@dataclass(frozen=True)
class Difference:
    """One attribute that changed, or one instance that only one of the models has. See `diff`.

    Attributes:
        kind: "changed", "removed" or "added".
        entity: The instance's entity. It is "<name>" for an anchor, "header" for the header, and "file" for
            text that could not be read; `old` and `new` are then None.
        old: The instance in the old model, or None.
        new: The instance in the new model, or None.
        attribute: The attribute that changed; "unread_text" for text that could not be read.
        old_value: Its value in the old model.
        new_value: Its value in the new model.
        lost: The elements that only the old aggregate has.
        gained: The elements that only the new aggregate has.
    """

    kind: Literal["changed", "removed", "added"]
    entity: str
    old: Any = None
    new: Any = None
    attribute: str | None = None
    old_value: Any = None
    new_value: Any = None
    lost: tuple[Any, ...] = ()
    gained: tuple[Any, ...] = ()

    def __repr__(self) -> str:
        instance = self.new if self.old is None else self.old
        subject = self.entity if instance is None else f"{describe(instance)} {self.entity}"
        change = f".{self.attribute}: {describe(self.old_value)} -> {describe(self.new_value)}"
        return f"<{self.kind} {subject}{change if self.attribute else ''}>"


def diff(
    old: Source, new: Source, *, header: bool = False, **reading: Unpack[ReadOptions]
) -> list[Difference]:
    """Compare the content of two models or files.

    Ids, the order of records and of sets, spelling and comments are ignored.

    Args:
        old: A model, or a file to read.
        new: The model or file to compare it with.
        header: Compare the headers too.
        **reading: Options for `read`.

    Returns:
        The differences; an empty list if there are none.

    Raises:
        ExpressError: A file cannot be read; see `read`.

    Examples:
        >>> model[2].height = 2.5
        >>> (change,) = diff(read("shapes.stp", shapes), model)
        >>> change.attribute, change.old_value, change.new_value
        ('height', 2.0, 2.5)
    """
    before, after = model_of(old, reading), model_of(new, reading)
    if bool(before.registry.schemas) != bool(after.registry.schemas):
        message = "only one of the models has a schema, so all their instances differ; read both alike"
        warn_of([replace(BAD_ARGUMENT(message), severity="warning")], "")
    with paused():
        graph = Graph(before, after, _items(before, header), _items(after, header))
        return [*_Comparison(graph, mates_in(graph)).differences(), *_unread_differences(before, after)]


def _unread_differences(old: Model, new: Model) -> Iterator[Difference]:
    """Text that could not be read is compared as text, in any order and with any line ends."""
    was, now = (
        [re.sub(r"[\x00-\x1f\x7f]", "", text).strip() for text in unread_text(model._population)]
        for model in (old, new)
    )
    lost, gained = _lacking(was, was, now), _lacking(now, now, was)
    if lost or gained:
        yield Difference("changed", "file", None, None, "unread_text", was, now, lost, gained)


def _items(model: Model, header: bool) -> list[Item]:
    items = [
        Item(
            f"<{name}>",
            {"value": anchor.value, **{f"{{{tag}}}": anchor.tags[tag] for tag in sorted(anchor.tags)}},
        )
        for name, anchor in model.anchors.items()
    ]
    if header:
        items.append(
            Item("header", {each.name: getattr(model.header, each.name) for each in fields(model.header)})
        )
    return items


class _Comparison:
    def __init__(self, graph: Graph, mates: Sequence[int]) -> None:
        self._graph, self._mates = graph, mates
        self._codes = codes_of(mates)

    def differences(self) -> Iterator[Difference]:
        graph, mates = self._graph, self._mates
        for old in graph.doubtful(mates, self._codes):
            yield from self._changes(old, mates[old])
        for node, mate in enumerate(mates):
            if mate == UNPAIRED:
                name, instance = self._subject(node)
                if node < graph.border:
                    yield Difference("removed", name, old=instance)
                else:
                    yield Difference("added", name, new=instance)

    def _changes(self, old: int, new: int) -> Iterator[Difference]:
        graph = self._graph
        before, after = graph.contents(old, self._codes), graph.contents(new, self._codes)
        old_values, new_values = ({n.lower(): (n, v) for n, v in graph.values(x).items()} for x in (old, new))
        (entity, old_instance), new_instance = self._subject(old), self._subject(new)[1]
        for key, (name, _) in (old_values | new_values).items():
            # A surplus `$` is a value more, though an attribute that only one edition has may be unset.
            if before.get(key) != after.get(key) or (
                "[" in key and (key in old_values) != (key in new_values)
            ):
                was, now = (values.get(key, (name, None))[1] for values in (old_values, new_values))
                lost, gained = self._elements(old, was, new, now)
                yield Difference("changed", entity, old_instance, new_instance, name, was, now, lost, gained)

    def _elements(self, old: int, was: Any, new: int, now: Any) -> tuple[tuple[Any, ...], tuple[Any, ...]]:
        """Of a set, the elements that the other lacks; of a list, all but the ends that agree."""
        if not isinstance(was, list) or not isinstance(now, list):
            return (), ()
        before = [self._graph.content(old, each, self._codes) for each in was]
        after = [self._graph.content(new, each, self._codes) for each in now]
        if not getattr(was, "ordered", True):
            return _lacking(was, before, after), _lacking(now, after, before)
        start, end, shorter = 0, 0, min(len(was), len(now))
        while start < shorter and before[start] == after[start]:
            start += 1
        while start + end < shorter and before[-1 - end] == after[-1 - end]:
            end += 1
        return tuple(was)[start : len(was) - end], tuple(now)[start : len(now) - end]

    def _subject(self, node: int) -> tuple[str, Instance | None]:
        found = self._graph.nodes[node]
        return (found._binding.name, found) if isinstance(found, Instance) else (found.name, None)


def _lacking(elements: list[Any], contents: list[str], others: list[str]) -> tuple[Any, ...]:
    left, found = Counter(others), []
    for element, text in zip(elements, contents, strict=True):
        left[text] -= 1
        if left[text] < 0:
            found.append(element)
    return tuple(found)
