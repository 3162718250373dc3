"""Irreducible factors over a field of functions.

Cleared of its denominators, a polynomial in x is one in Z[x, g_1, g_2, ...], which python-flint
factors. That is the whole answer if the generators are independent. Relations can split a factor
further: x^2 - a is (x - s) (x + s) where s^2 = a. Its images at a few points mostly show that this
cannot happen, and otherwise Trager's method finds the pieces.
"""

from __future__ import annotations

from itertools import islice

from flint import fmpq_mpoly_ctx, fmpq_poly, fmpz

from jordan_fast._domains.functions.elements import RationalFunction, cleared, coefficients_of
from jordan_fast._domains.functions.gcds import gcd_of_terms
from jordan_fast._domains.functions.points import points
from jordan_fast._domains.functions.ring import Ring, Terms
from jordan_fast._domains.numbers import zassenhaus
from jordan_fast._domains.trager import FieldNorms, degree_sums
from jordan_fast._linalg.arithmetic import monic
from jordan_fast._linalg.field import Factors, Field
from jordan_fast._linalg.types import Poly
from jordan_fast._runtime import tuning
from jordan_fast._runtime.time_limits import checkpoint

_DEGREE_TESTS = 32  # points at most. Each leaves a linear factor possible 63 times in 100.
_ACCIDENT_DEGREE, _SPARE_FACTORS = 24, 6  # below these, trying subsets of factors costs little
_SHIFT = 23  # a value that is small, and seldom special


def terms_of(ring: Ring, poly: Poly) -> Terms:
    """Return a multiple of a polynomial that has no denominators."""
    return ring.in_x(cleared(ring, coefficients_of(poly))[0])


def monic_of_terms(field: Field, ring: Ring, terms: Terms) -> Poly:
    """Return the monic polynomial over the field that is a multiple of `terms`."""
    return monic(field.poly([RationalFunction(ring, c) for c in ring.coefficients(terms)]))


def monic_gcd(field: Field, ring: Ring, first: Poly, second: Poly) -> Poly:
    """Return the gcd of a monic polynomial and another, modulo primes if the ring allows."""

    def divides_both(terms: Terms) -> bool:
        divisor = monic_of_terms(field, ring, terms)
        return not (first % divisor or second % divisor)

    terms = gcd_of_terms(ring, terms_of(ring, first), terms_of(ring, second), divides_both)
    return first.gcd(second) if terms is None else monic_of_terms(field, ring, terms)


def factored(terms: Terms) -> tuple[fmpz, list[tuple[Terms, int]]]:
    """Return the signed content, and the irreducible factors with their multiplicities.

    Use this in place of `fmpz_mpoly.factor`, whose sort raises OverflowError if two factors differ
    by 2^31 in a coefficient.
    """
    try:
        content, factors = terms.factor()
    except OverflowError:
        return _factored_over_rationals(terms)
    return content, [(factor, int(power)) for factor, power in factors]


def _factored_over_rationals(terms: Terms) -> tuple[fmpz, list[tuple[Terms, int]]]:
    """Return the same primitive factors by a sort that works. The conversions double the cost."""
    context = terms.context()
    rational = fmpq_mpoly_ctx.get(context.names(), "lex").from_dict(terms.to_dict())
    content, factors = rational.factor()
    return content.p, [
        (context.from_dict({exponents: c.p for exponents, c in factor.terms()}), int(power))
        for factor, power in factors
    ]


def factors_of_terms(terms: Terms) -> list[tuple[Terms, int]]:
    """Return the irreducible factors with their multiplicities, and leave out the content.

    A long polynomial in one variable is factored in steps that Ctrl-C can interrupt.
    """
    degrees = list(map(int, terms.degrees()))
    degree = max(degrees)
    has_one_variable = sum(degrees) == degree
    if not has_one_variable or degree < tuning.OWN_FACTORING_DEGREE:
        return factored(terms)[1]
    variable, coefficients = degrees.index(degree), terms.to_dict()

    def monomial(exponent: int) -> tuple[int, ...]:
        return tuple(exponent if k == variable else 0 for k in range(len(degrees)))

    univariate = fmpq_poly([coefficients.get(monomial(e), 0) for e in range(degree + 1)])
    factors = []
    for factor, power in zassenhaus.factor(univariate):
        by_monomial = {monomial(e): c for e, c in enumerate(factor.numer().coeffs())}
        factors.append((terms.context().from_dict(by_monomial), power))
    return factors


def irreducible_factors(field: Field, ring: Ring, poly: Poly) -> Factors:
    """Return the monic irreducible factors, of which one may be listed more than once."""
    pieces = _free_factors(field, ring, terms_of(ring, poly))
    if not ring.relations:
        return pieces
    return [(f, power) for piece, power in pieces for f in _split(field, ring, piece)]


def _free_factors(field: Field, ring: Ring, terms: Terms) -> Factors:
    """Return the monic factors that hold x, as if the generators had no relations."""
    factors = _factors_in_x(ring, terms)
    return [(monic_of_terms(field, ring, f), power) for f, power in factors if f.degrees()[0] > 0]


def _factors_in_x(ring: Ring, terms: Terms) -> list[tuple[Terms, int]]:
    """Return irreducible factors, among which are all that hold x."""
    in_x, *others = degrees = terms.degrees()
    is_ternary = in_x >= _ACCIDENT_DEGREE and sum(map(bool, others)) == 2
    if is_ternary and len(set(map(sum, terms.monoms()))) == 1:
        # python-flint would put 1 for a variable too, and so might meet an accident.
        last = max(k for k, degree in enumerate(degrees) if degree)
        factors = _factors_in_x(ring, terms.subs({last: 1}))
        return [(_homogenized(factor, last), power) for factor, power in factors]
    if _splits_by_accident(terms):
        there, back = ([ring.x, *(v + k for v in ring.variables)] for k in (_SHIFT, -_SHIFT))
        return [(f.compose(*back), k) for f, k in factors_of_terms(terms.compose(*there))]
    return factors_of_terms(terms)


def _homogenized(terms: Terms, k: int) -> Terms:
    """Return the form that becomes this polynomial once variable k is 1."""
    degree = terms.total_degree()
    return terms.context().from_dict(
        {(*e[:k], degree - sum(e), *e[k + 1 :]): c for e, c in terms.terms()}
    )


def _splits_by_accident(terms: Terms) -> bool:
    """Tell whether a polynomial in x and one generator has far more factors near 0 than in general.

    python-flint lifts the factors from the first such point at which they are distinct, and then
    tries their subsets. A spin's x^2 - k^2 (1 - g^2) splits at g = 0 for every k.
    """
    in_x, *others = map(int, terms.degrees())
    if in_x < _ACCIDENT_DEGREE or sum(map(bool, others)) != 1:
        return False
    variable = others.index(max(others)) + 1

    def factors_at(value: int) -> list[tuple[Terms, int]]:
        return factors_of_terms(terms.subs({variable: value}))

    def distinct_roots(factors: list[tuple[Terms, int]]) -> int:
        return sum(int(factor.degrees()[0]) for factor, _ in factors)

    general = factors_at(_SHIFT)
    small = (factors_at(value) for value in (0, 1, -1, 2, -2))
    first = next((f for f in small if distinct_roots(f) >= distinct_roots(general)), general)
    return len(first) > len(general) + _SPARE_FACTORS


def _split(field: Field, ring: Ring, poly: Poly) -> list[Poly]:
    """Return the irreducible factors of a monic polynomial, each as often as it divides."""
    if poly.degree() == 1:
        return [poly]
    degrees = _possible_degrees(ring, poly)
    if degrees == 0:
        return [poly]
    if degrees is None:
        repeated = monic_gcd(field, ring, poly, poly.derivative())
        if repeated.degree() > 0:
            return _split(field, ring, repeated) + _split(field, ring, poly // repeated)
    return _FunctionNorms(field, ring).split(poly)


def _possible_degrees(ring: Ring, poly: Poly) -> int | None:
    """Return the degrees that a proper factor may have, as bits, from the images at some points.

    None says that no image has shown the polynomial to be squarefree.
    """
    n, degrees = poly.degree(), None
    proper = (1 << n) - 2  # bits 1 to n - 1
    for point in islice(points(ring), min(3 * n + 2, _DEGREE_TESTS)):
        checkpoint()
        try:
            local = point.poly(poly).factor()[1]
        except ZeroDivisionError:  # the point is a pole
            continue
        if any(power > 1 for _, power in local):
            break
        sums = degree_sums([factor.degree() for factor, _ in local])
        degrees = sums & (proper if degrees is None else degrees)
        if degrees == 0:
            break
    return degrees


class _FunctionNorms(FieldNorms):
    """Trager's method, with norms taken down to the field of the independent generators."""

    def __init__(self, field: Field, ring: Ring) -> None:
        super().__init__(field)
        self._ring = ring

    def step(self, shift: int) -> RationalFunction:
        # Powers of `shift` weigh the algebraic generators, so that only finitely many sums fail.
        ring = self._ring
        parts = (ring.variables[k - 1] * shift**k for k, _ in ring.relations)
        return RationalFunction(ring, sum(parts, ring.zero))

    def gcd(self, first: Poly, second: Poly) -> Poly:
        return monic_gcd(self.field, self._ring, first, second)

    def norm_factors(self, poly: Poly) -> Factors:
        return _free_factors(self.field, self._ring, self._ring.norm(terms_of(self._ring, poly)))
