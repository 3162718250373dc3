"""The chains of a matrix with parameters come from unit vectors, stripped of the other eigenspaces.

As in the paper, multiplying a vector by powers of g(A) for the other factors g leaves its part in
the primary component of f. But formulas swell with every product. So the matrix is first evaluated
at one point modulo a prime. That shows which unit vector is the cheapest to strip, and which
factors it touches at all; only those products are then done on formulas.

For A = [[a, 1], [0, b]], the vector e_0 touches only x - a, and is an eigenvector as it stands.
Stripping e_1 gives (A - a) e_1 = (1, b - a), the eigenvector for b.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import accumulate, islice

from flint import nmod, nmod_mat

from jordan_fast._domains.functions.elements import Row, primitive
from jordan_fast._domains.functions.points import Point, points
from jordan_fast._engine.evidence.candidate import Candidate
from jordan_fast._engine.evidence.dense import DenseChains
from jordan_fast._engine.evidence.diagonal_blocks import exact_factors
from jordan_fast._engine.job import Job
from jordan_fast._engine.parametric.interpolation import echelon_kernel, value_at
from jordan_fast._engine.parametric.spaces import Unlucky, generators_in
from jordan_fast._engine.problem import suits_interpolation
from jordan_fast._linalg import gauss
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.field import Factors
from jordan_fast._operators.parametric.base import ParametricOperator
from jordan_fast._runtime.time_limits import checkpoint

_POINTS = 4  # each is unlucky with a probability near 2^-50


def candidates(job: Job) -> Iterator[Candidate]:
    matrix = job.dense_as(ParametricOperator)
    job.report("generators", 0, None)
    factors = exact_factors(job)
    wanted = [k for k, pair in enumerate(factors) if job.request.selects(*pair)]
    if not wanted:
        yield DenseChains([])
        return
    for point in islice(points(matrix.field.ring), _POINTS):
        with suppress(ZeroDivisionError, Unlucky):
            image, chains = _ImageAtPoint(matrix, factors, point), []
            for done, k in enumerate(wanted, 1):
                chains += _chains(matrix, image, k)
                job.report("generators", done, len(wanted))
            yield DenseChains(chains)


class _ImageAtPoint:
    """This is A at one point, with what that shows of each factor f_k.

    `projections[k]` maps onto the primary component of f_k, and is zero on the others.
    `exponents[k][j]` is the power of f_k that it takes to strip the unit vector e_j of it.
    """

    def __init__(self, matrix: ParametricOperator, factors: Factors, point: Point) -> None:
        self.factors, self.point, self.n = factors, point, matrix.n
        self.matrix = point.matrix(matrix.exact._rows, matrix.n)
        values = [value_at(point.poly(factor), self.matrix) for factor, _ in factors]
        powers = [value**power for value, (_, power) in zip(values, factors, strict=True)]
        # Each projection is the product of all the powers but one: those before, and those after.
        identity = self.matrix**0
        before = accumulate(powers[:-1], _product, initial=identity)
        after = list(accumulate(reversed(powers[1:]), _product, initial=identity))
        self.projections = list(map(_product, before, reversed(after)))
        self.exponents = list(map(self._exponents, values, self.projections))

    def _exponents(self, value: nmod_mat, projection: nmod_mat) -> list[int]:
        """Return for each column of the projection the power of `value` that makes it zero."""
        exponents, rest = [0] * self.n, projection
        for power in range(1, self.n + 2):
            nonzero = [j for j, column in enumerate(rest.transpose().tolist()) if any(column)]
            if not nonzero:
                return exponents
            for j in nonzero:
                exponents[j] = power
            rest = _product(value, rest)
        raise Unlucky

    def best_starts(self, k: int) -> list[int]:
        """Return the j for which e_j touches f_k: the longest chains first, then the cheapest."""

        def products_to_strip(j: int) -> int:
            others = (i for i in range(len(self.factors)) if i != k)
            return sum(self.factors[i][0].degree() * self.exponents[i][j] for i in others)

        lengths = self.exponents[k]
        touching = [j for j in range(self.n) if lengths[j]]
        return sorted(touching, key=lambda j: (-lengths[j], products_to_strip(j)))


def _product(left: nmod_mat, right: nmod_mat) -> nmod_mat:
    checkpoint()
    return left * right


def _stripped(matrix: ParametricOperator, image: _ImageAtPoint, k: int, j: int) -> Row:
    """Return the unit vector e_j, stripped of every factor but f_k, without a common factor."""
    field = matrix.field
    vector = [field(1 if i == j else 0) for i in range(matrix.n)]
    for i, (factor, _) in enumerate(image.factors):
        if i == k:
            continue
        for _ in range(image.exponents[i][j]):
            checkpoint()
            vector = primitive(field.ring, matrix.level(factor, vector)[1])
    return vector


def _chains(matrix: ParametricOperator, image: _ImageAtPoint, k: int) -> list[Chain]:
    """Return the chains of the factor f_k, the longest first."""
    field, (factor, multiplicity) = matrix.field, image.factors[k]
    starts = image.best_starts(k)
    if not starts:
        raise Unlucky
    has_one_chain = image.exponents[k][starts[0]] == multiplicity
    if has_one_chain and (factor.degree() == 1 or multiplicity == 1):
        generator = _stripped(matrix, image, k, starts[0])
        return [Chain(factor, multiplicity, field.of_rows([generator], matrix.n))]
    basis = _interpolated_basis(matrix, image, k) or _basis_of_component(matrix, image, k, starts)
    generators = generators_in(field, basis, matrix.times, factor, image.point)
    return [Chain(factor, size, field.of_rows([row], matrix.n)) for size, row in generators]


def _interpolated_basis(matrix: ParametricOperator, image: _ImageAtPoint, k: int) -> list[Row]:
    """Return a basis of f_k's primary component that the point confirms, or else no vector."""
    if not suits_interpolation(matrix):
        return []
    (factor, multiplicity), longest = image.factors[k], max(image.exponents[k])
    dimension = factor.degree() * multiplicity
    basis = echelon_kernel(matrix.sparse_entries(), factor**longest, dimension)
    if basis is None:
        return []
    columns = image.point.matrix(basis, matrix.n).transpose()
    residual = _product(value_at(image.point.poly(factor) ** longest, image.matrix), columns)
    return basis if columns.rank() == dimension and not any(residual.entries()) else []


def _basis_of_component(
    matrix: ParametricOperator, image: _ImageAtPoint, k: int, starts: list[int]
) -> list[Row]:
    """Return a basis of f_k's primary component: stripped unit vectors, and their images under A.

    A vector is worked out on formulas only once the point has shown that it is independent.
    """
    (factor, multiplicity), span, basis = image.factors[k], gauss.LU[nmod](), []
    columns = image.projections[k].transpose().tolist()
    for j in starts:
        at_point, vector = nmod_mat(matrix.n, 1, columns[j], image.point.prime), None
        while span.append(at_point.entries()):
            vector = _stripped(matrix, image, k, j) if vector is None else matrix.times(vector)
            vector = primitive(matrix.field.ring, vector)
            basis.append(vector)
            at_point = image.matrix * at_point
        if span.rank == factor.degree() * multiplicity:
            return basis
    raise Unlucky
