"""A polynomial over a field of characteristic 0 has images over prime fields.

Each comes from a homomorphism, so a monic polynomial that divides another does so in every image.
"""

from __future__ import annotations

import math
import secrets
from collections.abc import Iterator
from contextlib import suppress

from flint import nmod_poly

from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.functions.points import points
from jordan_fast._linalg.field import CoordinateField, EntryField
from jordan_fast._linalg.modular.primes import random_primes
from jordan_fast._linalg.types import Poly
from jordan_fast._runtime.time_limits import stoppable

_PRIME_BITS = 62


def algebraic_degree(field: EntryField) -> int:
    """Return the field's degree over Q, or over the functions of its independent generators."""
    if isinstance(field, FunctionField):
        return math.prod(int(relation.degrees()[k]) for k, relation in field.ring.relations)
    return field.degree


def images_modulo_primes(field: EntryField, poly: Poly) -> Iterator[nmod_poly]:
    """Yield random images of a polynomial, without end. Their primes have over 60 bits."""
    if isinstance(field, FunctionField):
        for point in points(field.ring, secrets.randbits(64), secrets.randbits(29)):
            with suppress(ZeroDivisionError):
                yield point.poly(poly)
    assert isinstance(field, CoordinateField)
    row, denominator = field.integer_coordinates(poly.coeffs())
    flat, r = row.entries(), field.degree
    for prime in stoppable(random_primes(_PRIME_BITS)):
        roots = nmod_poly(field.defining_polynomial, prime).roots()
        if roots and denominator % prime:
            values = [
                nmod_poly(flat[k : k + r], prime)(roots[0][0]) for k in range(0, len(flat), r)
            ]
            yield nmod_poly(values, prime) * pow(denominator, -1, prime)
