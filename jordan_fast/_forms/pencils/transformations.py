"""S and T are built on first use, since one of them is an inverse, with far longer entries."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple, Protocol

from jordan_fast._forms.inverse import inverse_of_basis
from jordan_fast._forms.pencils.reduction import Reduction
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.pencil import Embedding, Pencil
from jordan_fast._linalg.subspaces import preimage, side_by_side, stacked, taken, units
from jordan_fast._linalg.types import Matrix
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.pencils import check_embedding, check_left_factor
from jordan_fast._runtime.caching import cached_property


class Transformations(Protocol):
    @property
    def S(self) -> Matrix: ...
    @property
    def T(self) -> Matrix: ...


class Given(NamedTuple):
    """These transformations were read from a file, and proved."""

    S: Matrix
    T: Matrix


class Derived:
    """These transformations follow from a reduction, and the form of its finite part."""

    def __init__(
        self, field: Field, pencil: Pencil, reduction: Reduction, finite: Decomposition
    ) -> None:
        self._field, self._pencil, self._reduction, self._finite = field, pencil, reduction, finite

    @cached_property
    def _whole(self) -> Embedding:
        """Return the embedding of all the blocks, with the finite part not yet in its form."""
        field, right = self._field, self._reduction.right
        if not self._reduction.partition.row_indices:
            return right
        vectors, images = _row_blocks(field, self._pencil, self._reduction)
        found = Embedding(
            self._reduction.partition,
            side_by_side(field, [right.T, vectors.transpose()]),
            side_by_side(field, [right.W, images.transpose()]),
            right.finite,
        )
        with must_hold():
            check_embedding(field, self._pencil, found)
        return found

    @cached_property
    def T(self) -> Matrix:
        first, change = self._reduction.partition.corner[1], self._finite.P.transpose()
        return _with_band(self._field, self._whole.T.transpose(), first, change).transpose()

    @cached_property
    def S(self) -> Matrix:
        """Return the inverse of W. Its rows for the row blocks are the transpose's chains."""
        field, (right, left), images = self._field, self._reduction, self._whole.W
        rows = units(field, range(right.W.ncols()), images.nrows())
        if rows.nrows():
            rows = images.transpose().solve(rows.transpose()).transpose()
        inverse = stacked(field, [rows, left.T.transpose()])
        with must_hold():
            check_left_factor(field, inverse, images)
        first = self._reduction.partition.corner[0]
        return _with_band(field, inverse, first, inverse_of_basis(self._finite))


def _with_band(field: Field, matrix: Matrix, first: int, change: Matrix) -> Matrix:
    """Multiply the rows that belong to the finite part, and keep the others."""
    stop = first + change.nrows()
    spans = range(first), range(first, stop), range(stop, matrix.nrows())
    above, band, below = (taken(field, matrix, span) for span in spans)
    return stacked(field, [above, change * band, below])


def _row_blocks(field: Field, pencil: Pencil, reduction: Reduction) -> tuple[Matrix, Matrix]:
    """Return, as rows, the columns of T and of W that are dual to the transpose's chains."""
    (right, left), (a, b) = reduction, pencil.transposed()
    indices = left.partition.column_indices
    vectors = preimage(field, left.W.transpose(), field.identity(left.W.ncols())).transpose()
    spans = [range(s, s + e) for s, e in zip(accumulate(indices, initial=0), indices) if e]
    if spans and right.T.ncols():
        vectors += _corrections(field, pencil, right, vectors, spans) * right.T.transpose()
    zeros = units(field, range(len(indices) - len(spans)), left.T.ncols())  # these come first
    images = [preimage(field, left.T.transpose(), zeros.transpose()).transpose()]
    for span in spans:
        images += [taken(field, vectors, span) * b, taken(field, vectors, span[-1:]) * a]
    return vectors, stacked(field, images)


def _corrections(
    field: Field, pencil: Pencil, others: Embedding, vectors: Matrix, spans: Sequence[range]
) -> Matrix:
    """Return the multiples d of the other blocks' vectors that make B t_(k+1) equal to A t_k.

    With r_k for the defect, F_B d_(k+1) - F_A d_k + r_k = 0. That is solved forwards where F_B is
    onto, and backwards on the infinite blocks, where F_A is.
    """
    (a, b), (m, n) = pencil.transposed(), others.partition.shape
    links = [k for span in spans for k in span[:-1]]
    defects = taken(field, vectors, [k + 1 for k in links]) * b - taken(field, vectors, links) * a
    weights = preimage(field, others.W, defects.transpose()).transpose()
    defect = {k: taken(field, weights, [i]) for i, k in enumerate(links)}
    form, split = others.partition.form(field, others.finite), m - sum(others.partition.infinite)
    forwards = stacked(field, [taken(field, form.B, range(split)), field.matrix(m - split, n)])
    backwards = stacked(field, [field.matrix(split, n), taken(field, form.A, range(split, m))])
    (form_a, form_b), found = form.transposed(), []
    for span in spans:
        ahead, behind = [field.matrix(1, n)], [field.matrix(1, n)]
        for k, j in zip(span[:-1], reversed(span[:-1]), strict=True):
            ahead.append((ahead[-1] * form_a - defect[k]) * forwards)
            behind.append((behind[-1] * form_b + defect[j]) * backwards)
        found += [x + y for x, y in zip(ahead, reversed(behind), strict=True)]
    return stacked(field, found)
