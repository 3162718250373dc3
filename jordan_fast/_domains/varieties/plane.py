"""The subresultants of two polynomials in two variables, held as lists of dense coefficients.

This is the twin of `polynomials.subresultants`. The special points of a plane curve take most of
their time here, and python-flint multiplies and divides long polynomials in one variable several
times as fast as those in many.
"""

from __future__ import annotations

from flint import fmpz_poly

from jordan_fast._domains.functions.ring import Terms
from jordan_fast._runtime.limits import check_memory
from jordan_fast._runtime.time_limits import checkpoint, stoppable

Dense = list[fmpz_poly]  # by the powers of the main variable; the last is not zero


def subresultants(first: Terms, second: Terms, main: int, other: int) -> list[Terms]:
    """Return the chain of two polynomials, of which the second has the lower degree."""
    upper, last = _dense(first, main, other), _dense(second, main, other)
    scale = last[-1] ** (len(upper) - len(last))
    chain, remainder = [second], _pseudo_remainder(upper, last)
    while remainder:
        regular, gap = remainder, len(last) - len(remainder)
        for _ in range(gap - 1):
            regular = [c * remainder[-1] / scale for c in stoppable(regular)]
        chain.append(_sparse(regular, second, main, other))
        if len(remainder) == 1:
            break
        divisor = scale**gap * last[-1]
        remainder = [c / divisor for c in stoppable(_pseudo_remainder(last, remainder))]
        last, scale = regular, regular[-1]
    return chain


def _pseudo_remainder(poly: Dense, divisor: Dense) -> Dense:
    *lower, leading = divisor
    for shift in reversed(range(len(poly) - len(lower))):
        *poly, top = poly
        check_memory(sum(c.length() * c.height_bits() for c in poly))  # eight times their bytes
        poly = [c * leading for c in stoppable(poly)]
        for k, c in enumerate(stoppable(lower), shift):
            poly[k] -= top * c
    while poly and not poly[-1]:
        poly.pop()
    return poly


def _dense(poly: Terms, main: int, other: int) -> Dense:
    degrees = poly.degrees()
    table = [[0] * (int(degrees[other]) + 1) for _ in range(int(degrees[main]) + 1)]
    for powers, c in poly.terms():
        table[powers[main]][powers[other]] = int(c)
    return [fmpz_poly(row) for row in table]


def _sparse(poly: Dense, like: Terms, main: int, other: int) -> Terms:
    checkpoint()
    context, terms = like.context(), {}
    for i, row in enumerate(poly):
        for j, c in enumerate(row.coeffs()):
            powers = [0] * context.nvars()
            powers[main], powers[other] = i, j
            terms[tuple(powers)] = c
    return context.from_dict(terms)
