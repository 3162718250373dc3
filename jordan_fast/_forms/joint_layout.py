"""A joint layout places each conjugate of each joint component, and gives P, P^-1 and the forms.

A component of degree d and size k gives d diagonal blocks of k rows, one for each root of its
field. If all the degrees are 1, the matrices are plain ones over the field of the entries.
Otherwise they are lazy, as those of `layout` are.

An orbit gets its basis only when that is read. For the generators V, it is (f / (x - t))(E) V.

Only one matrix is ever inverted, over the field of the entries. It is R, whose columns are the
coefficients of each component's basis Q = Q_0 + Q_1 t + ... in the powers of its root t.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from flint import fmpz

from jordan_fast._domains.finite.shadows import Shadow
from jordan_fast._domains.numbers.number_field import NumberField
from jordan_fast._domains.numbers.subfields import conjugates_as_roots
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.annihilators import annihilator
from jordan_fast._linalg.arithmetic import scaled
from jordan_fast._linalg.dense import DenseMatrix, LazyMatrix, Shortcuts
from jordan_fast._linalg.field import EntryField, Piece
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.joint import JointComponent, JointSpace, Orbit
from jordan_fast._linalg.subspaces import assembled, side_by_side, stacked, submatrix
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._proof.derived import check_inverse, must_hold
from jordan_fast._proof.joint import check_eigenvectors
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.time_limits import checkpoint


class Position(NamedTuple):
    """Where one diagonal block starts, and which conjugate of which component it is."""

    component: int
    root: int
    start: int


class JointLayout:
    """The joint form of some matrices, from its proved spaces. Nobody may change its matrices."""

    def __init__(
        self, field: EntryField, matrices: Sequence[Matrix], spaces: Sequence[JointSpace]
    ) -> None:
        self.field, self.matrices, self.spaces = field, matrices, spaces
        self.positions: list[Position] = []
        self.owners: list[Position] = []  # the block of each column
        for c, space in enumerate(spaces):
            for root in range(space.degree):
                block = Position(c, root, start=len(self.owners))
                self.positions.append(block)
                self.owners += [block] * space.size
        self.n = len(self.owners)
        self.is_split = all(space.degree == 1 for space in spaces)
        self._shadows = [Shadow(field, [matrix]) for matrix in matrices]
        self._components: dict[int, JointComponent] = {}
        self._eigenvalues: dict[int, list[tuple[Scalar, ...]]] = {}

    def component(self, c: int) -> JointComponent:
        """Return a space with its basis and forms, over the field of its eigenvalues."""
        if not isinstance(space := self.spaces[c], Orbit):
            return space
        if c not in self._components:
            forms = [space.form(k) for k in range(len(self.matrices))]
            basis = _eigenvectors(space)
            self._components[c] = JointComponent(space.base, space.extension, basis, forms)
        return self._components[c]

    @property
    def components(self) -> list[JointComponent]:
        return [self.component(c) for c in range(len(self.spaces))]

    @property
    def P(self) -> Matrix | DenseMatrix:
        return self._rational_basis if self.is_split else self._lazy_basis()

    @property
    def P_inv(self) -> Matrix | DenseMatrix:
        return self._rational_inverse if self.is_split else self._lazy_inverse()

    def form(self, k: int) -> Matrix | DenseMatrix:
        """Return the block diagonal P^-1 A_k P."""
        field, n, owners = self.field, self.n, self.owners
        if self.is_split:
            pieces: list[Piece] = []
            for space, block in zip(self.spaces, self.positions, strict=True):
                span = range(block.start, block.start + space.size)
                pieces.append((space.form(k), span, span))
            return assembled(field, n, n, pieces)
        read = self._reader(lambda c: self.spaces[c].form(k))

        def entry(i: int, j: int) -> Scalar:
            block = owners[j]
            return read(block, i - block.start, j - block.start) if owners[i] is block else field(0)

        return LazyMatrix(field, n, entry)

    def eigenvalues(self, block: Position) -> tuple[Scalar, ...]:
        """Return each matrix's eigenvalue on a block, written in as small a field as is known."""
        if (c := block.component) not in self._eigenvalues:
            space = self.spaces[c]
            by_matrix = [self._conjugates(space, k, x) for k, x in enumerate(space.eigenvalues)]
            self._eigenvalues[c] = list(zip(*by_matrix, strict=True))
        return self._eigenvalues[c][block.root]

    def _conjugates(self, space: JointSpace, k: int, value: Scalar) -> list[Scalar]:
        """Return the eigenvalue of matrix k at each root of a space's field."""
        if (extension := space.extension) is None:
            return [value]
        constant, *higher = extension.coordinates(value)
        if all(coordinate == 0 for coordinate in higher):
            return [constant] * space.degree
        # A prime degree leaves no field in between.
        if isinstance(extension, NumberField) and not fmpz(space.degree).is_prime():
            vector, degree = space.socle_vector, space.degree
            if (least := self._shadows[k].annihilator(vector, degree).degree()) < degree:
                minpoly = annihilator(self.field, self.matrices[k], vector, least)
                if minpoly.degree() < degree:
                    return list(conjugates_as_roots(extension, value, minpoly))
        return extension.conjugates(value)

    # Over the field of the entries

    @cached_property
    def _rational_basis(self) -> Matrix:
        """Return R. A component has the same columns in it as its conjugates have in P."""
        rows = [part.transpose() for each in self.components for part in each.rational_columns()]
        return stacked(self.field, [self.field.matrix(0, self.n), *rows]).transpose()

    @cached_property
    def _rational_inverse(self) -> Matrix:
        inverse = exact.inverse(self._rational_basis)
        with must_hold():
            check_inverse(self.field, self._rational_basis, inverse)
        return inverse

    # Over the fields of the roots

    def _lazy_basis(self) -> LazyMatrix:
        read, owners = self._reader(lambda c: self.component(c).basis), self.owners

        def entry(i: int, j: int) -> Scalar:
            return read(owners[j], i, j - owners[j].start)

        return LazyMatrix(
            self.field, self.n, entry, Shortcuts(self._lazy_inverse, self._determinant)
        )

    def _lazy_inverse(self) -> LazyMatrix:
        read, owners = self._reader(self._dual_rows), self.owners

        def entry(i: int, j: int) -> Scalar:
            return read(owners[i], i - owners[i].start, j)

        shortcuts = Shortcuts(self._lazy_basis, lambda: 1 / self._determinant())
        return LazyMatrix(self.field, self.n, entry, shortcuts)

    def _reader(self, matrix_of: Callable[[int], Matrix]) -> Callable[[Position, int, int], Scalar]:
        """Return a function that reads an entry of a component's matrix, at a block's root.

        `matrix_of` takes the component's number, and is called once for each that is read.
        """
        rows_of = cache(lambda c: matrix_of(c).tolist())

        def read(block: Position, i: int, j: int) -> Scalar:
            value = rows_of(block.component)[i][j]
            extension = self.spaces[block.component].extension
            return value if extension is None else extension.conjugate(value, block.root)

        return read

    def _dual_rows(self, c: int) -> Matrix:
        """Return a component's size x n rows of P^-1, at its root t.

        Let W_i be the rows of R^-1 that are dual to Q_i, and let f be the polynomial of t. By
        Lagrange, the rows are the sum of the W_i, weighted by the coefficients of x^i in

            f / ((x - t) f'(t)),    where f / (x - t) is the sum of f_(i + j + 1) x^i t^j.
        """
        component = self.spaces[c]
        start = next(block.start for block in self.positions if block.component == c)
        bands = []
        for i in range(component.degree):
            first = start + i * component.size
            bands.append(
                submatrix(self.field, self._rational_inverse, range(first, first + component.size))
            )
        if (field := component.extension) is None:
            return bands[0]
        coefficients, layers = field.modulus.coeffs(), []
        for j in range(component.degree):
            checkpoint()
            layers.append(sum(map(scaled, bands, coefficients[j + 1 :]), bands[0] * 0))
        slope = field.element(field.modulus.derivative().coeffs())
        return scaled(FieldMatrix(field, layers), 1 / slope)

    def _determinant(self) -> Scalar:
        """Return det P, from R^-1 P, which is block diagonal and so quick to eliminate in."""
        change = self._lazy_basis().__rmul__(self._rational_inverse)
        return change.det() * exact.determinant(self._rational_basis)


def _eigenvectors(orbit: Orbit) -> FieldMatrix:
    """Return the checked n x size basis of an orbit at its root t, by Horner's rule."""
    base = orbit.base
    generators = side_by_side(base, [submatrix(base, chain, None, [0]) for chain in orbit.chains])
    layers = [generators]  # the coefficients of the powers of t, from the highest
    for coefficient in reversed(orbit.extension.modulus.coeffs()[1:-1]):
        layers.append(exact.product(orbit.element, layers[-1]) + scaled(generators, coefficient))
    layers.reverse()
    with must_hold():
        check_eigenvectors(orbit, layers)
    return FieldMatrix(orbit.extension, layers)
