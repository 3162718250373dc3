"""The minimal polynomial of a sparse matrix, and one prime's Krylov sequences, give its blocks."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import islice

from jordan_fast._engine import costs
from jordan_fast._engine.evidence.annihilator import Annihilator, Blocks, is_generic
from jordan_fast._engine.evidence.candidate import Candidate
from jordan_fast._engine.solver import DenseSolver, Job
from jordan_fast._engine.sparse.polynomials import minimal_factors
from jordan_fast._kernels.b_steps import primaries
from jordan_fast._kernels.remainders import Limbs
from jordan_fast._kernels.runtime import NotInvertible
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.reductions import Reduction
from jordan_fast._operators.dense.scaled import ScaledOperator
from jordan_fast._operators.sparse.sequences import has_batches
from jordan_fast._proof.request import Want, Which
from jordan_fast._runtime import tuning

_ROUNDS = 3


class AnnihilatorSolver(DenseSolver[ScaledOperator]):
    name, takes, least_rows = "annihilator", ScaledOperator, tuning.SPARSE_SOLVER_ROWS

    def serves(self, job: Job) -> bool:
        is_structure = job.request.want is Want.SIZES and job.request.factors is Which.ALL
        if not (is_structure and job.settings.executor is None and super().serves(job)):
            return False
        return isinstance(job.field, CoordinateField) and has_batches(job.field)

    def cost(self, job: Job) -> float:
        if not job.is_sparse or (job.distinct_roots is None and job.repeated_roots is None):
            return math.inf
        if job.distinct is not None and job.distinct_roots is not None:
            return self._first(job)[0]
        scout = costs.krylov_form(job) * (job.distinct_roots is None)
        return scout + 2 * costs.polynomial(job, job.distinct_roots or job.large_nodes)

    def _first(self, job: Job) -> tuple[float, Candidate | None]:
        """Return the candidate of the first prime, which is kept for the planner, and its cost."""
        if job.annihilator is None:
            found, _ = next(self.stored(job).embedded_reductions())
            job.distinct = job.distinct or minimal_factors(job, max(found.forms[0].degrees))
            job.distinct_roots = sum(factor.degree() for factor in job.distinct)
            job.annihilator = _candidate(job, _blocks(self.stored(job), found, job.distinct))
        return job.annihilator

    def candidates(self, job: Job) -> Iterator[Candidate]:
        matrix, (_, first) = self.stored(job), self._first(job)
        job.reconsider()
        yield from filter(None, [first])
        for seed, (found, _) in enumerate(islice(matrix.embedded_reductions(), 1, _ROUNDS), 1):
            factors = minimal_factors(job, max(found.forms[0].degrees), seed)
            yield from filter(None, _candidate(job, _blocks(matrix, found, factors))[1:])


def _blocks(matrix: ScaledOperator, found: Reduction, factors: list[Poly]) -> Blocks | None:
    """Return the sizes modulo a prime, unless they show that it or the factors are wrong."""
    values = (c for factor in factors for c in matrix.scaled_coefficients(factor))
    (numerators, denominator), p = matrix.field.integer_coordinates(values), found.prime
    if denominator % p == 0:
        return None
    row = Limbs(numerators).residues([p])[0] * pow(denominator, -1, p) % p  # below 2^46
    try:
        parts = primaries(found.forms[0], found.spread(row)[0], [f.degree() for f in factors])
    except NotInvertible:
        return None
    blocks = [(factor, part.sizes) for factor, part in zip(factors, parts, strict=True)]
    is_whole = sum(f.degree() * sum(sizes) for f, sizes in blocks) == matrix.n
    return blocks if is_whole and all(sizes for _, sizes in blocks) else None


def _candidate(job: Job, blocks: Blocks | None) -> tuple[float, Candidate | None]:
    """Choose the factors that go without generators: more of them take more start vectors."""
    if blocks is None:
        return 0, None  # another prime is soon tried
    each_start = costs.polynomial(job, sum(f.degree() * sizes[0] for f, sizes in blocks))

    def choice(starts: int) -> list[bool]:
        return [len(sizes) <= starts and is_generic(sizes) for _, sizes in blocks]

    def cost(starts: int) -> float:
        pairs = zip(blocks, choice(starts), strict=True)
        others = [(f.degree(), sum(sizes)) for (f, sizes), is_implicit in pairs if not is_implicit]
        primes = 2 + costs.dense_primes(max(others, default=(0, 0))[0])
        explicit = min(costs.eliminations(job, others), costs.dense_generators(job) * primes)
        return starts * each_start / 2 + explicit

    seconds, starts = min((cost(k), k) for k in {0, *(len(sizes) for _, sizes in blocks)})
    return seconds, Annihilator(blocks, choice(starts))
