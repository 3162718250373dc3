"""A polynomial in a matrix of formulas is evaluated on a grid, with no denominator.

With A = N / d, a multiple of g(A) is the sum of c_k N^k, for polynomials c_k in the generators. An
entry of N^k has at most k times the degree of N, and at most the k-th power of the weight of N's
heaviest row. That bounds the sum.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from flint import nmod_mat, nmod_poly

from jordan_fast._domains.functions.elements import RationalFunction, cleared
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.functions.ring import THETA
from jordan_fast._linalg.arithmetic import with_scaled_roots
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.parametric.grid import Axes, Grid, degrees_of, images, steps_of, weight

_POINTS_FOR_AN_ENTRY = 50  # a larger grid costs more than the same work on formulas does


class MatrixPolynomial:
    """This is g(A), for a monic g and a square A that is not zero."""

    def __init__(self, monic: Poly, matrix: Sparse) -> None:
        field = matrix.field
        assert isinstance(field, FunctionField)
        self.ring, self._matrix = field.ring, matrix
        self._entries, denominator = cleared(self.ring, [field(value) for value in matrix.values])
        scaled = with_scaled_roots(monic, RationalFunction(self.ring, denominator))
        self._coefficients, _ = cleared(self.ring, [field(c) for c in scaled])

    def bounding_grid(self) -> Grid | None:
        """Return a grid that settles the entries of the sum, or None if it is too large."""
        ring, n, terms = self.ring, self._matrix.width, list(enumerate(self._coefficients))
        row_weights = [0] * n
        for i, entry in zip(self._matrix.rows.tolist(), self._entries, strict=True):
            row_weights[i] += weight(entry)
        step = np.array(degrees_of(ring, self._entries))
        degrees = np.max([degrees_of(ring, [c]) + k * step for k, c in terms], axis=0)
        bound = sum(weight(c) * max(row_weights) ** k for k, c in terms)
        inputs = [*self._entries, *self._coefficients]
        grid = Grid(ring, inputs, degrees.tolist(), bound.bit_length())
        return grid if grid.points <= _POINTS_FOR_AN_ENTRY * n * n else None

    @property
    def free_axes(self) -> list[int]:
        """Return the numbers of the generators, but for that of the constants."""
        return [k for k, generator in enumerate(self.ring.generators) if generator != THETA]

    def grid_of_lengths(self, lengths: Sequence[int]) -> Grid:
        """Return a grid with so many values on each of the free axes."""
        inputs = [*self._entries, *self._coefficients]
        degrees = [self.ring.constants.degree] * len(self.ring.generators)
        steps = steps_of(inputs)
        for axis, length in zip(self.free_axes, lengths, strict=True):
            degrees[axis] = (length - 1) * steps[axis]
        return Grid(self.ring, inputs, degrees, 0)

    def evaluator(self, grid: Grid) -> Callable[[Axes], Iterator[tuple[nmod_mat, nmod_poly]]]:
        """Return the function that yields N and the sum of c_k x^k at each point of some axes."""
        matrix, coefficients = self._matrix, self._coefficients
        places = zip(matrix.rows.tolist(), matrix.columns.tolist(), self._entries, strict=True)
        numerators = grid.by_monomial(matrix.shape, places)
        row = grid.by_monomial((1, len(coefficients)), ((0, *c) for c in enumerate(coefficients)))

        def evaluated(axes: Axes) -> Iterator[tuple[nmod_mat, nmod_poly]]:
            polynomials = (nmod_poly(c.entries(), c.modulus()) for c in images(row, axes))
            return zip(images(numerators, axes), polynomials, strict=True)

        return evaluated
