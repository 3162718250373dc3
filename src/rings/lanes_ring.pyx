"""Sixteen primes go in lockstep, so that they share each pass over a sparse matrix's pattern."""

cimport cython
from libc.stdint cimport int32_t, int64_t

from .float_ring cimport FloatRing
from .floats cimport PRIMES, jf_lanes, reduced, simd
from .ring cimport Ring
from .rows cimport Objects, Rows, memory_of
from .runtime cimport index, spend, word

import numpy as np

from jordan_fast._kernels.remainders import Limbs
from jordan_fast._kernels.runtime import NotInvertible

LANES = PRIMES


@cython.final
cdef class LanesRing(Ring):
    """The product of the fields of 16 primes below 2^25, which need not differ. Each is a *lane*.

    It acts as one field: a prime at which a divisor vanishes drops out, and is zero from then on.
    """

    cdef jf_lanes lanes
    cdef Objects rings
    cdef list primes

    def __init__(self, list primes, seed=0):
        if len(primes) != PRIMES:
            raise ValueError(f"it takes {LANES} primes")
        cdef FloatRing ring
        cdef index lane
        self.primes, self.rings = primes, Objects([FloatRing(prime) for prime in primes])
        self.width, self.sum_width, self.random_state = PRIMES // 2, PRIMES, seed % 2**64
        self.sum_depth = self.lanes.depth = min([ring.depth for ring in self.rings.items])
        for lane, ring in enumerate(self.rings.items):
            self.lanes.p[lane], self.lanes.inverse[lane] = ring.p, ring.inverse
            self.lanes.alive[lane] = 1
        self.minus_one = self.rows(1, 1)
        self.set_integer(self.minus_one.data, -1)

    cdef int product(self, index m, index n, index k, const word* a, index lda, const word* b,
                     index ldb, word* c, index ldc, int mode) except -1 nogil:
        if m != 1 or k != 1:
            raise NotImplementedError("only multiples of a vector")
        simd.multiples(&self.lanes, <float*>c, <const float*>a, <const float*>b, n, mode)
        return 0

    cdef int invert(self, word* result, const word* x) except -1 nogil:
        cdef index lane
        cdef double value, left = 0
        for lane in range(PRIMES):
            value = (<const float*>x)[lane]
            if value == 0:
                self.lanes.alive[lane] = 0
            elif value * value != 1:
                (<FloatRing>self.rings.at[lane]).invert(<word*>&value, <word*>&value)
            (<float*>result)[lane] = value
            left += self.lanes.alive[lane]
        if not left:
            raise NotInvertible
        return 0

    cdef int set_integer(self, word* result, int64_t value) except -1 nogil:
        cdef index lane
        for lane in range(PRIMES):
            (<float*>result)[lane] = reduced(value, self.lanes.p[lane], self.lanes.inverse[lane])
        return 0

    cdef int randomize(self, word* x, index length) except -1 nogil:
        cdef index j
        for j in range(length * PRIMES):
            (<float*>x)[j] = reduced(self.draw(), self.lanes.p[j % PRIMES],
                                     self.lanes.inverse[j % PRIMES])
        return 0

    cdef int scatter(self, word* sums, const int32_t* positions, const word* values, index count,
                     const word* scalar) except -1 nogil:
        simd.scatter(<double*>sums, positions, <const float*>values, count, <const float*>scalar)
        return spend(32.0 * count + 200)

    cdef int take_sum(self, word* x, word* total) except -1 nogil:
        return simd.take_sum(&self.lanes, <float*>x, <double*>total)

    cdef int dots(self, word* results, const index* starts, index count, const int32_t* positions,
                  const word* values, const word* vector) except -1 nogil:
        simd.dots(&self.lanes, <float*>results, starts, count, positions, <const float*>values,
                  <const float*>vector)
        return spend(32.0 * (starts[count] - starts[0] + count))

    cpdef Rows vector(self, matrix):
        return self.pack(Limbs(matrix).residues(self.primes))

    def pack(self, residues):
        """Return one row, from an array that has a row of balanced residues for each lane."""
        cdef Rows rows = self.rows(1, residues.shape[1])
        rows.view(np.float64).view(np.float32).reshape(-1, PRIMES)[:] = residues.T
        return rows

    def images(self, Rows rows):
        """Return each prime that is left, with its residues of the one row."""
        table = np.empty((PRIMES, rows.length), np.int32)
        cdef int32_t* out = <int32_t*>memory_of(table)
        cdef index first, j, k, length = rows.length
        with nogil:
            for first in range(0, length, 256):  # so many elements stay in cache
                for k in range(PRIMES):
                    for j in range(first, min(first + 256, length)):
                        out[k * length + j] = <int32_t>(<float*>rows.data)[j * PRIMES + k]
        return [(prime, table[lane]) for lane, prime in enumerate(self.primes)
                if self.lanes.alive[<index>lane]]
