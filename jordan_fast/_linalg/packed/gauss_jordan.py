"""Gauss-Jordan elimination of packed rows, by halves, so that products do nearly all of its work.

Reduce the upper half; clear its pivots from the lower half, by one product; reduce the lower half;
clear its pivots from the upper half, by another. Only small panels need row operations. This is a
twin of `_linalg/gauss.py`, which takes a Python operation for each entry where a word here has 64.

A row's pivot is its *last* nonzero column, as everywhere in the kernels. Rows never change places:

    1 1 0                    1 1 0      pivot  1
    0 1 1      over GF(2)    1 0 1      pivot  2
    1 0 1       becomes      0 0 0      pivot -1
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._kernels.packed_products import clearing_factors, gauss_jordan
from jordan_fast._kernels.packed_ring import PackedRing
from jordan_fast._linalg.packed.matrices import add_product, side_by_side
from jordan_fast._runtime import tuning

Pivots = NDArray[np.intp]  # for each row, the column of its pivot, or -1 if it has none


def reduce(rows: PackedMatrix, carried: int = 0) -> Pivots:
    """Reduce the rows in place, and return the pivot of each.

    The first `carried` columns take part in the row operations, but hold no pivots. A row that
    depends on those above it gets the pivot -1, and has only their multiples subtracted. Each other
    row is 1 at its pivot, where all the others are 0.
    """
    panel = tuning.PACKED_PANEL
    if rows.height <= panel:
        return gauss_jordan(rows, carried)
    half = panel * math.ceil(rows.height / (2 * panel))  # in whole panels
    upper, lower = rows.rows(0, half), rows.rows(half, rows.height)
    upper_pivots = reduce(upper, carried)
    eliminate(lower, upper, upper_pivots)
    lower_pivots = reduce(lower, carried)
    eliminate(upper, lower, lower_pivots)
    return np.concatenate([upper_pivots, lower_pivots])


def eliminate(rows: PackedMatrix, basis: PackedMatrix, pivots: Pivots) -> None:
    """Clear the pivots' columns in `rows`, in place. `basis` is reduced, and has these pivots."""
    coefficients, basis = clearing_factors(rows, basis, pivots)
    if basis.height:
        add_product(rows, coefficients.negated(), basis)


def divided(rows: PackedMatrix, invertible: PackedMatrix) -> PackedMatrix:
    """Return the X with X * invertible = rows. X and `rows` are k x n, and `invertible` n x n."""
    # Reducing (rows^T | invertible^T) turns the right part into a permutation matrix.
    system = side_by_side(rows.transposed(), invertible.transposed())
    pivots = reduce(system, carried=rows.height)
    return system.columns(0, rows.height).take(np.argsort(pivots)).transposed()


class Echelon:
    """The reduced echelon basis of a growing span of rows, whose dimension stays within `most`."""

    def __init__(self, ring: PackedRing, most: int, width: int, carried: int = 0) -> None:
        self._storage, self._carried = PackedMatrix(ring, most, width), carried
        self.pivots: Pivots = np.empty(0, np.intp)

    @property
    def rank(self) -> int:
        return len(self.pivots)

    @property
    def basis(self) -> PackedMatrix:
        """A view of the basis: rank x width."""
        return self._storage.rows(0, self.rank)

    def eliminate(self, rows: PackedMatrix) -> None:
        """Reduce rows modulo the span, in place."""
        eliminate(rows, self.basis, self.pivots)

    def reduce(self, rows: PackedMatrix) -> Pivots:
        """Reduce rows in place as if they stood below the basis, and return their pivots."""
        self.eliminate(rows)
        return reduce(rows, self._carried)

    def adopt(self, rows: PackedMatrix, pivots: Pivots) -> None:
        """Add to the basis the independent ones of the rows that `reduce` has just left."""
        independent = np.flatnonzero(pivots >= 0)
        if len(independent):
            rows, pivots = rows.take(independent), pivots[independent]
            eliminate(self.basis, rows, pivots)
            self._storage.place(self.rank, 0, rows)
            self.pivots = np.concatenate([self.pivots, pivots])

    def extend(self, rows: PackedMatrix) -> Pivots:
        """Reduce rows in place, add the independent ones to the basis, and return all pivots."""
        pivots = self.reduce(rows)
        self.adopt(rows, pivots)
        return pivots
