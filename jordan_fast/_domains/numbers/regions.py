"""This module decides exactly where an eigenvalue lies in the complex plane."""

from __future__ import annotations

from collections.abc import Callable

from flint import fmpq_poly

from jordan_fast import LimitError
from jordan_fast._domains.numbers.algebraic import AlgebraicNumber, ball
from jordan_fast._expressions import roots
from jordan_fast._expressions.balls import MOST_BITS
from jordan_fast._expressions.precise import acb, arb, precision
from jordan_fast._linalg.types import Scalar


def _side(
    value: Scalar,
    distance: Callable[[acb], arb],
    mirror: Callable[[acb], acb],
    mirrored: Callable[[fmpq_poly], fmpq_poly],
) -> int:
    """Return -1, 0 or 1 for the side of a line or circle.

    A number on it is its own mirror image.
    """

    def image(bits: int) -> acb:
        with precision(bits):
            return mirror(ball(value, bits).conjugate())

    for bits in roots.precisions():
        with precision(bits):
            found = distance(ball(value, bits))
        if found.is_zero() or not found.contains(0):
            return int(found > 0) - int(found < 0)
        if not isinstance(value, AlgebraicNumber):
            if bits > MOST_BITS and hasattr(value, "_ball"):
                raise LimitError(f"it cannot be decided where the eigenvalue {value} lies")
        elif (other := mirrored(value.minpoly)) == value.minpoly * other.leading_coefficient():
            if roots.root_index(tuple(value.minpoly.coeffs()), image) == value.index:
                return 0
    raise AssertionError("unreachable")


def side_of_imaginary_axis(value: Scalar) -> int:
    return _side(value, lambda z: z.real, lambda z: -z, lambda f: f(fmpq_poly([0, -1])))


def side_of_unit_circle(value: Scalar) -> int:
    return _side(
        value, lambda z: abs(z) - 1, lambda z: 1 / z, lambda f: fmpq_poly(f.coeffs()[::-1])
    )
