"""Which side of the imaginary axis or of the unit circle an eigenvalue lies on, decided exactly.

Balls show that a number is off the curve, but never that it is on it. A number on the curve is its
own mirror image: -conj(z) for the axis, and 1 / conj(z) for the circle. For an algebraic number
that can be decided, since the image must be the same root of the same minimal polynomial.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from flint import fmpq_poly

from jordan_fast import LimitError
from jordan_fast._domains.numbers.algebraic import AlgebraicNumber, Enclosable, ball
from jordan_fast._expressions import roots
from jordan_fast._expressions.balls import MOST_BITS
from jordan_fast._expressions.precise import acb, arb, precision
from jordan_fast._linalg.types import Scalar


class _Curve(NamedTuple):
    distance: Callable[[acb], arb]  # negative to the left, or inside
    mirror: Callable[[acb], acb]  # takes conj(z) to the mirror image of z
    mirror_roots: Callable[[fmpq_poly], fmpq_poly]  # does the same to a polynomial's roots


_AXIS = _Curve(lambda z: z.real, lambda z: -z, lambda f: f(fmpq_poly([0, -1])))
_CIRCLE = _Curve(lambda z: abs(z) - 1, lambda z: 1 / z, lambda f: fmpq_poly(f.coeffs()[::-1]))


def side_of_imaginary_axis(value: Scalar) -> int:
    """Return the sign of the real part."""
    return _side(value, _AXIS)


def side_of_unit_circle(value: Scalar) -> int:
    """Return the sign of |value| - 1."""
    return _side(value, _CIRCLE)


def _side(value: Scalar, curve: _Curve) -> int:
    for bits in roots.precisions():
        with precision(bits):
            distance = curve.distance(ball(value, bits))
        if distance.is_zero():
            return 0
        if not distance.contains(0):
            return 1 if distance > 0 else -1
        if isinstance(value, AlgebraicNumber):
            if _is_its_own_image(value, curve):
                return 0
        elif isinstance(value, Enclosable) and bits > MOST_BITS:  # a fraction is always decided
            raise LimitError(f"it cannot be decided where the eigenvalue {value} lies")
    raise AssertionError("unreachable")


def _is_its_own_image(value: AlgebraicNumber, curve: _Curve) -> bool:
    def image(bits: int) -> acb:
        with precision(bits):
            return curve.mirror(ball(value, bits).conjugate())

    minpoly = value.minpoly
    mirrored = curve.mirror_roots(minpoly)
    if mirrored != minpoly * mirrored.leading_coefficient():
        return False
    return roots.root_index(tuple(minpoly.coeffs()), image) == value.index
