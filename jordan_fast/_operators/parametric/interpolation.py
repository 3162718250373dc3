"""The characteristic polynomial of a large block with few parameters, by interpolation.

Write the block as N D^-1, where N has polynomials and the diagonal D has each column's denominator.
Then det(x D - N) is the polynomial times det D, and has no denominator. Its degree in a generator
is at most the sum of the columns' degrees. Where all variables have size 1, Hadamard's inequality
bounds its size, and so its coefficients. With those bounds a `Grid` determines it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import pairwise

from flint import fmpz, nmod, nmod_mat

from jordan_fast._domains.functions.elements import RationalFunction, cleared
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.functions.ring import Terms
from jordan_fast._linalg.modular.bounds import BoundedIntegers
from jordan_fast._linalg.modular.multimodular import lift_images
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.parametric.grid import Axes, Grid, degrees_of, images, weight
from jordan_fast._runtime.limits import check_memory
from jordan_fast._runtime.time_limits import checkpoint, stoppable

_VALUE_BYTES = 200  # of one coefficient at one point, in the tables of Python's objects


class Interpolation:
    """The plan for one square sparse block that is not zero."""

    def __init__(self, block: Sparse) -> None:
        field = block.field
        assert isinstance(field, FunctionField)
        self._field, self._n, ring = field, block.width, field.ring
        self._numerators: list[tuple[int, int, Terms]] = []
        self._denominators: list[Terms] = []
        degrees, squared_bound, rows = [], 1, block.rows.tolist()
        for j, (start, stop) in enumerate(pairwise(block.starts.tolist())):
            checkpoint()
            column, denominator = cleared(ring, [field(x) for x in block.values[start:stop]])
            self._numerators += [(i, j, x) for i, x in zip(rows[start:stop], column, strict=True)]
            self._denominators.append(denominator)
            degrees.append(degrees_of(ring, [*column, denominator]))
            weights = dict(zip(rows[start:stop], map(weight, column), strict=True))
            weights[j] = weights.get(j, 0) + weight(denominator)  # it multiplies the x
            squared_bound *= sum(size * size for size in weights.values())
        inputs = [*(terms for _, _, terms in self._numerators), *self._denominators]
        totals = [sum(by_column) for by_column in zip(*degrees, strict=True)]
        self.grid = Grid(ring, inputs, totals, squared_bound.bit_length() // 2 + 1)

    def charpoly(self) -> Poly:
        """Return the block's characteristic polynomial."""
        grid, ring, count = self.grid, self._field.ring, (self._n + 1) * self.grid.points
        check_memory(count * (_VALUE_BYTES + grid.bits // 4))
        whole = lift_images(self._residues(), lambda _: BoundedIntegers(count, grid.bits))
        assert whole is not None
        *lower, leading = (self._terms(whole, k) for k in stoppable(range(self._n + 1)))
        return self._field.poly([*(RationalFunction(ring, c, leading) for c in lower), 1])

    def _terms(self, whole: list[fmpz], power: int) -> Terms:
        """Return the coefficient of a power of x."""
        points = self.grid.points
        free = self.grid.polynomial(whole[power * points : (power + 1) * points])
        return self._field.ring.reduced(free)

    def _residues(self) -> Iterator[list[tuple[int, int, list[int]]]]:
        """Yield the coefficients of det(x D - N) modulo one prime after another."""
        n, grid = self._n, self.grid
        numerators = grid.by_monomial((n, n), self._numerators)
        denominators = grid.by_monomial((1, n), ((0, *x) for x in enumerate(self._denominators)))
        is_whole = all(denominator.is_one() for denominator in self._denominators)

        def values(axes: Axes) -> Iterator[nmod]:
            for top, bottom in zip(images(numerators, axes), images(denominators, axes)):
                yield from top.charpoly().coeffs() if is_whole else _pencil(top, bottom.entries())

        for axes in grid.axes():
            try:
                table = list(values(axes))
            except ZeroDivisionError:  # a point is a pole, and the next prime has others
                continue
            yield [(axes.prime, 0, list(map(int, axes.interpolated(table))))]


def _pencil(numerators: nmod_mat, denominators: list[nmod]) -> list[nmod]:
    """Return the coefficients of det(x D - N), for the diagonal matrix D of the denominators."""
    inverse = numerators * 0
    for j, denominator in enumerate(denominators):
        inverse[j, j] = 1 / denominator
    determinant = math.prod(denominators[1:], start=denominators[0])
    return ((numerators * inverse).charpoly() * determinant).coeffs()
