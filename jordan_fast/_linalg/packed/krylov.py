"""Krylov sequences v, v M, v M^2, ... of packed rows.

Each step needs the one before, so a single sequence is a chain of products of one row by M. With
GFNI, such a row costs far more than one in a block does. Keller-Gehrig's remedy is to square M:
once the first 64 vectors are known, one product by M^64 gives the next 64. The squarings are made
only after single rows have cost about as much as they will.
"""

from __future__ import annotations

import numpy as np

from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._kernels.packed_ring import has_tiles
from jordan_fast._linalg.packed.matrices import continue_sequences, product
from jordan_fast._runtime import tuning

_STRIDE = 2**tuning.PACKED_SQUARINGS  # the steps that one product by the power of M takes


class Action:
    """A square matrix M that acts on rows, with its power M^_STRIDE once that has become useful."""

    def __init__(self, matrix: PackedMatrix) -> None:
        self.matrix = matrix
        self._power: PackedMatrix | None = None
        self._rows_in_thin_products = 0  # that the power would have sped up

    def by_step(self, starts: PackedMatrix, steps: int) -> PackedMatrix:
        """Return `steps` vectors of the sequence of each of k starts: row s k + i is v_i M^s."""
        count, power = starts.height, self._power_for(starts.height, steps)
        rows = PackedMatrix(starts.ring, steps * count, starts.width)
        rows.place(0, 0, starts)
        if power is None:
            continue_sequences(rows, self.matrix, count)
        else:
            continue_sequences(rows.rows(0, _STRIDE * count), self.matrix, count)
            continue_sequences(rows, power, _STRIDE * count)
        return rows

    def by_sequence(self, starts: PackedMatrix, steps: int) -> PackedMatrix:
        """Return the vectors of `by_step` in the other order: row i steps + s is v_i M^s."""
        rows = self.by_step(starts, steps)
        if starts.height == 1:
            return rows
        return rows.take(np.arange(rows.height).reshape(steps, -1).T.ravel())

    def _power_for(self, count: int, steps: int) -> PackedMatrix | None:
        """Return M^_STRIDE if it should serve `count` sequences of so many steps, or else None."""
        ring, n = self.matrix.ring, self.matrix.height
        is_short, is_thick = steps < 2 * _STRIDE, count * ring.planes >= tuning.PACKED_LONE_ROWS
        if is_short or is_thick:
            return None
        self._rows_in_thin_products += count * steps
        is_due = tuning.PACKED_ROWS_FOR_A_POWER * self._rows_in_thin_products >= n * ring.planes
        if self._power is None and is_due and has_tiles() and ring.characteristic == 2:
            power = self.matrix
            for _ in range(tuning.PACKED_SQUARINGS):
                power = product(power, power)
            self._power = power
        return self._power
