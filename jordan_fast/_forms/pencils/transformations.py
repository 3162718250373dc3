"""The invertible S and T take a pencil to its Kronecker form S (A - s B) T.

A reduction has the columns of T, and of W = S^-1, for all but the row blocks. Three steps remain:

1. find the row blocks' columns, which are dual to the chains of the transposed pencil;
2. invert W;
3. bring the finite part to its Jordan form, by that matrix's P in T, and by P^-1 in S.

Each of S and T is built on first use, since an inverse has far longer entries than the reduction.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from jordan_fast._forms.inverse import inverse_of_basis
from jordan_fast._forms.pencils.reduction import Reduction
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.pencil import Embedding, Pencil
from jordan_fast._linalg.subspaces import (
    consecutive_ranges,
    preimage,
    side_by_side,
    stacked,
    submatrix,
    unit_rows,
)
from jordan_fast._linalg.types import Matrix
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.pencils import check_changed_rows, check_embedding, check_left_factor
from jordan_fast._runtime.caching import cached_property


class Transformations(Protocol):
    """For an m x n pencil, S is m x m and T is n x n."""

    @property
    def S(self) -> Matrix: ...
    @property
    def T(self) -> Matrix: ...


class Given(NamedTuple):
    """Transformations that were read from a file, and proved."""

    S: Matrix
    T: Matrix


class Derived:
    """Transformations that follow from a reduction, and from the form of its finite part."""

    def __init__(
        self, field: Field, pencil: Pencil, reduction: Reduction, finite: Decomposition
    ) -> None:
        self._field, self._pencil, self._reduction, self._finite = field, pencil, reduction, finite

    @cached_property
    def T(self) -> Matrix:
        _, first_column = self._reduction.partition.corner
        vectors, change = self._embedding.T.transpose(), self._finite.P.transpose()
        return _with_changed_rows(self._field, vectors, first_column, change).transpose()

    @cached_property
    def S(self) -> Matrix:
        field, reduction, images = self._field, self._reduction, self._embedding.W
        # The last rows of W^-1, for the row blocks, are known: the transposed pencil's chains.
        first_rows = unit_rows(field, range(reduction.right.W.ncols()), images.nrows())
        if first_rows.nrows():
            first_rows = exact.divide_right(first_rows, images)
        inverse = stacked(field, [first_rows, reduction.left.T.transpose()])
        with must_hold():
            check_left_factor(field, inverse, images)
        first_row, _ = reduction.partition.corner
        return _with_changed_rows(field, inverse, first_row, inverse_of_basis(self._finite))

    @cached_property
    def _embedding(self) -> Embedding:
        """Return the proved embedding of all the blocks. The finite part is not yet in its form."""
        field, right = self._field, self._reduction.right
        if not self._reduction.partition.row_indices:
            return right
        vectors, images = _row_blocks(field, self._pencil, self._reduction)
        embedding = Embedding(
            self._reduction.partition,
            side_by_side(field, [right.T, vectors.transpose()]),
            side_by_side(field, [right.W, images.transpose()]),
            right.finite,
        )
        with must_hold():
            check_embedding(field, self._pencil, embedding)
        return embedding


def _with_changed_rows(field: Field, matrix: Matrix, first: int, change: Matrix) -> Matrix:
    """Return the matrix with its k rows from `first` on multiplied by the k x k `change`."""
    stop = first + change.nrows()
    above = submatrix(field, matrix, range(first))
    band = submatrix(field, matrix, range(first, stop))
    below = submatrix(field, matrix, range(stop, matrix.nrows()))
    changed = stacked(field, [above, exact.product(change, band), below])
    with must_hold():
        check_changed_rows(field, matrix, first, change, changed)
    return changed


def _row_blocks(field: Field, pencil: Pencil, reduction: Reduction) -> tuple[Matrix, Matrix]:
    """Return the row blocks' columns of T, and their columns of W, both as rows.

    A block of index e has vectors t_1 ... t_e with B t_(k+1) = A t_k. Their images are each B t_k,
    and then A t_e. Any vectors that are dual to the transposed pencil's W satisfy that, but for
    parts in the other blocks, which are then corrected.
    """
    right, left = reduction
    transposed, indices = pencil.transposed(), left.partition.column_indices
    vectors = preimage(field, left.W.transpose(), field.identity(left.W.ncols())).transpose()
    spans = [span for span in consecutive_ranges(indices) if span]  # of each block's vectors
    if spans and right.T.ncols():
        corrections = _corrections(field, right, _defects(field, transposed, vectors, spans), spans)
        vectors += exact.product(corrections, right.T.transpose())

    # The blocks of index 0 come first. They have no vectors, so any dual column serves as an image.
    zero_rows = unit_rows(field, range(len(indices) - len(spans)), left.T.ncols())
    images = [preimage(field, left.T.transpose(), zero_rows.transpose()).transpose()]
    for span in spans:
        images.append(exact.product(submatrix(field, vectors, span), transposed.B))
        images.append(exact.product(submatrix(field, vectors, [span[-1]]), transposed.A))
    return vectors, stacked(field, images)


def _links(spans: Sequence[range]) -> list[int]:
    """Return each k for which the vectors k and k + 1 belong to one block."""
    return [k for span in spans for k in span[:-1]]


def _defects(field: Field, transposed: Pencil, vectors: Matrix, spans: Sequence[range]) -> Matrix:
    """Return the row B t_(k+1) - A t_k for each link k."""
    links = _links(spans)
    later, earlier = (
        submatrix(field, vectors, [k + 1 for k in links]),
        submatrix(field, vectors, links),
    )
    return exact.product(later, transposed.B) - exact.product(earlier, transposed.A)


def _corrections(
    field: Field, others: Embedding, defects: Matrix, spans: Sequence[range]
) -> Matrix:
    """Return a row d_k for each vector t_k: the weights of the other blocks' vectors to add to it.

    With F for the other blocks' form, and r_k for a defect in the columns of their W, the defects
    vanish if F.B d_(k+1) - F.A d_k + r_k = 0. That is solved forwards where F.B is onto, and
    backwards on the infinite blocks, where F.A is. The two solutions are added.
    """
    coordinates = preimage(field, others.W, defects.transpose()).transpose()
    defect_at = {k: submatrix(field, coordinates, [i]) for i, k in enumerate(_links(spans))}

    # Each of those parts of F is some rows of an identity, so its transpose inverts it.
    form, (m, n) = others.partition.form(field, others.finite), others.partition.shape
    split = m - sum(others.partition.infinite)
    undo_b = stacked(field, [submatrix(field, form.B, range(split)), field.matrix(m - split, n)])
    undo_a = stacked(field, [field.matrix(split, n), submatrix(field, form.A, range(split, m))])

    transposed, corrections = form.transposed(), []
    for span in spans:
        forwards, backwards = [field.matrix(1, n)], [field.matrix(1, n)]
        for k in span[:-1]:
            image = exact.product(forwards[-1], transposed.A) - defect_at[k]
            forwards.append(exact.product(image, undo_b))
        for k in reversed(span[:-1]):
            image = exact.product(backwards[-1], transposed.B) + defect_at[k]
            backwards.append(exact.product(image, undo_a))
        corrections += [x + y for x, y in zip(forwards, reversed(backwards), strict=True)]
    return stacked(field, corrections)
