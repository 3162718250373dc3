"""The determinants of a true or a real form's P and J, without the field of all the eigenvalues.

Elimination in P would need that field, whose degree can be n factorial. But exchanging roots only
permutes the columns of P. So P P^T, and with it the square of det P, lies in the field of A, and
balls tell which square root is meant.

For P = [[1, 1], [i, -i]], P P^T is diag(2, -2). So the square is -4, and det P is -2 i.
"""

from __future__ import annotations

from collections.abc import Sequence

from jordan_fast._domains.numbers.algebraic import ball
from jordan_fast._expressions import roots
from jordan_fast._expressions.precise import acb_mat, precision
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.chains import charpoly_of
from jordan_fast._linalg.dense import DenseMatrix, ListedMatrix
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.types import Scalar
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._runtime.time_limits import checkpoint


def of_form(decomposition: Decomposition) -> Scalar:
    """Return det J, which is det A, from the characteristic polynomial."""
    constant = charpoly_of(decomposition.matrix.field, decomposition.chains)[0]
    return -constant if decomposition.matrix.n % 2 else constant


def of_basis(
    decomposition: Decomposition, basis: DenseMatrix, real_columns: Sequence[int]
) -> Scalar:
    """Return the determinant of the n x n `basis`, which is a true or a real form's P.

    `real_columns` lists each column that is a real part, with its imaginary part in the next.
    """
    field = decomposition.matrix.field
    if field.characteristic or not isinstance(field, CoordinateField):
        # There are no balls here. But the change from the rational P is block diagonal.
        change = basis.__rmul__(exact.inverse(decomposition.P))
        return change.det() * exact.determinant(decomposition.P)
    square = _squared_determinant(basis, real_columns)
    factors = field.factor(field.poly([-square, 0, 1]))
    candidates = [root for factor, _ in factors for root in field.complex_roots(factor, 2)]
    for bits in roots.precisions():
        with precision(bits):
            near = _enclosed(basis, bits).det()
        candidates = [root for root in candidates if ball(root, bits).overlaps(near)]
        if len(candidates) < 2:
            break
    return candidates[0]


def _squared_determinant(basis: DenseMatrix, real_columns: Sequence[int]) -> Scalar:
    """Return (det P)^2, from the P P^T of the complex form.

    The columns x + y i and x - y i add 2 x x^T - 2 y y^T to that, and so a factor -4 to its
    determinant.
    """
    weights = [1] * basis.ncols()
    for j in real_columns:
        weights[j], weights[j + 1] = 2, -2
    rows = []
    for row in basis.tolist():
        checkpoint()
        rows.append([entry * weight for entry, weight in zip(row, weights, strict=True)])
    gram = ListedMatrix(basis.shape, rows) * basis.transpose()
    factor: int = (-4) ** len(real_columns)
    return gram.det() / factor


def _enclosed(matrix: DenseMatrix, bits: int) -> acb_mat:
    balls = []
    for entry in matrix.entries():
        checkpoint()
        balls.append(ball(entry, bits))
    return acb_mat(*matrix.shape, balls)
