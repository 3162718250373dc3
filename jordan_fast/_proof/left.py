"""The left chains are right if P_left A = J P_left and P_left P = I.

By the first, their rows vanish on the chains of every other factor. By the second, they pair with
the columns of P. So they are the rows of the inverse of the whole P that go with those columns.
With k columns, P is n x k, J is k x k, and P_left is k x n.
"""

from __future__ import annotations

from collections.abc import Sequence

from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.chains import Chain, by_factor, starts_of
from jordan_fast._linalg.field import CoordinateField, EntryField
from jordan_fast._linalg.restriction import coordinates_of, restricted
from jordan_fast._linalg.sparse import Sparse, values_of
from jordan_fast._linalg.sparse_product import product
from jordan_fast._linalg.subspaces import submatrix, unit_rows
from jordan_fast._linalg.types import Matrix
from jordan_fast._operators.operator import Operator
from jordan_fast._proof.freivalds import products_agree
from jordan_fast._runtime.errors import Refuted


def check_left_inverse(matrix: Sparse, basis: Sparse, form: Sparse, left: Sparse) -> None:
    """Check both equations exactly, for sparse matrices over a field with coordinates."""
    identity = Sparse.diagonal(matrix.field, values_of([1] * basis.width))
    commutes = product(left, matrix).equals(product(form, left))
    if not (commutes and product(left, basis).equals(identity)):
        raise Refuted("P_left is wrong")
    # The same kernel multiplied for the search, so Freivalds' test repeats both.
    rows = restricted(left)
    commutes = products_agree(
        [rows, coordinates_of(matrix)], [restricted(form), coordinates_of(left)]
    )
    if not (commutes and products_agree([rows, coordinates_of(basis)], [coordinates_of(identity)])):
        raise Refuted("P_left is wrong on random rows")


def check_dense_left_inverse(
    matrix: Operator, chains: Sequence[Chain], basis: Matrix, form: Matrix, left: Matrix
) -> None:
    """Check both equations exactly, for dense P, J and P_left, where A P = P J is known.

    By the first, P_left P commutes with J. So it is the identity if it fixes each chain's
    generator, from which J makes all the other columns.
    """
    field, width = matrix.field, basis.ncols()
    starts = starts_of(chains)
    for _, numbers in by_factor(chains):  # J has no entry between two factors
        span = range(starts[numbers[0]], starts[numbers[-1] + 1])
        rows = _without_fractions(field, submatrix(field, left, span))
        if matrix.left_product(rows) != exact.product(submatrix(field, form, span, span), rows):
            raise Refuted("the dense P_left is no left chain")
    ends = starts[1:]
    columns = [end - chain.factor.degree() for chain, end in zip(chains, ends, strict=True)]
    selection = unit_rows(field, columns, width).transpose()
    if exact.product(left, exact.product(basis, selection)) != selection:
        raise Refuted("the dense P_left is wrong")


def _without_fractions(field: EntryField, rows: Matrix) -> Matrix:
    """Return a nonzero multiple of a matrix, whose products need not be cancelled."""
    if not isinstance(field, CoordinateField) or field.characteristic:
        return rows
    coefficients, _ = field.to_coefficients(rows)
    return field.from_coefficients(coefficients)
