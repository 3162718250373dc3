"""Blocks that the minimal polynomial can prove go to the proof with the first Krylov sequences.

The engine is asked about the other factors, while the pool works on the annihilations.
`_proof.annihilator` has the argument, and an example.
"""

from __future__ import annotations

from collections.abc import Sequence

from jordan_fast._engine.evidence.candidate import Candidate, Inquiry
from jordan_fast._engine.evidence.krylov import krylov_polynomials
from jordan_fast._linalg.types import Poly
from jordan_fast._proof.annihilator import annihilation, is_generic
from jordan_fast._proof.question import Answer
from jordan_fast._proof.request import Request, Want

__all__ = ["Annihilator", "Blocks", "is_generic"]

Blocks = list[tuple[Poly, tuple[int, ...]]]  # each factor with its sizes, descending


class Annihilator(Candidate):
    """All the blocks. Those of the factors that are marked as implicit get no generator."""

    def __init__(self, blocks: Blocks, is_implicit: Sequence[bool]) -> None:
        self.blocks, self.is_implicit = blocks, is_implicit

    def prove(self, inquiry: Inquiry) -> Answer:
        blocks, evidence = self.blocks, krylov_polynomials(inquiry)
        marked = zip(blocks, self.is_implicit, strict=True)
        explicit = tuple(factor for (factor, _), is_implicit in marked if not is_implicit)
        with annihilation(inquiry, blocks, self.is_implicit, evidence) as proof:
            if not explicit:
                return proof.conclude(Answer([]))
            request = Request(Want.SIZES, explicit, inquiry.request.certify)
            multiplicities = [(factor, sum(sizes)) for factor, sizes in blocks]
            return proof.conclude(inquiry.ask(request, multiplicities))
