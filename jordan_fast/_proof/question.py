"""The question that a proof is about, and the answer that only a proof can give."""

from __future__ import annotations

from typing import NamedTuple

from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.packed.conversion import Stored
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._operators.operator import DenseOperator, Operator
from jordan_fast._operators.sparse.base import SparseOperator, as_dense, as_sparse
from jordan_fast._operators.sparse.blocks import DiagonalBlocks, diagonal_blocks
from jordan_fast._proof.audit import check_same_matrix
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.factors import Irreducibles
from jordan_fast._proof.loans import Checksum
from jordan_fast._proof.request import Request
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.pool import Pool
from jordan_fast._runtime.progress import Stages


def checked_sparse(matrix: Operator) -> SparseOperator:
    """Return a matrix in sparse storage. A copy is compared with the original first."""
    copy = as_sparse(matrix)
    if isinstance(matrix, DenseOperator):
        with must_hold():
            check_same_matrix(matrix, copy.entries)
    return copy


class Question:
    """A request about one matrix, which can be had in dense and in sparse storage.

    Kernels copy the matrix from one storage to the other. A proof about a wrong copy would prove
    nothing, so each copy is compared with the original before anyone gets it.
    """

    pool: Pool[Operator]  # over the matrix in the storage of the solver at work

    def __init__(self, matrix: Operator, request: Request, report: Stages) -> None:
        self.matrix, self.field, self.n = matrix, matrix.field, matrix.n
        self.request, self.report = request, report
        self.irreducibles = Irreducibles(matrix.field)
        self._dense = matrix if isinstance(matrix, DenseOperator) else None

    @property
    def dense(self) -> DenseOperator:
        if self._dense is None:
            copy = as_dense(self.matrix)
            with must_hold():
                check_same_matrix(copy, self.sparse.entries)
            self._dense = copy
        return self._dense

    @cached_property
    def sparse(self) -> SparseOperator:
        return checked_sparse(self.matrix)

    @cached_property
    def diagonal_blocks(self) -> DiagonalBlocks:
        """Return the large strong components, and the factors that python-flint finds for the rest.

        No kernel is trusted for either, so a search and its proof may share them.
        """
        with must_hold():
            return diagonal_blocks(self.sparse, self.irreducibles.checked_factors)

    def hand_down(self, narrower: Question) -> None:
        """Give another question about the same matrix what has been established for this one."""
        narrower.irreducibles, narrower._dense = self.irreducibles, self._dense
        if "sparse" in vars(self):
            narrower.sparse = self.sparse


class Answer(NamedTuple):
    """The blocks of the wanted factors, in block order, and their columns if those are wanted.

    With k columns in all, P is n x k and J is k x k.
    """

    chains: list[Chain]
    P: Stored | Sparse | None = None
    J: Stored | Sparse | None = None
    checksum: Checksum | None = None  # of P
