"""Generators of a primary component with parameters, from any basis of its space.

The reduced echelon basis of a space does not depend on how the space was found, so generators that
are made from that basis alone are the same on every route. A is restricted to the space, where f is
its only factor. The textbook's method does the rest, as in `dense/nullspace.py`: a vector in the
kernel of f(A)^s generates a new chain of size s if its lowest level is independent of those of the
chains so far. Here independence is tested at one point modulo a prime, which costs nothing beside
the formulas.
"""

from __future__ import annotations

from collections.abc import Callable

from flint import nmod

from jordan_fast._domains.functions.elements import Row, primitive
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.functions.points import Point
from jordan_fast._linalg import gauss
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.parametric.base import ParametricOperator
from jordan_fast._runtime.time_limits import checkpoint


class Unlucky(Exception):
    """The point is a special one, at which a rank falls. Another must be tried."""


def generators_in(
    field: FunctionField, space: list[Row], times: Callable[[Row], Row], factor: Poly, point: Point
) -> list[tuple[int, Row]]:
    """Return the size and the generator of each chain of `factor`, the longest first.

    `space` spans the factor's primary component, with vectors of n entries. `times(v)` is A v.
    """
    basis, leading = field.of_rows(space, len(space[0]))._row_basis()
    dimension = len(leading)
    # A vector's coordinates in an echelon basis are its entries in the columns of the leading 1s.
    images = [times(vector) for vector in basis._rows]
    restricted = field.of_rows([[image[j] for image in images] for j in leading], dimension)
    sizes, coordinates = _chains_of(ParametricOperator(field, restricted), factor, point)
    generators = (field.of_rows(coordinates, dimension) * basis)._rows
    return [
        (size, primitive(field.ring, generator))
        for size, generator in zip(sizes, generators, strict=True)
    ]


def _chains_of(
    matrix: ParametricOperator, factor: Poly, point: Point
) -> tuple[list[int], list[Row]]:
    """Return the sizes and the generators of the chains of a matrix that has only this factor."""
    field, n = matrix.field, matrix.n
    kernels = _kernels_of_powers(matrix, factor)
    lowest_levels = gauss.LU[nmod]()
    sizes, generators = [], []
    for size in range(len(kernels), 0, -1):
        for vector in sorted(kernels[size - 1], key=_number_of_terms):
            *_, (lowest, _) = matrix.levels(Chain(factor, size, field.of_rows([vector], n)))
            if lowest_levels.extend(point.matrix(lowest, n).tolist()):
                sizes.append(size)
                generators.append(vector)
    return sizes, generators


def _kernels_of_powers(matrix: ParametricOperator, factor: Poly) -> list[list[Row]]:
    """Return bases of the kernels of f(A), f(A)^2, ..., of which the last is the whole space."""
    field, n = matrix.field, matrix.n
    columns = [[field(1 if i == j else 0) for i in range(n)] for j in range(n)]
    kernels = []
    for _ in range(n):
        checkpoint()
        columns = [matrix.level(factor, column)[1] for column in columns]
        kernels.append(field.of_rows(columns, n).transpose()._kernel())
        if len(kernels[-1]) == n:
            return kernels
    raise Unlucky  # f(A) is not nilpotent, so the point has misled the search for the space


def _number_of_terms(vector: Row) -> int:
    return sum(len(entry._top) for entry in vector)
