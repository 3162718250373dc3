"""Wong's chains show all of a Kronecker form but its finite eigenvalues.

Those of the pencil are the column blocks and the infinite blocks. Those of its transpose are the
row blocks, and the infinite blocks again, as the constraints on a consistent start. So the index,
the minimal indices and the starts cost no eigenvalue and no S, and a sparse pencil stays sparse.
"""

from __future__ import annotations

from jordan_fast import InputError
from jordan_fast._domains.finite.prime import prime_field
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._forms.pencils import low_index
from jordan_fast._forms.pencils.successors import GeneralizedInverse, Span
from jordan_fast._forms.pencils.wong import wong_chains
from jordan_fast._linalg import dense_or_sparse as stored
from jordan_fast._linalg.dense_or_sparse import DenseOrSparse
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.pencil import Partition, Pencil, StoredPencil, WongChains
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.freivalds import random_prime
from jordan_fast._proof.pencils import check_consistent_starts, check_wong_chains, guarded_product
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.limits import check_memory

_BYTES_FOR_A_LINE = 400  # a row or a column, in the lists of numbers that a sparse pencil needs
_LONG_CHAIN, _FEW_ROWS = 8, 60  # from which the entries of exact chains grow long
_DENSE_ROWS = 1000  # up to which a sparse pencil is written out modulo a prime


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
        if (partition := self._generic_partition()) is not None:
            return partition
        (m, n), right = self.pencil.shape, self.right.partition
        # A column block is one wider than it is high, and a row block is one higher than wide.
        has_row_blocks = len(right.column_indices) > n - m
        known = right._replace(row_indices=self.left.column_indices if has_row_blocks else ())
        return known._replace(finite=n - known.shape[1])

    def _generic_partition(self) -> Partition | None:
        """Return an oblong rational pencil's partition, if a prime shows it to be the generic one.

        That has minimal indices alone, which differ by at most 1. It says that two block Toeplitz
        matrices have full rank, and what has full rank modulo a prime has it over Q.
        """
        m, n = self.pencil.shape
        are_chains_long = m != n and min(m, n) >= _LONG_CHAIN * abs(m - n)
        if self.field is not QQ or not are_chains_long or not _FEW_ROWS < max(m, n) <= _DENSE_ROWS:
            return None
        residues = prime_field(random_prime())
        try:
            pencil = StoredPencil(*map(residues.image_of, self.dense))
        except InputError:  # the prime divides a denominator
            return None
        chains = Reduction(residues, pencil if m < n else pencil.transposed()).right
        indices = chains.partition.column_indices
        if sum(indices) != min(m, n) or max(indices) > min(indices) + 1:
            return None
        return Partition(column_indices=indices) if m < n else Partition(row_indices=indices)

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
