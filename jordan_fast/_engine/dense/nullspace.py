"""For few rows, python-flint's nullspaces of the powers of f(A) give the chains.

This is the textbook's method. With W_k the kernel of f(A)^k, the generators of size k complete
W_(k-1) and the longer chains to a basis of W_k. For A = [[1, 1], [0, 1]] and f = x - 1, W_1 is
spanned by e_0 and W_2 is the plane, so e_1 generates the one chain.

Primes are the wrong tool there. Tiny matrices do not repay their bookkeeping, and huge entries need
thousands of them, each of which must pass over every digit.

The work is on the integer matrix B = D A, whose factors stand in the same order as those of A.
Vectors are rows. `parametric/spaces` has the same method for formulas, and `_linalg/subspaces` has
these small steps for any field. They are written again for integers, since a tiny matrix cannot
afford fractions or generic code, and since this choice of generators is part of P.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

from flint import fmpq, fmpq_poly, fmpz, fmpz_mat, fmpz_poly

from jordan_fast._domains.numbers.rationals import QQ, scaled_roots
from jordan_fast._engine.dense.stripping import with_stripped_generators
from jordan_fast._engine.evidence.candidate import Candidate
from jordan_fast._engine.evidence.dense import DenseChains
from jordan_fast._engine.job import Job
from jordan_fast._engine.survey import Survey
from jordan_fast._kernels import conversion
from jordan_fast._linalg.chains import Chain
from jordan_fast._operators.dense.scaled import ScaledOperator
from jordan_fast._runtime import tuning
from jordan_fast._runtime.conventions import from_echelon
from jordan_fast._runtime.deferred import defer
from jordan_fast._runtime.time_limits import checkpoint

if TYPE_CHECKING:
    from jordan_fast._engine.evidence import charpoly
    from jordan_fast._linalg import exact_costs, exact_integers, exact_systems
else:
    defer(globals(), "jordan_fast._engine.evidence", "charpoly")
    defer(globals(), "jordan_fast._linalg", "exact_costs", "exact_integers", "exact_systems")

Generators = list[tuple[int, fmpz_mat]]  # the size and the generator of each chain of one factor


def look_at_factors(job: Job) -> Survey:
    """Return the survey with the exact factors of B."""
    return job.survey._replace(exact_factors=_exact_factors(job, job.dense_as(ScaledOperator)))


def candidates(job: Job) -> Iterator[Candidate]:
    """Yield all the chains, once: nothing here is left to chance."""
    """Yield the one candidate, which has the chains of every factor, whichever are wanted."""
    matrix = job.dense_as(ScaledOperator)
    job.report("generators", 0, 1)
    whole = matrix.coefficients[0]
    factors = job.survey.exact_factors or _exact_factors(job, matrix)

    # Which simple factors take a kernel depends on the sizes of the repeated ones.
    generators: dict[int, Generators] = {}
    sizes = [[1] for _ in factors]
    for k, (factor, multiplicity) in enumerate(factors):
        if multiplicity > 1:
            generators[k] = _generators(whole, factor, multiplicity)
            sizes[k] = [size for size, _ in generators[k]]
    has_generators = from_echelon([factor.degree() for factor, _ in factors], sizes)

    chains = []
    for k, (factor, _) in enumerate(factors):
        factor_of_a = factor
        if matrix.denominator > 1:
            factor_of_a = scaled_roots(factor, fmpq(1, matrix.denominator))
        if job.request.certify and has_generators[k]:
            pairs = generators.get(k) or _generators(whole, factor, 1)
            chains += [Chain(factor_of_a, size, generator) for size, generator in pairs]
        else:
            chains += [Chain(factor_of_a, size) for size in sizes[k]]
    yield DenseChains(with_stripped_generators(matrix, chains, job.request))


def _exact_factors(job: Job, matrix: ScaledOperator) -> list[tuple[fmpq_poly, int]]:
    """Return the irreducible factors of B's polynomial, with their multiplicities."""
    whole = matrix.coefficients[0]
    if matrix.bits > tuning.WORD_BITS:  # then it pays to look for a block triangular form
        factors = charpoly.factors_by_blocks(whole, job.irreducibles)
    else:
        factors = job.irreducibles.factor(fmpq_poly(whole.charpoly()))
    return [(factor, power) for factor, power in factors if isinstance(factor, fmpq_poly)]


def _generators(matrix: fmpz_mat, factor: fmpq_poly, multiplicity: int) -> Generators:
    """Return the chains of one factor, the longest first."""
    n, degree = matrix.nrows(), factor.degree()
    product: Callable[[fmpz_mat, fmpz_mat], fmpz_mat] = operator.mul
    if conversion.most_bits(matrix) > tuning.WORD_BITS:
        product = exact_integers.integer_product  # which a time limit can stop
    shifted = _evaluate(factor.numer(), matrix, product)
    kernels, power = [fmpz_mat(0, n), _kernel(shifted)], shifted
    while kernels[-1].nrows() < degree * multiplicity and len(kernels) <= multiplicity:
        checkpoint()
        power = product(power, shifted)
        kernels.append(_kernel(power))
    if multiplicity == 1:
        return [(1, QQ.primitive(conversion.take_rows(kernels[1], [0])))]

    generators: Generators = []
    longer = fmpz_mat(0, n)  # the vectors that the chains so far have at the level `size`
    for size in range(len(kernels) - 1, 0, -1):
        below, level = kernels[size - 1], kernels[size]
        while below.nrows() + longer.nrows() < level.nrows():
            checkpoint()
            new_rows = _independent_rows(_stacked(below, longer), level)
            # A generator brings its images under A, which may reach the other new rows.
            for row in new_rows if degree == 1 else new_rows[:1]:
                vector = QQ.primitive(conversion.take_rows(level, [row]))
                generators.append((size, vector))
                for _ in range(degree):
                    longer, vector = _stacked(longer, vector), vector * matrix.transpose()
        longer = product(longer, shifted.transpose())
    return generators


def _is_long(matrix: fmpz_mat) -> bool:
    """Tell whether python-flint would eliminate in a matrix for too long to be interrupted."""
    bits = conversion.most_bits(matrix)
    if bits <= tuning.NULLSPACE_SHORT_BITS:
        return False
    rank, width = sorted((matrix.nrows(), matrix.ncols()))
    return not exact_costs.is_short(exact_costs.flint_elimination(rank, width, bits))


def _evaluate(
    monic: fmpz_poly, matrix: fmpz_mat, product: Callable[[fmpz_mat, fmpz_mat], fmpz_mat]
) -> fmpz_mat:
    """Return the value of a monic polynomial at a matrix, by Horner's rule."""
    value = fmpz_mat(matrix)
    for k in reversed(range(monic.degree())):
        for i in range(matrix.nrows()):
            value[i, i] += monic[k]
        if k:
            checkpoint()
            value = product(value, matrix)
    return value


def _kernel(matrix: fmpz_mat) -> fmpz_mat:
    """Return multiples of the kernel's reduced echelon basis, as rows that end positive."""
    rows, n = matrix.tolist(), matrix.nrows()
    for order in (range(n), range(n - 1, -1, -1)):
        if (vector := _by_substitution(rows, order)) is not None:
            return _ending_positive([vector], n)
    if not _is_long(matrix):
        basis, nullity = matrix.nullspace()
        return _ending_positive(basis.transpose().tolist()[:nullity], n)
    pivots, free, (numerators, denominators) = exact_systems.column_relations(matrix)
    vectors = [[fmpz(0)] * n for _ in free]
    for k, vector in enumerate(vectors):
        vector[free[k]] = denominators[k]
        for i, pivot in enumerate(pivots):
            vector[pivot] = -numerators[k, i]
    return _ending_positive(vectors, n)


def _by_substitution(rows: Sequence[Sequence[fmpz]], order: range) -> list[fmpz] | None:
    """Return the kernel's one vector by back substitution, or None if that does not apply.

    The matrix must be upper triangular in this order, with just one zero on its diagonal.
    """
    zeros = [k for k, i in enumerate(order) if not rows[i][i]]
    if len(zeros) != 1 or any(rows[i][j] for k, i in enumerate(order) for j in order[:k]):
        return None
    vector: list[fmpz] = [fmpz(0)] * len(rows)
    vector[order[zeros[0]]] = fmpz(1)
    for i in reversed(order[: zeros[0]]):
        checkpoint()
        total = sum((a * x for a, x in zip(rows[i], vector, strict=True) if x), fmpz(0))
        vector = [x * rows[i][i] for x in vector]  # instead of dividing the new entry
        vector[i] = -total
    return vector


def _ending_positive(rows: Sequence[Sequence[fmpz]], n: int) -> fmpz_mat:
    """Return the matrix of these rows, each signed so that its last nonzero entry is positive."""
    signs = [1 if next(filter(None, reversed(row))) > 0 else -1 for row in rows]
    return fmpz_mat(len(rows), n, [x * sign for row, sign in zip(rows, signs) for x in row])


def _stacked(top: fmpz_mat, bottom: fmpz_mat) -> fmpz_mat:
    return fmpz_mat(top.nrows() + bottom.nrows(), top.ncols(), top.entries() + bottom.entries())


def _independent_rows(known: fmpz_mat, rows: fmpz_mat) -> list[int]:
    """Return the numbers of the rows that are independent of `known` and of the rows before."""
    columns = _stacked(known, rows).transpose()
    if _is_long(columns):
        pivots = exact_systems.column_relations(columns).pivots
    else:
        reduced, _, rank = columns.rref()
        pivots = [next(j for j, x in enumerate(row) if x) for row in reduced.tolist()[:rank]]
    return [pivot - known.nrows() for pivot in pivots if pivot >= known.nrows()]
