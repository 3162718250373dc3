"""Wiedemann's sequences over GF(2), eight at a time: each entry of a vector is a byte of lanes.

A sparse product is then one XOR for each entry of the matrix. Shift registers and cellular automata
have nearly all their entries on a few diagonals, and a *run* along a diagonal is one XOR of two
stretches of memory. This is the twin of `wiedemann`, whose rings spend eight bytes on a bit.
"""

cimport cython
from libc.stdint cimport int32_t, uint8_t
from libc.string cimport memset

from .rows cimport Indices, Rows, indices_of, memory_of, plain_array
from .runtime cimport index, spend

import numpy as np

BIT_LANES = 8

cdef index SHORTEST_RUN = 16  # entries, below which they are quicker one by one


cdef inline void add_masked(uint8_t* y, const uint8_t* x, uint8_t mask, index n) noexcept nogil:
    cdef index i
    for i in range(n):
        y[i] ^= x[i] & mask


cdef inline uint8_t dot(const uint8_t* x, const uint8_t* y, index n) noexcept nogil:
    cdef uint8_t total = 0
    cdef index i
    for i in range(n):
        total ^= x[i] & y[i]
    return total


cdef object places_along_paths(Indices starts, Indices positions):
    """Return a numbering in which each row is followed, if it can be, by one that it reads."""
    cdef index n = starts.count - 1, placed = 0, first, node, following, k
    cdef Indices places = indices_of(np.full(n, -1))
    for first in range(n):
        following = first if places.at[first] < 0 else -1
        while following >= 0:
            node, following = following, -1
            places.at[node] = placed
            placed += 1
            for k in range(starts.at[node], starts.at[node + 1]):
                if places.at[positions.at[k]] < 0:
                    following = positions.at[k]
                    break
    return places.array(n)


cdef tuple runs_of(rows, columns, index n):
    """Return the row, column and length of each long run, and the row and column of the rest."""
    # With a gap after each diagonal, two keys are consecutive just if their entries are in a run.
    keys = np.sort((columns - rows + n) * (n + 1) + rows)
    diagonals, rows = np.divmod(keys, n + 1)
    entries = np.column_stack([rows, rows + diagonals - n])
    firsts = np.flatnonzero(np.diff(keys, prepend=-2) != 1)
    lengths = np.diff(firsts, append=len(keys))
    is_long = lengths >= SHORTEST_RUN
    runs = np.column_stack([entries[firsts[is_long]], lengths[is_long]])
    return plain_array(runs, np.int32), plain_array(entries[~np.repeat(is_long, lengths)], np.int32)


@cython.final
cdef class BitMatrix:
    """An n x n matrix M, whose row i has its ones at positions[starts[i] : starts[i + 1]].

    It keeps the given numbering, unless one that follows paths puts more of the ones in runs.
    """

    cdef index n
    cdef object places, runs, singles

    def __init__(self, starts, positions):
        self.n, positions = len(starts) - 1, np.asarray(positions, np.int64)
        rows = np.repeat(np.arange(self.n), np.diff(starts))
        if len(rows) != len(positions) or np.any((positions < 0) | (positions >= self.n)):
            raise ValueError("the positions do not fit a square matrix")
        self.places = np.arange(self.n)
        self.runs, self.singles = runs_of(rows, positions, self.n)
        places = places_along_paths(indices_of(starts), indices_of(positions))
        runs, singles = runs_of(places[rows], places[positions], self.n)
        if len(singles) + 8 * len(runs) < len(self.singles) + 8 * len(self.runs):
            self.places, self.runs, self.singles = places, runs, singles


@cython.final
cdef class BitSequence:
    """The sequences u . M^k v, as in `wiedemann.Sequence`. `bits_by_lane` reads its results."""

    cdef BitMatrix matrix
    cdef object memory
    cdef uint8_t *vector
    cdef uint8_t *image
    cdef uint8_t *probe
    cdef uint8_t *direction
    cdef uint8_t *feedback
    cdef const int32_t* runs
    cdef const int32_t* singles
    cdef index n, run_count, single_count
    cdef bint perturbed

    def __init__(self, BitMatrix matrix not None, random_bytes, bint perturbed=False):
        """`random_bytes` has four rows of n: for v, u, and the w and z of a perturbation."""
        self.matrix, self.n, self.perturbed = matrix, matrix.n, perturbed
        self.memory = np.zeros((5, self.n), np.uint8)
        self.memory[:4] = random_bytes
        self.vector = <uint8_t*>memory_of(self.memory)
        self.probe, self.direction = self.vector + self.n, self.vector + 2 * self.n
        self.feedback, self.image = self.vector + 3 * self.n, self.vector + 4 * self.n
        self.runs, self.run_count = <int32_t*>memory_of(matrix.runs), len(matrix.runs)
        self.singles, self.single_count = <int32_t*>memory_of(matrix.singles), len(matrix.singles)

    cdef int step(self) except -1 nogil:
        """Replace v by M v."""
        cdef uint8_t* x = self.vector
        cdef uint8_t* y = self.image
        cdef const int32_t* runs = self.runs
        cdef const int32_t* singles = self.singles
        cdef index k, in_runs = 0
        memset(y, 0, self.n)
        for k in range(self.run_count):
            add_masked(y + runs[3 * k], x + runs[3 * k + 1], 0xff, runs[3 * k + 2])
            in_runs += runs[3 * k + 2]
        for k in range(self.single_count):
            y[singles[2 * k]] ^= x[singles[2 * k + 1]]
        if self.perturbed:
            add_masked(y, self.direction, dot(self.feedback, x, self.n), self.n)
        self.vector, self.image = y, x
        return spend(10.0 * self.single_count + in_runs + self.n)

    def strip(self, Rows lower not None):
        """Replace v by h(M) v, where h is monic with these lower coefficients, from any ring."""
        cdef bytes start = self.vector[:self.n]
        cdef const uint8_t* first = start
        cdef index k
        with nogil:
            for k in range(lower.length - 1, -1, -1):
                self.step()
                if lower.at(0, k)[0]:
                    add_masked(self.vector, first, 0xff, self.n)

    def vectors(self):
        """Return copies of u and of the present v, each 1 x n, in the given numbering."""
        cdef Rows probe = Rows(1, self.n), vector = Rows(1, self.n)
        cdef Indices places = indices_of(self.matrix.places)
        cdef index i
        for i in range(self.n):
            probe.data[i], vector.data[i] = self.probe[places.at[i]], self.vector[places.at[i]]
        return probe, vector

    def terms(self, index count):
        """Return the next `count` terms, in one row."""
        cdef Rows terms = Rows(1, count)
        cdef index k
        with nogil:
            for k in range(count):
                terms.data[k] = dot(self.probe, self.vector, self.n)
                self.step()
        return terms


def bits_by_lane(Rows row not None):
    """Return a row that a `BitSequence` gave as an array of bits, with a row for each lane."""
    return np.unpackbits(row.view(np.uint64).astype(np.uint8), axis=0, bitorder="little")
