"""The proof of a Kronecker form of a pencil A - x B, with plain products and ranks.

Wong's chains, of the pencil and of its transpose, prove the sizes of all but the finite blocks.
They are few, and stay sparse if the pencil is. An index of at most 2 has a shorter proof, which
needs only their first vectors. Where no entries cancel, the pattern of zeros and some ranks prove
any index. The finite part is proved when it is asked for.
S and T come from an *embedding*: independent columns T and W with A T = W F and B T = W G, where
F - x G is made of Kronecker's blocks. `check_kronecker_form` is for a claim that has S and T.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from jordan_fast._linalg import dense_or_sparse as stored
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.dense_or_sparse import DenseOrSparse
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.matching import Cover
from jordan_fast._linalg.pencil import Embedding, Partition, Pencil, StoredPencil, WongChains
from jordan_fast._linalg.restriction import restricted
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.subspaces import Echelon, submatrix, unit_rows
from jordan_fast._linalg.types import Matrix
from jordan_fast._proof import guarded
from jordan_fast._proof.audit import random_rows
from jordan_fast._proof.factors import Irreducibles
from jordan_fast._proof.ranks import has_rank
from jordan_fast._proof.supplied import read_blocks
from jordan_fast._runtime.errors import Refuted


def guarded_product(left: DenseOrSparse, right: DenseOrSparse) -> DenseOrSparse:
    """Return a product. A sparse one comes from a kernel that the search uses, and is checked."""
    if isinstance(left, Sparse) and isinstance(right, Sparse):
        return guarded.product(left, right)
    return stored.product(left, right)


def _has_rank(field: Field, rows: DenseOrSparse, rank: int) -> bool:
    """Return True only if some rows have at least this rank."""
    if not rank or rank > min(stored.shape(rows)):
        return not rank
    if isinstance(rows, Sparse):
        return has_rank(restricted(rows.transpose()), field.degree * rank)
    if rows.nrows() == rank:
        return field.has_independent_rows(rows)
    # Any rows will do, so a cheap image names them where it can.
    image = field.modular_image(rows)
    pivots = [] if image is None else Echelon.of(field, image.transpose()).pivots
    if len(pivots) < rank:
        pivots = Echelon.of(field, rows.transpose()).pivots
    return len(pivots) >= rank and field.has_independent_rows(submatrix(field, rows, pivots[:rank]))


def _has_independent_columns(field: Field, matrix: Matrix) -> bool:
    return _has_rank(field, matrix.transpose(), matrix.ncols())


def check_embedding(field: Field, pencil: Pencil, claim: Embedding) -> None:
    """Check that the blocks of an embedding are a subpencil."""
    form = claim.partition.form(field, claim.finite)
    for matrix, blocks in zip(pencil, form, strict=True):
        if exact.product(matrix, claim.T) != exact.product(claim.W, blocks):
            raise Refuted("the chains of the pencil do not give its blocks")
    if not all(_has_independent_columns(field, columns) for columns in (claim.T, claim.W)):
        raise Refuted("the columns of the blocks are dependent")


def check_wong_chains(field: Field, pencil: StoredPencil, claim: WongChains) -> None:
    """Check that some chains are all the column blocks and all the infinite blocks of a pencil.

    They are a subpencil. If B is one-to-one on the quotient, that has no block of either kind, and
    such an extension always splits. So the chains' images must raise the rank of B far enough.
    """
    (m, n), (columns, infinite) = pencil.shape, claim.spans
    count, (A, B) = claim.partition.shape[1], pencil.transposed()
    if stored.shape(claim.vectors) != (count, n) or not _has_rank(field, claim.vectors, count):
        raise Refuted("the chains of the pencil are dependent")
    # Number `count` stands for a zero row.
    zero = stored.zero(field, 1, m, like=A)
    by_a = stored.stacked(field, [guarded_product(claim.vectors, A), zero])
    neighbours = [k for span in columns for k in (*span[1:], count)]
    neighbours += [k for span in infinite for k in (count, *span[:-1])]
    if not stored.are_equal(
        guarded_product(claim.vectors, B), stored.rows(field, by_a, neighbours)
    ):
        raise Refuted("B does not take each vector of a chain where A takes its neighbour")
    heads = stored.rows(field, by_a, [span[0] for span in columns])
    if not stored.are_equal(heads, stored.zero(field, len(columns), m, like=A)):
        raise Refuted("a column block does not start in the kernel of A")
    if not _has_rank(field, stored.rows(field, by_a, claim.with_images), count - len(columns)):
        raise Refuted("the images of the chains are dependent")
    ends = stored.rows(field, by_a, [span[-1] for span in infinite])
    if not _has_rank(field, stored.stacked(field, [B, ends]), n - len(columns)):
        raise Refuted("the pencil has further chains")


def check_low_index(
    field: Field, pencil: StoredPencil, cokernel: DenseOrSparse, heads: DenseOrSparse
) -> None:
    """Check that a square pencil is regular, and has an infinite block for each row of `cokernel`.

    One of them has size 2 for each row of `heads`, and the others have size 1.

    Let L be the cokernel, a basis of the rows that B takes to zero. Then B y = A x has a solution
    exactly if L A x = 0. So each head starts a chain of two vectors. The pairs (x, y) with
    B x = 0, B y = A x and L A y = 0 include (0, h) for each head h. If there are no others, then
    the heads are all, and no chain has a third vector. A column block would go on for ever.
    """
    (A, B), n = pencil, stored.height(pencil.B)
    blocks, longer = stored.height(cokernel), stored.height(heads)
    if not _is_kernel(field, B, cokernel):
        raise Refuted("the cokernel of B is wrong")
    conditions = stored.stacked(field, [B, guarded_product(cokernel, A)])
    if not _is_kernel(field, conditions.transpose(), heads):
        raise Refuted("the heads of the longer chains are wrong")
    if not longer:
        return
    by_x = stored.stacked(field, [B, stored.negated(A), stored.zero(field, blocks, n, like=A)])
    by_y = stored.stacked(field, [stored.zero(field, n, n, like=A), conditions])
    if not _has_rank(field, stored.side_by_side(field, [by_x, by_y]), 2 * n - longer):
        raise Refuted("a chain may have a third vector")


def check_structural_index(field: Field, pencil: StoredPencil, covers: Sequence[Cover]) -> None:
    """Check that the equations of chains of 1, 2, ... vectors have their covers' sizes as ranks.

    The last two must have one nullity. A square pencil then has no longer chain, and is regular.
    """
    for length, cover in enumerate(covers, 1):
        equations = pencil.chain_equations(field, length)
        assert isinstance(equations, Sparse)
        is_covered = np.isin(equations.rows, cover.rows) | np.isin(equations.columns, cover.columns)
        if not is_covered.all():
            raise Refuted("an entry lies outside the cover")
        if not _has_rank(field, equations, cover.size):
            raise Refuted("entries cancel, so the cover does not give the rank")
    ranks = [0, *(cover.size for cover in covers)]
    if ranks[-1] - ranks[-2] != stored.height(pencil.B):
        raise Refuted("the chains may go on")


def _is_kernel(field: Field, matrix: DenseOrSparse, basis: DenseOrSparse) -> bool:
    """Return True only if some rows are a basis of all that a matrix takes to zero."""
    (m, n), count = stored.shape(matrix), stored.height(basis)
    return (
        stored.are_equal(guarded_product(basis, matrix), stored.zero(field, count, n, like=basis))
        and _has_rank(field, basis, count)
        and _has_rank(field, matrix, m - count)
    )


def check_finite_part(field: Field, by_a: Matrix, weights: Matrix, images: Matrix) -> None:
    """Check that B^-1 A acts on some vectors E, modulo Wong's chains, as the first weights say.

    Vectors are rows. `by_a` is A E, and `images` has B E and then the chains' own images.
    """
    if exact.product(weights, images) != by_a:
        raise Refuted("the finite part does not give A on its vectors")
    if not _has_rank(field, images, images.nrows()):
        raise Refuted("the finite part meets the other blocks")


def check_invariant_basis(pencil: Pencil, basis: Matrix, matrix: Matrix) -> None:
    """Check that A C = B C M, for columns C."""
    if not exact.are_equal_products((pencil.A, basis), (exact.product(pencil.B, basis), matrix)):
        raise Refuted("A C differs from B C M")


def check_coordinates(field: Field, rows: Matrix, basis: Matrix) -> None:
    """Check that some rows are the first of the inverse of a basis."""
    if exact.product(rows, basis) != unit_rows(field, range(rows.nrows()), basis.ncols()):
        raise Refuted("the coordinates in the finite part are wrong")


def check_consistent_starts(field: Field, constraints: DenseOrSparse, basis: DenseOrSparse) -> None:
    """Check that some rows are a basis of the solutions of independent constraints."""
    count, n = stored.shape(constraints)
    values = guarded_product(basis, constraints.transpose())
    if not stored.are_equal(values, stored.zero(field, n - count, count, like=basis)):
        raise Refuted("the consistent starts do not meet the constraints, or are too few")
    if not _has_rank(field, basis, n - count):
        raise Refuted("the consistent starts are dependent")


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
