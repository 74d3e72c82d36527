"""Encodings that no corpus file has. Each gives a design, and its parts' positions and colours, in order."""

from tests.step.design import BLUE, GREEN, RED, Design, X, Y, Z


def _pair(outer=None, inner=None):
    design = Design()
    units = [unit and getattr(design, unit) for unit in (outer, inner)]
    return design, design.product("top", units[0]), design.part("ball", units[1])


def mixed_units():
    design, top, ball = _pair("inch", "metre")
    design.use(top, ball, (1, 2, 0), origin=design.axis((0.01, 0, 0)))
    return design, [((15.4, 50.8, 0), None)]


def turned_about_an_offset_origin():
    """The ball's point (1, 0, 0) must land on (10, 0, 0), with its x axis along y."""
    design, top, ball = _pair()
    design.use(top, ball, (10, 0, 0), x=Y, origin=design.axis((1, 0, 0)))
    return design, [((10, -1, 0), None)]


def reversed_relationship():
    design, top, ball = _pair()
    design.use(top, ball, (5, 6, 7), z=X, x=Y, reverse=True)
    return design, [((5, 6, 7), None)]


def reversed_with_mixed_units():
    design, top, ball = _pair("inch")
    design.use(top, ball, (1, 0, 0), origin=design.axis((4, 0, 0)), reverse=True)
    return design, [((21.4, 0, 0), None)]


def moved_mapped_items():
    design, top, ball = _pair()
    design.map(top, ball, design.axis((10, 0, 0)), origin=design.axis((1, 0, 0)))
    design.map(top, ball, design.axis((0, 0, 30), x=Y))
    return design, [((9, 0, 0), None), ((0, 0, 30), None)]


def usages_placed_by_mapped_items():
    design, top, ball = _pair()
    usages = [design.usage(top, ball) for _ in range(2)]
    items = [design.map(top, ball, design.axis((x, 0, 0))) for x in (10, 20)]
    for usage, item in zip(usages, reversed(items), strict=True):
        design.context_of(usage, top, item)
    return design, [((20, 0, 0), None), ((10, 0, 0), None)]


def operator_in_a_mapped_item():
    design, top, ball = _pair()
    design.map(top, ball, design.operator((1, 2, 3), x=Y, y=(-1, 0, 0)))
    return design, [((1, 2, 3), None)]


def operator_in_a_relationship():
    design, top, ball = _pair()
    design.use(top, ball, how=design.operator((1, 2, 3), x=Y, y=Z, z=X))
    return design, [((1, 2, 3), None)]


def two_levels():
    """Two sub-assemblies of two red balls each."""
    design, top, ball = _pair()
    pair = design.product("pair")
    upper = [design.use(top, pair, (0, y, 0)) for y in (0, 50)]
    lower = [design.use(pair, ball, (x, 0, 0)) for x in (0, 10)]
    return design, top, ball, upper, lower, design.style(ball.solid, RED)


_CORNERS = [(0, 0, 0), (10, 0, 0), (0, 50, 0), (10, 50, 0)]


def colour_of_a_usage():
    design, _, ball, _, lower, red = two_levels()
    context = design.add(f"SHAPE_REPRESENTATION('',({lower[1].target}),{ball.context})")
    design.add(f"SHAPE_DEFINITION_REPRESENTATION({lower[1].described},{context})")
    design.style(ball.solid, GREEN, over=red, context=context)
    return design, list(zip(_CORNERS, [RED, GREEN, RED, GREEN], strict=True))


def colour_of_a_higher_usage():
    design, top, ball, upper, lower, red = two_levels()
    higher = design.higher(top, ball, upper[1].usage, lower[0].usage)
    design.style(ball.solid, BLUE, over=red, context=design.context_of(higher, ball))
    return design, list(zip(_CORNERS, [RED, RED, BLUE, RED], strict=True))


def colour_of_a_chain_of_relationships():
    design, _, ball, upper, lower, red = two_levels()
    design.style(ball.solid, BLUE, over=red, chain=[upper[0].relation, lower[1].relation])
    return design, list(zip(_CORNERS, [RED, BLUE, RED, RED], strict=True))


def placement_of_a_higher_usage():
    design, top, ball, upper, lower, _ = two_levels()
    design.use(top, ball, (7, 7, 7), usage=design.higher(top, ball, upper[1].usage, lower[1].usage))
    return design, [(each, RED) for each in [*_CORNERS[:3], (7, 7, 7)]]


CASES = [
    mixed_units,
    turned_about_an_offset_origin,
    reversed_relationship,
    reversed_with_mixed_units,
    moved_mapped_items,
    usages_placed_by_mapped_items,
    operator_in_a_mapped_item,
    operator_in_a_relationship,
    colour_of_a_usage,
    colour_of_a_higher_usage,
    colour_of_a_chain_of_relationships,
    placement_of_a_higher_usage,
]
