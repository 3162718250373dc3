"""Sparse generators go to the proof with the cheapest evidence that none is missing."""

from __future__ import annotations

from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._engine.evidence.candidate import Candidate, Inquiry
from jordan_fast._engine.evidence.diagonal_blocks import exact_factors
from jordan_fast._engine.evidence.krylov import krylov_polynomials
from jordan_fast._engine.evidence.wiedemann import WiedemannWitness
from jordan_fast._linalg.primary import PrimaryComponent
from jordan_fast._operators.sparse.sequences import has_batches
from jordan_fast._proof.components import (
    ByCharpoly,
    ByRank,
    BySimplePart,
    Completeness,
    prove_sparse_chains,
)
from jordan_fast._proof.multiplicities import ExactFactors
from jordan_fast._proof.question import Answer
from jordan_fast._runtime.conventions import allows_elimination


class SparseChains(Candidate):
    """Sparse generators over any field, for the wanted factors in block order.

    Unless the factors are given, only the repeated ones are needed. There may be a few more.
    """

    def __init__(self, components: list[PrimaryComponent]) -> None:
        self.components = components

    def prove(self, inquiry: Inquiry) -> Answer:
        return prove_sparse_chains(inquiry, self.components, self._completeness(inquiry))

    def _completeness(self, inquiry: Inquiry) -> Completeness:
        field, is_given = inquiry.field, inquiry.request.given is not None
        if isinstance(field, FunctionField):
            # A rank at a point says nothing of generators that may hide a relation.
            if is_given and not field.opaque_generators:
                return ByRank()
            return ByCharpoly(ExactFactors(exact_factors(inquiry)))
        if is_given and all(_suits_a_rank(inquiry, component) for component in self.components):
            return ByRank()
        if not is_given and has_batches(inquiry.sparse.field):
            return BySimplePart(WiedemannWitness(inquiry))
        return ByCharpoly(krylov_polynomials(inquiry))


def _suits_a_rank(inquiry: Inquiry, component: PrimaryComponent) -> bool:
    """Tell whether A - t I is small enough over the prime field, or has been eliminated already."""
    width = component.factor.degree() * inquiry.field.degree
    return component.hint is not None or allows_elimination(inquiry.n, width)
