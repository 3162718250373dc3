"""The A-steps and the C-step build packed Krylov sequences until they span everything."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._linalg.packed.gauss_jordan import Echelon, divided
from jordan_fast._linalg.packed.krylov import Action
from jordan_fast._linalg.packed.matrices import product, stacked
from jordan_fast._linalg.packed.polynomials import with_leading_one
from jordan_fast._runtime import tuning
from jordan_fast._runtime.caching import cached_property


class PackedForm:
    """This is the paper's partial form, as the kernels' `PartialForm` describes it.

    Rows offsets[i] to offsets[i + 1] of `basis` are sequence i. Its next vector is minus
    relations[i] times the basis.
    """

    def __init__(self, action: Action) -> None:
        self.action, n = action, action.matrix.height
        self.basis, self.offsets = PackedMatrix(action.matrix.ring, n, n), [0]
        self.relations = divided(self._discover(), self.basis).negated()

    def _discover(self) -> PackedMatrix:
        """Fill the basis, and return the vector that ends each sequence.

        Several random sequences run together, as far as the last ones did. If one has not ended
        by then, those after it are dropped, and it goes on alone.
        """
        ring, n = self.basis.ring, self.basis.height
        span, ends, unfinished = Echelon(ring, n, n), [], None
        together, length, seed = 1, 4, 0
        while self.offsets[-1] < n:
            rank, seed = span.rank, seed + 1
            count = max(1, min(together, (n - rank) // length))
            steps = 1 + min(length, n - rank, tuning.PACKED_LOOK_AHEAD if count == 1 else n)
            starts = PackedMatrix(ring, count, n).randomize(seed << 40)
            rows = self.action.by_sequence(unfinished or starts, steps)
            kept = _extend(span, rows, steps)
            firsts = steps * np.arange(len(kept))
            is_kept = np.arange(steps) < kept[:, None]
            self.basis.place(rank, 0, rows.take(np.flatnonzero(is_kept)))
            stops = rank + np.cumsum(kept)
            has_ended = (kept < steps) & (np.diff(stops, prepend=self.offsets[-1]) > 0)
            ends.append(rows.take((firsts + kept)[has_ended]))
            self.offsets += stops[has_ended].tolist()
            if kept[-1] == steps:
                unfinished = product(rows.take([firsts[-1] + steps - 1]), self.action.matrix)
                together, length = 1, 2 * length
            else:
                unfinished, together, length = None, 4 * count, self._likely_length()
        return stacked(ends)

    def _likely_length(self) -> int:
        """Guess how long the next sequences are. Over a small field, some end early by chance."""
        recent = np.diff(self.offsets[-7:]).tolist() or [1]
        return int(max(length for length in recent if length <= 2 * recent[-1] + 2))

    @cached_property
    def own_polynomials(self) -> list[PackedMatrix]:
        """Return the monic polynomial m_i of each sequence. Equal ones are one object."""
        found: dict[bytes, PackedMatrix] = {}
        polys = (
            with_leading_one(self.relations.rows(i, i + 1).columns(*self.offsets[i : i + 2]))
            for i in range(self.relations.height)
        )
        return [found.setdefault(bytes(poly), poly) for poly in polys]

    @cached_property
    def distinct_polynomials(self) -> list[tuple[PackedMatrix, list[int]]]:
        """Return each distinct m_i, with the sequences that have it."""
        found: dict[int, tuple[PackedMatrix, list[int]]] = {}
        for i, poly in enumerate(self.own_polynomials):
            found.setdefault(id(poly), (poly, []))[1].append(i)
        return list(found.values())

    def vectors(self, coordinates: PackedMatrix) -> PackedMatrix:
        """Return the vectors that have these coordinates in the first rows of the basis."""
        return product(coordinates, self.basis.rows(0, coordinates.width))


def _extend(span: Echelon, rows: PackedMatrix, steps: int) -> NDArray[np.intp]:
    """Add sequences up to the first that does not end. Return how many vectors each has added."""
    while True:
        pivots = span.reduce(reduced := rows.copy())
        kept = np.count_nonzero(pivots.reshape(-1, steps) >= 0, axis=1)
        if not len(unfinished := np.flatnonzero(kept[:-1] == steps)):
            span.adopt(reduced, pivots)
            return np.asarray(kept, np.intp)
        rows = rows.rows(0, (int(unfinished[0]) + 1) * steps)
