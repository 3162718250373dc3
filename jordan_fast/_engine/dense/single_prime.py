"""A small rational matrix is tried modulo one prime of 64 bits first."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import compress

from flint import fmpq, fmpq_poly, fmpz_mat

from jordan_fast._domains.numbers.rationals import scaled_roots
from jordan_fast._engine.dense.finite_field import echelon_generators, primary_parts
from jordan_fast._engine.dense.stripping import completed, dealt
from jordan_fast._engine.evidence.candidate import Candidate
from jordan_fast._engine.evidence.dense import DenseChains
from jordan_fast._engine.solver import DenseSolver, Job
from jordan_fast._kernels.a_steps import PartialForm
from jordan_fast._kernels.products import Multiplier
from jordan_fast._kernels.runtime import NotInvertible
from jordan_fast._kernels.word_ring import WordRing
from jordan_fast._linalg.modular import primes
from jordan_fast._linalg.modular.rational_reconstruction import balanced, common_denominator
from jordan_fast._operators.dense.scaled import ScaledOperator
from jordan_fast._runtime import tuning
from jordan_fast._runtime.conventions import from_echelon

_PRIME_BITS = 64
_MARGIN_BITS = 12


class SinglePrimeSolver(DenseSolver[ScaledOperator]):
    """This solver finds a candidate if the answer's numbers fit into one word."""

    name, takes = "single prime", ScaledOperator
    least_seconds = tuning.ONE_PRIME_SECONDS

    def serves(self, job: Job) -> bool:
        return job.field.degree == 1 and job.request.certify and super().serves(job)

    def cost(self, job: Job) -> float:
        if job.n > tuning.ONE_PRIME_ROWS or job.settings.executor is not None:
            return math.inf
        fits = self.stored(job).bits <= tuning.ONE_PRIME_BITS
        return tuning.ONE_PRIME_SECONDS if fits else math.inf

    def candidates(self, job: Job) -> Iterator[Candidate]:
        matrix = self.stored(job)
        p = primes.seeded_prime(matrix.fingerprint, _PRIME_BITS)
        ring = WordRing(p)
        form = PartialForm(ring, Multiplier(ring, ring.matrix(matrix.coefficients[0])))
        form.discover()
        squarefree = [
            balanced(int(c), p) for c in ring.to_integers(form.squarefree_part()[0]).entries()
        ]
        if max(map(abs, squarefree)) > p >> _MARGIN_BITS:
            return
        factors = job.distinct_factors(fmpq_poly(squarefree))
        try:
            parts = primary_parts(matrix.field, ring, form, factors)
            sizes = [part.sizes for part in parts]
            if not all(sizes):
                return
            served = from_echelon([f.degree() for f in factors], sizes)
            rows = echelon_generators(ring, form, list(compress(parts, served)))
        except NotInvertible:
            return
        vectors = [vector for row in rows if (vector := _lift(row, p)) is not None]
        if len(vectors) == len(rows):
            if matrix.denominator > 1:  # from B to A, which keeps the order of the factors
                factors = [scaled_roots(f, fmpq(1, matrix.denominator)) for f in factors]
            job.report("generators", 1, None)
            yield DenseChains(
                completed(matrix, dealt(factors, sizes, vectors, served), job.request)
            )


def _lift(row: fmpz_mat, p: int) -> fmpz_mat | None:
    """Return coprime integers in the same ratios, if there are small ones."""
    residues, bound = [int(x) for x in row.entries()], math.isqrt(p >> _MARGIN_BITS)
    denominator = common_denominator(residues, p, bound)
    if denominator is None:
        return None
    vector = [balanced(residue * denominator, p) for residue in residues]
    is_small = max(map(abs, vector)) <= bound and math.gcd(*vector) == 1
    return fmpz_mat([vector]) if is_small else None
