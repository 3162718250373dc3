"""A quotient f = p / q of low degree needs no form of A, but only a few products and solves.

The thinner side is multiplied by p(A), by Horner's rule, and is then divided by g(A) for each
factor g of q. That gives C f(A) B if every g(A) is invertible. If one is not, f may still have a
value on what the sides see, and the caller must cut A down to that.
"""

from __future__ import annotations

from flint import fmpq

from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._engine.sparse.solve import sparse_solve
from jordan_fast._forms.realizations import nonzeros_of, sees_few, times_right_side
from jordan_fast._kernels.runtime import TooMuchFill
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import scaled
from jordan_fast._linalg.field import CoordinateField, Factors
from jordan_fast._linalg.restriction import (
    coordinate_field,
    coordinates_of,
    dense_of,
    from_coordinates,
    sparse_columns,
    without_denominator,
)
from jordan_fast._linalg.types import Matrix, Poly
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.realization import Realization
from jordan_fast._operators.sparse.base import SparseOperator
from jordan_fast._operators.sparse.chains import polynomial_at
from jordan_fast._proof import guarded
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.transfer import check_division, times_polynomial
from jordan_fast._runtime import tuning
from jordan_fast._runtime.time_limits import stoppable


def is_low(matrix: Operator, above: int, below: int) -> bool:
    """Tell whether a quotient with these degrees is one for products and solves."""
    is_short = above <= max(matrix.n, tuning.LOW_DEGREE) and below <= tuning.LOW_DEGREE
    return is_short and matrix.n > 0 and isinstance(matrix.field, CoordinateField)


def quotient_at(matrix: Operator, top: Poly, bottom: Factors, settings: Settings) -> Matrix | None:
    """Return f(A), or None if f has a pole at an eigenvalue."""
    return _times_quotient(matrix.field.identity(matrix.n), matrix, top, bottom, settings)


def quotient_between(
    whole: Realization, top: Poly, bottom: Factors, settings: Settings
) -> Matrix | None:
    """Return C f(A) B, or None if A must be cut down first, or is better cut down."""
    if whole.is_tall:
        dual = quotient_between(whole.transposed(), top, bottom, settings)
        return None if dual is None else dual.transpose()
    if not whole.left.height or not whole.matrix.n:
        return whole.field.matrix(*whole.shape)
    if bottom and _is_sparse(whole.matrix) and sees_few(whole, tuning.FEW_SEEN):
        return None  # an LU may fill in, as that of a hypercube does
    rows = _times_quotient(guarded.dense_copy(whole.left), whole.matrix, top, bottom, settings)
    return None if rows is None else times_right_side(rows, whole)


def _times_quotient(
    rows: Matrix, matrix: Operator, top: Poly, bottom: Factors, settings: Settings
) -> Matrix | None:
    rows = times_polynomial(rows, top, matrix.left_product)
    for factor, exponent in bottom:
        if _is_sparse(matrix):
            solution = _sparse_division(rows, matrix, factor, exponent, settings)
        else:
            solution = _dense_division(rows, matrix, factor, exponent)
        if solution is None:
            return None
        with must_hold():
            check_division(matrix, solution, factor**exponent, rows)
        rows = solution
    return rows


def _is_sparse(matrix: Operator) -> bool:
    most = matrix.n**2 // tuning.SPARSE_SOLVER_RATIO
    return matrix.n > tuning.DENSE_DIVISION_ROWS and matrix.count_nonzeros(most) <= most


def _dense_division(rows: Matrix, matrix: Operator, factor: Poly, exponent: int) -> Matrix | None:
    """Return the rows times g(A)^-e, or None if g(A) is singular."""
    field = matrix.field
    divisor = times_polynomial(matrix.exact, field.poly(factor.coeffs()[1:]), matrix.left_product)
    if factor[0]:
        divisor = divisor + scaled(field.identity(matrix.n), factor[0])
    if not field.has_independent_rows(divisor):
        return None
    return exact.divide_right(rows, exact.power(divisor, exponent) if exponent > 1 else divisor)


def _sparse_division(
    rows: Matrix, matrix: Operator, factor: Poly, exponent: int, settings: Settings
) -> Matrix | None:
    """Return the same by e solves, as a power would fill in; or None if even g(A) does."""
    divisor = SparseOperator(polynomial_at(factor, nonzeros_of(matrix).transpose()))
    field = coordinate_field(divisor.entries)
    if driver.sizes_of(divisor, [field.poly([0, 1])]):
        return None
    square, multiple = without_denominator(divisor.restricted)
    columns = coordinates_of(sparse_columns(field, rows.transpose(), range(rows.nrows())))
    scale = fmpq(multiple) ** exponent
    try:
        with settings.pool(divisor) as pool:
            for _ in stoppable(range(exponent)):
                columns, denominator = without_denominator(columns)
                columns, scale = sparse_solve(square, columns, pool), scale / denominator
    except TooMuchFill:
        return None
    return scaled(dense_of(from_coordinates(field, columns)).transpose(), field(scale))
