"""With parameters, the polynomials of the diagonal blocks say which factors need chains."""

from __future__ import annotations

from collections.abc import Iterator

from jordan_fast._engine.evidence.candidate import Candidate
from jordan_fast._engine.evidence.diagonal_blocks import ByDiagonalBlocks
from jordan_fast._engine.solver import Job, SparseSolver
from jordan_fast._operators.parametric.base import ParametricOperator
from jordan_fast._proof.request import Want, Which


class DiagonalBlocksSolver(SparseSolver):
    name, takes, least_rows = "diagonal blocks", ParametricOperator, 0

    def serves(self, job: Job) -> bool:
        is_partial = job.request.want is Want.SIZES or job.request.factors is Which.REPEATED
        return is_partial and job.request.given is None

    def cost(self, job: Job) -> float:
        return 0  # the other solver starts with the same polynomials

    def candidates(self, job: Job) -> Iterator[Candidate]:
        yield ByDiagonalBlocks()
