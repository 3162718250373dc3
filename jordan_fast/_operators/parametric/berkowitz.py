"""Berkowitz's algorithm: the characteristic polynomial of a block of formulas, without division.

Dividing formulas needs gcds, which cost more than everything else. So the block is cleared of its
denominator, and grown by one row and column at a time. If M has the polynomial p, then

    | M  c |
    | r  a |

has the polynomial part of p(x) (x - a - r c / x - r M c / x^2 - r M^2 c / x^3 - ...).

For a tridiagonal block, as a chain of sites or a spin has, that is a recurrence of three terms.
"""

from __future__ import annotations

from collections.abc import Sequence

from jordan_fast._domains.functions.elements import RationalFunction, cleared
from jordan_fast._domains.functions.ring import Ring, Terms
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.parametric.base import ParametricOperator
from jordan_fast._runtime.limits import MAX_TERMS, too_many_terms
from jordan_fast._runtime.time_limits import checkpoint


def scaled_block(
    matrix: ParametricOperator, nodes: Sequence[int]
) -> tuple[list[list[Terms]], Terms]:
    """Return N and d, where N / d is the principal submatrix on `nodes`, and N has polynomials."""
    rows, n = matrix.exact._rows, len(nodes)
    entries = [rows[i][j] for i in nodes for j in nodes]
    numerators, denominator = cleared(matrix.field.ring, entries)
    return [numerators[start : start + n] for start in range(0, n * n, n)], denominator


def block_charpoly(matrix: ParametricOperator, nodes: Sequence[int]) -> Poly:
    """Return the characteristic polynomial of the principal submatrix on `nodes`."""
    ring = matrix.field.ring
    rows, denominator = scaled_block(matrix, nodes)
    is_tridiagonal = not any(
        any(row[: max(i - 1, 0)]) or any(row[i + 2 :]) for i, row in enumerate(rows)
    )
    coefficients = []
    for k, numerator in enumerate((_continuant if is_tridiagonal else _berkowitz)(ring, rows)):
        checkpoint()
        # The coefficient of x^(n - k) is a sum of products of k entries.
        coefficients.append(RationalFunction(ring, numerator, ring.power(denominator, k)))
    return matrix.field.poly(coefficients[::-1])


def _continuant(ring: Ring, rows: list[list[Terms]]) -> list[Terms]:
    """Do as `_berkowitz` for a tridiagonal block, whose leading minors follow from two before."""
    before: list[Terms] = []
    polynomial = [ring.one]
    for k, row in enumerate(rows):
        coupling = -ring.times(row[k - 1], rows[k - 1][k]) if k else ring.zero
        shifted = zip([*polynomial, ring.zero], [ring.zero, *polynomial], [ring.zero] * 2 + before)
        following = [a + ring.dot([(-row[k], b), (coupling, c)]) for a, b, c in shifted]
        before, polynomial = polynomial, following
    return polynomial


def _berkowitz(ring: Ring, rows: list[list[Terms]]) -> list[Terms]:
    """Return the n + 1 coefficients of the characteristic polynomial, from the leading 1 down."""
    polynomial = [ring.one]
    for k, new_row in enumerate(rows):
        # M is the leading k x k block, by the nonzeros of its rows, and c is the column beside it.
        block = [[(j, entry) for j, entry in enumerate(row[:k]) if entry] for row in rows[:k]]
        vector = [row[k] for row in rows[:k]]
        series = [ring.one, -new_row[k]]
        for power in range(k):
            checkpoint()
            if power > 0:  # the vector becomes M^power c
                vector = [ring.dot([(entry, vector[j]) for j, entry in row]) for row in block]
            if sum(map(len, vector)) > MAX_TERMS:
                raise too_many_terms()
            series.append(-ring.dot(zip(new_row[:k], vector, strict=True)))
        # The first k + 2 terms of the product of the polynomial and the series.
        polynomial = [ring.dot(zip(polynomial, series[i::-1], strict=False)) for i in range(k + 2)]
    return polynomial
