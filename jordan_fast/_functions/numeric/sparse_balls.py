"""Arb has no sparse matrices. Here NumPy's loops combine python-flint's own balls instead.

A matrix that is full enough goes to Arb after all, whose own loop takes far less for each term.
"""

from __future__ import annotations

from functools import cache
from operator import methodcaller
from typing import TypeAlias

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from jordan_fast._domains.numbers.algebraic import ball
from jordan_fast._expressions.precise import acb, acb_mat, arb, arb_mat, bare, call
from jordan_fast._functions.numeric.doubles import Mask
from jordan_fast._linalg.sparse import Sparse, values_of
from jordan_fast._linalg.types import Scalar
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.time_limits import checkpoint, stoppable

BallArray: TypeAlias = NDArray[np.object_]

BALL_BYTES = 100  # of a real ball as a Python object, before its digits
_TERMS_AT_ONCE = 2**16
_DENSE_ROWS = 32  # with fewer, the way to Arb's matrices and back costs more than it saves
_DENSE_SAVING = 6  # Arb takes so many terms in the time that NumPy takes for one


def terms_of_a_product(matrix: Sparse) -> int:
    """Return the cost of a product with one vector, in NumPy's terms."""
    if min(matrix.shape) < _DENSE_ROWS:
        return len(matrix.rows)
    return min(len(matrix.rows), matrix.height * matrix.width // _DENSE_SAVING)


def enclosed_entry(value: Scalar | int, is_real: bool, bits: int) -> arb | acb:
    if isinstance(value, int | fmpq):
        return arb(value)
    return ball(value, bits).real if is_real else ball(value, bits)


class SparseBalls:
    """A sparse matrix of balls, by rows, at the present precision."""

    def __init__(self, matrix: Sparse, bits: int) -> None:
        flipped, is_real = matrix.transpose(), matrix.field.is_real
        self.height, self._rows, self._columns = matrix.height, flipped.columns, flipped.rows
        enclosure = cache(lambda value: bare(enclosed_entry(value, is_real, bits)))
        self._values = values_of(map(enclosure, stoppable(flipped.values)))[:, None]
        self._width, self._kind = matrix.width, arb_mat if is_real else acb_mat
        self._is_full = terms_of_a_product(matrix) < len(matrix.rows)

    @cached_property
    def _dense(self) -> arb_mat | acb_mat:
        table = zeros(self.height, self._width)
        table[self._rows, self._columns] = self._values[:, 0]
        return self._kind(table.tolist())

    def times(self, vectors: BallArray, support: Mask | None = None) -> BallArray:
        """Return the product with some columns, which are zero outside their `support`."""
        image = zeros(self.height, vectors.shape[1])
        if self._is_full:
            for j, column in enumerate(stoppable(vectors.T)):
                product = self._dense * self._kind(self._width, 1, column.tolist())
                image[:, j] = values_of(bare(product).entries())
            return image
        used = np.arange(len(self._rows))
        if support is not None:
            used = np.flatnonzero(support[self._columns].any(axis=1))
        step = 1 + _TERMS_AT_ONCE // max(1, vectors.shape[1])
        for start in stoppable(range(0, len(used), step)):
            entries = used[start : start + step]
            rows = self._rows[entries]
            firsts = np.flatnonzero(np.diff(rows, prepend=-1))
            terms = call(np.multiply, self._values[entries], vectors[self._columns[entries]])
            sums = call(np.add.reduceat, terms, firsts)
            if start:  # the first row may have begun in the last batch
                sums[0] = call(np.add, sums[0], image[rows[0]])
            image[rows[firsts]] = sums
        return image

    def support(self, vectors: Mask) -> Mask:
        """Mark where the product with vectors of this pattern may be nonzero."""
        image = np.zeros((self.height, vectors.shape[1]), bool)
        entries, columns = np.nonzero(vectors[self._columns])
        image[self._rows[entries], columns] = True
        return image

    def norm(self) -> arb:
        """Return an upper bound for the sum of the absolute values in each row."""
        checkpoint()
        firsts = np.flatnonzero(np.diff(self._rows, prepend=-1))
        sums = call(np.add.reduceat, call(np.abs, self._values[:, 0]), firsts)
        return arb(max(call(np.frompyfunc(methodcaller("upper"), 1, 1), sums), default=0))


def zeros(*shape: int) -> BallArray:
    return np.full(shape, bare(arb(0)), object)
