"""Every f(A) is a combination of the spectral components that this module finds."""

from __future__ import annotations

import operator
from typing import NamedTuple

from jordan_fast._forms.eigenchains import Eigenchains
from jordan_fast._linalg.arithmetic import scaled
from jordan_fast._linalg.chains import by_factor
from jordan_fast._linalg.field import Extension
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._proof.derived import check_components, must_hold

_ENTRYWISE_DEGREE = 5  # from here, a product of coefficients would cancel long fractions too often


class SpectralPart(NamedTuple):
    """This holds the projection on the space of a root t, times 1, A - t, (A - t)^2, ..."""

    field: Extension | None  # None if t is in the field of A
    eigenvalue: Scalar
    components: list[Matrix]


def spectral_parts(found: Decomposition) -> list[SpectralPart]:
    chains, matrix, parts = Eigenchains(found), found.matrix.exact, []
    groups = by_factor(found.chains)
    for _, (first, *others) in groups:
        eigenvalue, components = chains.eigenvalue(first), [_projection(chains, first)]
        for c in others:
            components[0] += _projection(chains, c)
        while len(components) < found.chains[first].size:
            components.append(components[-1] * matrix - scaled(components[-1], eigenvalue))
        parts.append(SpectralPart(chains.fields[first], eigenvalue, components))
    with must_hold():
        claims = [(f, part.eigenvalue, part.components) for (f, _), part in zip(groups, parts)]
        check_components(found.matrix.field, matrix, claims)
    return parts


def _projection(chains: Eigenchains, c: int) -> Matrix:
    (rows, scale), columns, field = chains.rows(c), chains.columns(c), chains.fields[c]
    if field is None or field.degree < _ENTRYWISE_DEGREE:
        return columns * scaled(rows, scale)
    n, span = columns.nrows(), range(columns.ncols())
    left = [[chains.column_entry(c, i, k) for k in span] for i in range(n)]
    right = [[chains.row_entry(c, k, j) for k in span] for j in range(n)]
    return field.matrix(n, n, [sum(map(operator.mul, a, b)) for a in left for b in right])
