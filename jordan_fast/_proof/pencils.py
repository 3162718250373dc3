"""The proof of a Kronecker form of a pencil A - x B, with plain products and ranks.

The search gives *embeddings*: independent columns T and W with A T = W F and B T = W G, where
F - x G is made of Kronecker's blocks. Those prove the sizes of the blocks without S and T
themselves, whose entries are far longer. `check_kronecker_form` is for a claim that has both.
"""

from __future__ import annotations

from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.pencil import Embedding, Partition, Pencil
from jordan_fast._linalg.subspaces import submatrix
from jordan_fast._linalg.types import Matrix
from jordan_fast._proof.audit import random_rows
from jordan_fast._proof.factors import Irreducibles
from jordan_fast._proof.supplied import read_blocks
from jordan_fast._runtime.errors import Refuted


def _has_independent_columns(field: Field, matrix: Matrix) -> bool:
    if not matrix.ncols():
        return True
    return matrix.ncols() <= matrix.nrows() and field.has_independent_rows(matrix.transpose())


def check_embedding(field: Field, pencil: Pencil, claim: Embedding) -> None:
    """Check that the blocks of an embedding are a subpencil."""
    form = claim.partition.form(field, claim.finite)
    for matrix, blocks in zip(pencil, form, strict=True):
        if exact.product(matrix, claim.T) != exact.product(claim.W, blocks):
            raise Refuted("the chains of the pencil do not give its blocks")
    if not all(_has_independent_columns(field, columns) for columns in (claim.T, claim.W)):
        raise Refuted("the chains of the pencil are dependent")


def check_reduction(field: Field, pencil: Pencil, right: Embedding, left: Embedding) -> None:
    """Check that the pencil is the direct sum of some blocks, and of the transposes of others.

    `right` is a subpencil without row blocks, and `left` makes the row blocks a quotient. No other
    kind of block maps into a row block. So if the sizes add up, the first is the kernel of the
    second. Such an extension always splits.
    """
    check_embedding(field, pencil, right)
    check_embedding(field, pencil.transposed(), left)
    if right.partition._replace(row_indices=left.partition.column_indices).shape != pencil.shape:
        raise Refuted("the blocks do not fill the pencil")


def check_left_factor(field: Field, inverse: Matrix, matrix: Matrix) -> None:
    """Check that S W = I."""
    if exact.product(inverse, matrix) != field.identity(matrix.nrows()):
        raise Refuted("S is not the inverse of W")


def check_changed_rows(
    field: Field, matrix: Matrix, first: int, change: Matrix, changed: Matrix
) -> None:
    """Check, on random rows, the last step to S or T, which no other check follows.

    `changed` must be `matrix` with its k rows from `first` on multiplied by the k x k `change`.
    """
    height, count = matrix.nrows(), change.nrows()
    if not count or not matrix.ncols():
        is_right = changed == matrix
    else:
        probe = random_rows(field, height)
        lines = probe.tolist()
        band = field.matrix(len(lines), count, [x for row in lines for x in row[first:][:count]])
        entries = [
            x
            for row, moved in zip(lines, exact.product(band, change).tolist(), strict=True)
            for x in (*row[:first], *moved, *row[first + count :])
        ]
        expected = exact.product(field.matrix(len(lines), height, entries), matrix)
        is_right = exact.product(probe, changed) == expected
    if not is_right:
        raise Refuted("the finite part of S or T is wrong")


def check_kronecker_form(
    field: Field, pencil: Pencil, S: Matrix, T: Matrix
) -> tuple[Partition, list[Chain]]:
    """Check anyone's S and T. Return the parts of the form that they give, and the blocks of J."""
    (m, n), shapes = pencil.shape, [(S.nrows(), S.ncols()), (T.nrows(), T.ncols())]
    if shapes != [(m, m), (n, n)]:
        raise Refuted(f"S must be {m} x {m}, and T must be {n} x {n}")
    if not (_has_independent_columns(field, S) and _has_independent_columns(field, T)):
        raise Refuted("S or T is singular")
    form = Pencil(*(exact.product(S, exact.product(matrix, T)) for matrix in pencil))
    partition = _apparent_partition(form)
    (top, left), size = partition.corner, partition.finite
    finite = submatrix(field, form.A, range(top, top + size), range(left, left + size))
    if partition.shape != (m, n) or partition.form(field, finite) != form:
        raise Refuted("S A T and S B T are not a Kronecker form, with its four parts in order")
    chains, irreducibles = read_blocks(field, finite), Irreducibles(field)
    for chain in chains:
        irreducibles.check_irreducible(chain.factor)
    return partition, chains


def _apparent_partition(form: Pencil) -> Partition:
    """Return the only partition that a Kronecker form with these entries could have.

    This is a guess, which the caller checks by building the form again. The parts stand in order
    down the diagonal: column blocks, the finite part, infinite blocks, row blocks.
    """
    m, n = form.shape
    column_indices = _column_indices(form)
    i = sum(column_indices)
    j = i + len(column_indices)
    # A column block has a column to spare and a row block a row, and all others are square.
    row_indices = _row_indices(form, m - n + len(column_indices), i, j)
    end = n - sum(row_indices)
    finite = min(_ones(form.B, i, j), max(end - j, 0))
    i, j, infinite = i + finite, j + finite, []
    while j < end:
        size = min(1 + _ones(form.B, i, j + 1), end - j)
        infinite.append(size)
        i, j = i + size, j + size
    return Partition(column_indices, finite, infinite, row_indices)


def _ones(matrix: Matrix, i: int, j: int) -> int:
    """Count the ones on the diagonal that starts in row i and column j."""
    most = max(min(matrix.nrows() - i, matrix.ncols() - j), 0)
    return next((k for k in range(most) if matrix[i + k, j + k] != 1), most)


def _column_indices(form: Pencil) -> list[int]:
    """Return the index of each column block, from the top left corner on."""
    m, n = form.shape
    # Each column block has one column in which B is zero. So has each infinite block.
    zero_columns = sum(all(x == 0 for x in column) for column in form.B.transpose().tolist())
    indices: list[int] = []
    i = j = 0
    while len(indices) < zero_columns and j < n:
        # B has a run of ones for a column block, for the finite part and for a row block alike.
        index = _ones(form.B, i, j)
        if j + index == n or any(form.A[k, j + index] != 0 for k in range(i + index, m)):
            break
        indices.append(index)
        i, j = i + index, j + index + 1
    return indices


def _row_indices(form: Pencil, count: int, top: int, left: int) -> list[int]:
    """Return the indices of so many row blocks, which are read from the bottom right corner.

    They may not reach above row `top`, or to the left of column `left`.
    """
    bottom, right = form.shape
    indices = []
    for _ in range(count):
        index = 0
        # Each column of a row block has a 1 in A, and just above that a 1 in B.
        while bottom - index - 2 >= top and right - index - 1 >= left:
            i, j = bottom - index - 1, right - index - 1
            if form.A[i, j] != 1 or form.B[i - 1, j] != 1:
                break
            index += 1
        indices.append(index)
        bottom, right = bottom - index - 1, right - index
    return indices[::-1]
