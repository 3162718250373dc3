"""These checks prove a joint form with plain products and ranks."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from jordan_fast._linalg.field import Field
from jordan_fast._linalg.joint import JointComponent, relations_of
from jordan_fast._linalg.subspaces import stacked
from jordan_fast._linalg.types import Matrix
from jordan_fast._runtime.errors import Refuted


def noncommuting_pair(field: Field, matrices: Sequence[Matrix]) -> tuple[int, int] | None:
    for (i, first), (j, second) in combinations(enumerate(matrices), 2):
        if (forwards := first * second) != (backwards := second * first):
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
    for own in components:
        if not all(map(has_one_diagonal, own.forms)):
            raise Refuted("a block is not triangular with one eigenvalue")
        if any(own.times(A) != own.basis * F for A, F in zip(matrices, own.forms, strict=True)):
            raise Refuted("A P differs from P times its form")
        relations, degree = relations_of(field, own.extension, own.eigenvalues)
        if degree != own.degree:
            raise Refuted("conjugate parts have the same eigenvalues")
        key = tuple(tuple(c for x in row for c in field.coordinates(x)) for row in relations)
        if key in seen:
            raise Refuted("two parts have the same eigenvalues")
        seen.add(key)
    n = matrices[0].nrows()
    rows = stacked(field, [field.matrix(0, n), *(own.rational_rows() for own in components)])
    if rows.nrows() != n or (n and not field.has_independent_rows(rows)):
        raise Refuted("P is singular")
