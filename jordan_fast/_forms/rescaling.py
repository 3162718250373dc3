"""The matrices of a scaled B = D^-1 A D are carried back to A, whose square roots return with them.

No field of a useful size holds all the entries of D P. So each is found when it is read, in the
field of B with the one or two roots that it needs.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache, reduce

from flint import fmpq

from jordan_fast import InputError
from jordan_fast._domains.functions.elements import RationalFunction
from jordan_fast._domains.functions.field import in_one_field
from jordan_fast._domains.numbers.surds import product_class, square_root
from jordan_fast._expressions import tree
from jordan_fast._forms.layout import Layout
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.dense import DenseMatrix, LazyMatrix, ListedMatrix, Shortcuts
from jordan_fast._linalg.field import CoordinateField, EntryField
from jordan_fast._linalg.types import Matrix, Readable, Scalar
from jordan_fast._runtime.time_limits import stoppable


class ScaledBasis(LazyMatrix):
    """This is D P, which remembers its two factors, so that dividing by D again costs nothing."""

    squares: Sequence[int]
    unscaled: Matrix | DenseMatrix


class Rescaling:
    """This multiplies rows by the d_i and divides columns by them, for values over one field."""

    def __init__(self, field: EntryField, squares: Sequence[int]) -> None:
        self._field, self._squares = field, squares
        self._basis_times_root = cache(self._find_basis_times_root)

    def _find_basis_times_root(self, square: int) -> list[Scalar]:
        """Return a root times each power of the field's generator, all in one field."""
        field = self._field
        powers = [field(1)]
        if isinstance(field, CoordinateField) and field.degree > 1:
            powers = [field.element([0, 1]) ** k for k in range(field.degree)]
        return in_one_field([tree.mul([square_root(square), tree.node_of(x)]) for x in powers])[1]

    def times_ratio(self, value: Scalar, top: int, bottom: int) -> Scalar:
        """Return a value times sqrt(top / bottom), for two squarefree numbers."""
        if not value:
            return value
        value, square = value * fmpq(math.gcd(top, bottom), bottom), product_class(top, bottom)
        if square == 1:
            return value
        if isinstance(value, RationalFunction):
            return in_one_field([tree.mul([square_root(square), value._node()])])[1][0]
        basis = self._basis_times_root(square)
        if isinstance(self._field, CoordinateField) and self._field.holds(value):
            terms = zip(basis, self._field.coordinates(value), strict=True)
            return sum((element * c for element, c in terms), fmpq(0))
        try:
            return basis[0] * value
        except InputError as error:
            raise type(error)(
                f"this entry holds sqrt({square}) beside an eigenvalue, and no field of ours has "
                "both; use to_sympy(), to_numpy() or the rational form"
            ) from None

    def listed(self, matrix: Readable, *, rows: bool, columns: bool) -> ListedMatrix:
        """Return D M, M D^-1, or with both, D M D^-1."""
        tops = self._squares if rows else [1] * matrix.nrows()
        bottoms = self._squares if columns else [1] * matrix.ncols()
        table = [
            [self.times_ratio(x, top, bottom) for x, bottom in zip(row, bottoms, strict=True)]
            for row, top in zip(stoppable(matrix.tolist()), tops, strict=True)
        ]
        return ListedMatrix((matrix.nrows(), matrix.ncols()), table)

    def basis(self, layout: Layout) -> LazyMatrix:
        """Return D P."""
        plain = layout.P

        def entry(i: int, j: int) -> Scalar:
            return self.times_ratio(plain[i, j], self._squares[i], 1)

        shortcuts = Shortcuts(lambda: self.inverse(layout), lambda: self._determinant(layout))
        basis = ScaledBasis(self._field, layout.n, entry, shortcuts)
        basis.squares, basis.unscaled = self._squares, plain
        return basis

    def inverse(self, layout: Layout) -> LazyMatrix:
        """Return P^-1 D^-1."""
        plain = layout.P_inv

        def entry(i: int, j: int) -> Scalar:
            return self.times_ratio(plain[i, j], 1, self._squares[j])

        shortcuts = Shortcuts(lambda: self.basis(layout), lambda: 1 / self._determinant(layout))
        return LazyMatrix(self._field, layout.n, entry, shortcuts)

    def _determinant(self, layout: Layout) -> Scalar:
        square = reduce(product_class, self._squares)
        whole = math.isqrt(math.prod(self._squares) // square)
        plain = layout.P
        own = plain.det() if isinstance(plain, DenseMatrix) else exact.determinant(plain)
        return self.times_ratio(own * whole, square, 1)
