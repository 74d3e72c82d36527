"""Affine transformations as 4 rows of 4, which act on column vectors: the translation is the last column."""

import math
from collections.abc import Sequence

Vector = tuple[float, ...]
Matrix = tuple[Vector, ...]

_LAST_ROW = (0.0, 0.0, 0.0, 1.0)
_PARALLEL = 1e-12
X: Vector = (1.0, 0.0, 0.0)
Y: Vector = (0.0, 1.0, 0.0)
Z: Vector = (0.0, 0.0, 1.0)
IDENTITY: Matrix = ((*X, 0.0), (*Y, 0.0), (*Z, 0.0), _LAST_ROW)


def multiply(outer: Matrix, inner: Matrix) -> Matrix:
    """The transformation that applies `inner` and then `outer`."""
    columns = tuple(zip(*inner, strict=True))
    rows = (
        tuple([a * x + b * y + c * z + d * w + 0.0 for x, y, z, w in columns]) for a, b, c, d in outer[:3]
    )
    return (*rows, _LAST_ROW)


def inverse(matrix: Matrix) -> Matrix:
    """The inverse of a transformation whose axes are at right angles, as those of `frame` are."""
    *axes, origin = zip(*matrix[:3], strict=True)
    rows = [scaled(unit_vector(axis), 1 / math.hypot(*axis)) for axis in axes]
    return (*((*row, -dot(row, origin) + 0.0) for row in rows), _LAST_ROW)


def frame(origin: Vector, z: Vector | None = None, x: Vector | None = None) -> Matrix:
    """The right-handed frame of an axis placement, as `build_axes` of ISO 10303-42 defines it.

    Raises:
        ValueError: A direction has no length, or the two are parallel.
    """
    x, z = _x_and_z(x, z)
    return _from_columns(x, cross(z, x), z, origin)


def operator(origin: Vector, x: Vector | None, y: Vector | None, z: Vector | None, scale: Vector) -> Matrix:
    """A Cartesian transformation operator, with a scale for each axis. Its `y` can make it mirror.

    Raises:
        ValueError: A direction has no length, `x` and `z` are parallel, or a scale is not positive.
    """
    if min(scale) <= 0:
        raise ValueError(f"expected a positive scale, found {min(scale):g}")
    x, z = _x_and_z(x, z)
    side = cross(z, x)
    # `second_proj_axis` of ISO 10303-42 projects y, or else (0, 1, 0), on the one line that is left.
    side = scaled(side, -1.0) if dot(side, unit_vector(y or Y)) < -_PARALLEL else side
    return _from_columns(*map(scaled, (x, side, z), scale), origin)


def dot(a: Sequence[float], b: Sequence[float]) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def scaled(vector: Sequence[float], factor: float) -> Vector:
    return tuple(each * factor + 0.0 for each in vector)


def unit_vector(vector: Vector) -> Vector:
    if not (length := math.hypot(*vector)):
        raise ValueError("a direction has no length")
    return tuple(each / length for each in vector)


def _x_and_z(x: Vector | None, z: Vector | None) -> tuple[Vector, Vector]:
    z = unit_vector(z or Z)
    x = unit_vector(x or (X if math.hypot(*cross(z, X)) > _PARALLEL else Y))
    if math.hypot(*(side := cross(z, x))) <= _PARALLEL:
        raise ValueError("its axis and its reference direction are parallel")
    return unit_vector(cross(side, z)), z


def _from_columns(*columns: Vector) -> Matrix:
    return (*(scaled(row, 1.0) for row in zip(*columns, strict=True)), _LAST_ROW)
