"""The spectral components of a matrix with parameters are the residues of (x - A)^-1.

That needs no P, and no inverse in the field of an eigenvalue, both of which would swell.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from functools import reduce
from typing import cast

from flint import fmpq

from jordan_fast._domains.functions.elements import RationalFunction, Row
from jordan_fast._domains.functions.factoring import terms_of
from jordan_fast._domains.functions.quotients import Divisors, Quotient
from jordan_fast._domains.functions.ring import Terms
from jordan_fast._linalg.field import Factors, merged
from jordan_fast._linalg.polynomial import Polynomial
from jordan_fast._linalg.sparse import strong_blocks
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.parametric.base import ParametricOperator
from jordan_fast._operators.parametric.berkowitz import (
    block_charpoly,
    scaled_block,
)
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.residues import Residues, check_residues


def residues(matrix: ParametricOperator) -> list[Residues]:
    field, n, divisors = matrix.field, matrix.n, Divisors(matrix.field.ring)
    rows: dict[int, dict[int, Quotient]] = {}
    factors: Factors = []
    for nodes in strong_blocks(matrix.nonzeros):
        charpoly = block_charpoly(matrix, nodes)
        own = field.factor(charpoly)
        inverse = _block_inverse(matrix, nodes, charpoly, own, divisors)
        sources = [_source(matrix, i, rows, divisors) for i in nodes]
        rows |= {i: _combination(weights, sources) for i, weights in zip(nodes, inverse)}
        factors += own
    distinct = [factor for factor, _ in merged(field, factors)]
    field.confirm_distinct_roots(distinct)
    entries = {i * n + j: entry for i, row in rows.items() for j, entry in row.items()}
    found = [_Root(matrix, factor, divisors).residues(entries) for factor in distinct]
    with must_hold():
        check_residues(matrix, found)
    return found


def _source(
    matrix: ParametricOperator, i: int, rows: dict[int, dict[int, Quotient]], divisors: Divisors
) -> dict[int, Quotient]:
    """Return row i of I + A X, from the rows of X that earlier blocks have given."""
    earlier = [j for j in matrix.nonzeros[i] if j in rows]
    weights = [divisors.of(matrix.exact._rows[i][j]) for j in earlier]
    return _combination(weights, [rows[j] for j in earlier]) | {
        i: divisors.whole(divisors.ring.one)
    }


def _combination(weights: list[Quotient], rows: list[dict[int, Quotient]]) -> dict[int, Quotient]:
    total: dict[int, Quotient] = {}
    for weight, row in zip(weights, rows, strict=True):
        for j, entry in row.items():
            total[j] = total[j] + weight * entry if j in total else weight * entry
    return {j: entry.cancelled() for j, entry in total.items() if entry}


def _block_inverse(
    matrix: ParametricOperator,
    nodes: Sequence[int],
    charpoly: Poly,
    factors: Factors,
    divisors: Divisors,
) -> list[list[Quotient]]:
    """Return the adjugate of y - N, for y = d x, by Horner's rule; over the characteristic
    polynomial.
    """
    ring, span = divisors.ring, range(len(nodes))
    rows, d = scaled_block(matrix, nodes)
    sparse = [[(k, a) for k, a in enumerate(row) if a] for row in rows]
    adjugate = step = [[ring.one * (i == j) for j in span] for i in span]
    scale = divisors.whole(ring.one)
    for k, coefficient in enumerate(cast(Row, charpoly.coeffs())[-2:0:-1], 1):
        shift = (coefficient * RationalFunction(ring, ring.power(d, k)))._top
        step = [[ring.dot([(a, step[m][j]) for m, a in sparse[i]]) for j in span] for i in span]
        for i in span:
            step[i][i] += shift
        adjugate = [
            [ring.times(adjugate[i][j], d * ring.x) + step[i][j] for j in span] for i in span
        ]
        scale *= divisors.inverse(d)
    for factor, power in factors:
        whole = terms_of(ring, factor)
        lead = ring.power(ring.coefficients(whole)[-1], power)
        scale *= Quotient(divisors, lead, fmpq(1), Counter({divisors.number_of(whole): power}))
    scale = scale.cancelled()
    return [[(divisors.whole(entry) * scale).cancelled() for entry in row] for row in adjugate]


class _Root:
    """This takes residues at a root of one factor F, for which x now stands."""

    def __init__(self, matrix: ParametricOperator, factor: Poly, divisors: Divisors) -> None:
        self._field, self._factor, self._divisors = matrix.field, factor, divisors
        self._whole = terms_of(divisors.ring, factor)
        self._zero, self._one = map(divisors.whole, (divisors.ring.zero, divisors.ring.one))
        self._inverses: dict[int, Quotient] = {}

    def residues(self, entries: dict[int, Quotient]) -> Residues:
        number = self._divisors.number_of(self._whole)
        highest = max(entry.powers[number] for entry in entries.values())
        components: list[dict[int, list[Quotient]]] = [{} for _ in range(highest)]
        powers = self._reciprocal_powers(highest)
        for place, entry in entries.items():
            if order := entry.powers[number]:
                series = self._product(
                    self._taylor(entry.without(number), order), powers[order - 1]
                )
                for m, coefficient in enumerate(reversed(series)):
                    if any(coordinates := self._simplified(coefficient)):
                        components[m][place] = coordinates
        return Residues(self._factor, [component for component in components if component])

    def _taylor(self, function: Quotient, count: int) -> list[Quotient]:
        series = [function]
        for k in range(1, count):
            series.append(series[-1].derivative() * fmpq(1, k))
        return series

    def _product(self, first: list[Quotient], second: list[Quotient]) -> list[Quotient]:
        return [
            sum((first[i] * second[k - i] for i in range(k + 1)), self._zero)
            for k in range(len(first))
        ]

    def _reciprocal_powers(self, count: int) -> list[list[Quotient]]:
        """Return the series of (u / F(x + u))^l in u, for l = 1 to `count`."""
        _, slope, *rest = self._taylor(self._divisors.whole(self._whole), count + 1)
        series = [self._divisors.inverse(slope.top)]
        for _ in range(1, count):
            total = sum((a * b for a, b in zip(rest, reversed(series))), self._zero)
            series.append(total * series[0] * fmpq(-1))
        powers = [series]
        while len(powers) < count:
            powers.append(self._product(powers[-1], series))
        return powers

    def _remainder(self, terms: Terms) -> Polynomial:
        ring = self._divisors.ring
        poly = self._field.poly([RationalFunction(ring, c) for c in ring.coefficients(terms)])
        return poly % cast(Polynomial, self._factor)

    def _simplified(self, value: Quotient) -> list[Quotient]:
        """Return a quotient in the form that `Residues` has."""
        divisors, factor = self._divisors, self._factor
        if factor.degree() > 2:
            return [value.cancelled()]
        parts = (self._inverse(number) for number in value.powers.elements())
        value = reduce(Quotient.__mul__, parts, divisors.whole(value.top) * value.scale)
        rest, below = (
            self._remainder(value.top),
            Quotient(divisors, self._one.top, value.scale, value.powers),
        )
        coordinates = [rest[0] - rest[1] * factor[1] / 2, rest[1]][: factor.degree()]
        return [(divisors.of(cast(RationalFunction, c)) * below).cancelled() for c in coordinates]

    def _inverse(self, number: int) -> Quotient:
        """Invert a divisor at the root, with no x below the line."""
        if number not in self._inverses:
            divisors, ring = self._divisors, self._divisors.ring
            rest, f = self._remainder(divisors.terms[number]), self._factor
            (low, high), (constant, slope) = cast(list[Row], [[rest[0], rest[1]], [f[0], f[1]]])
            norm, parts = low, [self._one]
            if rest.degree() > 0:
                conjugate = low - high * slope
                norm = low * conjugate + high**2 * constant
                parts = [divisors.of(conjugate) + divisors.of(-high) * divisors.whole(ring.x)]
            parts += [divisors.whole(norm._bottom), divisors.inverse(norm._top)]
            self._inverses[number] = math.prod(parts, start=self._one).cancelled()
        return self._inverses[number]
