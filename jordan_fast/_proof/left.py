"""Check that P_left A = J P_left and P_left P = I, exactly."""

from __future__ import annotations

from jordan_fast._linalg.sparse import Sparse, values_of
from jordan_fast._linalg.sparse_product import product
from jordan_fast._linalg.types import Matrix
from jordan_fast._operators.operator import Operator
from jordan_fast._runtime.errors import Refuted


def check_left_inverse(matrix: Sparse, basis: Sparse, form: Sparse, left: Sparse) -> None:
    identity = Sparse.diagonal(matrix.field, values_of([1] * basis.width))
    commutes = product(left, matrix).equals(product(form, left))
    if not (commutes and product(left, basis).equals(identity)):
        raise Refuted("P_left is wrong")


def check_dense_left_inverse(matrix: Operator, basis: Matrix, form: Matrix, left: Matrix) -> None:
    commutes = matrix.left_product(left) == form * left
    if not (commutes and left * basis == matrix.field.identity(basis.ncols())):
        raise Refuted("the dense P_left is wrong")
