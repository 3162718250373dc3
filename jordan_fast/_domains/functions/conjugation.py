"""The complex conjugate of a formula whose generators are all taken to be real."""

from __future__ import annotations

from jordan_fast._domains.functions.elements import RationalFunction
from jordan_fast._domains.functions.ring import THETA, Ring
from jordan_fast._domains.numbers.rationals import GAUSSIAN


def has_conjugates(ring: Ring) -> bool:
    """Tell whether the generators are free to be real, and the constants are real or in Q(i)."""
    is_free = all(ring.generators[k - 1] == THETA for k, _ in ring.relations)
    return is_free and (ring.constants.is_real or ring.constants == GAUSSIAN)


def conjugate(value: RationalFunction) -> RationalFunction:
    """Return a formula with -I for I. The constants must be real or in Q(i)."""
    ring = value._ring
    if ring.constants.is_real:
        return value
    k = ring.generators.index(THETA) + 1
    top = value._top - 2 * ring.variables[k - 1] * value._top.derivative(k)  # u + v I less 2 v I
    return RationalFunction(ring, top, value._bottom)
