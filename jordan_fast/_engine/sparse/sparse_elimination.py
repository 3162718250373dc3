"""Sparse elimination finds the chains of a matrix at some of its eigenvalues.

It takes the given factors, or else every repeated one and perhaps a few more. Each costs one sparse
LU (see `components`), and the simple factors cost nothing here: the proof accounts for them. For a
graph with a million nodes, the repeated eigenvalues are often just 0, 1 and -1.

The repeated factors come from the block triangular form. The polynomials of its small diagonal
blocks are exact, and those of the large ones are guessed from sequences (see `polynomials`).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from jordan_fast._engine.evidence.candidate import Candidate
from jordan_fast._engine.evidence.sparse import SparseChains
from jordan_fast._engine.job import Job
from jordan_fast._engine.sparse.climbing import shifted_by
from jordan_fast._engine.sparse.components import ROUNDS, find_component, in_echelon
from jordan_fast._engine.sparse.polynomials import RepeatedFactorSearch, least_minimal_degree
from jordan_fast._engine.survey import Survey
from jordan_fast._linalg.field import merged
from jordan_fast._linalg.primary import PrimaryComponent
from jordan_fast._linalg.types import Poly
from jordan_fast._runtime.conventions import Convention, is_large_factor


def look_at_repeated_factors(job: Job) -> Iterator[Survey]:
    """Yield the survey with the repeated factors, and first with their count if that is quicker."""
    survey, blocks = job.survey, job.diagonal_blocks
    if blocks.large.width:
        search = RepeatedFactorSearch(job, 0)
        survey = survey._replace(repeated_roots=max(1, search.roots))
        yield survey
        repeated = _distinct(job, search.factors())
    else:
        repeated = [factor for factor, power in blocks.factors if power > 1]
        if job.problem.is_structure:
            survey = survey._replace(factors=[factor for factor, _ in blocks.factors])
    yield survey._replace(wanted=repeated, multiplicities=blocks.factors)


def look_at_fill(job: Job) -> Survey:
    """Return the survey with the pivot order of the first wanted factor, which shows the fill."""
    assert job.survey.wanted
    job.report.begin("generators")
    shifted = shifted_by(job.sparse, job.survey.wanted[0])
    return job.survey._replace(shifted=shifted, lu_products=shifted.order.products)


def candidates(job: Job) -> Iterator[Candidate]:
    wanted = job.survey.wanted
    assert wanted is not None
    for seed in range(ROUNDS):
        if seed and job.request.given is None and job.diagonal_blocks.large.width:
            # A factor that one round has missed, the next may find.
            wanted = _distinct(job, [*wanted, *RepeatedFactorSearch(job, seed).factors()])
        convention = job.problem.convention(wanted)
        outcomes = [_component(job, factor, convention, seed) for factor in wanted]
        components = [component for component in outcomes if component is not None]
        if convention is Convention.RATIONAL_FORM:
            if any(_may_be_large(job, component) for component in components):
                return  # only a dense solver can tell which generator that factor has
        if len(components) == len(wanted):
            yield SparseChains(components)


def _distinct(job: Job, factors: Sequence[Poly]) -> list[Poly]:
    """Return each of the factors once, in block order."""
    return [factor for factor, _ in merged(job.field, [(factor, 1) for factor in factors])]


def _component(
    job: Job, factor: Poly, convention: Convention, seed: int
) -> PrimaryComponent | None:
    """Return the chains of one factor by the convention, or None after bad luck."""
    component = find_component(job, factor, seed)
    if component is not None and convention is Convention.RATIONAL_FORM:
        return in_echelon(job, component, seed)
    return component


def _may_be_large(job: Job, component: PrimaryComponent) -> bool:
    """Tell whether the rational form may start this factor from a stripped unit vector."""
    degree = component.factor.degree()
    if job.field.characteristic or job.request.given is None:
        return False
    if component.multiplicity != 1 or degree == 1:
        return False
    return is_large_factor(degree, least_minimal_degree(job, 4 * degree + 1))
