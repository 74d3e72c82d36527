"""How many features a dimension of size stands for: the 4 of "4X ⌀10". No attribute holds that number."""

from collections.abc import Sequence

from express_meta.binding.instance import Instance
from express_meta.step.tolerancing.features import geometry_of, members
from express_meta.step.tolerancing.links import Links, words
from express_meta.traversal.navigation import is_a, targets


def count_features(links: Links, feature: Instance, kind: str) -> int:
    """Count the members of a stated pattern (§6.4), or else the round faces that do not touch.

    Exporters split a hole into two half cylinders, so faces cannot simply be counted.
    """
    is_diameter, is_radius = kind.endswith("diameter"), kind.endswith("radius")
    if "pattern of features" in (words(feature, f"shape_aspect.{each}") for each in ("name", "description")):
        pieces = [geometry_of(links, [member]) for _, member in members(links, feature)]
        if is_diameter:
            return _count_connected(pieces) or 1
        # Fillets of a pattern may run into each other. A width needs two faces in each member.
        return len(pieces) if pieces and (is_radius or all(len(each) > 1 for each in pieces)) else 1
    faces = [[each] for each in geometry_of(links, [feature]) if is_a(each, "face")]
    if not (is_diameter or is_radius) or not all(_boundary(face) for (face,) in faces):
        return 1
    groups = _count_connected(faces)
    return groups if groups and (is_diameter or groups == len(faces)) else 1


def _count_connected(pieces: Sequence[Sequence[Instance]]) -> int:
    """Pieces are connected if faces of theirs share an edge, or edges of theirs a vertex."""
    leaders = list(range(len(pieces)))

    def leader(index: int) -> int:
        while leaders[index] != index:
            leaders[index] = leaders[leaders[index]]
            index = leaders[index]
        return index

    first_user: dict[Instance, int] = {}
    for index, piece in enumerate(pieces):
        for shared in (each for item in piece for each in _boundary(item)):
            leaders[leader(index)] = leader(first_user.setdefault(shared, index))
    return sum(index == each for index, each in enumerate(leaders))


def _boundary(item: Instance) -> list[Instance]:
    if is_a(item, "face"):
        return targets(item, "bounds", "bound", "edge_list", "edge_element")
    return targets(item, "edge_start") + targets(item, "edge_end")
