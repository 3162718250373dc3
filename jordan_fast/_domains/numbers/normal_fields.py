"""In a normal field, each root of the defining polynomial is a polynomial in any other.

Cycles, paths and circulants have such eigenvalues. Their products need no larger field.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache

from flint import fmpq_poly, fmpz, nmod_poly

from jordan_fast._domains.numbers.algebraic import ball
from jordan_fast._domains.numbers.number_field import FieldNumber, NumberField
from jordan_fast._domains.numbers.tower import keeps_roots_apart
from jordan_fast._expressions import roots
from jordan_fast._linalg.types import Scalar
from jordan_fast._runtime.limits import MAX_TOWER_DEGREE

_PRIMES = [p for p in range(1000, 1100) if fmpz(p).is_prime()]


def in_the_field_of(first: Scalar, second: Scalar) -> FieldNumber | None:
    """Return the second number in the field of the first, if both are one normal field."""
    if not (isinstance(first, FieldNumber) and isinstance(second, FieldNumber)):
        return None
    field = first._field
    are_over_rationals = field.is_over_rationals and second._field.is_over_rationals
    if not are_over_rationals or field.modulus != second._field.modulus:
        return None
    at_root_0 = NumberField(field.base, field.modulus)  # every root gives the same coordinates
    images = [field.element(coordinates) for coordinates in _conjugates(at_root_0)]
    for bits in roots.precisions():
        if len(images) < 2:
            break
        root = ball(second._field.generator, bits)
        images = [image for image in images if ball(image, bits).overlaps(root)]
    if not images:
        return None
    value = field(0)
    for coefficient in reversed(second.coeffs()):
        value = field(value * images[0] + coefficient)
    return value


@lru_cache(maxsize=16)
def _conjugates(field: NumberField) -> list[Sequence[Scalar]]:
    """Return the coordinates of all the roots of a field's polynomial, or none if it lacks some."""
    f = field.absolute_modulus
    if order := int(f.numer().is_cyclotomic()):
        powers = (k for k in range(1, order) if math.gcd(k, order) == 1)
        return [(fmpq_poly([0, 1]) ** k % f).coeffs() for k in powers]
    if f.degree() ** 2 > MAX_TOWER_DEGREE or not _seems_normal(f):
        return []
    factors = [factor for factor, _ in field.factor(field.poly(f.coeffs()))]
    if len(factors) < f.degree():
        return []
    return [field.coordinates(-factor[0]) for factor in factors]


def _seems_normal(f: fmpq_poly) -> bool:
    """Modulo a prime that keeps its roots apart, a normal polynomial's factors have one degree."""
    for p in _PRIMES:
        image = nmod_poly(f.numer(), p)
        if keeps_roots_apart(image, f.degree()):
            if len({factor.degree() for factor, _ in image.factor()[1]}) > 1:
                return False
    return True
