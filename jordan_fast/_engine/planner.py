"""The planner looks at a matrix until it can choose a solver, and runs solvers until one is proved.

`choice` decides every step, and says why. All that happens here is that the steps are taken: a look
replaces the job's survey with a fuller one, and so does a solver that fails.
"""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING

from jordan_fast import ProofError
from jordan_fast._engine.choice import Look, Method, Step, choose, works_on_sparse
from jordan_fast._engine.job import Job, Solver
from jordan_fast._engine.problem import problem_of
from jordan_fast._engine.settings import DEFAULTS, Settings
from jordan_fast._engine.survey import Survey
from jordan_fast._kernels import flint_layout
from jordan_fast._kernels.runtime import TooMuchFill
from jordan_fast._operators.dense.scaled import ScaledOperator
from jordan_fast._operators.operator import Operator
from jordan_fast._proof.question import Answer
from jordan_fast._proof.request import WHOLE_FORM, Request, Which
from jordan_fast._runtime import tuning
from jordan_fast._runtime.deferred import defer
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.limits import check_memory, too_much_fill
from jordan_fast._runtime.progress import Stages, logger
from jordan_fast._runtime.time_limits import begin_stage

if TYPE_CHECKING:
    from jordan_fast._engine import charpoly
    from jordan_fast._engine.dense import (
        factors,
        finite_field,
        multimodular,
        nullspace,
        single_prime,
    )
    from jordan_fast._engine.parametric import elimination, stripping
    from jordan_fast._engine.sparse import annihilator, direct_sums, sparse_elimination
else:
    defer(globals(), "jordan_fast._engine", "charpoly")
    defer(
        globals(),
        "jordan_fast._engine.dense",
        "factors",
        "finite_field",
        "multimodular",
        "nullspace",
        "single_prime",
    )
    defer(globals(), "jordan_fast._engine.parametric", "elimination", "stripping")
    defer(
        globals(), "jordan_fast._engine.sparse", "annihilator", "direct_sums", "sparse_elimination"
    )

# Each module is loaded only when its solver first runs.
SOLVERS: dict[Method, Solver] = {
    Method.NULLSPACE: lambda job: nullspace.candidates(job),
    Method.SINGLE_PRIME: lambda job: single_prime.candidates(job),
    Method.MULTIMODULAR: lambda job: multimodular.candidates(job),
    Method.FINITE_FIELD: lambda job: finite_field.candidates(job),
    Method.ELIMINATION: lambda job: sparse_elimination.candidates(job),
    Method.DIRECT_SUM: lambda job: direct_sums.candidates(job),
    Method.CHARPOLY: lambda job: charpoly.candidates(job),
    Method.ANNIHILATOR: lambda job: annihilator.candidates(job),
    Method.STRIPPING: lambda job: stripping.candidates(job),
    Method.FORMULA_ELIMINATION: lambda job: elimination.candidates(job),
}

_forced: ContextVar[Method | None] = ContextVar("forced", default=None)


@contextmanager
def forced(name: str) -> Iterator[None]:
    """Give each job to the solver of this name first, if it serves the job. This is for tests."""
    token = _forced.set(Method(name))
    try:
        yield
    finally:
        _forced.reset(token)


def answer(matrix: Operator, request: Request, settings: Settings) -> Answer:
    """Return the proved answer to a request."""
    flint_layout.warn_once_if_slow()
    if type(matrix) is ScaledOperator and _needs_no_plan(matrix, request, settings):
        try:
            return nullspace.tiny_form(matrix, request)
        except Refuted:
            pass  # the planner has other solvers
    job = new_job(matrix, request, settings)
    try:
        proved = _solve(job)
    finally:
        job.report.close()
    begin_stage("deriving the result")
    return proved


def _needs_no_plan(matrix: ScaledOperator, request: Request, settings: Settings) -> bool:
    """Tell whether `choice` is sure to pick the nullspaces, and nobody is there to watch it do so.

    The job and its plan would be a third of a 2 x 2 call.
    """
    is_tiny = matrix.n <= tuning.NULLSPACE_DEFECTIVE_ROWS and matrix.is_tiny
    is_plain = is_tiny and request == WHOLE_FORM and settings == DEFAULTS
    return is_plain and _forced.get() is None and not logger.isEnabledFor(logging.INFO)


def new_job(matrix: Operator, request: Request, settings: Settings) -> Job:
    return Job(matrix, request, settings, Stages(settings.progress), _solve)


def _solve(job: Job) -> Answer:
    job.problem = problem = problem_of(job, job.settings)
    step = choose(problem, job.survey, _forced.get())
    failure: Exception | None = None
    while step is not None:
        # A pool holds the matrix in one storage, and lasts while the steps keep to that.
        is_sparse = works_on_sparse(step.method, problem)
        with job.settings.pool(_stored(job, is_sparse)) as job.pool:
            while step is not None and works_on_sparse(step.method, problem) == is_sparse:
                if job.report.is_logged:
                    _log(job, step)
                job.report.begin("search")
                method = step.method
                try:
                    if step.look is not None:
                        step = _step_after_look(job, step)
                        continue
                    if (proved := attempt(job, method)) is not None:
                        return proved
                except Refuted as refutation:
                    failure = ProofError.of_a_fault(str(refutation))
                except TooMuchFill:
                    job.report.log("the elimination fills in too much")
                    failure = too_much_fill()
                job.survey = job.survey._replace(failed=job.survey.failed | {method})
                step = choose(problem, job.survey, _forced.get())
    raise failure or ProofError.of_a_fault("no solver found a candidate")


def _stored(job: Job, is_sparse: bool) -> Operator:
    """Return the job's matrix in a storage, if there is the memory to work on it there."""
    if is_sparse:
        return job.sparse
    matrix = job.dense
    if job.request.factors is Which.ALL:  # the polynomial alone is then as long as an entry of B
        matrix.check_room_for_one_denominator()
    if job.n > tuning.WHOLE_AUDIT_ROWS:  # asking would cost more than a tiny job does
        check_memory(matrix.working_bytes * job.n**2 * job.field.degree)
    return matrix


def attempt(job: Job, method: Method) -> Answer | None:
    """Return the first of a solver's candidates that is proved, or None if it offers none.

    If all are refuted, this raises the last refutation.
    """
    reason = None
    for candidate in SOLVERS[method](job):
        job.report.begin("proof")
        try:
            return candidate.prove(job)
        except Refuted as refutation:
            reason = str(refutation)
            job.report.log("a candidate was refuted: %s", reason)
    if reason is not None:
        raise Refuted(reason)
    return None


def _step_after_look(job: Job, step: Step) -> Step | None:
    """Take a look, for as long as it is still the step to take, and return the next step."""
    following = None
    for survey in _surveys(job, step):
        job.survey = survey
        following = choose(job.problem, job.survey, _forced.get())
        if following is None or following.look is not step.look:
            break
    return following


def _surveys(job: Job, step: Step) -> Iterator[Survey]:
    """Yield the survey after a look. A long look also yields one on the way."""
    match step.look:
        case Look.EXACT_FACTORS:
            yield nullspace.look_at_factors(job)
        case Look.FIRST_PRIME:
            yield factors.look_at_first_prime(job)
        case Look.BOUNDS:
            yield factors.look_at_bounds(job)
        case Look.FACTORS_BY_SEQUENCES:
            yield factors.look_by_sequences(job)
        case Look.FACTORS_BY_PRIMES:
            yield factors.look_by_primes(job, step.most_primes)
        case Look.BLOCKS:
            yield annihilator.look_at_blocks(job)
        case Look.REPEATED_FACTORS:
            yield from sparse_elimination.look_at_repeated_factors(job)
        case Look.FILL:
            yield sparse_elimination.look_at_fill(job)


def _log(job: Job, step: Step) -> None:
    reason = step.rule
    if step.estimates is not None:
        rivals = dict(step.estimates)
        reason = f"estimated at {rivals.pop(step.method):.2g} s"
        for rival in sorted(rivals, key=rivals.__getitem__):
            reason += f", against {rivals[rival]:.2g} s for {rival.value}"
    job.report.begin(None)
    if step.look is not None:
        job.report.log("looking at %s, for %s; %s", step.look.value, step.method.value, reason)
    else:
        matrix = f"a {job.n} x {job.n} matrix over {job.field}"
        job.report.log(
            "route: %s, for %s of %s; %s", step.method.value, job.request, matrix, reason
        )
