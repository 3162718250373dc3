"""The proofs that a smaller realization has the same products C f(A) B, and that none is smaller.

If W A = A' W and C = C' W, then C A^k B = C' A'^k (W B) for every k. The products with all other
functions follow from those. By Kalman's theorem, a realization is minimal just if the rows of the
C A^k span the whole space, and the columns of the A^k B do too.
"""

from __future__ import annotations

import numpy as np

from jordan_fast._domains.finite.prime import prime_field
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.sparse import Indices, Sparse
from jordan_fast._linalg.subspaces import Echelon
from jordan_fast._linalg.types import Matrix
from jordan_fast._operators.realization import Realization
from jordan_fast._proof import guarded
from jordan_fast._proof.copies import modular_image, stacked, submatrix
from jordan_fast._runtime.errors import Refuted


def check_closed(entries: Sparse, vectors: Sparse, nodes: Indices) -> None:
    """Check that the columns of `vectors` are zero outside some nodes, and stay so under A."""
    if not np.isin(vectors.rows, nodes).all():
        raise Refuted("a row that a side touches was left out")
    if not np.isin(entries.take(nodes).rows, nodes).all():
        raise Refuted("a row that a side reaches was left out")


def check_quotient(whole: Realization, rows: Matrix, matrix: Matrix, left: Matrix) -> None:
    """Check W A = A' W and C = C' W, for the rows W, the matrix A' and the left side C'."""
    if whole.matrix.left_product(rows) != exact.product(matrix, rows):
        raise Refuted("the smaller matrix does not act as A does")
    if guarded.dense_copy(whole.left) != exact.product(left, rows):
        raise Refuted("the smaller matrix has lost a part of a side")


def check_minimal(realization: Realization) -> None:
    """Check that no smaller matrix has the same products."""
    field, matrix = realization.field, realization.matrix.exact
    if not _is_observable(field, guarded.dense_copy(realization.left), matrix):
        raise Refuted("a part of the realization cannot be seen from the left")
    columns = guarded.dense_copy(realization.right.transpose())
    if not _is_observable(field, columns, matrix.transpose()):
        raise Refuted("a part of the realization cannot be reached from the right")


def _is_observable(field: Field, rows: Matrix, matrix: Matrix) -> bool:
    """Tell whether the rows of the C A^k have full rank. Full rank modulo a prime proves it."""
    if not (n := matrix.nrows()):
        return True
    may_hide_a_zero = isinstance(field, FunctionField) and field.opaque_generators
    first, image = modular_image(field, rows), modular_image(field, matrix)
    if first is not None and image is not None and not may_hide_a_zero:
        if _krylov_rows(prime_field(int(image.modulus())), first, image).nrows() == n:
            return True
    basis = _krylov_rows(field, rows, matrix)
    return basis.nrows() == n and field.has_independent_rows(basis)


def _krylov_rows(field: Field, rows: Matrix, matrix: Matrix) -> Matrix:
    """Return a basis among the rows of the C A^k, by Keller-Gehrig's doubling."""
    basis, power = _independent(field, rows), matrix
    while 0 < basis.nrows() < matrix.nrows():
        longer = _independent(field, stacked(field, [basis, exact.product(basis, power)]))
        if longer.nrows() in (basis.nrows(), matrix.nrows()):
            return longer
        basis, power = longer, exact.product(power, power)
    return basis


def _independent(field: Field, rows: Matrix) -> Matrix:
    """Return the rows that are independent of those before them."""
    image = modular_image(field, rows)
    if image is not None:
        pivots = Echelon.of(field, image.transpose()).pivots
        if len(pivots) == min(rows.nrows(), rows.ncols()):
            return submatrix(field, rows, pivots)
    return submatrix(field, rows, Echelon.of(field, rows.transpose()).pivots)
