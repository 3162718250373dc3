"""Newton's polygon, which gives the first term of each root y(t) of a polynomial in y and t.

Plot the lowest power of t that each power of y has. An edge of slope -e of the lower convex hull
stands for the roots z t^e + ..., and the terms on it form the polynomial of those z. For
y^3 + t y - t^2, the edges give y = t + ... and y = +-i t^(1/2) + ...
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction

from jordan_fast._domains.numbers.number_field import NumberField, as_field_number
from jordan_fast._linalg.arithmetic import monic
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._runtime.time_limits import checkpoint

Series = dict[tuple[int, Fraction], Scalar]  # the nonzero coefficients, by the powers of y and t


def edges(
    field: Field, terms: Mapping[tuple[int, Fraction], Scalar]
) -> list[tuple[Fraction, Poly]]:
    """Return each edge's exponent, ascending, and its monic polynomial."""
    heights: dict[int, Fraction] = {}
    for i, j in terms:
        heights[i] = min(j, heights.get(i, j))
    found, right = [], max(heights)
    while slopes := {
        i: (j - heights[right]) / (right - i) for i, j in heights.items() if i < right
    }:
        exponent = min(slopes.values())
        left = min(i for i, slope in slopes.items() if slope == exponent)
        on_edge = [(i, heights[right] + exponent * (right - i)) for i in range(left, right + 1)]
        found.append((exponent, monic(field.poly([terms.get(place, 0) for place in on_edge]))))
        right = left
    return found


def roots_with_fields(field: Field, factor: Poly) -> Iterator[tuple[Scalar, Field]]:
    """Yield each root of an irreducible polynomial, with the field that it lies in."""
    for root in field.complex_roots(factor, factor.degree()):
        yield root, as_field_number(root)._field if factor.degree() > 1 else field


def conjugate_in(field: Field, base: Field, value: Scalar) -> Scalar:
    """Return a number of one tower over the base, with the roots of a conjugate tower put in."""
    if field is base:
        return value
    assert isinstance(field, NumberField)
    return field.element(
        [conjugate_in(field.base, base, c) for c in as_field_number(value).coeffs()]
    )


def shifted(field: Field, terms: Series, exponent: Fraction, z: Scalar, bound: Fraction) -> Series:
    """Put y + z t^exponent for y, and drop what then weighs at least `bound`, y as t^exponent."""
    powers, result = [field(1)], Series()
    for (i, j), coefficient in terms.items():
        checkpoint()
        while len(powers) <= i:
            powers.append(powers[-1] * z)
        for k in range(i + 1 if j + i * exponent < bound else 0):
            place = k, j + (i - k) * exponent
            term = field(coefficient) * powers[i - k] * math.comb(i, k)
            result[place] = result[place] + term if place in result else term
    return {place: value for place, value in result.items() if value}
