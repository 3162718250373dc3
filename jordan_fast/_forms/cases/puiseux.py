"""The Puiseux series of root number k of a polynomial in x, whose coefficients are ones in t.

Newton's polygon gives the next term of every root exactly. Which of those is number k for small
t > 0 is told by that root's ball at a very small t: it must lie near exactly one of them. That is
done at two values of t, and the series is refused unless they agree.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cmp_to_key

from jordan_fast._domains.numbers.algebraic import ball
from jordan_fast._domains.numbers.tower import height
from jordan_fast._expressions.precise import acb, acb_poly, arb, precision
from jordan_fast._forms.cases import newton
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Scalar
from jordan_fast._runtime.time_limits import checkpoint

_MARGIN = 24  # bits by which a term is to outweigh the next one


class Ambiguous(ArithmeticError):
    """The balls do not show which series belongs to the root."""


class _Witness:
    """What is left of the root at t = 2^-shift, after the terms so far."""

    def __init__(self, terms: newton.Series, index: int, shift: int, order: Fraction) -> None:
        degree = max(i for i, _ in terms)
        self._shift, self._bits = shift, shift * (max(int(order), 0) + degree + 2)
        with precision(4 * self._bits):
            coefficients = [acb(0)] * (degree + 1)
            for (i, j), value in terms.items():
                coefficients[i] += ball(value, 4 * self._bits) * self._power(j)
            try:
                roots = acb_poly(coefficients).roots(
                    tol=arb(2) ** -self._bits, maxprec=16 * self._bits
                )
            except ValueError:
                raise Ambiguous from None
            self._rest = sorted(roots, key=cmp_to_key(_compare))[index]

    def _power(self, exponent: Fraction) -> arb:
        return (arb(2) ** (-self._shift * exponent.numerator)).root(exponent.denominator)

    def is_near(self, exponent: Fraction, z: Scalar) -> bool:
        with precision(2 * self._bits):
            term = ball(z, 2 * self._bits) * self._power(exponent)
            return bool(abs(self._rest - term) < abs(term) * arb(2) ** (-_MARGIN // 2))

    def is_below(self, exponent: Fraction) -> bool:
        with precision(2 * self._bits):
            return bool(abs(self._rest) < self._power(exponent))

    def subtract(self, exponent: Fraction, z: Scalar) -> None:
        with precision(2 * self._bits):
            self._rest -= ball(z, 2 * self._bits) * self._power(exponent)


def _compare(first: acb, second: acb) -> int:
    """Order roots as they are numbered: real ones ascend, and the others follow by real part."""
    if first.imag.contains(0) != second.imag.contains(0):
        return -1 if first.imag.contains(0) else 1
    parts = ((z.real, abs(z.imag), z.imag) for z in (first, second))
    for ours, theirs in zip(*parts, strict=True):
        if not ours.overlaps(theirs):
            return -1 if ours < theirs else 1
    return 0


def series(
    field: Field, rows: Sequence[Sequence[Scalar]], index: int, order: Fraction
) -> list[tuple[Fraction, Scalar]]:
    """Return the exponents below `order` with their coefficients, or raise Ambiguous.

    `rows[i][j]` is the coefficient of x^i t^j. The polynomial has no repeated root for general t.
    """
    terms = {(i, Fraction(j)): c for i, row in enumerate(rows) for j, c in enumerate(row) if c}
    degree = len(rows) - 1
    shift = degree * (2 * _MARGIN + 2 * max(map(height, terms.values())))
    witnesses = [_Witness(terms, index, shift + extra, order) for extra in (0, shift // 2)]
    found: list[tuple[Fraction, Scalar]] = []
    while True:
        checkpoint()
        candidates = [
            (exponent, z, larger, power)
            for exponent, poly in newton.edges(field, terms)
            if exponent < order and not (found and exponent <= found[-1][0])
            for factor, power in field.factor(poly)
            for z, larger in newton.roots_with_fields(field, factor)
            if all(witness.is_near(exponent, z) for witness in witnesses)
        ]
        if len(candidates) != 1:
            break
        exponent, z, field, power = candidates[0]
        found.append((exponent, z))
        for witness in witnesses:
            witness.subtract(exponent, z)
        # Only so many roots share this term, so heavier terms cannot show below the order.
        level = min(j + i * exponent for i, j in terms)
        terms = newton.shifted(field, terms, exponent, z, level + power * (order - exponent) + 1)
    if candidates or not all(w.is_below(order - Fraction(1, 2 * degree)) for w in witnesses):
        raise Ambiguous
    return found
