"""P_left holds the left chains of some eigenvalues: their rows in the inverse of the whole P.

The whole P is not needed. Let P have the k columns of the chains that were asked for, and let the
rows of W be any basis of the left primary components of the same factors. Those rows vanish on the
chains of every other factor, so

    P_left = (W P)^-1 W.

That is a solve with a k x k matrix, which is done sparsely if W and A are sparse. Otherwise each
factor is solved for apart, and a long chain takes only one row from the solve, as in `inverse`. If
the chains fill the whole space, then W is the identity, and no left chain is searched for.
"""

from __future__ import annotations

from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._engine.sparse.solve import sparse_solve
from jordan_fast._forms.inverse import inverse_rows
from jordan_fast._kernels.runtime import TooMuchFill
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg import sparse_product
from jordan_fast._linalg.chains import block_matrix, by_factor, starts_of
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.restriction import (
    coordinates_of,
    dense_of,
    from_coordinates,
    restricted,
)
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.subspaces import stacked, submatrix
from jordan_fast._linalg.types import Matrix
from jordan_fast._operators.operator import Operator
from jordan_fast._proof import guarded
from jordan_fast._proof.decomposition import SomeChains
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.left import check_dense_left_inverse, check_left_inverse
from jordan_fast._proof.question import checked_sparse
from jordan_fast._runtime import tuning
from jordan_fast._runtime.limits import too_much_fill


def left_inverse(right: SomeChains) -> Sparse:
    """Return the proved k x n matrix P_left, with P_left A = J P_left and P_left P = I."""
    matrix, field = right.matrix, right.matrix.field
    if not right.chains:
        return right.P.transpose()
    is_sparse = isinstance(field, CoordinateField) and _has_few_nonzeros(matrix)
    left_space = None
    if is_sparse and (right.P.width < matrix.n or _is_sparse(right.P)):
        left_space = _left_space(right)
        if isinstance(field, CoordinateField) and _suits_a_sparse_solve(left_space):
            return _by_sparse_solve(field, right, left_space)
    left = dense_left_inverse(right, guarded.dense_copy(right.P), left_space)
    return guarded.sparse_copy(field, left)


def dense_left_inverse(
    right: SomeChains, basis: Matrix, left_space: Sparse | None = None
) -> Matrix:
    """Return the proved P_left of one or more chains, given their dense P, and W if it is known."""
    matrix, chains = right.matrix, right.chains
    if basis.ncols() == matrix.n:
        left = inverse_rows(matrix, chains, basis)
    else:
        space = _left_space(right) if left_space is None else left_space
        left = _factor_by_factor(right, basis, dense_of(space))
    with must_hold():
        check_dense_left_inverse(matrix, chains, basis, block_matrix(matrix.field, chains), left)
    return left


def _left_space(right: SomeChains) -> Sparse:
    return driver.left_chains(right.matrix, [factor for factor, _ in by_factor(right.chains)])


def _has_few_nonzeros(matrix: Operator) -> bool:
    most_nonzeros = matrix.n**2 // tuning.SPARSE_SOLVER_RATIO
    return matrix.count_nonzeros(most_nonzeros) <= most_nonzeros


def _is_sparse(vectors: Sparse) -> bool:
    return len(vectors.rows) * tuning.DENSE_PRODUCT_RATIO <= vectors.height * vectors.width


def _suits_a_sparse_solve(left_space: Sparse) -> bool:
    # Over a prime field, the sparse solver takes Python's integers only.
    if left_space.field.degree == 1 and set(map(type, left_space.values)) != {int}:
        return False
    return _is_sparse(left_space)


def _by_sparse_solve(field: CoordinateField, right: SomeChains, left_space: Sparse) -> Sparse:
    matrix = checked_sparse(right.matrix)
    try:
        with Settings().pool(matrix) as pool:
            pairing = restricted(sparse_product.product(left_space, right.P))
            coordinates = sparse_solve(pairing, coordinates_of(left_space), pool)
    except TooMuchFill:
        raise too_much_fill() from None
    left = from_coordinates(field, coordinates)
    with must_hold():
        check_left_inverse(matrix.entries, right.P, right.J, left)
    return left


def _factor_by_factor(right: SomeChains, basis: Matrix, left_space: Matrix) -> Matrix:
    matrix, field = right.matrix, right.matrix.field
    starts, parts = starts_of(right.chains), []
    for _, numbers in by_factor(right.chains):
        chains = [right.chains[c] for c in numbers]
        span = range(starts[numbers[0]], starts[numbers[-1] + 1])
        space = submatrix(field, left_space, span)
        if field is QQ and chains[0].size > 2:
            # A long left chain has a scale of its own, whose powers would lengthen the solve.
            space, _ = exact.echelon(space)
        pairing = exact.product(space, submatrix(field, basis, range(matrix.n), span))
        parts.append(inverse_rows(matrix, chains, pairing, space))
    return stacked(field, parts)
