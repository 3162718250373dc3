"""A number whose field is a tower of quadratic ones is written here in nested square roots.

Let s be an automorphism of order 2 of Q(z). Then z = m + d, for m = (z + s z) / 2, and s fixes both
m and d^2. So those two have at most half the degree, and z = m +- sqrt(d^2) by recursion. For a
root of x^4 - 10 x^2 + 1, s takes z to -z, and z = sqrt(5 + 2 sqrt(6)).
"""

from __future__ import annotations

from functools import lru_cache

from flint import fmpq, fmpq_poly

from jordan_fast._domains.numbers.algebraic import principal_root, rational_square_root
from jordan_fast._domains.numbers.number_field import FieldNumber, NumberField
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._expressions import roots, tree
from jordan_fast._expressions.tree import Node

_MOST_DEGREE = 32


@lru_cache(maxsize=64)
def _involution(minpoly: roots.Coefficients) -> fmpq_poly | None:
    """Return the image of a root under an automorphism of order 2, as a polynomial in that root."""
    modulus, x = fmpq_poly(list(minpoly)), fmpq_poly([0, 1])
    field = NumberField(QQ, modulus)
    linear = (f for f, _ in field.irreducible_factors(field.poly(minpoly)) if f.degree() == 1)
    images = [QQ.poly(field.coordinates(-f[0])) for f in linear]
    involutions = [image for image in images if image != x and image(image) % modulus == x]
    # The simplest m gives the shortest formula.
    return min(involutions, key=lambda image: (image + x).degree(), default=None)


@lru_cache(maxsize=256)
def in_square_roots(minpoly: roots.Coefficients, index: int) -> Node | None:
    """Return a root's tree, or None if square roots do not suffice, or its degree is too high."""
    degree = len(minpoly) - 1
    if degree == 1:
        return tree.number(-minpoly[0])
    is_power_of_two = degree.bit_count() == 1
    image = _involution(minpoly) if is_power_of_two and degree <= _MOST_DEGREE else None
    if image is None:
        return None
    field = NumberField(QQ, fmpq_poly(list(minpoly)), index)
    middle = field((field.generator + field.element(image.coeffs())) / 2)
    offset = field(field.generator - middle)
    square = field(offset**2)
    middle_tree, radicand = _tree_of(middle), _tree_of(square)
    if middle_tree is None or radicand is None:
        return None
    scale, radical = fmpq(1), tree.power(radicand, tree.HALF)
    if radicand.op == "number":
        scale, radical = rational_square_root(radicand.args[0])
    is_principal = offset._enclosure(53).overlaps(principal_root(square, 2)(128))
    signed_scale = tree.number(scale if is_principal else -scale)
    return tree.add([middle_tree, tree.mul([signed_scale, radical])])


def _tree_of(number: FieldNumber) -> Node | None:
    return in_square_roots(tuple(number.minpoly.coeffs()), number.index)
