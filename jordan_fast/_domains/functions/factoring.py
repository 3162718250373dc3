"""Irreducible factors over a field of functions."""

from __future__ import annotations

from itertools import count, islice
from typing import cast

from flint import fmpq_poly

from jordan_fast._domains.functions.elements import RationalFunction, Row, cleared
from jordan_fast._domains.functions.points import points
from jordan_fast._domains.functions.ring import Ring, Terms
from jordan_fast._domains.numbers import zassenhaus
from jordan_fast._linalg.arithmetic import composed, monic
from jordan_fast._linalg.field import Factors, Field
from jordan_fast._linalg.types import Poly
from jordan_fast._runtime import tuning

_PATTERNS = 8  # points at which the degrees of the factors are looked at


def terms_of(ring: Ring, poly: Poly) -> Terms:
    """Return a multiple of a polynomial that has no denominators."""
    return ring.in_x(cleared(ring, cast(Row, poly.coeffs()))[0])


def monic_of_terms(field: Field, ring: Ring, terms: Terms) -> Poly:
    return monic(field.poly([RationalFunction(ring, c) for c in ring.coefficients(terms)]))


def factors_of_terms(terms: Terms) -> list[tuple[Terms, int]]:
    """Factor a polynomial. A long one in one variable goes in steps that Ctrl-C can interrupt."""
    degrees = list(map(int, terms.degrees()))
    if not sum(degrees) == max(degrees) >= tuning.OWN_FACTORING_DEGREE:
        return [(factor, int(power)) for factor, power in terms.factor()[1]]
    k, known = degrees.index(max(degrees)), terms.to_dict()

    def powers(exponent: int) -> tuple[int, ...]:
        return tuple(exponent * (i == k) for i in range(len(degrees)))

    whole = fmpq_poly([known.get(powers(e), 0) for e in range(degrees[k] + 1)])
    return [
        (terms.context().from_dict({powers(e): c for e, c in enumerate(f.numer().coeffs())}), power)
        for f, power in zassenhaus.factor(whole)
    ]


def _pieces(field: Field, ring: Ring, terms: Terms) -> Factors:
    """Return the factors if the algebraic generators had no relations."""
    found = factors_of_terms(terms)
    return [(monic_of_terms(field, ring, f), power) for f, power in found if f.degrees()[0] > 0]


def irreducible_factors(field: Field, ring: Ring, poly: Poly) -> Factors:
    """Return the monic irreducible factors, of which one may be listed more than once."""
    pieces = _pieces(field, ring, terms_of(ring, poly))
    if not ring.relations:
        return pieces
    return [(f, power) for piece, power in pieces for f in _split(field, ring, piece)]


def _split(field: Field, ring: Ring, poly: Poly) -> list[Poly]:
    if poly.degree() == 1:
        return [poly]
    degrees = _possible_degrees(ring, poly)
    if degrees == {0, poly.degree()}:
        return [poly]
    if degrees is None and (common := poly.gcd(poly.derivative())).degree() > 0:
        return _split(field, ring, common) + _split(field, ring, poly // common)
    return _by_norm(field, ring, poly)


def _possible_degrees(ring: Ring, poly: Poly) -> set[int] | None:
    """Return the degrees that a factor may have, from images at points; None if one may be
    repeated.
    """
    degrees = None
    for point in islice(points(ring), _PATTERNS):
        try:
            image = point.poly(poly).factor()[1]
        except ZeroDivisionError:
            continue
        if any(power > 1 for _, power in image):
            break
        sums = {0}
        for factor, _ in image:
            sums |= {total + factor.degree() for total in sums}
        degrees = sums if degrees is None else degrees & sums
        if len(degrees) == 2:
            break
    return degrees


def _by_norm(field: Field, ring: Ring, squarefree: Poly) -> list[Poly]:
    """Factor by Trager's method: once x is moved so that the norm is squarefree, its factors give
    ours.
    """
    for shift in count():
        parts = (ring.variables[k - 1] * shift**k for k, _ in ring.relations)
        step = RationalFunction(ring, sum(parts, ring.zero))
        moved = composed(squarefree, field.poly([-step, 1]))
        pieces = _pieces(field, ring, ring.norm(terms_of(ring, moved)))
        if all(power == 1 for _, power in pieces):
            break
    if len(pieces) == 1:
        return [squarefree]
    return [composed(moved.gcd(piece), field.poly([step, 1])) for piece, _ in pieces]
