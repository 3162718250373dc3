"""The exact Krylov sequence of the first unit vector gives the polynomial of a generic matrix.

If that polynomial is irreducible, the sequence e, A e, A^2 e, ... is P itself, so it must be worked
out anyway. A few of its coordinates then give the recurrence modulo each prime, in about n^2
operations, where a Krylov form would take n^3.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from flint import fmpz_mat

from jordan_fast._engine.job import Job
from jordan_fast._engine.polynomial_lift import PolynomialLift
from jordan_fast._kernels.float_ring import FloatRing, residue_array
from jordan_fast._kernels.recurrence import common_recurrence
from jordan_fast._kernels.remainders import Limbs
from jordan_fast._linalg.modular.multimodular import lift_images
from jordan_fast._linalg.modular.primes import PRIME_BITS, PrimeStream
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.reductions import Residues
from jordan_fast._operators.dense.scaled import ScaledOperator
from jordan_fast._operators.dense.sequences import ExactSequences, last_row
from jordan_fast._runtime import tuning

_COORDINATES = 8  # with k of them, n + n / k terms decide the recurrence, and not 2 n
_SPARE_TERMS = 3
_SPARE_PRIMES = 2
_TRIAL_STEPS = 16


def factors_from_the_sequence(
    job: Job, matrix: ScaledOperator, primes: PrimeStream
) -> list[Poly] | None:
    """Guess the factors of a squarefree characteristic polynomial; None if this route is unfit."""
    if matrix.n < tuning.LONG_FACTOR_DEGREE or matrix.denominator > 1:
        return None
    sequences = matrix.sequences
    if sequences is None or not _is_generic(matrix):
        return None
    recurrences = _recurrences(job, matrix, _terms(job, matrix, sequences), primes)
    charpoly = lift_images(recurrences, lambda _: PolynomialLift(matrix.field, 1, _SPARE_PRIMES))
    if charpoly is None:
        return None
    factors = job.distinct_factors(charpoly)
    if len(factors) > 1:
        sequences.forget()  # it is no part of P after all
    return factors


def _recurrences(
    job: Job, matrix: ScaledOperator, terms: Limbs, primes: PrimeStream
) -> Iterator[list[tuple[int, int, Residues]]]:
    """Yield batches of the polynomial's images, until they are well past Hadamard's bound."""
    n, pool, is_first = matrix.n, job.pool, True

    def batches() -> Iterator[list[int]]:
        used, most_bits = 0, 2 * (n * (matrix.bits + n.bit_length()) + 100)
        while used * PRIME_BITS <= most_bits:
            yield primes.take(count := 4 + used // (8 * pool.count))
            used += count

    with pool.imap(  # of threads: `multimodular` never comes here with workers
        lambda _, batch: _recurrences_modulo(terms, batch), batches()
    ) as results:
        for batch, recurrences in results:
            images = [(p, n, row) for p, row in zip(batch, recurrences) if len(row) == n + 1]
            if is_first and len(images) < len(batch):
                return  # these coordinates do not show the whole polynomial
            is_first = False
            job.report("eigenvalues", primes.used, None)
            yield images


def _recurrences_modulo(terms: Limbs, primes: list[int]) -> list[Residues]:
    recurrences = []
    for prime, residues in zip(primes, terms.residues(primes), strict=True):
        ring = FloatRing(prime)
        columns = ring.pack(residues.reshape(-1, _COORDINATES))
        recurrences.append(residue_array(common_recurrence(ring, columns))[0])
    return recurrences


def _is_generic(matrix: ScaledOperator) -> bool:
    """Tell whether the sequence fills in quickly, and no one eigenvalue makes it far too long.

    Orthogonal iteration estimates the two largest. It avoids the BLAS, which ends the process if
    it has no memory.
    """
    floats, log_growth = matrix.flattened(), np.zeros(2)
    vectors = np.stack([floats[:, 0], np.cos(np.arange(matrix.n) ** 2)])  # A e, and any other
    for _ in range(_TRIAL_STEPS):
        vectors = np.einsum("ij,kj->ki", floats, vectors)
        first, second = vectors
        if not first.any():
            return False
        second -= first * ((first * second).sum() / (first * first).sum())
        norms = np.sqrt((vectors * vectors).sum(axis=1))
        if not norms.all():
            return False
        vectors, log_growth = vectors / norms[:, None], log_growth + np.log(norms)
    fills_in = 2 * np.count_nonzero(vectors[0]) > matrix.n
    # The second eigenvalue must have a third of the first one's digits.
    return bool(fills_in and 3 * log_growth[1] > log_growth[0])


def _terms(job: Job, matrix: ScaledOperator, sequences: ExactSequences) -> Limbs:
    """Return one row with the chosen coordinates of e, then those of A e, and so on."""
    n, terms = matrix.n, []
    columns = [(2 * k + 1) * n // (2 * _COORDINATES) for k in range(_COORDINATES)]  # evenly spread
    extra = n // _COORDINATES + _SPARE_TERMS
    start = matrix.unit_vector(0)
    # The first n vectors are kept for P. The last row of each stretch starts the next.
    for follow, steps in ((sequences.kept, n), (sequences.stretches, extra)):
        for rows in follow(start, steps):
            terms += [rows[i, j] for i in range(rows.nrows() - 1) for j in columns]
            job.report("eigenvalues", len(terms) // _COORDINATES, n + extra)
        start = last_row(rows)
    return Limbs(fmpz_mat([terms]))
