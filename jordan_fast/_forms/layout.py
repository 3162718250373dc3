"""A layout places each chain in the rational, true or real form, and gives the entries."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, cast

from jordan_fast._forms import determinants
from jordan_fast._forms.eigenchains import Eigenchains
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.chains import by_factor
from jordan_fast._linalg.dense import DenseMatrix, LazyMatrix, Shortcuts
from jordan_fast._linalg.field import Extension
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._proof import derived, supplied
from jordan_fast._proof.audit import random_rows
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._runtime.caching import cached_property

Entry = Callable[[int, int], Scalar]


class BlockPosition(NamedTuple):
    """This is one block's position.

    A paired one stands for a root above the axis and its conjugate.
    """

    chain: int
    root: int | None  # None if the block is that of the rational form
    start: int
    width: int
    paired: bool


class Layout:
    def __init__(self, decomposition: Decomposition, kind: str) -> None:
        self.decomposition, self.kind = decomposition, kind
        self.field, self.n = decomposition.matrix.field, decomposition.matrix.n
        self.is_rational = kind == "rational" or all(
            c.factor.degree() == 1 for c in decomposition.chains
        )
        self._checked: set[tuple[int, bool]] = set()

    @cached_property
    def eigenchains(self) -> Eigenchains:
        return Eigenchains(self.decomposition)

    @cached_property
    def positions(self) -> list[BlockPosition]:
        chains, start, found = self.decomposition.chains, 0, []
        for _, indices in by_factor(chains):
            for root, paired in self._roots(indices[0]):
                for c in indices:
                    width = chains[c].length if root is None else chains[c].size * (1 + paired)
                    found.append(BlockPosition(c, root, start, width, paired))
                    start += width
        return found

    def _roots(self, c: int) -> list[tuple[int | None, bool]]:
        if self.is_rational or (field := self.eigenchains.fields[c]) is None:
            return [(None, False)]
        if self.kind == "real":
            return list(field.real_roots())
        return [(i, False) for i in range(field.degree)]

    def _part(self, block: BlockPosition, value: Scalar, imaginary: int) -> Scalar:
        return cast(Extension, self.eigenchains.fields[block.chain]).part(value, bool(imaginary))

    @cached_property
    def _block_of(self) -> list[BlockPosition]:
        return [block for block in self.positions for _ in range(block.width)]

    def eigenvalue(self, block: BlockPosition) -> Scalar | None:
        factor = self.decomposition.chains[block.chain].factor
        if block.root is None:
            return -factor[0] if factor.degree() == 1 else None
        return self._conjugate(block, self.eigenchains.eigenvalue(block.chain))

    def _conjugate(self, block: BlockPosition, value: Scalar) -> Scalar:
        field = self.eigenchains.fields[block.chain]
        return value if field is None or block.root is None else field.conjugate(value, block.root)

    def _basis_entry(self, i: int, j: int) -> Scalar:
        block = self._block_of[j]
        k, imaginary = divmod(j - block.start, 1 + block.paired)
        value = self._conjugate(block, self.eigenchains.column_entry(block.chain, i, k))
        return self._part(block, value, imaginary) if block.paired else value

    def _inverse_entry(self, i: int, j: int) -> Scalar:
        block = self._block_of[i]
        k, imaginary = divmod(i - block.start, 1 + block.paired)
        value = self._conjugate(block, self.eigenchains.row_entry(block.chain, k, j))
        return (
            self._part(block, value * (-2 if imaginary else 2), imaginary)
            if block.paired
            else value
        )

    def _form_entry(self, i: int, j: int) -> Scalar:
        block = self._block_of[j]
        step = 1 + block.paired
        if self._block_of[i] is not block or (i - block.start) // step != (j - block.start) // step:
            return self.field(int(self._block_of[i] is block and j == i + step))
        value = cast(Scalar, self.eigenvalue(block))
        return self._part(block, -value if i > j else value, i != j) if block.paired else value

    def _checked_entry(self, entry: Entry, i: int, j: int, of_inverse: bool = False) -> Scalar:
        """Return an entry.

        A pair's real parts are checked, a block at a time, before any is handed out.
        """
        block = self._block_of[i if of_inverse else j]
        if block.paired and (block.start, of_inverse) not in self._checked:
            with derived.must_hold():
                self._check_pair(block, of_inverse)
            self._checked.add((block.start, of_inverse))
        return entry(i, j)

    def _check_pair(self, block: BlockPosition, of_inverse: bool) -> None:
        span, whole = range(block.start, block.start + block.width), range(self.n)
        columns = [[self._basis_entry(i, j) for j in span] for i in whole]
        if of_inverse:
            rows = [[self._inverse_entry(i, j) for j in whole] for i in span]
            derived.check_real_rows(rows, columns, self.field.identity(block.width).tolist())
        else:
            probe = random_rows(self.field, self.n)
            image = self.decomposition.matrix.left_product(probe)
            form = [[self._form_entry(i, j) for j in span] for i in span]
            derived.check_real_block(probe.tolist(), image.tolist(), columns, form)

    def _lazy(self, entry: Entry, shortcuts: Shortcuts, of_inverse: bool = False) -> LazyMatrix:
        return LazyMatrix(
            self.field,
            self.n,
            partial(self._checked_entry, entry, of_inverse=of_inverse),
            shortcuts,
        )

    @cached_property
    def _determinant(self) -> Scalar:
        pairs = [
            k for b in self.positions if b.paired for k in range(b.start, b.start + b.width, 2)
        ]
        return determinants.of_basis(self.decomposition, cast(DenseMatrix, self.P), pairs)

    def _inverse_of_form(self) -> DenseMatrix:
        if self.kind != "real":
            return DenseMatrix.inv(cast(DenseMatrix, self.J))
        inverse = exact.inverse(self.decomposition.matrix.exact)
        return cast(DenseMatrix, self.P_inv) * cast(DenseMatrix, self.P).__rmul__(inverse)

    def _whole(self, entry: Entry) -> Matrix:
        return self.field.matrix(self.n, self.n, LazyMatrix(self.field, self.n, entry).entries())

    @cached_property
    def _has_rational_parts(self) -> bool:
        return self.kind == "real" and all(
            block.root is None
            or (
                block.paired
                and self.decomposition.chains[block.chain].factor.degree() == 2
                and self.field.holds(self._form_entry(block.start, block.start + 1))
            )
            for block in self.positions
        )

    @cached_property
    def _rational_parts(self) -> tuple[Matrix, Matrix]:
        basis, form = self._whole(self._basis_entry), self._whole(self._form_entry)
        with derived.must_hold():
            supplied.check_similar(self.field, self.decomposition.matrix.exact, basis, form)
        return basis, form

    @cached_property
    def _inverse_of_rational_parts(self) -> Matrix:
        inverse = self._whole(self._inverse_entry)
        with derived.must_hold():
            derived.check_inverse(self.field, self._rational_parts[0], inverse)
        return inverse

    @property
    def P(self) -> Matrix | DenseMatrix:
        """Return P. The caller must not change it, nor J and P_inv."""
        if self.is_rational:
            return self.decomposition.P
        if self._has_rational_parts:
            return self._rational_parts[0]
        shortcuts = Shortcuts(lambda: cast(DenseMatrix, self.P_inv), lambda: self._determinant)
        return self._lazy(self._basis_entry, shortcuts)

    @property
    def J(self) -> Matrix | DenseMatrix:
        if self.is_rational:
            return self.decomposition.J
        if self._has_rational_parts:
            return self._rational_parts[1]
        shortcuts = Shortcuts(
            self._inverse_of_form, partial(determinants.of_form, self.decomposition)
        )
        return self._lazy(self._form_entry, shortcuts)

    @property
    def P_inv(self) -> Matrix | DenseMatrix:
        if self.is_rational:
            return self.eigenchains.inverse
        if self._has_rational_parts:
            return self._inverse_of_rational_parts
        shortcuts = Shortcuts(lambda: cast(DenseMatrix, self.P), lambda: 1 / self._determinant)
        return self._lazy(self._inverse_entry, shortcuts, of_inverse=True)
