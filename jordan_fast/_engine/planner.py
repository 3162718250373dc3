"""The planner gives a job to the solver that should finish it soonest.

The size and the density of a matrix say little of its factors. So a solver reports what its first
prime has shown, and the planner may then pass the job on. No choice here can change an answer:
every solver obeys `conventions`, and every candidate meets its proof.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from operator import itemgetter

from jordan_fast import ProofError
from jordan_fast._engine.dense.charpoly import CharpolySolver
from jordan_fast._engine.dense.finite_field import FiniteFieldSolver
from jordan_fast._engine.dense.multimodular import MultimodularSolver
from jordan_fast._engine.dense.nullspace import NullspaceSolver
from jordan_fast._engine.dense.packed import PackedSolver
from jordan_fast._engine.dense.single_prime import SinglePrimeSolver
from jordan_fast._engine.parametric.diagonal_blocks import DiagonalBlocksSolver
from jordan_fast._engine.parametric.elimination import FormulaEliminationSolver
from jordan_fast._engine.parametric.stripping import StrippingSolver
from jordan_fast._engine.settings import Settings
from jordan_fast._engine.solver import Job, Overtaken, Solver
from jordan_fast._engine.sparse.annihilator import AnnihilatorSolver
from jordan_fast._engine.sparse.direct_sums import DirectSumSolver
from jordan_fast._engine.sparse.elimination import EliminationSolver
from jordan_fast._kernels import flint_layout
from jordan_fast._kernels.runtime import TooMuchFill
from jordan_fast._operators.operator import Operator
from jordan_fast._proof.candidate import Answer
from jordan_fast._proof.request import Request
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.limits import too_much_fill
from jordan_fast._runtime.progress import Stages
from jordan_fast._runtime.time_limits import begin_stage

SOLVERS: list[Solver] = [
    NullspaceSolver(),
    SinglePrimeSolver(),
    MultimodularSolver(),
    FiniteFieldSolver(),
    PackedSolver(),
    EliminationSolver(),
    DirectSumSolver(),
    CharpolySolver(),
    AnnihilatorSolver(),
    StrippingSolver(),
    DiagonalBlocksSolver(),
    FormulaEliminationSolver(),
]

_forced: ContextVar[str | None] = ContextVar("forced", default=None)


@contextmanager
def forced(name: str) -> Iterator[None]:
    """Give each job to the solver of this name, if it serves the job. This is for tests."""
    token = _forced.set(next(solver.name for solver in SOLVERS if solver.name == name))
    try:
        yield
    finally:
        _forced.reset(token)


def answer(matrix: Operator, request: Request, settings: Settings) -> Answer:
    """Search and prove until a candidate holds."""
    flint_layout.warn_once_if_slow()
    job = new_job(matrix, request, settings)
    try:
        found = _solve(job)
    finally:
        job.report.close()
    begin_stage("deriving the result")
    return found


def new_job(matrix: Operator, request: Request, settings: Settings) -> Job:
    return Job(matrix, request, settings, Stages(settings.progress), _solve)


def _solve(job: Job) -> Answer:
    return _Plan(job).run()


@cache
def _takers(kind: type, *solvers: Solver) -> list[Solver]:
    return [solver for solver in solvers if issubclass(kind, solver.takes)]


class _Plan:
    def __init__(self, job: Job) -> None:
        self._job, name = job, _forced.get()
        self._failure: Exception | None = None
        self._left = [
            s for s in _takers(job.dense_kind, *SOLVERS) if job.n >= s.least_rows or s.name == name
        ]

    def _ranking(self) -> list[tuple[float, Solver]]:
        """Return the solvers that are left for the job with their costs, the cheapest first."""
        job, name = self._job, _forced.get()
        if name is not None:
            if chosen := [(0.0, s) for s in self._left if s.name == name and s.serves(job)]:
                return chosen
        costs, best = [], math.inf
        for solver in self._left:
            # A tiny job must not spend its time on estimates.
            if (solver.least_seconds < best or job.report.is_logged) and solver.serves(job):
                if (cost := solver.cost(job)) < math.inf:
                    costs.append((cost, solver))
                    best = min(best, cost)
        return sorted(costs, key=itemgetter(0))

    def run(self) -> Answer:
        job = self._job
        while ranking := self._ranking():
            if job.report.is_logged:
                self._log(ranking)
            try:
                if (found := self._attempt(ranking[0][1])) is not None:
                    return found
                self._left.remove(ranking[0][1])
            except Overtaken:
                pass
        raise self._failure or ProofError.of_a_fault("no solver found a candidate")

    def _attempt(self, solver: Solver) -> Answer | None:
        """Return the first of a solver's candidates that is proved, if there is one."""
        job = self._job
        job.report.begin("search")
        try:
            with job.settings.pool(solver.stored(job)) as job.pool:
                job.is_cheapest = lambda: self._ranking()[0][1] is solver
                for candidate in solver.candidates(job):
                    try:
                        job.report.begin("proof")
                        return candidate.prove(job)
                    except Refuted as refutation:
                        job.report.log("a candidate was refuted: %s", refutation)
                        self._failure = ProofError.of_a_fault(str(refutation))
        except TooMuchFill:
            job.report.log("the elimination fills in too much")
            self._failure = too_much_fill()
        finally:
            job.is_cheapest = bool  # or a cycle would keep the job's memory alive
        return None

    def _log(self, ranking: list[tuple[float, Solver]]) -> None:
        job, ((cost, solver), *others) = self._job, ranking
        rivals = ", ".join(f"{other:.2g} s for {each.name}" for other, each in others)
        job.report.begin(None)
        job.report.log(
            "route: %s, for %s of a %d x %d matrix over %s; estimated at %.2g s, %s",
            *(solver.name, job.request, job.n, job.n, job.field, cost),
            f"against {rivals}" if rivals else "and no other solver suits",
        )
