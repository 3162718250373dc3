"""A realization is a square matrix A between two sides, and stands for the products C f(A) B.

The name is control theory's, where (A, B, C) realizes the transfer function C (x - A)^-1 B.
"""

from __future__ import annotations

from typing import NamedTuple

from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._operators.operator import Operator


class Realization(NamedTuple):
    """The p x n matrix C, the n x n matrix A and the n x q matrix B, over one field.

    The sides are sparse, since they are often unit vectors, or all of a large identity.
    """

    left: Sparse
    matrix: Operator
    right: Sparse

    @property
    def field(self) -> EntryField:
        return self.matrix.field

    @property
    def shape(self) -> tuple[int, int]:
        """The shape of C f(A) B."""
        return self.left.height, self.right.width

    @property
    def is_tall(self) -> bool:
        """Whether B has fewer vectors than C, so that work should start from the right."""
        return self.right.width < self.left.height

    def transposed(self) -> Realization:
        """Return the dual, in which the sides have changed places."""
        return Realization(self.right.transpose(), self.matrix.transposed(), self.left.transpose())
