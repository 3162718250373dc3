"""A joint component is one common generalized eigenspace of matrices that commute.

Each matrix has a single eigenvalue there. If those are irrational, the component is held once, over
the field that they generate, and stands for all its conjugates. For example, the rotation by a
right angle and its square have one component, over Q(i), with the eigenvalues (i, -1). Its
conjugate has (-i, -1).

Most often every matrix is a mere number on a component. Then all the conjugates together are held
as an orbit, over the field of the entries, and no matrix over the larger field is needed.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.field import Extension, Field
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.subspaces import GrowingSpan, of_rows, submatrix
from jordan_fast._linalg.types import Matrix, Scalar


class JointComponent(NamedTuple):
    """The n x size `basis` Q has A_k Q = Q forms[k], for each of the matrices A_k."""

    base: Field  # of the matrices' entries
    extension: Extension | None  # None if the eigenvalues lie in the base
    basis: Matrix
    forms: Sequence[Matrix]

    @property
    def field(self) -> Field:
        """Return the field of the basis and the forms."""
        return self.extension or self.base

    @property
    def degree(self) -> int:
        """Return the number of conjugates, this component among them."""
        return 1 if self.extension is None else self.extension.degree

    @property
    def size(self) -> int:
        return self.basis.ncols()

    @property
    def eigenvalues(self) -> list[Scalar]:
        """Return each matrix's eigenvalue, once the forms are triangular."""
        return [form[0, 0] for form in self.forms]

    @property
    def socle_vector(self) -> Matrix:
        """Return a column over the base that is a sum of conjugate common eigenvectors."""
        layer = FieldMatrix.of(self.basis)._coefficients[-1] if self.extension else self.basis
        return submatrix(self.base, layer, None, [0])

    def form(self, k: int) -> Matrix:
        return self.forms[k]

    def times(self, matrix: Matrix) -> Matrix:
        """Return `matrix` Q, for a matrix over the base."""
        if self.extension is None:
            return exact.product(matrix, self.basis)
        return FieldMatrix.of(self.basis).__rmul__(matrix)

    def rational_columns(self) -> Sequence[Matrix]:
        """Return matrices over the base, whose columns span what Q and its conjugates span."""
        return FieldMatrix.of(self.basis)._coefficients if self.extension else [self.basis]


class Orbit(NamedTuple):
    """A component and its conjugates, on which each A_k is a polynomial g_k in one matrix E.

    E has the roots of the extension's modulus for its eigenvalues there, and A_k has the g_k(t).
    """

    base: Field
    extension: Extension
    element: Matrix  # E, which is n x n
    chains: Sequence[Matrix]  # each n x degree, with the columns v, E v, E^2 v, ...
    eigenvalues: Sequence[Scalar]

    @property
    def degree(self) -> int:
        return self.extension.degree

    @property
    def size(self) -> int:
        return len(self.chains)

    @property
    def socle_vector(self) -> Matrix:
        """Return a column over the base that is a sum of conjugate common eigenvectors."""
        return submatrix(self.base, self.chains[0], None, [0])

    def form(self, k: int) -> Matrix:
        """Return the size x size form of A_k, over the extension."""
        value, indices = self.eigenvalues[k], range(self.size)
        rows = [[value if i == j else 0 for j in indices] for i in indices]
        return of_rows(self.extension, rows, self.size)

    def rational_columns(self) -> Sequence[Matrix]:
        """Return matrices over the base, whose degree * size columns span the orbit."""
        return self.chains


JointSpace = JointComponent | Orbit


def relations_of(
    base: Field, extension: Extension | None, values: Sequence[Scalar]
) -> tuple[list[list[Scalar]], int]:
    """Return each value's minimal polynomial over the values before it, and the degree of them all.

    A polynomial is listed by its weights, in the base, on the monomials in the values so far. That
    does not depend on how the extension is generated. So two tuples get the same lists exactly if
    they are conjugate. For (sqrt 2, 1 + sqrt 2) the lists are [-2, 0, 1] on 1, x, x^2, and
    [-1, -1, 1] on 1, x, y; the degree is 2.
    """
    if extension is None:
        return [[-value, base(1)] for value in values], 1
    monomials = [extension(1)]  # a basis of the field of the values so far
    polynomials = []
    for value in values:
        # Over that field, the value's degree is at most the extension's.
        candidates, power = [], extension(1)
        for _ in range(extension.degree // len(monomials)):
            candidates += [monomial * power for monomial in monomials]
            power *= value
        coordinates = [extension.coordinates(x) for x in [*candidates, power]]
        kept, relations = GrowingSpan(base).add(of_rows(base, coordinates, extension.degree))
        # The first candidate that depends on those before it is a power of the value.
        polynomials.append([relations[0, j] for j in range(len(kept) + 1)])
        monomials = candidates[: len(kept)]
    return polynomials, len(monomials)
