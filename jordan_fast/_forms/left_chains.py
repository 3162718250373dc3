"""P_left holds the left chains of some eigenvalues: their rows in the inverse of the whole P.

The whole P is not needed. Let P have the k columns of the chains that were asked for, and let the
rows of W be any basis of the left primary components of the same factors. Those rows vanish on the
chains of every other factor, so

    P_left = (W P)^-1 W.

That is a solve with a k x k matrix, which is done sparsely if W and A are sparse.
"""

from __future__ import annotations

from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._engine.sparse.solve import sparse_solve
from jordan_fast._kernels.runtime import TooMuchFill
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg import sparse_product
from jordan_fast._linalg.chains import by_factor
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.restriction import (
    coordinates_of,
    dense_of,
    from_coordinates,
    restricted,
)
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Matrix
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.sparse.base import as_sparse
from jordan_fast._proof import guarded
from jordan_fast._proof.decomposition import SomeChains
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.left import check_dense_left_inverse, check_left_inverse
from jordan_fast._runtime import tuning
from jordan_fast._runtime.limits import too_much_fill


def left_inverse(right: SomeChains) -> Sparse:
    """Return the proved k x n matrix P_left, with P_left A = J P_left and P_left P = I."""
    matrix, field = right.matrix, right.matrix.field
    if not right.chains:
        return right.P.transpose()
    left_space = driver.left_chains(matrix, [factor for factor, _ in by_factor(right.chains)])
    if isinstance(field, CoordinateField) and _suits_a_sparse_solve(matrix, left_space):
        return _by_sparse_solve(field, right, left_space)
    return _by_dense_solve(right, dense_of(left_space))


def _suits_a_sparse_solve(matrix: Operator, left_space: Sparse) -> bool:
    # Over a prime field, the sparse solver takes Python's integers only.
    if matrix.field.degree == 1 and set(map(type, left_space.values)) != {int}:
        return False
    if len(left_space.rows) * tuning.DENSE_PRODUCT_RATIO > left_space.height * left_space.width:
        return False
    most_nonzeros = matrix.n**2 // tuning.SPARSE_SOLVER_RATIO
    return matrix.count_nonzeros(most_nonzeros) <= most_nonzeros


def _by_sparse_solve(field: CoordinateField, right: SomeChains, left_space: Sparse) -> Sparse:
    try:
        with Settings().pool(as_sparse(right.matrix)) as pool:
            pairing = restricted(sparse_product.product(left_space, right.P))
            coordinates = sparse_solve(pairing, coordinates_of(left_space), pool)
    except TooMuchFill:
        raise too_much_fill() from None
    left = from_coordinates(field, coordinates)
    with must_hold():
        check_left_inverse(right.matrix.sparse_entries(), right.P, right.J, left)
    return left


def _by_dense_solve(right: SomeChains, left_space: Matrix) -> Sparse:
    field, n, basis = right.matrix.field, right.matrix.n, guarded.dense_copy(right.P)
    pairing = exact.product(left_space, basis)
    if 4 * pairing.nrows() < n:  # an inverse and a product then beat n right-hand sides
        left = exact.product(exact.solve(pairing, field.identity(pairing.nrows())), left_space)
    else:
        left = exact.solve(pairing, left_space)
    with must_hold():
        check_dense_left_inverse(right.matrix, basis, guarded.dense_copy(right.J), left)
    return guarded.sparse_copy(field, left)
