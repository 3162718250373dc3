"""For few rows, python-flint's nullspaces of the powers of f(A) give the chains.

Primes are the wrong tool there. Tiny matrices do not repay their bookkeeping, and huge entries need
thousands of them, each of which must pass over every digit.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import cast

from flint import fmpq, fmpq_poly, fmpz, fmpz_mat, fmpz_poly, nmod_mat

from jordan_fast._domains.numbers.rationals import QQ, scaled_roots
from jordan_fast._engine.dense.stripping import completed
from jordan_fast._engine.evidence.candidate import Candidate
from jordan_fast._engine.evidence.charpoly import factors_by_blocks
from jordan_fast._engine.evidence.dense import DenseChains
from jordan_fast._engine.solver import DenseSolver, Job
from jordan_fast._kernels import conversion
from jordan_fast._linalg.chains import Chain
from jordan_fast._operators.dense.scaled import ScaledOperator
from jordan_fast._runtime import tuning
from jordan_fast._runtime.conventions import from_echelon

Tops = list[tuple[int, fmpz_mat]]  # the size and the generator of each chain of one factor


class NullspaceSolver(DenseSolver[ScaledOperator]):
    name, takes = "nullspace", ScaledOperator

    def serves(self, job: Job) -> bool:
        return job.field.degree == 1 and super().serves(job)

    def cost(self, job: Job) -> float:
        if job.settings.executor is not None or job.n > tuning.NULLSPACE_MOST_ROWS:
            return math.inf
        matrix, n = self.stored(job), job.n
        if (
            n <= tuning.NULLSPACE_DEFECTIVE_ROWS
            or matrix.bits >= tuning.NULLSPACE_BITS_BY_ROWS * n * n
        ):
            return tuning.NULLSPACE_SECONDS
        if n > tuning.NULLSPACE_ROWS or len(job.factor_degrees or ()) > 2:
            return math.inf  # one pass of the primes is quicker than so many kernels
        is_simple = job.factor_degrees or _is_squarefree_modulo_a_prime(matrix.coefficients[0])
        return tuning.NULLSPACE_SECONDS if is_simple else math.inf

    def candidates(self, job: Job) -> Iterator[Candidate]:
        """Work with B, whose factors stand in the same order as those of A."""
        matrix = self.stored(job)
        job.report("generators", 0, 1)
        whole = matrix.coefficients[0]
        found = (
            factors_by_blocks(whole, job.irreducibles)
            if matrix.bits > 64
            else job.irreducibles.factor(_charpoly(whole))
        )
        factors = cast("list[tuple[fmpq_poly, int]]", found)
        if len(factors) > 2:
            job.factor_degrees = [factor.degree() for factor, _ in factors]
            job.reconsider()
        repeated = {k: _tops(whole, f, power) for k, (f, power) in enumerate(factors) if power > 1}
        sizes = [[size for size, _ in repeated.get(k, [(1, whole)])] for k in range(len(factors))]
        served = from_echelon([factor.degree() for factor, _ in factors], sizes)
        chains = []
        for k, (factor, _) in enumerate(factors):
            own = factor
            if matrix.denominator > 1:
                own = scaled_roots(factor, fmpq(1, matrix.denominator))
            if not job.request.certify or not served[k]:
                chains += [Chain(own, size) for size in sizes[k]]
            else:
                tops = repeated.get(k) or _tops(whole, factor, 1)
                chains += [Chain(own, size, top) for size, top in tops]
        yield DenseChains(completed(matrix, chains, job.request))


def _is_squarefree_modulo_a_prime(matrix: fmpz_mat) -> bool:
    image = nmod_mat(matrix, 2**31 - 1).charpoly()
    return image.gcd(image.derivative()).degree() == 0


def _charpoly(matrix: fmpz_mat) -> fmpq_poly:
    return fmpq_poly(matrix.charpoly())


def _tops(matrix: fmpz_mat, factor: fmpq_poly, multiplicity: int) -> Tops:
    degree, step = factor.degree(), _evaluate(factor.numer(), matrix)
    kernels, power = [fmpz_mat(0, matrix.nrows()), _kernel(step)], step
    while kernels[-1].nrows() < degree * multiplicity:
        power *= step
        kernels.append(_kernel(power))
    if multiplicity == 1:
        return [(1, QQ.primitive(conversion.take_rows(kernels[1], [0])))]
    tops: Tops = []
    carried = fmpz_mat(0, matrix.nrows())  # the chains so far, at this level
    for size in range(len(kernels) - 1, 0, -1):
        while kernels[size - 1].nrows() + carried.nrows() < kernels[size].nrows():
            fresh = _independent(_stacked(kernels[size - 1], carried), kernels[size])
            for row in fresh if degree == 1 else fresh[:1]:
                vector = QQ.primitive(conversion.take_rows(kernels[size], [row]))
                tops.append((size, vector))
                for _ in range(degree):
                    carried, vector = _stacked(carried, vector), vector * matrix.transpose()
        carried *= step.transpose()
    return tops


def _evaluate(monic: fmpz_poly, matrix: fmpz_mat) -> fmpz_mat:
    value = fmpz_mat(matrix)
    for k in reversed(range(monic.degree())):
        for i in range(matrix.nrows()):
            value[i, i] += monic[k]
        if k:
            value *= matrix
    return value


def _kernel(matrix: fmpz_mat) -> fmpz_mat:
    """Return multiples of its reduced echelon basis, as rows that end in a positive entry."""
    rows, n = matrix.tolist(), matrix.nrows()
    for order in (range(n), range(n - 1, -1, -1)):
        if (vector := _by_substitution(rows, order)) is not None:
            return _ending_positive([vector], n)
    basis, nullity = matrix.nullspace()
    return _ending_positive(basis.transpose().tolist()[:nullity], n)


def _by_substitution(rows: Sequence[Sequence[fmpz]], order: range) -> list[fmpz] | None:
    """Return the kernel, if the matrix is upper triangular in this order with one diagonal zero."""
    zeros = [k for k, i in enumerate(order) if not rows[i][i]]
    if len(zeros) != 1 or any(rows[i][j] for k, i in enumerate(order) for j in order[:k]):
        return None
    vector: list[fmpz] = [fmpz(0)] * len(rows)
    vector[order[zeros[0]]] = fmpz(1)
    for i in reversed(order[: zeros[0]]):
        total = sum((a * x for a, x in zip(rows[i], vector, strict=True) if x), fmpz(0))
        vector = [x * rows[i][i] for x in vector]
        vector[i] = -total
    return vector


def _ending_positive(rows: Sequence[Sequence[fmpz]], n: int) -> fmpz_mat:
    signs = [1 if next(filter(None, reversed(row))) > 0 else -1 for row in rows]
    return fmpz_mat(len(rows), n, [x * sign for row, sign in zip(rows, signs) for x in row])


def _stacked(top: fmpz_mat, bottom: fmpz_mat) -> fmpz_mat:
    return fmpz_mat(top.nrows() + bottom.nrows(), top.ncols(), top.entries() + bottom.entries())


def _independent(known: fmpz_mat, candidates: fmpz_mat) -> list[int]:
    """Return the candidates that are independent of the known rows and of those before them."""
    reduced, _, rank = _stacked(known, candidates).transpose().rref()
    pivots = (next(j for j, x in enumerate(row) if x) for row in reduced.tolist()[:rank])
    return [pivot - known.nrows() for pivot in pivots if pivot >= known.nrows()]
