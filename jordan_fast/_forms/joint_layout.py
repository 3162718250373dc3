"""A joint layout places each conjugate of each component, and gives the entries of the matrices."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from itertools import accumulate
from typing import NamedTuple, cast

from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import scaled
from jordan_fast._linalg.dense import DenseMatrix, LazyMatrix, Shortcuts
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.joint import JointComponent, relations_of
from jordan_fast._linalg.subspaces import assembled, stacked, taken
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._proof.derived import check_inverse, must_hold
from jordan_fast._runtime.caching import cached_property


class Position(NamedTuple):
    component: int
    root: int
    start: int


class JointLayout:
    def __init__(self, field: EntryField, components: Sequence[JointComponent]) -> None:
        self.field, self.components = field, components
        places = [(c, root) for c, own in enumerate(components) for root in range(own.degree)]
        *starts, self.n = accumulate((components[c].size for c, _ in places), initial=0)
        self.positions = [Position(*place, start) for place, start in zip(places, starts)]
        self.owners = [at for at in self.positions for _ in range(components[at.component].size)]
        self.is_split = len(places) == len(components)

    def eigenvalues(self, at: Position) -> tuple[Scalar, ...]:
        """Return a part's eigenvalues. A complex one is written in its own, smaller field."""
        own, found = self.components[at.component], []
        for value, roots in zip(own.eigenvalues, self._simpler_roots[at.component], strict=True):
            if own.extension is None:
                found.append(value)
            elif all(c == 0 for c in own.extension.coordinates(value)[1:]):
                found.append(own.extension.coordinates(value)[0])
            else:
                image = own.conjugate(value, at.root)
                found.append(next((root for root in roots if root == image), image))
        return tuple(found)

    @cached_property
    def _simpler_roots(self) -> list[list[list[Scalar]]]:
        def roots(own: JointComponent, value: Scalar) -> list[Scalar]:
            if own.degree < 4:  # there is no field between
                return []
            (coefficients,), degree = relations_of(own.base, own.extension, [value])
            count = degree if degree < own.degree else 0
            return self.field.complex_roots(self.field.poly(coefficients), count)

        return [[roots(own, value) for value in own.eigenvalues] for own in self.components]

    def _entries(self, matrices: Callable[[int], Matrix]) -> Callable[[Position, int, int], Scalar]:
        """Return a way to read a conjugate's entry of a matrix that each component has."""
        table = cache(lambda c: matrices(c).tolist())

        def entry(at: Position, i: int, j: int) -> Scalar:
            return self.components[at.component].conjugate(table(at.component)[i][j], at.root)

        return entry

    @cached_property
    def _rational(self) -> Matrix:
        rows = [own.rational_rows() for own in self.components]
        return stacked(self.field, [self.field.matrix(0, self.n), *rows]).transpose()

    @cached_property
    def _rational_inverse(self) -> Matrix:
        inverse = exact.inverse(self._rational)
        with must_hold():
            check_inverse(self.field, self._rational, inverse)
        return inverse

    def _dual_rows(self, c: int) -> Matrix:
        """Return the rows of P^-1 for a root t. The coefficients of f / ((x - t) f'(t)) are the
        basis that is dual to the powers of t.
        """
        own, start = self.components[c], next(at.start for at in self.positions if at[0] == c)
        spans = (range(start + k * own.size, start + (k + 1) * own.size) for k in range(own.degree))
        bands = [taken(self.field, self._rational_inverse, span) for span in spans]
        if (field := own.extension) is None:
            return bands[0]
        *_, one = coefficients = field.modulus.coeffs()
        layers = [
            sum(map(scaled, bands, coefficients[k + 1 :]), scaled(bands[0], one * 0))
            for k in range(own.degree)
        ]
        slope = field.element(field.modulus.derivative().coeffs())
        return scaled(FieldMatrix(field, layers), 1 / slope)

    def _determinant(self) -> Scalar:
        change = cast(DenseMatrix, self.P).__rmul__(self._rational_inverse)  # it is block diagonal
        return change.det() * exact.determinant(self._rational)

    @property
    def P(self) -> Matrix | DenseMatrix:
        if self.is_split:
            return self._rational
        entry, at = self._entries(lambda c: self.components[c].basis), self.owners
        shortcuts = Shortcuts(lambda: cast(DenseMatrix, self.P_inv), self._determinant)
        return LazyMatrix(
            self.field, self.n, lambda i, j: entry(at[j], i, j - at[j].start), shortcuts
        )

    @property
    def P_inv(self) -> Matrix | DenseMatrix:
        if self.is_split:
            return self._rational_inverse
        entry, at = self._entries(self._dual_rows), self.owners
        shortcuts = Shortcuts(lambda: cast(DenseMatrix, self.P), lambda: 1 / self._determinant())
        return LazyMatrix(
            self.field, self.n, lambda i, j: entry(at[i], i - at[i].start, j), shortcuts
        )

    def form(self, k: int) -> Matrix | DenseMatrix:
        field, n = self.field, self.n
        if self.is_split:
            blocks = [
                (own.forms[k], span := range(at.start, at.start + own.size), span)
                for own, at in zip(self.components, self.positions, strict=True)
            ]
            return assembled(field, n, n, blocks)
        entry, owners = self._entries(lambda c: self.components[c].forms[k]), self.owners

        def cell(i: int, j: int) -> Scalar:
            at = owners[j]
            return entry(at, i - at.start, j - at.start) if owners[i] is at else field(0)

        return LazyMatrix(field, n, cell)
