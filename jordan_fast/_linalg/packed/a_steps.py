"""The A-steps and the C-step on planes of bits: Krylov sequences until they span everything.

Each sequence w_i, A w_i, ... starts at random, and runs until a vector depends on all that came
before. In the basis of these sequences A is a shift, but for one relation at the end of each. That
is the paper's partial form, as the kernels' `PartialForm` has it for the other fields.

An elimination is quick only on many rows at once. So the vectors are computed ahead, by a guess at
how long the sequences will be, and those that turn out to be needless are dropped.
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._linalg.packed.gauss_jordan import Echelon, divided
from jordan_fast._linalg.packed.krylov import Action
from jordan_fast._linalg.packed.matrices import product, stacked
from jordan_fast._linalg.packed.polynomials import with_leading_one
from jordan_fast._runtime import tuning
from jordan_fast._runtime.caching import cached_property

_FIRST_LENGTH = 4  # that is guessed before any sequence has ended
_RECENT_SEQUENCES = 6  # whose lengths decide the next guess


class PackedForm:
    """The partial form of a packed n x n matrix.

    Rows offsets[i] up to offsets[i + 1] of the n x n `basis` are sequence i. `relations` has a row
    for each sequence, and the vector that would come next in it is -relations[i] * basis.
    """

    def __init__(self, action: Action) -> None:
        self.action, n = action, action.matrix.height
        self.basis, self.offsets = PackedMatrix(action.matrix.ring, n, n), [0]
        self.relations = divided(self._discover(), self.basis).negated()

    def _discover(self) -> PackedMatrix:
        """Fill the basis and the offsets. Return the first dependent vector of each sequence.

        Several random sequences run together, as far as the last ones did. If one has not ended
        by then, those after it are dropped, and it goes on alone.
        """
        ring, n = self.basis.ring, self.basis.height
        span = Echelon(ring, n, n)
        dependent_vectors = []
        continuation = None  # the next vector of a sequence that has not ended
        most_sequences, length, seed = 1, _FIRST_LENGTH, 0
        while self.offsets[-1] < n:
            rank, seed = span.rank, seed + 1
            count = max(1, min(most_sequences, (n - rank) // length))
            look_ahead = tuning.PACKED_LOOK_AHEAD if count == 1 else n
            steps = 1 + min(length, n - rank, look_ahead)  # one more, to see a sequence end
            starts = continuation
            if starts is None:
                starts = PackedMatrix(ring, count, n).randomize(seed << 40)  # far from the last
            rows = self.action.by_sequence(starts, steps)

            # The first added[i] vectors of sequence i are independent, and join the basis.
            added = _add_sequences(span, rows, steps)
            is_added = np.arange(steps) < added[:, None]
            self.basis.place(rank, 0, rows.take(np.flatnonzero(is_added)))

            # A start that lay in the span already makes no sequence, and no relation.
            first_rows, stops = steps * np.arange(len(added)), rank + np.cumsum(added)
            has_ended = (added < steps) & (np.diff(stops, prepend=self.offsets[-1]) > 0)
            dependent_vectors.append(rows.take((first_rows + added)[has_ended]))
            self.offsets += stops[has_ended].tolist()

            if added[-1] == steps:  # the last sequence has not ended
                last_vector = rows.take([first_rows[-1] + steps - 1])
                continuation = product(last_vector, self.action.matrix)
                most_sequences, length = 1, 2 * length
            else:
                continuation = None
                most_sequences, length = 4 * count, self._likely_length()
        return stacked(dependent_vectors)

    def _likely_length(self) -> int:
        """Return a guess at the next sequences' length: the longest recent one that is plausible.

        Lengths descend, but over a small field a sequence may end early by chance.
        """
        recent = np.diff(self.offsets[-_RECENT_SEQUENCES - 1 :]).tolist() or [1]
        longest_plausible = 2 * recent[-1] + 2  # a longer one is from before the lengths fell
        return int(max(length for length in recent if length <= longest_plausible))

    @cached_property
    def sequence_polynomials(self) -> list[PackedMatrix]:
        """The monic m_i of each sequence: the part of its relation that lies in that sequence.

        Their product is the characteristic polynomial. Equal ones are one object.
        """
        first_with_bytes: dict[bytes, PackedMatrix] = {}
        polys = []
        for i, (start, stop) in enumerate(pairwise(self.offsets)):
            poly = with_leading_one(self.relations.rows(i, i + 1).columns(start, stop))
            polys.append(first_with_bytes.setdefault(bytes(poly), poly))
        return polys

    @cached_property
    def distinct_polynomials(self) -> list[tuple[PackedMatrix, list[int]]]:
        """Each distinct m_i, with the numbers of the sequences that have it."""
        groups: dict[int, tuple[PackedMatrix, list[int]]] = {}
        for i, poly in enumerate(self.sequence_polynomials):
            _, sequences = groups.setdefault(id(poly), (poly, []))
            sequences.append(i)
        return list(groups.values())

    def vectors(self, coordinates: PackedMatrix) -> PackedMatrix:
        """Return k x n vectors, from their k x m coordinates in the first m rows of the basis."""
        return product(coordinates, self.basis.rows(0, coordinates.width))


def _add_sequences(span: Echelon, rows: PackedMatrix, steps: int) -> NDArray[np.intp]:
    """Add sequences of `steps` rows each to the span, up to the first that does not end in them.

    Return, for each sequence that is taken, how many of its vectors were independent.
    """
    while True:
        reduced = rows.copy()
        pivots = span.reduce(reduced)
        added = np.count_nonzero(pivots.reshape(-1, steps) >= 0, axis=1)
        unfinished = np.flatnonzero(added[:-1] == steps)
        if not len(unfinished):
            span.adopt(reduced, pivots)
            return np.asarray(added, np.intp)
        # The later sequences have been mixed into the earlier rows, so those are reduced anew.
        rows = rows.rows(0, (int(unfinished[0]) + 1) * steps)
