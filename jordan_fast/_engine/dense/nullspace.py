"""For few rows, python-flint's nullspaces of the powers of f(A) give the chains.

This is the textbook's method, and `kernel_towers` picks the generators from those nullspaces.
Primes are the wrong tool there. Tiny matrices do not repay their bookkeeping, and huge entries need
thousands of them, each of which must pass over every digit.

The work is on the integer matrix B = D A, whose factors stand in the same order as those of A.
Vectors are rows. If the rows have unlike denominators, a rational eigenvalue goes to `solves`,
which forms no power. So it does if the entries are long and only such eigenvalues are asked for,
and then the polynomial is never found.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

from flint import fmpq, fmpq_poly, fmpz, fmpz_mat, fmpz_poly

from jordan_fast._domains.numbers.rationals import QQ, scaled_roots
from jordan_fast._engine.dense.kernel_towers import Generators, generators_of, is_long, stacked
from jordan_fast._engine.dense.stripping import with_stripped_generators
from jordan_fast._engine.evidence.candidate import Candidate
from jordan_fast._engine.evidence.dense import DenseChains
from jordan_fast._engine.job import Job
from jordan_fast._engine.survey import Survey
from jordan_fast._kernels import conversion
from jordan_fast._linalg.chains import Chain
from jordan_fast._operators.dense.scaled import ScaledOperator
from jordan_fast._proof.basis import prove_tiny_form
from jordan_fast._proof.factors import Irreducibles
from jordan_fast._proof.question import Answer
from jordan_fast._proof.request import Request, Which
from jordan_fast._runtime import tuning
from jordan_fast._runtime.conventions import from_echelon
from jordan_fast._runtime.deferred import defer
from jordan_fast._runtime.time_limits import checkpoint

if TYPE_CHECKING:
    from jordan_fast._engine.dense import solves
    from jordan_fast._engine.evidence import charpoly
    from jordan_fast._linalg import exact_integers, exact_systems
else:
    defer(globals(), "jordan_fast._engine.dense", "solves")
    defer(globals(), "jordan_fast._engine.evidence", "charpoly")
    defer(globals(), "jordan_fast._linalg", "exact_integers", "exact_systems")


def look_at_factors(job: Job) -> Survey:
    """Return the survey with the exact factors of B."""
    factors = _exact_factors(job.dense_as(ScaledOperator), job.irreducibles)
    return job.survey._replace(exact_factors=factors)


def candidates(job: Job) -> Iterator[Candidate]:
    """Yield the one candidate: nothing here is left to chance."""
    matrix, request = job.dense_as(ScaledOperator), job.request
    job.report("generators", 0, 1)
    is_wide = matrix.bits > tuning.WORD_BITS and matrix.n > tuning.NULLSPACE_DEFECTIVE_ROWS
    if is_wide and request.given is not None and all(f.degree() == 1 for f in request.given):
        yield DenseChains(solves.chains_by_solves(matrix, request.given))
        return
    factors = job.survey.exact_factors or _exact_factors(matrix, job.irreducibles)
    if is_wide and request.factors is Which.REPEATED:
        factors = [(factor, multiplicity) for factor, multiplicity in factors if multiplicity > 1]
    yield DenseChains(_chains(matrix, request, factors))


def tiny_form(matrix: ScaledOperator, request: Request) -> Answer:
    """Return the whole form of a tiny matrix, or raise Refuted. This takes no job and no plan."""
    irreducibles = Irreducibles(QQ)
    chains = _chains(matrix, request, _exact_factors(matrix, irreducibles))
    return prove_tiny_form(matrix, chains, irreducibles)


def _chains(
    matrix: ScaledOperator, request: Request, factors: Sequence[tuple[fmpq_poly, int]]
) -> list[Chain]:
    """Return the chains of A for these factors of B, which come with their multiplicities."""

    def generators_for(factor: fmpq_poly, multiplicity: int) -> Generators:
        if factor.degree() == 1 and matrix.line_bits < matrix.bits:
            return solves.generators_by_solves(matrix, -factor[0] / matrix.denominator)
        return _generators(matrix.coefficients[0], factor, multiplicity)

    # Which simple factors take a kernel depends on the sizes of the repeated ones.
    generators: dict[int, Generators] = {}
    sizes = [[1] for _ in factors]
    for k, (factor, multiplicity) in enumerate(factors):
        if multiplicity > 1:
            generators[k] = generators_for(factor, multiplicity)
            sizes[k] = [size for size, _ in generators[k]]
    has_generators = from_echelon([factor.degree() for factor, _ in factors], sizes)

    chains = []
    for k, (factor, _) in enumerate(factors):
        factor_of_a = factor
        if matrix.denominator > 1:
            factor_of_a = scaled_roots(factor, fmpq(1, matrix.denominator))
        if request.certify and has_generators[k]:
            pairs = generators.get(k) or generators_for(factor, 1)
            chains += [Chain(factor_of_a, size, generator) for size, generator in pairs]
        else:
            chains += [Chain(factor_of_a, size) for size in sizes[k]]
    return with_stripped_generators(matrix, chains, request)


def _exact_factors(
    matrix: ScaledOperator, irreducibles: Irreducibles
) -> list[tuple[fmpq_poly, int]]:
    """Return the irreducible factors of B's polynomial, with their multiplicities."""
    scale = matrix.denominator
    if matrix.bits > tuning.WORD_BITS and not matrix.is_tiny:
        factors = charpoly.factors_by_blocks(matrix, irreducibles)  # of a block triangular form
    else:
        of_b = fmpq_poly(matrix.coefficients[0].charpoly())
        # The factors of A are those that the proof will ask about.
        factors = irreducibles.factor(of_b if scale == 1 else scaled_roots(of_b, fmpq(1, scale)))
    if scale > 1:
        factors = [(scaled_roots(factor, fmpq(scale)), power) for factor, power in factors]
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

    def orbit(vector: fmpz_mat) -> fmpz_mat:
        vectors = vector
        for _ in range(1, degree):
            vector = product(vector, matrix.transpose())
            vectors = stacked(vectors, vector)
        return vectors

    return generators_of(
        kernels, lambda rows: product(rows, shifted.transpose()), orbit if degree > 1 else None
    )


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
    n = matrix.nrows()
    if conversion.most_bits(matrix) > tuning.WORD_BITS:  # an elimination would swell such entries
        rows = matrix.tolist()
        for order in (range(n), range(n - 1, -1, -1)):
            if (vector := _by_substitution(rows, order)) is not None:
                return _ending_positive([vector], n)
    if not is_long(matrix):
        basis, nullity = matrix.nullspace()
        return _ending_positive(basis.transpose().tolist()[:nullity], n)
    return exact_systems.kernel_of(exact_systems.column_relations(matrix))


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
