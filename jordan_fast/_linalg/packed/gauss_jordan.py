"""Gauss-Jordan elimination runs by halves, so that products do nearly all of its work."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._kernels.packed_products import gauss_jordan
from jordan_fast._kernels.packed_ring import PackedRing
from jordan_fast._linalg.packed.matrices import add_product, side_by_side
from jordan_fast._runtime import tuning

Pivots = NDArray[np.intp]


def reduce(rows: PackedMatrix, carried: int = 0) -> Pivots:
    """Reduce the rows where they stand, and return the pivot of each: its last nonzero column.

    The first `carried` columns take part in the row operations, but hold no pivots. A row that
    depends on those above it gets the pivot -1, and has only their multiples subtracted. Each other
    row is 1 at its pivot, where all the others are 0.
    """
    if rows.height <= tuning.PACKED_PANEL:
        return gauss_jordan(rows, carried)
    half = -(-rows.height // (2 * tuning.PACKED_PANEL)) * tuning.PACKED_PANEL
    top, bottom = rows.rows(0, half), rows.rows(half, rows.height)
    upper = reduce(top, carried)
    eliminate(bottom, top, upper)
    lower = reduce(bottom, carried)
    eliminate(top, bottom, lower)
    return np.concatenate([upper, lower])


def eliminate(rows: PackedMatrix, basis: PackedMatrix, pivots: Pivots) -> None:
    """Clear the columns of these pivots, by the reduced rows that have them."""
    if 2 * len(kept := np.flatnonzero(pivots >= 0)) < len(pivots):
        basis, pivots = basis.take(kept), pivots[kept]
    if len(pivots):
        add_product(rows, rows.take_columns(pivots).negated(), basis)


def divided(rows: PackedMatrix, invertible: PackedMatrix) -> PackedMatrix:
    """Return the X with X invertible = rows."""
    system = side_by_side(rows.transposed(), invertible.transposed())
    pivots = reduce(system, rows.height)
    return system.columns(0, rows.height).take(np.argsort(pivots)).transposed()


class Echelon:
    """This is the reduced echelon basis of a growing space, whose dimension stays within `most`."""

    def __init__(self, ring: PackedRing, most: int, width: int, carried: int = 0) -> None:
        self._room, self._carried = PackedMatrix(ring, most, width), carried
        self.pivots: Pivots = np.empty(0, np.intp)

    @property
    def rank(self) -> int:
        return len(self.pivots)

    @property
    def basis(self) -> PackedMatrix:
        return self._room.rows(0, self.rank)

    def eliminate(self, rows: PackedMatrix) -> None:
        """Reduce rows modulo the space, in place."""
        eliminate(rows, self.basis, self.pivots)

    def reduce(self, rows: PackedMatrix) -> Pivots:
        """Reduce rows in place as if they stood below the basis, and return their pivots."""
        self.eliminate(rows)
        return reduce(rows, self._carried)

    def adopt(self, rows: PackedMatrix, pivots: Pivots) -> None:
        """Add the independent ones of the rows that `reduce` has just left."""
        if len(kept := np.flatnonzero(pivots >= 0)):
            rows, pivots = rows.take(kept), pivots[kept]
            eliminate(self.basis, rows, pivots)
            self._room.place(self.rank, 0, rows)
            self.pivots = np.concatenate([self.pivots, pivots])

    def extend(self, rows: PackedMatrix) -> Pivots:
        self.adopt(rows, pivots := self.reduce(rows))
        return pivots
