"""Dense generators go to the proof with the characteristic polynomial, in case some are missing."""

from __future__ import annotations

from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._engine.evidence.candidate import Candidate, Inquiry
from jordan_fast._engine.evidence.diagonal_blocks import exact_factors
from jordan_fast._engine.evidence.krylov import krylov_polynomials
from jordan_fast._linalg.chains import Chain, starts_of
from jordan_fast._proof.basis import prove_dense_chains
from jordan_fast._proof.multiplicities import CharpolyEvidence, ExactFactors
from jordan_fast._proof.question import Answer


class DenseChains(Candidate):
    """Dense generators in block order, for the wanted factors or for all."""

    def __init__(self, chains: list[Chain]) -> None:
        self.chains = chains

    def prove(self, inquiry: Inquiry) -> Answer:
        evidence: CharpolyEvidence = krylov_polynomials(inquiry)  # computed only if it is read
        if isinstance(inquiry.field, FunctionField):
            is_whole = starts_of(self.chains)[-1] == inquiry.n
            evidence = ExactFactors([] if is_whole else exact_factors(inquiry))
        return prove_dense_chains(inquiry, self.chains, evidence)
