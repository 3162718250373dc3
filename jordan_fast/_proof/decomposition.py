"""What the engine hands on, once it is proved: a whole form, or the chains of some factors."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from flint import fmpq_mat

from jordan_fast._kernels import flint_layout
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.packed.conversion import Stored, unpacked
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Matrix, Poly
from jordan_fast._operators.operator import Operator
from jordan_fast._proof.loans import Checksum, Loan
from jordan_fast._proof.question import Answer

_LENT_ROWS = 64  # below, a copy of P takes microseconds


class Decomposition:
    """A proved rational Jordan form, or Frobenius form: A P = P J.

    It takes P and J over, and nobody may change them. Packed ones are unpacked when first read.
    """

    def __init__(
        self,
        matrix: Operator,
        chains: Sequence[Chain],
        P: Stored,
        J: Stored,
        checksum: Checksum | None = None,
    ) -> None:
        self._checksum = checksum  # of P
        self.matrix = matrix.bare()
        self.chains = [Chain(chain.factor, chain.size) for chain in chains]
        self.stored: dict[str, Stored | Loan] = {"P": P, "J": J}

    @property
    def P(self) -> Matrix:
        return self._matrix("P")

    @property
    def J(self) -> Matrix:
        return self._matrix("J")

    def _matrix(self, name: str) -> Matrix:
        stored = self.stored[name]
        if isinstance(stored, Loan):
            return stored.matrix
        self.stored[name] = matrix = unpacked(self.matrix.field, stored)
        return matrix

    def allow_loans(self, decompose: Callable[[Operator], Decomposition]) -> None:
        """Let a large rational P and J be lent. `decompose` must find the very same ones again.

        Nobody may have read them yet.
        """
        if self.matrix.n < _LENT_ROWS or not flint_layout.is_direct():
            return
        A, P, J = self.matrix, self.stored["P"], self.stored["J"]
        if isinstance(P, fmpq_mat) and isinstance(J, fmpq_mat):
            self.stored["P"] = Loan(P, lambda: decompose(A).P, self._checksum)
            self.stored["J"] = Loan(J, lambda: decompose(A).J)

    def __reduce__(self) -> tuple[object, ...]:
        pair = (x.matrix if isinstance(x, Loan) else x for x in self.stored.values())
        return Decomposition, (self.matrix, self.chains, *pair)


class SomeChains(NamedTuple):
    """All the proved chains of the `wanted` factors, or if that is None, of the repeated ones."""

    matrix: Operator
    chains: list[Chain]
    P: Sparse  # n x m
    J: Sparse  # m x m
    wanted: Sequence[Poly] | None

    @classmethod
    def of(cls, matrix: Operator, answer: Answer, wanted: Sequence[Poly] | None) -> SomeChains:
        assert isinstance(answer.P, Sparse) and isinstance(answer.J, Sparse)
        return cls(matrix.bare(), answer.chains, answer.P, answer.J, wanted)
