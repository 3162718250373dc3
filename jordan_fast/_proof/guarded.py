"""Copies and sparse products for the last step of a derivation, which no equation follows.

A projector is just the product P P_left of two proved matrices. But a kernel multiplies them, and
another one may copy the result. Each function here does such a step, and then repeats it on random
vectors in NumPy. A difference is a fault, and raises ProofError.
"""

from __future__ import annotations

from jordan_fast._linalg import sparse_product
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.restriction import coordinates_of, dense_of, restricted, sparse_columns
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Matrix
from jordan_fast._proof.audit import check_same_columns
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.freivalds import products_agree
from jordan_fast._proof.specialization import Specialization, identity_holds
from jordan_fast._runtime.errors import Refuted


def dense_copy(matrix: Sparse) -> Matrix:
    """Return a sparse matrix as a dense one."""
    copy = dense_of(matrix)
    with must_hold():
        check_same_columns(matrix.field, copy, list(range(matrix.width)), matrix)
    return copy


def sparse_copy(field: EntryField, matrix: Matrix) -> Sparse:
    """Return a dense matrix as a sparse one."""
    columns = list(range(matrix.ncols()))
    copy = sparse_columns(field, matrix, columns)
    with must_hold():
        check_same_columns(field, matrix, columns, copy)
    return copy


def product(left: Sparse, right: Sparse) -> Sparse:
    """Return the product of two sparse matrices."""
    result = sparse_product.product(left, right)

    def test(at: Specialization) -> bool:
        factors = [restricted(at.sparse(left)), coordinates_of(at.sparse(right))]
        return products_agree(factors, [coordinates_of(at.sparse(result))])

    with must_hold():
        if not identity_holds(left.field, test):
            raise Refuted("a sparse product is wrong")
    return result
