"""The characteristic polynomial alone gives most block sizes, once it is exact."""

from __future__ import annotations

import math
from collections.abc import Iterator

from jordan_fast._engine import costs
from jordan_fast._engine.evidence.candidate import Candidate
from jordan_fast._engine.evidence.charpoly import ByCharpoly, suits_flint
from jordan_fast._engine.solver import DenseSolver, Job
from jordan_fast._linalg.modular.primes import PRIME_BITS
from jordan_fast._operators.dense.scaled import ScaledOperator
from jordan_fast._operators.operator import CoordinateOperator
from jordan_fast._proof.request import Want, Which
from jordan_fast._runtime import tuning


class CharpolySolver(DenseSolver[CoordinateOperator]):
    name, takes = "charpoly", CoordinateOperator

    def serves(self, job: Job) -> bool:
        is_structure = job.request.want is Want.SIZES and job.request.factors is Which.ALL
        # The proof cannot take a worker's word for a residue.
        return is_structure and job.settings.executor is None and super().serves(job)

    def cost(self, job: Job) -> float:
        if job.field.characteristic:
            return costs.krylov_form(job) if job.n >= tuning.CHARPOLY_ROWS else math.inf
        if job.n > tuning.NULLSPACE_MOST_ROWS and not job.primes_spent:
            return math.inf
        matrix = self.stored(job)
        assert isinstance(matrix, ScaledOperator)
        if matrix.bits > 64 and suits_flint(matrix):
            return tuning.NULLSPACE_SECONDS / 2
        if not job.primes_spent:  # the distinct factors may be far smaller than the bound
            return math.inf
        primes = (matrix.measure_bits + job.n) / PRIME_BITS
        return 2 * tuning.MULTIMODULAR_SECONDS + costs.krylov_form(job) * primes

    def candidates(self, job: Job) -> Iterator[Candidate]:
        yield ByCharpoly()
