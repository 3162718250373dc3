"""The left chains of some eigenvalues are their rows in the inverse of the whole P."""

from __future__ import annotations

from typing import cast

from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._engine.sparse.solve import sparse_solve
from jordan_fast._kernels.runtime import TooMuchFill
from jordan_fast._linalg.chains import by_factor
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.restriction import (
    coordinates_of,
    dense_of,
    from_coordinates,
    restricted,
    sparse_columns,
)
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.sparse_product import product
from jordan_fast._linalg.types import Matrix
from jordan_fast._operators.sparse.base import as_sparse
from jordan_fast._proof.decomposition import SomeChains
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.left import check_dense_left_inverse, check_left_inverse
from jordan_fast._runtime import tuning
from jordan_fast._runtime.limits import too_much_fill


def left_inverse(found: SomeChains) -> Sparse:
    """Return P_left. With W any basis of the left primary components, it is (W P)^-1 W."""
    matrix = found.matrix
    if not found.chains:
        return found.P.transpose()
    factors = [factor for factor, _ in by_factor(found.chains)]
    space = driver.left_chains(matrix, factors)
    most = matrix.n**2 // tuning.SPARSE_SOLVER_RATIO
    if _is_few_or_dense(space) or matrix.count_nonzeros(most) > most:
        return _by_dense_inverse(found, dense_of(space))
    try:
        with Settings().pool(as_sparse(matrix)) as pool:
            rows = sparse_solve(restricted(product(space, found.P)), coordinates_of(space), pool)
    except TooMuchFill:
        raise too_much_fill() from None
    left = from_coordinates(cast(CoordinateField, matrix.field), rows)
    with must_hold():
        check_left_inverse(matrix.sparse_entries(), found.P, found.J, left)
    return left


def _is_few_or_dense(space: Sparse) -> bool:
    if not isinstance(space.field, CoordinateField):
        return True
    kinds = set(map(type, space.values)) if space.field.degree == 1 else {int}
    return (
        kinds != {int} or len(space.rows) * tuning.DENSE_PRODUCT_RATIO > space.height * space.width
    )


def _by_dense_inverse(found: SomeChains, space: Matrix) -> Sparse:
    field, basis = found.matrix.field, dense_of(found.P)
    pairing = space * basis
    if 4 * pairing.nrows() < space.ncols():
        left = pairing.solve(field.identity(pairing.nrows())) * space
    else:
        left = pairing.solve(space)
    with must_hold():
        check_dense_left_inverse(found.matrix, basis, dense_of(found.J), left)
    return sparse_columns(field, left, range(found.matrix.n))
