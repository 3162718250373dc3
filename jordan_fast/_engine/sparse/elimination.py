"""Sparse elimination finds the chains of a matrix at some of its eigenvalues."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import cast

from jordan_fast._engine import costs
from jordan_fast._engine.evidence.candidate import Candidate
from jordan_fast._engine.evidence.sparse import SparseChains
from jordan_fast._engine.solver import Job, SparseSolver
from jordan_fast._engine.sparse.components import find_component, in_echelon
from jordan_fast._engine.sparse.polynomials import least_minimal_degree, repeated_factors
from jordan_fast._linalg.field import CoordinateField, merged
from jordan_fast._linalg.primary import PrimaryComponent
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.operator import CoordinateOperator
from jordan_fast._operators.sparse.blocks import diagonal_blocks
from jordan_fast._operators.sparse.sequences import has_batches
from jordan_fast._proof.request import Want, Which
from jordan_fast._runtime import tuning
from jordan_fast._runtime.conventions import Convention, is_large_factor

_ROUNDS = 12


class EliminationSolver(SparseSolver):
    """This solver takes the given factors, or else every repeated one and perhaps a few more."""

    name, takes = "elimination", CoordinateOperator

    def serves(self, job: Job) -> bool:
        want, factors, _ = job.request
        if factors is Which.ALL and want is not Want.SIZES:
            return False
        return job.request.given is not None or has_batches(cast(CoordinateField, job.field))

    def cost(self, job: Job) -> float:
        if not job.is_sparse:
            return math.inf
        if job.wanted is not None:
            known = [pair for pair in job.multiplicities if pair[1] > 1]
            factors = [(f.degree(), next((k for g, k in known if g == f), 1)) for f in job.wanted]
        else:
            usual = (
                min(tuning.USUAL_REPEATED, job.distinct_roots or job.n) if job.large_nodes else 1
            )
            factors = [(1, 2)] * (job.repeated_roots or usual)
        seconds = costs.eliminations(job, factors)
        if job.request.given is None and (
            degree := min(job.large_nodes, job.distinct_roots or job.n)
        ):
            rest = costs.polynomial if job.request.factors is Which.ALL else costs.sequences
            seconds += rest(job, degree) + 2 * costs.sequences(job, degree) * (job.repeated is None)
        return seconds

    def candidates(self, job: Job) -> Iterator[Candidate]:
        matrix, given = self.stored(job), job.request.given
        blocks = diagonal_blocks(matrix, job.irreducibles.factor) if given is None else None
        for seed in range(_ROUNDS):
            if blocks is not None:  # what one round misses, the next may find
                found = [*(job.repeated or ()), *repeated_factors(job, blocks, seed)]
                job.repeated = [f for f, _ in merged(job.field, [(f, 1) for f in found])]
                job.multiplicities = blocks.factors
                if job.request.factors is Which.ALL and not blocks.large.width:
                    job.distinct = [f for f, _ in blocks.factors]
                job.reconsider()
            tries = [self._component(job, factor, seed) for factor in job.wanted or ()]
            components = [each for each in tries if each is not None]
            if any(_may_be_large(job, component) for component in components):
                return
            if len(components) == len(tries):
                yield SparseChains(components)

    def _component(self, job: Job, factor: Poly, seed: int) -> PrimaryComponent | None:
        found = find_component(job, factor, seed)
        if found is not None and job.convention is Convention.RATIONAL_FORM:
            return in_echelon(job, found, seed)
        return found


def _may_be_large(job: Job, component: PrimaryComponent) -> bool:
    """Tell whether the rational form may start this factor from a stripped unit vector."""
    degree, is_simple = component.factor.degree(), component.multiplicity == 1
    if job.convention is not Convention.RATIONAL_FORM or job.field.characteristic:
        return False
    if not is_simple or degree == 1 or job.request.given is None:
        return False
    return is_large_factor(degree, least_minimal_degree(job, 4 * degree + 1))
