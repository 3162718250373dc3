"""The proof hands on these results."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.packed.conversion import Stored, unpacked
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Poly, UserMatrix
from jordan_fast._operators.operator import Operator
from jordan_fast._proof.candidate import Answer
from jordan_fast._runtime.caching import cached_property
from jordan_fast._values.copy_on_write import CopyOnWrite


class Decomposition:
    """A decomposition is a proved rational Jordan form, or Frobenius form.

    It takes P and J over. Packed ones are unpacked when they are first read.
    """

    def __init__(self, matrix: Operator, chains: Sequence[Chain], P: Stored, J: Stored) -> None:
        self.matrix = matrix.bare()
        self.chains = [Chain(chain.factor, chain.size) for chain in chains]
        if isinstance(P, PackedMatrix) or isinstance(J, PackedMatrix):
            self._packed = P, J
        else:
            self._basis, self._form = CopyOnWrite(P), CopyOnWrite(J)

    @cached_property
    def _basis(self) -> CopyOnWrite:
        return CopyOnWrite(unpacked(self.matrix.field, self._packed[0]))

    @cached_property
    def _form(self) -> CopyOnWrite:
        return CopyOnWrite(unpacked(self.matrix.field, self._packed[1]))

    @property
    def P(self) -> UserMatrix:
        return self._basis.take()

    @property
    def J(self) -> UserMatrix:
        return self._form.take()


class SomeChains(NamedTuple):
    """These are all the proved chains of some factors: those `wanted`, or if None, the repeated
    ones.
    """

    matrix: Operator
    chains: list[Chain]
    P: Sparse
    J: Sparse
    wanted: Sequence[Poly] | None

    @classmethod
    def of(cls, matrix: Operator, found: Answer, wanted: Sequence[Poly] | None) -> SomeChains:
        assert isinstance(found.P, Sparse) and isinstance(found.J, Sparse)
        return cls(matrix.bare(), found.chains, found.P, found.J, wanted)
