"""This module computes Krylov sequences v, v M, v M^2, ... of packed rows."""

from __future__ import annotations

import numpy as np

from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._kernels.packed_ring import has_tiles
from jordan_fast._linalg.packed.matrices import add_product, product
from jordan_fast._runtime import tuning

_LEAP = 2**tuning.PACKED_SQUARINGS


class Action:
    """This is a square matrix M that acts on rows.

    With GFNI, a row alone multiplies far more slowly than one in a block. So once long sequences
    have cost about as much as some squarings would, a power of M moves whole stretches of them.
    """

    def __init__(self, matrix: PackedMatrix) -> None:
        self.matrix, self._lone_rows = matrix, 0
        self._power: PackedMatrix | None = None

    def by_step(self, starts: PackedMatrix, steps: int) -> PackedMatrix:
        """Return the sequences so far: all the starts, then all their images, and so on."""
        count, power = starts.height, self._power_for(starts.height, steps)
        rows = PackedMatrix(starts.ring, steps * count, starts.width)
        rows.place(0, 0, starts)
        done, matrix, back = count, self.matrix, count
        while done < rows.height:
            if power is not None and done == _LEAP * count:
                matrix, back = power, done
            stop = min(done + back, rows.height)
            add_product(rows.rows(done, stop), rows.rows(done - back, stop - back), matrix)
            done = stop
        return rows

    def by_sequence(self, starts: PackedMatrix, steps: int) -> PackedMatrix:
        """Return the same vectors, one whole sequence after another."""
        rows = self.by_step(starts, steps)
        if starts.height == 1:
            return rows
        return rows.take(np.arange(rows.height).reshape(steps, -1).T.ravel())

    def _power_for(self, count: int, steps: int) -> PackedMatrix | None:
        ring, n = self.matrix.ring, self.matrix.height
        if steps < 2 * _LEAP or count * ring.planes >= tuning.PACKED_LONE_ROWS:
            return None
        self._lone_rows += count * steps
        if self._power is None and has_tiles() and ring.characteristic == 2:
            if tuning.PACKED_ROWS_FOR_A_POWER * self._lone_rows >= n * ring.planes:
                power = self.matrix
                for _ in range(tuning.PACKED_SQUARINGS):
                    power = product(power, power)
                self._power = power
        return self._power
