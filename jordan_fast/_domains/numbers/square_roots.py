"""A number whose field is a tower of quadratic ones is written here in nested square roots."""

from __future__ import annotations

from functools import lru_cache
from typing import cast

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
    modulus = fmpq_poly(list(minpoly))
    field, x = NumberField(QQ, modulus), fmpq_poly([0, 1])
    linear = (f for f, _ in field.irreducible_factors(field.poly(minpoly)) if f.degree() == 1)
    images = [cast(fmpq_poly, field(-f[0])._poly) for f in linear]
    own = [image for image in images if image != x and image(image) % modulus == x]
    return min(own, key=lambda image: (image + x).degree(), default=None)


@lru_cache(maxsize=256)
def in_square_roots(minpoly: roots.Coefficients, index: int) -> Node | None:
    """Return a root's tree, or None if square roots do not suffice, or its degree is too high."""
    degree = len(minpoly) - 1
    if degree == 1:
        return tree.number(-minpoly[0])
    if degree & (degree - 1) or degree > _MOST_DEGREE or (image := _involution(minpoly)) is None:
        return None
    field = NumberField(QQ, fmpq_poly(list(minpoly)), index)
    middle = cast(FieldNumber, (field.generator + field.element(image.coeffs())) / 2)
    offset = cast(FieldNumber, field.generator - middle)
    square = cast(FieldNumber, offset**2)
    level, radicand = (
        in_square_roots(tuple(x.minpoly.coeffs()), x.index) for x in (middle, square)
    )
    if level is None or radicand is None:
        return None
    scale, radical = fmpq(1), tree.power(radicand, tree.HALF)
    if radicand.op == "number":
        scale, radical = rational_square_root(radicand.args[0])
    is_principal = offset._enclosure(53).overlaps(principal_root(square, 2)(128))
    return tree.add([level, tree.mul([tree.number(scale if is_principal else -scale), radical])])
