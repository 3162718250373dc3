"""Every function of a matrix is a combination of its spectral components.

For an eigenvalue t with the spectral projector E, they are Z_m = E (A - t)^m, for each m below the
size of its largest block. Then f(A) is the sum of f^(m)(t) Z_m / m!, over all t and m. One root of
each irreducible factor stands for its conjugates.

For A = [[2, 1], [0, 2]], the components are I and [[0, 1], [0, 0]].
"""

from __future__ import annotations

import operator
from collections.abc import Sequence
from typing import NamedTuple

from jordan_fast._forms.eigenchains import Eigenchains
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import scaled
from jordan_fast._linalg.chains import by_factor
from jordan_fast._linalg.field import Extension
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._proof.derived import check_components, must_hold
from jordan_fast._runtime.time_limits import checkpoint

_ENTRYWISE_DEGREE = 5  # from here, a product of coefficients would cancel long fractions too often


class SpectralPart(NamedTuple):
    """One eigenvalue t, with its n x n components Z_0, Z_1, ... over the field of t."""

    field: Extension | None  # None if t is in the field of A
    eigenvalue: Scalar
    components: list[Matrix]


def spectral_parts(decomposition: Decomposition) -> list[SpectralPart]:
    """Return the proved part of each irreducible factor, in block order."""
    chains, matrix = Eigenchains(decomposition), decomposition.matrix.exact
    parts, claims = [], []
    for factor, (longest, *shorter) in by_factor(decomposition.chains):
        projector = _projection(chains, longest)
        for c in shorter:
            projector += _projection(chains, c)
        eigenvalue, components = chains.eigenvalue(longest), [projector]
        while len(components) < decomposition.chains[longest].size:
            last = components[-1]
            components.append(exact.product(last, matrix) - scaled(last, eigenvalue))
        parts.append(SpectralPart(chains.fields[longest], eigenvalue, components))
        claims.append((factor, eigenvalue, components))
    with must_hold():
        check_components(decomposition.matrix.field, matrix, claims)
    return parts


def _projection(chains: Eigenchains, c: int) -> Matrix:
    """Return the n x n projection on one true chain: its columns of P times its rows of P^-1."""
    field, columns = chains.fields[c], chains.columns(c)
    if field is None or field.degree < _ENTRYWISE_DEGREE:
        rows, scale = chains.rows(c)
        return exact.product(columns, scaled(rows, scale))
    n, size = columns.nrows(), columns.ncols()
    left, right = [], []
    for i in range(n):
        checkpoint()
        left.append([chains.column_entry(c, i, k) for k in range(size)])
        right.append([chains.row_entry(c, k, i) for k in range(size)])
    return _entrywise_product(field, left, right)


def outer_product(field: Extension | None, columns: Matrix, rows: Matrix) -> Matrix:
    """Return the product of a few columns and as many rows, over the field of an eigenvalue."""
    if field is None or field.degree < _ENTRYWISE_DEGREE:
        return exact.product(columns, rows)
    return _entrywise_product(field, columns.tolist(), rows.transpose().tolist())


def _entrywise_product(
    field: Extension, left: Sequence[Sequence[Scalar]], right: Sequence[Sequence[Scalar]]
) -> Matrix:
    """Return a product, given the rows of the left matrix and the columns of the right one."""
    entries = []
    for row in left:
        for column in right:
            checkpoint()
            entries.append(sum(map(operator.mul, row, column)))
    return field.matrix(len(left), len(right), entries)
