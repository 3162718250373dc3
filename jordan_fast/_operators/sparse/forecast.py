"""A warning, beforehand, that the whole P of a large sparse matrix will be huge.

A graph of 5,000 nodes takes some kilobytes, but its P is dense, with entries of thousands of
digits. Someone who asks for it usually wants only the chains of the repeated eigenvalues.
"""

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
_SPARSE_RATIO = 16  # a matrix counts as sparse with up to one nonzero in so many entries
_ENTRY_BYTES = 48  # of A, P and J together, before any long digits
_LONG_INTEGER_BYTES = 32  # that a long integer takes beside its digits


def warn_of_a_whole_basis(matrix: Operator) -> None:
    """Warn if a matrix over Q or GF(p) is sparse and its P will be huge; raise if it cannot fit."""
    n, field = matrix.n, matrix.field
    # P has n^2 entries, of about n bytes at most.
    if n**3 < _WORTH_A_WARNING or field.parameters or field.degree > 1:
        return
    most_nonzeros = n**2 // _SPARSE_RATIO
    if matrix.count_nonzeros(most_nonzeros) > most_nonzeros:
        return
    check_dense(n, field.degree)
    size = _bytes_of_a_basis(as_sparse(matrix))
    if size > _WORTH_A_WARNING:
        warnings.warn(
            f"the whole P of this sparse {matrix.n} x {matrix.n} matrix is dense, and may take "
            f"about {size / 2**30:.1f} GiB and from minutes to hours. jordan_chains(A), or "
            "--chains, gives the chains of its repeated eigenvalues, and jordan_structure(A), or "
            "--structure, all its blocks",
            RuntimeWarning,
            stacklevel=outside_the_package(),
        )


def _bytes_of_a_basis(matrix: SparseOperator) -> float:
    """Return an estimate of the bytes that the whole form takes.

    The largest strong component, of s nodes, usually has one factor of nearly that degree. That
    gives P about s columns A^k v, with entries as long as the factor's coefficients.
    """
    n, entries = matrix.n, matrix.entries
    short_entries = float(_ENTRY_BYTES * n**2)
    if matrix.field.characteristic:
        return short_entries
    block_of = triangular_blocks(entries.starts, entries.rows)
    largest = entries.principal(np.flatnonzero(block_of == np.bincount(block_of).argmax()))
    bits = charpoly_bits(largest.width, largest.rows, largest.columns, IntegerSparse(largest).sizes)
    return short_entries + n * largest.width * (_LONG_INTEGER_BYTES + bits / 8)
