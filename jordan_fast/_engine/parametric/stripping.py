"""This solver finds the chains of a matrix over a field of functions.

Formulas swell, so one point modulo a prime says which products are worth doing. As in the paper,
a unit vector is then stripped of the other eigenspaces, but only of those that it touches.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial
from itertools import accumulate, islice

from flint import nmod_mat, nmod_poly

from jordan_fast._domains.functions.elements import Row, primitive
from jordan_fast._domains.functions.points import Point, points
from jordan_fast._engine.evidence.candidate import Candidate
from jordan_fast._engine.evidence.dense import DenseChains
from jordan_fast._engine.evidence.diagonal_blocks import exact_factors
from jordan_fast._engine.parametric.spaces import Span, Unlucky, generators_in
from jordan_fast._engine.solver import DenseSolver, Job
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.field import Factors
from jordan_fast._operators.parametric.base import ParametricOperator
from jordan_fast._runtime import tuning

_POINTS = 4  # each is unlucky with a probability near 2^-50


class StrippingSolver(DenseSolver[ParametricOperator]):
    name, takes = "stripping", ParametricOperator

    def cost(self, job: Job) -> float:
        return tuning.FORMULA_SECONDS * job.n**3

    def candidates(self, job: Job) -> Iterator[Candidate]:
        matrix = self.stored(job)
        job.report("generators", 0, None)
        factors = exact_factors(job)
        wanted = [k for k, pair in enumerate(factors) if job.request.selects(*pair)]
        for point in islice(points(matrix.field.ring), _POINTS):
            with suppress(ZeroDivisionError, Unlucky):
                guide, chains = cache(partial(_Guide, matrix, factors, point)), []
                for done, k in enumerate(wanted, 1):
                    chains += _chains(matrix, guide(), k)
                    job.report("generators", done, len(wanted))
                yield DenseChains(chains)


def _at(poly: nmod_poly, matrix: nmod_mat) -> nmod_mat:
    """Evaluate a polynomial by Paterson and Stockmeyer's scheme, in few products."""
    coefficients, step, powers = poly.coeffs(), math.isqrt(poly.degree()) + 1, [matrix**0, matrix]
    while len(powers) <= min(step, poly.degree()):
        powers.append(powers[-1] * matrix)
    value = matrix * 0
    for start in reversed(range(0, len(coefficients), step)):
        value = value * powers[step] if start + step < len(coefficients) else value
        value = sum(map(operator.mul, powers, coefficients[start : start + step]), value)
    return value


class _Guide:
    """A guide holds A at one point, and in `parts` each factor's projection, up to a unit."""

    def __init__(self, matrix: ParametricOperator, factors: Factors, point: Point) -> None:
        self.factors, self.point, self.n = factors, point, matrix.n
        self.image = point.matrix(matrix.exact._rows, matrix.n)
        steps = [_at(point.poly(factor), self.image) for factor, _ in factors]
        powers = [step**power for step, (_, power) in zip(steps, factors, strict=True)]
        unit = self.image**0
        before = accumulate(powers, lambda a, b: a * b, initial=unit)
        after = list(accumulate(powers[:0:-1], lambda a, b: a * b, initial=unit))[::-1]
        self.parts = [a * b for a, b in zip(before, after)]
        self.exponents = [self._exponents(*pair) for pair in zip(steps, self.parts, strict=True)]

    def _exponents(self, step: nmod_mat, part: nmod_mat) -> list[int]:
        """Return for each unit vector the power of the factor that it takes to strip it."""
        found = [0] * self.n
        for _ in range(self.n + 1):
            alive = [any(column) for column in part.transpose().tolist()]
            if not any(alive):
                return found
            found, part = [k + is_alive for k, is_alive in zip(found, alive)], step * part
        raise Unlucky

    def cheapest_first(self, k: int) -> list[int]:
        def cost(j: int) -> int:
            others = (i for i in range(len(self.factors)) if i != k)
            return sum(self.factors[i][0].degree() * self.exponents[i][j] for i in others)

        own = self.exponents[k]
        return sorted(filter(own.__getitem__, range(self.n)), key=lambda j: (-own[j], cost(j)))


def _stripped(matrix: ParametricOperator, guide: _Guide, k: int, j: int) -> Row:
    field = matrix.field
    vector = [field(int(i == j)) for i in range(matrix.n)]
    for i, (factor, _) in enumerate(guide.factors):
        for _ in range(guide.exponents[i][j] * (i != k)):
            vector = primitive(field.ring, matrix.level(factor, vector)[1])
    return vector


def _chains(matrix: ParametricOperator, guide: _Guide, k: int) -> list[Chain]:
    field, (factor, power) = matrix.field, guide.factors[k]
    if not (starts := guide.cheapest_first(k)):
        raise Unlucky
    if guide.exponents[k][starts[0]] == power and (factor.degree() == 1 or power == 1):
        return [
            Chain(factor, power, field.of_rows([_stripped(matrix, guide, k, starts[0])], matrix.n))
        ]
    space = _spanning(matrix, guide, k, starts)
    found = generators_in(field, space, matrix.times, factor, guide.point)
    return [Chain(factor, size, field.of_rows([row], matrix.n)) for size, row in found]


def _spanning(matrix: ParametricOperator, guide: _Guide, k: int, starts: list[int]) -> list[Row]:
    """Return a basis of the factor's space: stripped unit vectors, and their images under A."""
    (factor, power), span, found = guide.factors[k], Span(guide.point, matrix.n), []
    columns = guide.parts[k].transpose().tolist()
    for j in starts:
        seen, vector = nmod_mat(matrix.n, 1, columns[j], guide.point.prime), None
        while span.add([seen.entries()]):
            vector = _stripped(matrix, guide, k, j) if vector is None else matrix.times(vector)
            found.append(vector := primitive(matrix.field.ring, vector))
            seen = guide.image * seen
        if span.rank == factor.degree() * power:
            return found
    raise Unlucky
