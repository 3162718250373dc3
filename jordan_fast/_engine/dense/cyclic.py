"""The exact Krylov sequence of the first unit vector gives the polynomial of a generic matrix.

If that polynomial is irreducible, the sequence is P itself. A few of its coordinates give the
recurrence modulo each prime, so no prime needs a sequence or an LU of its own.
"""

from __future__ import annotations

import numpy as np
from flint import fmpz_mat

from jordan_fast._engine.polynomial_lift import PolynomialLift
from jordan_fast._engine.solver import Job
from jordan_fast._kernels.float_ring import FloatRing, residue_array
from jordan_fast._kernels.recurrence import common_recurrence
from jordan_fast._kernels.remainders import Limbs
from jordan_fast._linalg.modular.primes import PRIME_BITS, PrimeStream
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.scaled import ScaledOperator
from jordan_fast._operators.dense.sequences import ExactSequences, last_row
from jordan_fast._runtime import tuning

_COORDINATES = 8
_SPARE_TERMS = 3
_SPARE_PRIMES = 2
_TRIAL_STEPS = 16


def factors_from_the_sequence(
    job: Job, matrix: ScaledOperator, primes: PrimeStream
) -> list[Poly] | None:
    """Guess the factors of a squarefree characteristic polynomial; None if this route is unfit."""
    n, sequences = matrix.n, matrix.sequences
    if n < tuning.LONG_FACTOR_DEGREE or sequences is None or matrix.denominator > 1:
        return None
    if not _is_generic(matrix):
        return None
    terms = _terms(job, matrix, sequences)
    lift, bits, is_lost = PolynomialLift(matrix.field, 1, _SPARE_PRIMES), 0.0, False
    while (whole := lift.settle()) is None and not is_lost:
        batch = primes.take(4 + int(bits) // (8 * PRIME_BITS))
        for prime, residues in zip(batch, terms.residues(batch), strict=True):
            ring = FloatRing(prime)
            columns = ring.pack(residues.reshape(-1, _COORDINATES))
            row = residue_array(common_recurrence(ring, columns))
            if row.size == n + 1:
                lift.add(prime, row[0])
            else:
                is_lost = not bits  # these coordinates do not show the whole polynomial
        bits += PRIME_BITS * len(batch)
        is_lost |= bits > 2 * (n * (matrix.bits + n.bit_length()) + 100)  # past Hadamard's bound
        job.report("eigenvalues", primes.used, None)
    factors = None if whole is None else job.distinct_factors(whole)
    if factors is not None and len(factors) > 1:
        sequences.forget()
    return factors


def _is_generic(matrix: ScaledOperator) -> bool:
    """Tell whether the sequence fills in quickly, and no one eigenvalue makes it far too long.

    Orthogonal iteration estimates the two largest. It avoids the BLAS, which ends the process if
    it has no memory.
    """
    floats, growth = matrix.flattened(), np.zeros(2)
    vectors = np.stack([floats[:, 0], np.cos(np.arange(matrix.n) ** 2)])
    for _ in range(_TRIAL_STEPS):
        first, second = vectors = np.einsum("ij,kj->ki", floats, vectors)
        if not first.any():
            return False
        second -= first * ((first * second).sum() / (first * first).sum())
        if not (sizes := np.sqrt((vectors * vectors).sum(axis=1))).all():
            return False
        vectors, growth = vectors / sizes[:, None], growth + np.log(sizes)
    return bool(2 * np.count_nonzero(vectors[0]) > matrix.n and 3 * growth[1] > growth[0])


def _terms(job: Job, matrix: ScaledOperator, sequences: ExactSequences) -> Limbs:
    """Return the chosen coordinates of each vector, as far as the recurrence needs them."""
    n, terms = matrix.n, []
    columns = [(2 * k + 1) * n // (2 * _COORDINATES) for k in range(_COORDINATES)]
    extra = n // _COORDINATES + _SPARE_TERMS
    start = matrix.unit_vector(0)
    for follow, steps in ((sequences.kept, n), (sequences.stretches, extra)):
        for rows in follow(start, steps):
            terms += [rows[i, j] for i in range(rows.nrows() - 1) for j in columns]
            job.report("eigenvalues", len(terms) // _COORDINATES, n + extra)
        start = last_row(rows)
    return Limbs(fmpz_mat([terms]))
