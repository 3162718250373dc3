"""The proof of a joint form of commuting matrices, with plain products and ranks.

The space is split into components, on each of which every matrix has one eigenvalue. A component
has a basis Q over the field of those eigenvalues, and for each matrix A a triangular form F with
A Q = Q F. It stands for all its conjugates.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.joint import JointComponent, relations_of
from jordan_fast._linalg.subspaces import stacked
from jordan_fast._linalg.types import Matrix
from jordan_fast._runtime.errors import Refuted


def noncommuting_pair(field: Field, matrices: Sequence[Matrix]) -> tuple[int, int] | None:
    """Return the indices of the first two matrices that do not commute, or None."""
    for (i, first), (j, second) in combinations(enumerate(matrices), 2):
        forwards, backwards = exact.product(first, second), exact.product(second, first)
        if forwards != backwards:
            field.confirm_nonzero(x for x in (forwards - backwards).entries() if x != 0)
            return i, j
    return None


def has_one_diagonal(form: Matrix) -> bool:
    """Tell whether a matrix is upper triangular, with one number all along its diagonal."""
    rows = form.tolist()
    return all(row[i] == rows[0][0] and all(x == 0 for x in row[:i]) for i, row in enumerate(rows))


def check_joint_form(
    field: Field, matrices: Sequence[Matrix], components: Sequence[JointComponent]
) -> None:
    """Check the components, whose moduli are known to be irreducible.

    Side by side, the conjugates of Q are its coefficients times a Vandermonde matrix of distinct
    roots. So P is invertible if the coefficients of all the components are independent.
    """
    seen = set()
    for component in components:
        if not all(map(has_one_diagonal, component.forms)):
            raise Refuted("a block is not triangular with one eigenvalue")
        for matrix, form in zip(matrices, component.forms, strict=True):
            if not _intertwines(component, matrix, form):
                raise Refuted("A P differs from P times its form")
        # The relations among the eigenvalues tell them apart from all but their own conjugates.
        relations, degree = relations_of(field, component.extension, component.eigenvalues)
        if degree != component.degree:
            raise Refuted("conjugate parts have the same eigenvalues")
        key = tuple(tuple(c for x in row for c in field.coordinates(x)) for row in relations)
        if key in seen:
            raise Refuted("two parts have the same eigenvalues")
        seen.add(key)
    n = matrices[0].nrows()
    parts = [component.rational_rows() for component in components]
    rows = stacked(field, [field.matrix(0, n), *parts])
    if rows.nrows() != n or (n and not field.has_independent_rows(rows)):
        raise Refuted("P is singular")


def _intertwines(component: JointComponent, matrix: Matrix, form: Matrix) -> bool:
    """Tell whether A Q = Q F, for a component's basis Q."""
    if component.extension is None:
        return exact.are_equal_products((matrix, component.basis), (component.basis, form))
    return component.times(matrix) == exact.product(component.basis, form)
