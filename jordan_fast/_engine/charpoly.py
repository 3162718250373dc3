"""The characteristic polynomial alone gives most block sizes, once it is exact.

A simple factor has one block of size 1, and needs no generator. So this solver searches for
nothing: its candidate works out the polynomial, and asks about the repeated factors by themselves.
For diag(1, 2, 2), the polynomial (x - 1) (x - 2)^2 leaves only the factor x - 2 to ask about.
"""

from __future__ import annotations

from collections.abc import Iterator

from jordan_fast._engine.evidence.candidate import Candidate
from jordan_fast._engine.evidence.charpoly import ByCharpoly
from jordan_fast._engine.evidence.diagonal_blocks import ByDiagonalBlocks
from jordan_fast._engine.job import Job


def candidates(job: Job) -> Iterator[Candidate]:
    """Yield the one candidate. With parameters, it takes the diagonal blocks one at a time."""
    yield ByDiagonalBlocks() if job.problem.has_parameters else ByCharpoly()
