"""A job is one request about one matrix, with all that a solver works with.

A solver is a function from a job to candidates. It reads what the planner has seen in `survey`,
and writes nothing back. Its next candidate is asked for only if the last was refuted, and when it
has no more, another solver takes the job.
"""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from jordan_fast._engine.evidence.candidate import Candidate, Inquiry
from jordan_fast._engine.problem import Problem
from jordan_fast._engine.settings import Settings
from jordan_fast._engine.survey import Survey
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.scaled import ScaledOperator
from jordan_fast._operators.operator import DenseOperator, Operator
from jordan_fast._proof.question import Answer
from jordan_fast._proof.request import Request
from jordan_fast._runtime.conventions import Convention
from jordan_fast._runtime.deferred import defer
from jordan_fast._runtime.progress import Stages

if TYPE_CHECKING:
    from jordan_fast._engine.dense import batches
else:
    defer(globals(), "jordan_fast._engine.dense", "batches")

Dense = TypeVar("Dense", bound=DenseOperator)


class Job(Inquiry):
    """`solve` is the planner, which a job needs for the narrower questions of its candidates."""

    problem: Problem  # the planner sets this as it starts
    _dispatcher: batches.Dispatcher | None = None

    def __init__(
        self,
        matrix: Operator,
        request: Request,
        settings: Settings,
        report: Stages,
        solve: Callable[[Job], Answer],
    ) -> None:
        super().__init__(matrix, request, report)
        self.settings, self._solve = settings, solve
        self.survey = Survey(request.given)  # only the planner replaces it

    def ask(self, request: Request, multiplicities: Sequence[tuple[Poly, int]] = ()) -> Answer:
        settings = self.settings._replace(charpoly=None)
        job = Job(self.matrix, request, settings, self.report, self._solve)
        self.hand_down(job)
        job.survey = Survey(
            request.given,
            multiplicities=multiplicities,
            most_blocks=self.survey.most_blocks,
            lu_products=self.survey.lu_products,
        )
        return self._solve(job)

    def solve_part(self, matrix: Operator, request: Request) -> Answer:
        quiet = Stages(None, logging.DEBUG)
        return self._solve(Job(matrix, request, Settings(threads=1), quiet, self._solve))

    @property
    def convention(self) -> Convention:
        """Return the rule that picks the generators of the survey's wanted factors."""
        return self.problem.convention(self.survey.wanted)

    def dense_as(self, kind: type[Dense]) -> Dense:
        """Return the dense matrix, which the field guarantees to be of this class."""
        matrix = self.dense
        assert isinstance(matrix, kind)
        return matrix

    @property
    def dispatcher(self) -> batches.Dispatcher:
        """Return the source of images modulo primes. No prime comes twice in one job."""
        if self._dispatcher is None:
            matrix = self.dense_as(ScaledOperator)
            primes = matrix.primes(at_random=not self.request.certify)
            self._dispatcher = batches.Dispatcher(matrix, primes, self.pool)
        elif self._dispatcher.pool is not self.pool:
            matrix, primes = self._dispatcher.matrix, self._dispatcher.primes
            self._dispatcher = batches.Dispatcher(matrix, primes, self.pool)
        return self._dispatcher

    def distinct_factors(self, poly: Poly) -> list[Poly]:
        """Return the irreducible factors of a polynomial, in block order."""
        self.report.begin("factoring")
        return [factor for factor, _ in self.irreducibles.factor(poly)]


Solver: TypeAlias = Callable[[Job], Iterator[Candidate]]
