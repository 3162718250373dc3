"""A layout places each chain in the rational, the true or the real Jordan form, and gives P and J.

All three come from one rational decomposition. A chain of size l, of a factor of degree d, becomes:

    rational    one block of d l rows, made of companion matrices
    true        d blocks of l rows, one for each root
    real        l rows for each real root, and 2 l rows for each pair a + b i and a - b i

In a pair's block each eigenvalue is the square [[a, b], [-b, a]], and each true column x + y i of
the root above the axis is the two columns x and y.

The entries of a true form lie in as many fields as there are roots. So its matrices are lazy: an
entry is worked out when it is read, as a conjugate of an entry of `Eigenchains`.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.chains import by_factor
from jordan_fast._linalg.dense import DenseMatrix, LazyMatrix, Shortcuts
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._proof import derived, supplied
from jordan_fast._proof.audit import random_rows
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.deferred import defer
from jordan_fast._runtime.time_limits import checkpoint

if TYPE_CHECKING:
    from jordan_fast._forms import determinants, eigenchains
    from jordan_fast._forms.eigenchains import Eigenchains
else:
    defer(globals(), "jordan_fast._forms", "determinants", "eigenchains")

Entry = Callable[[int, int], Scalar]


class BlockPosition(NamedTuple):
    """Where one block of J stands, and what it comes from."""

    chain: int
    root: int | None  # the number of the conjugate; None if the block is the rational form's
    start: int
    width: int
    paired: bool  # it is a real block, for this root above the axis and its complex conjugate

    @property
    def span(self) -> range:
        """Return the block's rows, which are also its columns."""
        return range(self.start, self.start + self.width)

    def vector_at(self, column: int) -> tuple[int, bool]:
        """Return which vector of the true chain a column holds, and whether its imaginary part."""
        offset = column - self.start
        return (offset // 2, offset % 2 == 1) if self.paired else (offset, False)


class Layout:
    """The form of one `kind`: "rational", "jordan" or "real". Nobody may change its matrices."""

    def __init__(self, decomposition: Decomposition, kind: str) -> None:
        self.decomposition, self.kind = decomposition, kind
        self.field, self.n = decomposition.matrix.field, decomposition.matrix.n
        # If every eigenvalue lies in the field, the three forms are one.
        self.is_rational = kind == "rational" or all(
            chain.factor.degree() == 1 for chain in decomposition.chains
        )
        self._checked_columns: set[int] = set()  # the starts of the pairs' blocks, in P and J
        self._checked_rows: set[int] = set()  # and in P^-1

    @property
    def P(self) -> Matrix | DenseMatrix:
        if self.is_rational:
            return self.decomposition.P
        return self._real_pair[0] if self._is_real_over_the_field else self._lazy_basis()

    @property
    def J(self) -> Matrix | DenseMatrix:
        if self.is_rational:
            return self.decomposition.J
        return self._real_pair[1] if self._is_real_over_the_field else self._lazy_form()

    @property
    def P_inv(self) -> Matrix | DenseMatrix:
        if self.is_rational:
            return self.eigenchains.inverse
        return self._real_inverse if self._is_real_over_the_field else self._lazy_inverse()

    # The blocks

    @cached_property
    def eigenchains(self) -> Eigenchains:
        return eigenchains.Eigenchains(self.decomposition)

    @cached_property
    def positions(self) -> list[BlockPosition]:
        """Return the blocks down the diagonal: by factor, then by root, and then by chain."""
        chains, start, positions = self.decomposition.chains, 0, []
        for _, numbers in by_factor(chains):
            for root, is_paired in self._roots(numbers[0]):
                for c in numbers:
                    if root is None:
                        width = chains[c].length
                    else:
                        width = 2 * chains[c].size if is_paired else chains[c].size
                    positions.append(BlockPosition(c, root, start, width, is_paired))
                    start += width
        return positions

    def eigenvalue(self, block: BlockPosition) -> Scalar | None:
        """Return a block's eigenvalue; None for a rational block of a factor that has several."""
        if block.root is not None:
            return self._eigenvalue(block)
        factor = self.decomposition.chains[block.chain].factor
        return -factor[0] if factor.degree() == 1 else None

    def _roots(self, c: int) -> list[tuple[int | None, bool]]:
        """Return the `root` and the `paired` of each block that a chain gives."""
        if self.is_rational or (field := self.eigenchains.fields[c]) is None:
            return [(None, False)]
        if self.kind == "real":
            return list(field.real_roots())
        return [(root, False) for root in range(field.degree)]

    @cached_property
    def _block_of(self) -> list[BlockPosition]:
        """Return the block of each column."""
        return [block for block in self.positions for _ in block.span]

    # Single entries of a true or a real form

    def _eigenvalue(self, block: BlockPosition) -> Scalar:
        return self._conjugate(block, self.eigenchains.eigenvalue(block.chain))

    def _conjugate(self, block: BlockPosition, value: Scalar) -> Scalar:
        """Return what a value in the field of a chain becomes at the block's root."""
        field = self.eigenchains.fields[block.chain]
        return value if field is None or block.root is None else field.conjugate(value, block.root)

    def _part(self, block: BlockPosition, value: Scalar, is_imaginary: bool) -> Scalar:
        """Return the real or the imaginary part of a value at a paired block's root."""
        field = self.eigenchains.fields[block.chain]
        assert field is not None
        return field.part(value, is_imaginary)

    def _basis_entry(self, i: int, j: int) -> Scalar:
        block = self._block_of[j]
        k, is_imaginary = block.vector_at(j)
        value = self._conjugate(block, self.eigenchains.column_entry(block.chain, i, k))
        return self._part(block, value, is_imaginary) if block.paired else value

    def _inverse_entry(self, i: int, j: int) -> Scalar:
        block = self._block_of[i]
        k, is_imaginary = block.vector_at(i)
        value = self._conjugate(block, self.eigenchains.row_entry(block.chain, k, j))
        if not block.paired:
            return value
        # If the row w is dual to the column x + y i, then 2 Re w and -2 Im w are dual to x and y.
        return self._part(block, value * (-2 if is_imaginary else 2), is_imaginary)

    def _form_entry(self, i: int, j: int) -> Scalar:
        block = self._block_of[j]
        if self._block_of[i] is not block:
            return self.field(0)
        (row, row_part), (column, column_part) = block.vector_at(i), block.vector_at(j)
        if row != column:
            is_link = column == row + 1 and row_part == column_part
            return self.field(1 if is_link else 0)
        value = self._eigenvalue(block)
        if not block.paired:
            return value
        return self._part(block, -value if i > j else value, is_imaginary=i != j)

    # Lazy matrices. A pair's real and imaginary parts are checked before any is handed out.

    def _lazy_basis(self) -> LazyMatrix:
        shortcuts = Shortcuts(self._lazy_inverse, lambda: self._determinant)
        entry = partial(self._checked_column_entry, self._basis_entry)
        return LazyMatrix(self.field, self.n, entry, shortcuts)

    def _lazy_form(self) -> LazyMatrix:
        determinant = partial(determinants.of_form, self.decomposition)
        entry = partial(self._checked_column_entry, self._form_entry)
        shortcuts = Shortcuts(self._inverse_of_form, determinant, may_be_singular=True)
        return LazyMatrix(self.field, self.n, entry, shortcuts)

    def _lazy_inverse(self) -> LazyMatrix:
        shortcuts = Shortcuts(self._lazy_basis, lambda: 1 / self._determinant)
        return LazyMatrix(self.field, self.n, self._checked_inverse_entry, shortcuts)

    def _checked_column_entry(self, entry: Entry, i: int, j: int) -> Scalar:
        """Return an entry of P or of J, once A P = P J is checked on its block's columns."""
        block = self._block_of[j]
        if block.paired and block.start not in self._checked_columns:
            probe = random_rows(self.field, self.n)
            image = self.decomposition.matrix.left_product(probe)
            with derived.must_hold():
                columns = _rows_of(self._basis_entry, range(self.n), block.span)
                form = _rows_of(self._form_entry, block.span, block.span)
                derived.check_real_block(probe.tolist(), image.tolist(), columns, form)
            self._checked_columns.add(block.start)
        return entry(i, j)

    def _checked_inverse_entry(self, i: int, j: int) -> Scalar:
        """Return an entry of P^-1, once its block's rows are checked against those columns of P."""
        block = self._block_of[i]
        if block.paired and block.start not in self._checked_rows:
            with derived.must_hold():
                columns = _rows_of(self._basis_entry, range(self.n), block.span)
                rows = _rows_of(self._inverse_entry, block.span, range(self.n))
                derived.check_real_rows(rows, columns, self.field.identity(block.width).tolist())
            self._checked_rows.add(block.start)
        return self._inverse_entry(i, j)

    @cached_property
    def _determinant(self) -> Scalar:
        """Return the determinant of the lazy P."""
        real_columns = [j for block in self.positions if block.paired for j in block.span[::2]]
        return determinants.of_basis(self.decomposition, self._lazy_basis(), real_columns)

    def _inverse_of_form(self) -> DenseMatrix:
        if self.kind != "real":  # elimination stays within each block, and so in one root's field
            return DenseMatrix.inv(self._lazy_form())
        # A pair's a and b may lie in different fields. P^-1 A^-1 P divides by neither.
        inverse = exact.inverse(self.decomposition.matrix.exact)
        return self._lazy_inverse() * self._lazy_basis().__rmul__(inverse)

    # A real form whose a and b all lie in the field of A has plain matrices over that field.

    @cached_property
    def _is_real_over_the_field(self) -> bool:
        if self.kind != "real":
            return False
        for block in self.positions:
            if block.root is None:
                continue
            if not block.paired or self.decomposition.chains[block.chain].factor.degree() != 2:
                return False
            imaginary_part = self._form_entry(block.start, block.start + 1)
            if not self.field.holds(imaginary_part):  # a quadratic's real part always is there
                return False
        return True

    @cached_property
    def _real_pair(self) -> tuple[Matrix, Matrix]:
        """Return P and J, proved."""
        basis, form = self._plain_matrix(self._basis_entry), self._plain_matrix(self._form_entry)
        with derived.must_hold():
            supplied.check_similar(self.field, self.decomposition.matrix.exact, basis, form)
        return basis, form

    @cached_property
    def _real_inverse(self) -> Matrix:
        inverse = self._plain_matrix(self._inverse_entry)
        with derived.must_hold():
            derived.check_inverse(self.field, self._real_pair[0], inverse)
        return inverse

    def _plain_matrix(self, entry: Entry) -> Matrix:
        return self.field.matrix(self.n, self.n, LazyMatrix(self.field, self.n, entry).entries())


def _rows_of(entry: Entry, rows: range, columns: range) -> list[list[Scalar]]:
    table = []
    for i in rows:
        checkpoint()
        table.append([entry(i, j) for j in columns])
    return table
