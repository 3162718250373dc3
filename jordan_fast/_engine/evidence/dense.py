"""Dense generators go to the proof with the characteristic polynomial, in case some are missing."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._engine.evidence.candidate import Candidate, Inquiry
from jordan_fast._linalg.chains import Chain, starts_of
from jordan_fast._proof.basis import prove_dense_chains
from jordan_fast._proof.question import Answer
from jordan_fast._runtime.deferred import defer

if TYPE_CHECKING:
    from jordan_fast._engine.evidence import diagonal_blocks, krylov
    from jordan_fast._proof import multiplicities
    from jordan_fast._proof.krylov import KrylovPolynomials
else:
    defer(globals(), "jordan_fast._engine.evidence", "diagonal_blocks", "krylov")
    defer(globals(), "jordan_fast._proof", "multiplicities")


class DenseChains(Candidate):
    """Dense generators in block order, for the wanted factors or for all."""

    def __init__(self, chains: list[Chain]) -> None:
        self.chains = chains

    def prove(self, inquiry: Inquiry) -> Answer:
        is_whole = starts_of(self.chains)[-1] == inquiry.n
        if isinstance(inquiry.field, FunctionField) and not is_whole:
            factors = multiplicities.ExactFactors(diagonal_blocks.exact_factors(inquiry))
            return prove_dense_chains(inquiry, self.chains, factors)
        return prove_dense_chains(inquiry, self.chains, _if_needed(inquiry))


def _if_needed(inquiry: Inquiry) -> Iterator[KrylovPolynomials]:
    """Yield the polynomials modulo primes. Most proofs read none, and then nothing is loaded."""
    yield from krylov.krylov_polynomials(inquiry)
