"""A matrix is cut down to what its two sides see, so that C f(A) B needs no f(A).

Two cuts are made from each side. The first reads only the pattern, and keeps the nodes on a path
from one side to the other. The second is Kalman's: A is replaced by its action on the Krylov space
of a side. For A = diag(1, 2, 2), with ones for B and for C, the first keeps everything, and the
second leaves a 2 x 2 matrix with the eigenvalues 1 and 2.

Each cut is written for one side, and the transpose serves the other.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from jordan_fast._domains.finite.prime import prime_field
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.field import CoordinateField, Field
from jordan_fast._linalg.sparse import Indices, Sparse
from jordan_fast._linalg.subspaces import (
    Echelon,
    independent_columns,
    is_zero,
    stacked,
    submatrix,
    unit_rows,
)
from jordan_fast._linalg.types import Matrix
from jordan_fast._operators.choice import operator_of
from jordan_fast._operators.operator import DenseOperator, Operator
from jordan_fast._operators.realization import Realization
from jordan_fast._operators.sparse.base import SparseOperator
from jordan_fast._proof import guarded
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.question import checked_sparse
from jordan_fast._proof.realizations import check_closed, check_minimal, check_quotient
from jordan_fast._runtime.time_limits import begin_stage, checkpoint

_ROWS_OF_A_DENSE_IMAGE = 1000  # a larger sparse matrix is not written out for a first look


def nonzeros_of(matrix: Operator) -> Sparse:
    """Return the entries of any operator, with a check of the kernel that copies dense ones."""
    if not isinstance(matrix, DenseOperator):
        return matrix.sparse_entries()
    if matrix.checked_nonzeros is None:  # one function of a matrix asks several times
        matrix.checked_nonzeros = checked_sparse(matrix).entries
    return matrix.checked_nonzeros


def trimmed(whole: Realization) -> Realization:
    """Return the realization on the nodes that lie on a path between the two sides."""
    entries = nonzeros_of(whole.matrix)
    nodes = np.intersect1d(
        _reached(entries, whole.right), _reached(entries.transpose(), whole.left.transpose())
    )
    if len(nodes) == whole.matrix.n:
        return whole
    part = entries.principal(nodes)
    stays_sparse = isinstance(whole.matrix, SparseOperator) and len(nodes) > 0
    matrix = SparseOperator(part) if stays_sparse else _dense_operator(part)
    right = whole.right.transpose().take(nodes).transpose()
    return Realization(whole.left.take(nodes), matrix, right)


def minimal(whole: Realization) -> Realization:
    """Return a proved realization of the least size. One that is minimal is returned as it is."""
    if whole.is_tall:  # the thinner side cuts more
        dual = whole.transposed()
        least = minimal(dual)
        return whole if least is dual else least.transposed()
    begin_stage("cutting A down to its sides")
    least = _observed(trimmed(whole))
    dual = least.transposed()
    if (reached := _observed(dual)) is not dual:
        least = reached.transposed()
    with must_hold():
        check_minimal(least)
    return least


def sees_few(whole: Realization, most: int) -> bool:
    """Guess whether the rows of the C A^k span fewer than so many dimensions, in as many steps."""
    left = guarded.dense_copy(whole.left)
    return _krylov_rows(whole.field, left, whole.matrix.left_product, most).nrows() < most


def between(realization: Realization, middle: Matrix) -> Matrix:
    """Return C X B, for an n x n matrix X."""
    left, right = map(guarded.dense_copy, (realization.left, realization.right))
    return exact.product(left, middle, right)


def times_right_side(rows: Matrix, realization: Realization) -> Matrix:
    """Return some rows times B, which stays sparse."""
    product = guarded.product(guarded.sparse_copy(realization.field, rows), realization.right)
    return guarded.dense_copy(product)


def _dense_operator(entries: Sparse) -> Operator:
    return operator_of(entries.field, guarded.dense_copy(entries))


def _reached(entries: Sparse, vectors: Sparse) -> Indices:
    """Return the nodes at which some A^k times the vectors may be nonzero, in order."""
    queue = np.unique(vectors.rows).tolist()
    reached, starts = set(queue), entries.starts.tolist()
    for node in queue:  # which grows meanwhile
        checkpoint()
        if len(reached) == entries.height:
            break
        further = set(entries.rows[starts[node] : starts[node + 1]].tolist()) - reached
        reached |= further
        queue += further
    nodes = np.array(sorted(reached), np.int64)
    with must_hold():
        check_closed(entries, vectors, nodes)
    return nodes


def _observed(whole: Realization) -> Realization:
    """Return the realization on the span of the rows of the C A^k: the same one, if that is all."""
    field, matrix = whole.field, whole.matrix
    if not matrix.n or _is_plainly_observable(whole):
        return whole
    rows = left = guarded.dense_copy(whole.left)
    found = None
    if isinstance(field, CoordinateField):  # formulas swell less if each step is reduced
        rows = _krylov_rows(field, left, matrix.left_product, matrix.n)
        if rows.nrows() == matrix.n:
            return whole
        if left.nrows() == 1 and rows.nrows():
            found = _in_krylov_basis(matrix, rows)
    rows, action, outputs = found or _in_echelon_basis(matrix, left, rows)
    if rows.nrows() == matrix.n:
        return whole
    with must_hold():
        check_quotient(whole, rows, action, outputs)
    inputs = guarded.product(guarded.sparse_copy(field, rows), whole.right)
    return Realization(guarded.sparse_copy(field, outputs), operator_of(field, action), inputs)


def _is_plainly_observable(whole: Realization) -> bool:
    """Return True only if the Krylov space is everything, as a look modulo a prime shows."""
    field, matrix, left = whole.field, whole.matrix, whole.left
    is_single = np.bincount(left.rows, minlength=left.height)[left.rows] == 1
    if len(np.unique(left.columns[is_single])) == matrix.n:  # each unit vector is a row
        return True
    if isinstance(matrix, SparseOperator) and matrix.n > _ROWS_OF_A_DENSE_IMAGE:
        return False
    first = field.modular_image(guarded.dense_copy(left))
    if first is None or (image := field.modular_image(matrix.exact)) is None:
        return False
    residues = prime_field(int(image.modulus()))
    basis = _krylov_rows(residues, first, lambda rows: exact.product(rows, image), matrix.n)
    return basis.nrows() == matrix.n


def _krylov_rows(field: Field, rows: Matrix, step: Callable[[Matrix], Matrix], most: int) -> Matrix:
    """Return the first independent rows of C, C A, C A^2, ..., where `step` multiplies by A.

    Independence is tested after 1, 2, 4, ... steps, and modulo a prime where the field has one. An
    unlucky prime ends the list too soon. It also ends once it has `most` rows, or some more.
    """
    basis, steps = submatrix(field, rows, []), 1
    while rows.nrows():
        batches = [rows]
        while len(batches) < steps and basis.nrows() + len(batches) * rows.nrows() < most:
            checkpoint()
            batches.append(step(batches[-1]))
        stack = stacked(field, [basis, *batches])
        image = field.modular_image(stack)
        kept = Echelon.of(field, (stack if image is None else image).transpose()).pivots
        if kept[: basis.nrows()] != list(range(basis.nrows())):  # the prime is in a denominator
            break
        basis, last_batch = submatrix(field, stack, kept), stack.nrows() - rows.nrows()
        rows = submatrix(field, stack, [i for i in kept if i >= last_batch])
        if basis.nrows() >= most or not rows.nrows():
            break
        rows, steps = step(rows), 2 * steps
    return basis


def _in_krylov_basis(matrix: Operator, rows: Matrix) -> tuple[Matrix, Matrix, Matrix] | None:
    """Return W, A' and C' for the rows c, c A, c A^2, ..., or None if those stop too soon.

    A' is then a companion matrix, whose entries are short even where an echelon form's are long.
    """
    field, size = matrix.field, rows.nrows()
    image, columns = matrix.left_product(rows), independent_columns(field, rows)
    following = submatrix(field, image, [size - 1], columns)
    weights = exact.divide_right(following, submatrix(field, rows, None, columns))
    companion = stacked(field, [unit_rows(field, range(1, size), size), weights])
    is_invariant = exact.product(companion, rows) == image
    return (rows, companion, unit_rows(field, [0], size)) if is_invariant else None


def _in_echelon_basis(
    matrix: Operator, left: Matrix, rows: Matrix
) -> tuple[Matrix, Matrix, Matrix]:
    """Return W, A' and C' for the echelon basis of the Krylov space, given some rows in it."""
    field = matrix.field
    echelon = Echelon.of(field, stacked(field, [left, rows]))
    while True:
        basis, pivots = echelon.rows, echelon.pivots
        image = matrix.left_product(basis) if pivots else basis
        action = submatrix(field, image, None, pivots)
        outside = image - exact.product(action, basis)
        if is_zero(outside):
            return basis, action, submatrix(field, left, None, pivots)
        echelon = Echelon.of(field, stacked(field, [basis, outside]))
