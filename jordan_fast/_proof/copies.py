"""Parts, stacks and modular images of matrices, for the checks whose verdict is a rank.

Kernels make these copies, for a search and for its check alike. An equation would notice a wrong
copy, but a rank does not: one wrong entry may make rows independent. So each function here copies
a small matrix entry by entry, and tests the copy of a large one on random columns.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from flint import nmod_mat
from numpy.typing import NDArray

from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg import subspaces
from jordan_fast._linalg.field import CoordinateField, Field
from jordan_fast._linalg.types import Matrix
from jordan_fast._proof.freivalds import GUARD_BITS, random_words, rounds
from jordan_fast._runtime.errors import Refuted


def submatrix(
    field: Field,
    matrix: Matrix,
    rows: Sequence[int] | None = None,
    columns: Sequence[int] | None = None,
) -> Matrix:
    """Return the submatrix of these rows and distinct columns. None stands for all."""
    rows = range(matrix.nrows()) if rows is None else rows
    columns = range(matrix.ncols()) if columns is None else columns
    if (rows, columns) == (range(matrix.nrows()), range(matrix.ncols())):
        return matrix
    if _is_small(field, len(rows) * len(columns), matrix.nrows() + matrix.ncols()):
        return Field.submatrix(field, matrix, rows, columns)
    part = subspaces.submatrix(field, matrix, rows, columns)
    weights = random_words(field, len(columns), GUARD_BITS)
    spread = np.zeros((len(weights), matrix.ncols()), np.int64)  # zero for the other columns
    spread[:, columns] = weights
    sums = exact.product(matrix, _probe(field, spread)).tolist()
    if [sums[i] for i in rows] != exact.product(part, _probe(field, weights)).tolist():
        raise Refuted("a part of a matrix was copied wrongly")
    return part


def stacked(field: Field, parts: Sequence[Matrix]) -> Matrix:
    """Return one or more matrices of one width, each below the one before."""
    height, width = sum(part.nrows() for part in parts), parts[0].ncols()
    if _is_small(field, height * width, height + width):
        return subspaces.of_rows(field, [row for part in parts for row in part.tolist()], width)
    whole = subspaces.stacked(field, parts)
    probe = _probe(field, random_words(field, width, GUARD_BITS))
    sums = [row for part in parts for row in exact.product(part, probe).tolist()]
    if sums != exact.product(whole, probe).tolist():
        raise Refuted("matrices were stacked wrongly")
    return whole


def side_by_side(field: Field, parts: Sequence[Matrix]) -> Matrix:
    """Return one or more matrices of one height, each to the right of the one before."""
    return stacked(field, [part.transpose() for part in parts]).transpose()


def modular_image(field: Field, matrix: Matrix) -> nmod_mat | None:
    """Return a multiple of a matrix modulo the field's prime, or None if it has no such prime."""
    image = field.modular_image(matrix)
    if image is None or not isinstance(field, CoordinateField):
        return image
    weights = random_words(field, matrix.ncols(), 4 * GUARD_BITS)  # at least two columns
    sums = field.modular_image(exact.product(matrix, _probe(field, weights)))
    assert sums is not None
    prime, (k, n) = int(image.modulus()), weights.shape
    claimed = image * nmod_mat(n, k, weights.T.ravel().tolist(), prime)
    both = nmod_mat([sums.entries(), claimed.entries()], prime)
    if both.rank() > nmod_mat([sums.entries()], prime).rank():
        raise Refuted("a matrix was reduced wrongly")
    return image


def _is_small(field: Field, entries: int, lines: int) -> bool:
    """Tell whether so many entries are copied in less time than a test of so many lines takes."""
    if not isinstance(field, CoordinateField):  # formulas are always copied one by one
        return True
    columns = rounds(field.characteristic or 2**GUARD_BITS, GUARD_BITS)
    return entries <= 2 * columns * lines


def _probe(field: Field, weights: NDArray[np.int64]) -> Matrix:
    """Return k x n weights as an n x k matrix."""
    k, n = weights.shape
    return field.matrix(n, k, weights.T.ravel().tolist() or None)
