"""A primary component with parameters gets its generators from its reduced echelon basis."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import cast

from flint import nmod, nmod_mat

from jordan_fast._domains.functions.elements import Row, primitive
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.functions.matrices import FunctionMatrix
from jordan_fast._domains.functions.points import Point
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.parametric.base import ParametricOperator


class Unlucky(Exception):
    """The point is a special one."""


class Span:
    """This is the span of some vectors at the point."""

    def __init__(self, point: Point, width: int) -> None:
        self._point, self._width = point, width
        self._entries: list[nmod] = []
        self.rank = 0

    def add(self, rows: Sequence[Sequence[nmod]]) -> bool:
        """Add rows if they are independent, of each other and of the span, and tell whether they
        were.
        """
        entries, rank = self._entries + [x for row in rows for x in row], self.rank + len(rows)
        if nmod_mat(rank, self._width, entries, self._point.prime).rank() < rank:
            return False
        self._entries, self.rank = entries, rank
        return True

    def add_exact(self, rows: Sequence[Row]) -> bool:
        return self.add(self._point.matrix(rows, self._width).tolist())


def generators_in(
    field: FunctionField, space: list[Row], times: Callable[[Row], Row], factor: Poly, point: Point
) -> list[tuple[int, Row]]:
    """Return the size and the generator of each chain, from any basis of a factor's space."""
    basis, pivots = field.of_rows(space, len(space[0]))._row_basis()
    images = [times(row) for row in basis._rows]
    restricted = field.of_rows([[image[j] for image in images] for j in pivots], len(pivots))
    tops = _tops(ParametricOperator(field, restricted), factor, point)
    rows = (field.of_rows([top for _, top in tops], len(pivots)) * basis)._rows
    return [(size, primitive(field.ring, row)) for (size, _), row in zip(tops, rows, strict=True)]


def _tops(matrix: ParametricOperator, factor: Poly, point: Point) -> list[tuple[int, Row]]:
    """Return the size and the generator of each chain, for a matrix that has only this factor."""
    field, n = matrix.field, matrix.n
    columns = cast(FunctionMatrix, field.identity(n))._rows
    kernels: list[list[Row]] = []
    while not kernels or len(kernels[-1]) < n:
        if len(kernels) == n:
            raise Unlucky
        columns = [matrix.level(factor, column)[1] for column in columns]
        kernels.append(field.of_rows(columns, n).transpose()._kernel())
    tops, lowest = [], Span(point, n)
    for size, kernel in reversed(list(enumerate(kernels, 1))):
        for vector in sorted(kernel, key=lambda row: sum(len(a._top) for a in row)):
            *_, (powers, _) = matrix.levels(Chain(factor, size, field.of_rows([vector], n)))
            if lowest.add_exact(powers):
                tops.append((size, vector))
    return tops
