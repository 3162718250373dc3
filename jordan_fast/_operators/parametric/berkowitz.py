"""Berkowitz's method gives the characteristic polynomial of each diagonal block with parameters."""

from __future__ import annotations

from collections.abc import Sequence

from jordan_fast._domains.functions.elements import RationalFunction, cleared
from jordan_fast._domains.functions.ring import Ring, Terms
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.parametric.base import ParametricOperator
from jordan_fast._runtime.limits import MAX_TERMS, too_many_terms


def scaled_block(
    matrix: ParametricOperator, nodes: Sequence[int]
) -> tuple[list[list[Terms]], Terms]:
    """Return N and d, where the block is N / d."""
    rows, n = matrix.exact._rows, len(nodes)
    flat, denominator = cleared(matrix.field.ring, [rows[i][j] for i in nodes for j in nodes])
    return [flat[k : k + n] for k in range(0, n * n, n)], denominator


def block_charpoly(matrix: ParametricOperator, nodes: Sequence[int]) -> Poly:
    ring = matrix.field.ring
    rows, denominator = scaled_block(matrix, nodes)
    descending = enumerate(_berkowitz(ring, rows))
    coefficients = [RationalFunction(ring, c, ring.power(denominator, k)) for k, c in descending]
    return matrix.field.poly(coefficients[::-1])


def _berkowitz(ring: Ring, rows: list[list[Terms]]) -> list[Terms]:
    """Return the coefficients without dividing, from those of each leading block in turn."""
    polynomial = [ring.one]
    for k, last in enumerate(rows):
        block = [[(j, a) for j, a in enumerate(row[:k]) if a] for row in rows[:k]]
        vector, series = [row[k] for row in rows[:k]], [ring.one, -last[k]]
        for step in range(k):
            if step:
                vector = [ring.dot([(a, vector[j]) for j, a in row]) for row in block]
            if sum(map(len, vector)) > MAX_TERMS:
                raise too_many_terms()
            series.append(-ring.dot(zip(last, vector)))
        polynomial = [ring.dot(zip(polynomial, series[i::-1])) for i in range(k + 2)]
    return polynomial
