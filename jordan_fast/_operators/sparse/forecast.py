"""Say beforehand what the whole P of a large sparse matrix will cost."""

from __future__ import annotations

import warnings

import numpy as np

from jordan_fast._linalg.modular.bounds import charpoly_bits
from jordan_fast._linalg.sparse import triangular_blocks
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.sparse.base import SparseOperator, as_sparse
from jordan_fast._operators.sparse.images import IntegerSparse
from jordan_fast._runtime.errors import outside_the_package
from jordan_fast._runtime.limits import check_dense

_WORTH_A_WARNING = 2**29  # bytes


def warn_of_a_whole_basis(matrix: Operator) -> None:
    n, most = matrix.n, matrix.n**2 // 16
    if (
        n**3 < _WORTH_A_WARNING
        or matrix.field.parameters
        or matrix.field.degree > 1
        or matrix.count_nonzeros(most) > most
    ):
        return
    check_dense(n, matrix.field.degree)
    if (size := _bytes_of_a_basis(as_sparse(matrix))) > _WORTH_A_WARNING:
        warnings.warn(
            f"the whole P of this sparse {matrix.n} x {matrix.n} matrix is dense, and may take "
            f"about {size / 2**30:.1f} GiB and from minutes to hours. jordan_chains(A), or "
            "--chains, gives the chains of its repeated eigenvalues, and jordan_structure(A), or "
            "--structure, all its blocks",
            RuntimeWarning,
            stacklevel=outside_the_package(),
        )


def _bytes_of_a_basis(matrix: SparseOperator) -> float:
    """Estimate P's size.

    A strong component of s nodes has s columns A^k v, each longer by a norm.
    """
    n, entries, words = matrix.n, matrix.entries, 48.0 * matrix.n**2  # A, P and J
    if matrix.field.characteristic:
        return words
    label = triangular_blocks(entries.starts, entries.rows)
    largest = np.flatnonzero(label == np.bincount(label).argmax())
    part = entries.principal(largest)
    growth = charpoly_bits(part.width, part.rows, part.columns, IntegerSparse(part).sizes)
    return words + n * len(largest) * (32 + growth / 8)
