"""Wong's chains show all of a Kronecker form but its finite eigenvalues.

Those of the pencil are the column blocks and the infinite blocks. Those of its transpose are the
row blocks, and the infinite blocks again, as the constraints on a consistent start. So the index,
the minimal indices and the starts cost no eigenvalue and no S, and a sparse pencil stays sparse.
"""

from __future__ import annotations

from jordan_fast._forms.pencils import low_index
from jordan_fast._forms.pencils.successors import GeneralizedInverse, Span
from jordan_fast._forms.pencils.wong import wong_chains
from jordan_fast._linalg import dense_or_sparse as stored
from jordan_fast._linalg.dense_or_sparse import DenseOrSparse
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.pencil import Partition, Pencil, StoredPencil, WongChains
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.pencils import check_consistent_starts, check_wong_chains, guarded_product
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.limits import check_memory

_BYTES_FOR_A_LINE = 400  # a row or a column, in the lists of numbers that a sparse pencil needs


class Reduction:
    """A pencil with its proved chains, each set of which is found when it is first needed."""

    def __init__(self, field: EntryField, pencil: StoredPencil) -> None:
        check_memory(_BYTES_FOR_A_LINE * sum(pencil.shape))
        self.field, self.pencil = field, pencil
        self._inverse: GeneralizedInverse | None = None  # of B^T, if the right chains needed it

    @cached_property
    def right(self) -> WongChains:
        """The chains of the pencil."""
        chains, inverse = wong_chains(self.field, self.pencil)
        self._inverse = inverse and inverse.transposed()
        with must_hold():
            check_wong_chains(self.field, self.pencil, chains)
        return chains

    @cached_property
    def left(self) -> WongChains:
        """The chains of the transposed pencil, whose column blocks are this one's row blocks."""
        transposed = self.pencil.transposed()
        chains, _ = wong_chains(self.field, transposed, self._inverse)
        with must_hold():
            check_wong_chains(self.field, transposed, chains)
        return chains

    @cached_property
    def partition(self) -> Partition:
        if low_index.may_have_long_chains(self.field, self.pencil):
            for shortcut in (low_index.low_index_partition, low_index.structural_partition):
                if (partition := shortcut(self.field, self.pencil)) is not None:
                    return partition
        (m, n), right = self.pencil.shape, self.right.partition
        # A column block is one wider than it is high, and a row block is one higher than wide.
        has_row_blocks = len(right.column_indices) > n - m
        known = right._replace(row_indices=self.left.column_indices if has_row_blocks else ())
        return known._replace(finite=n - known.shape[1])

    @cached_property
    def dense(self) -> Pencil:
        """The pencil written out in full, as its finite part and S and T need it."""
        return self.pencil.dense()

    @cached_property
    def row_chains(self) -> WongChains:
        """The dense chains of the transposed pencil's column blocks."""
        if not (indices := self.partition.row_indices):
            return WongChains(self.field.matrix(0, self.pencil.shape[0]))
        vectors = stored.rows(self.field, self.left.vectors, range(sum(indices) + len(indices)))
        return WongChains(stored.dense(vectors), indices)

    @cached_property
    def constraints(self) -> DenseOrSparse:
        """For a regular pencil, independent rows whose kernel is the consistent starts."""
        return guarded_product(self.left.vectors, self.pencil.A)

    @cached_property
    def consistent(self) -> DenseOrSparse:
        """For a regular pencil, a proved basis of the consistent starts, as rows."""
        _, basis = Span(self.field).add(self.constraints.transpose())
        with must_hold():
            check_consistent_starts(self.field, self.constraints, basis)
        return basis
