"""The determinants of P and J need no field that holds all the eigenvalues."""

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


def of_form(found: Decomposition) -> Scalar:
    constant = charpoly_of(found.matrix.field, found.chains)[0]
    return -constant if found.matrix.n % 2 else constant


def of_basis(found: Decomposition, basis: DenseMatrix, pairs: Sequence[int]) -> Scalar:
    """Return det P. In a real form, `pairs` has the first of each two columns of a complex pair.

    The roots only permute the complex columns, so P P^T, and with it (det P)^2, is in A's field.
    """
    field, n = found.matrix.field, found.matrix.n
    if field.characteristic or not isinstance(field, CoordinateField):
        change = basis.__rmul__(exact.inverse(found.P))  # it is block diagonal
        return change.det() * exact.determinant(found.P)
    weights = dict.fromkeys(pairs, 2) | {k + 1: -2 for k in pairs}
    rows = [[x * weights.get(j, 1) for j, x in enumerate(row)] for row in basis.tolist()]
    square = (ListedMatrix((n, n), rows) * basis.transpose()).det() / (-4) ** len(pairs)
    factors = field.factor(field.poly([-square, 0, 1]))
    choices = [root for factor, _ in factors for root in field.complex_roots(factor, 2)]
    for bits in roots.precisions():
        with precision(bits):
            near = acb_mat(n, n, [ball(x, bits) for x in basis.entries()]).det()
        if len(choices := [x for x in choices if ball(x, bits).overlaps(near)]) < 2:
            break
    return choices[0]
