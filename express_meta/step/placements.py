"""The matrix of one placement, in millimetres: of an axis, an operator, a relationship or a mapped item."""

from express_meta.answers import matrices
from express_meta.answers.inquiry import Inquiry, fault, number, numbers, required
from express_meta.answers.matrices import IDENTITY, Matrix, Vector, inverse, multiply
from express_meta.binding.instance import Instance
from express_meta.diagnostics import InvalidValueError
from express_meta.step.measures import length_unit
from express_meta.step.shapes import TRANSFORMING, Shapes
from express_meta.traversal.navigation import is_a, stored, targets

_OPERATOR = "cartesian_transformation_operator"
_FRAMES = ("axis2_placement_3d", "axis2_placement_2d", _OPERATOR)


class Placements:
    """Each matrix takes the component's coordinates to the assembly's, both in millimetres."""

    def __init__(self, inquiry: Inquiry, shapes: Shapes) -> None:
        self._inquiry, self._shapes = inquiry, shapes
        self._scales: dict[Instance, float] = {}
        self._items: dict[Instance, set[Instance]] = {}

    def of_relationship(self, relation: Instance, parent: Instance, child: Instance) -> Matrix:
        first, second = required(relation, "rep_1"), required(relation, "rep_2")
        if not is_a(relation, TRANSFORMING):
            return IDENTITY
        how = required(relation, "transformation_operator", "item_defined_transformation", _OPERATOR)
        if is_a(how, _OPERATOR):
            matrix = self._frame(how, second)
        else:
            origin, target = (required(how, f"transform_item_{end}", *_FRAMES) for end in (1, 2))
            in_first, in_second = self._items_of(first), self._items_of(second)
            in_place = origin in in_first and target in in_second
            if not in_place and origin in in_second and target in in_first:
                self._inquiry.assume(how, "each item is in the other's representation; they were swapped")
                origin, target = target, origin
            matrix = multiply(self._frame(target, second), inverse(self._frame(origin, first)))
        return inverse(matrix) if self._is_reversed(relation, parent, child) else matrix

    def of_mapped_item(self, item: Instance, holder: Instance) -> Matrix:
        source = required(item, "mapping_source")
        origin = self._frame(
            required(source, "mapping_origin", *_FRAMES), required(source, "mapped_representation")
        )
        return multiply(self._frame(required(item, "mapping_target", *_FRAMES), holder), inverse(origin))

    def _is_reversed(self, relation: Instance, parent: Instance, child: Instance) -> bool:
        """`rep_1` should be the component's, but SolidWorks puts the assembly's there."""
        first, second = stored(relation, "rep_1"), stored(relation, "rep_2")
        inner, outer = self._shapes.of(child), self._shapes.of(parent)
        usual, reverse = (first in inner) + (second in outer), (second in inner) + (first in outer)
        if usual == reverse:
            reason = "its representations do not tell the component from the assembly; rep_1 was taken as the"
            self._inquiry.assume(relation, f"{reason} component's")
        return reverse > usual

    def _items_of(self, shape: Instance) -> set[Instance]:
        if shape not in self._items:
            self._items[shape] = set(targets(shape, "items"))
        return self._items[shape]

    def _frame(self, item: Instance, shape: Instance) -> Matrix:
        is_operator = is_a(item, _OPERATOR)
        origin = _triple(required(item, "local_origin" if is_operator else "location"), "coordinates")
        if any(origin):  # Zero is the same in every unit, even a missing one.
            if shape not in self._scales:
                self._scales[shape] = float(f"{length_unit(shape).scale * 1000:.15g}")
            origin = matrices.scaled(origin, self._scales[shape])
        try:
            if not is_operator:
                return matrices.frame(origin, _direction(item, "axis"), _direction(item, "ref_direction"))
            scale = 1.0 if stored(item, "scale") is None else number(item, "scale")
            x, y, z = (_direction(item, f"axis{index}") for index in (1, 2, 3))
            return matrices.operator(origin, x, y, z, (scale,) * 3)
        except InvalidValueError:
            raise
        except ValueError as error:
            raise fault(item, str(error)) from None


def _direction(item: Instance, attribute: str) -> Vector | None:
    if stored(item, attribute) is None:
        return None
    return _triple(required(item, attribute, "direction"), "direction_ratios")


def _triple(instance: Instance, attribute: str) -> Vector:
    values = numbers(instance, attribute)
    if len(values) not in (2, 3):
        raise fault(instance, f"expected two or three {attribute}, found {len(values)}")
    return (*values, 0.0)[:3]
