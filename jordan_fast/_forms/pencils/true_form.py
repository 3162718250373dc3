"""The companion blocks of a finite part are split into true Jordan blocks.

A rational form J has its own true form: J Q = Q J', where Q is block diagonal. So the true T is
the rational one times Q, and the true S is Q^-1 times the rational one. Their entries lie in as
many fields as there are roots, and are worked out when they are read, as a `Layout`'s are.
"""

from __future__ import annotations

from collections.abc import Sequence

from jordan_fast._forms.layout import BlockPosition, Layout
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.chains import Chain, block_matrix, starts_of
from jordan_fast._linalg.dense import DenseMatrix, LazyMatrix, ListedMatrix, Shortcuts
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.subspaces import submatrix
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._operators.choice import operator_of
from jordan_fast._proof.decomposition import Decomposition


def layout_of(field: EntryField, chains: Sequence[Chain], kind: str) -> Layout:
    """Return the "rational" or the "jordan" layout of the rational form with these chains."""
    form = block_matrix(field, chains)
    identity = field.identity(form.nrows())
    return Layout(Decomposition(operator_of(field, form), chains, identity, form), kind)


def with_true_form(layout: Layout, matrix: Matrix, corner: tuple[int, int]) -> DenseMatrix:
    """Return a matrix with the true form in place of the rational one, which starts at a corner."""
    (top, left), form, rows = corner, layout.J.tolist(), [*map(list, matrix.tolist())]
    for row, own in zip(rows[top:], form, strict=False):
        row[left : left + layout.n] = own
    return ListedMatrix((matrix.nrows(), matrix.ncols()), rows)


class TrueColumns:
    """A matrix whose columns from `first` on are rational chains, with true chains in their place.

    With `is_dual`, they are left chains: the matrix is the transpose of S.
    """

    def __init__(self, layout: Layout, rational: Matrix, first: int, is_dual: bool = False) -> None:
        self.layout, self.rational, self.first, self._is_dual = layout, rational, first, is_dual
        self._starts = starts_of(layout.decomposition.chains)
        self._block_of = [block for block in layout.positions for _ in block.span]
        self._chains: dict[int, tuple[Matrix, Scalar]] = {}
        self._entries: dict[tuple[int, int, int], Scalar] = {}

    def matrix(self) -> Matrix | DenseMatrix:
        if self.layout.is_rational:
            return self.rational
        m, n = self.rational.nrows(), self.rational.ncols()
        return LazyMatrix(self.layout.field, m, self._entry, width=n)

    def invertible_matrix(self) -> Matrix | DenseMatrix:
        """Return `matrix` for S^T or T, whose inverse then needs no field of all the roots."""
        if self.layout.is_rational:
            return self.rational
        shortcuts = Shortcuts(self._inverse, self._determinant)
        return LazyMatrix(self.layout.field, self.rational.nrows(), self._entry, shortcuts)

    def chain(self, c: int) -> tuple[Matrix, Scalar]:
        """Return chain c over the field of one root, as columns and a scalar factor."""
        if c not in self._chains:
            base, eigenchains = self.layout.field, self.layout.eigenchains
            span = range(self._starts[c], self._starts[c + 1])
            columns = submatrix(base, self.rational, None, [self.first + j for j in span])
            scale = base(1)
            if (field := eigenchains.fields[c]) is not None:
                change = eigenchains.change(c, field)
                if self._is_dual:
                    rows, scale = eigenchains.dual(c, field)
                    change = rows.transpose()
                columns = change.__rmul__(columns)
            self._chains[c] = columns, scale
        return self._chains[c]

    def _entry(self, i: int, j: int) -> Scalar:
        if not 0 <= j - self.first < self.layout.n:
            return self.rational[i, j]
        block = self._block_of[j - self.first]
        value = self._shared_entry(block, i, j - self.first - block.start)
        field = self.layout.eigenchains.fields[block.chain]
        return value if field is None or block.root is None else field.conjugate(value, block.root)

    def _shared_entry(self, block: BlockPosition, i: int, k: int) -> Scalar:
        """Return an entry of a chain. Every conjugate asks for it, so it is kept."""
        if (key := (block.chain, i, k)) not in self._entries:
            columns, scale = self.chain(block.chain)
            self._entries[key] = columns[i, k] * scale if self._is_dual else columns[i, k]
        return self._entries[key]

    def _inverse(self) -> DenseMatrix:
        inverse = exact.inverse(self.rational).transpose()
        dual = TrueColumns(self.layout, inverse, self.first, not self._is_dual).invertible_matrix()
        assert isinstance(dual, DenseMatrix)
        return dual.transpose()

    def _determinant(self) -> Scalar:
        change = self.layout.P_inv if self._is_dual else self.layout.P
        return change.det() * exact.determinant(self.rational)
