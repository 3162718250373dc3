# Between integers and their residues modulo many primes below 2^23, by matrix products.

cdef enum:
    REMAINDER_TERMS = 2048  # limbs below 2^19 times residues near 2^22 sum to less than 2^53
    GARNER_PRIMES = 256     # residues near 2^22 times each other sum to less than 2^53
    GARNER_COLUMNS = 256

MAX_COMBINED_PRIMES = GARNER_PRIMES


@cython.final
cdef class Limbs:
    """Integers of any sizes, cut into limbs once and then reduced as often as needed."""

    cdef Indices starts
    cdef Rows limbs
    cdef index count, longest

    def __init__(self, list values):
        cdef index i, size
        self.count = len(values)
        self.starts = Indices(self.count + 1)
        for i in range(self.count):
            size = limbs_needed(values[i])
            self.starts.at[i + 1] = self.starts.at[i] + size
            self.longest = max(self.longest, size)
        self.limbs = Rows(1, self.starts.at[self.count])
        for i in range(self.count):
            size = self.starts.at[i + 1] - self.starts.at[i]
            write_limbs(values[i], self.limbs.floats(0) + self.starts.at[i], 1, size)
            spend(100.0 * size)

    def residues(self, list primes):
        """An array of doubles with one row for each prime."""
        cdef index k = len(primes), i, j, first, last
        cdef Rows moduli = Rows(2, k), powers = Rows(self.longest + 1, k), sums = Rows(1, k)
        result = np.empty((k, self.count))
        cdef double* out = floats_of(result)
        cdef double* p = moduli.floats(0)
        cdef double* inverse = moduli.floats(1)
        cdef double* total = sums.floats(0)
        for j in range(k):
            p[j] = primes[j]
            inverse[j] = 1 / p[j]
            powers.floats(0)[j] = 1
        with nogil:
            for i in range(1, self.longest):
                for j in range(k):
                    powers.floats(i)[j] = reduced(powers.floats(i - 1)[j] * <double>LIMB_BASE, p[j],
                                                  inverse[j])
            for i in range(self.count):
                first = self.starts.at[i]
                while first < self.starts.at[i + 1]:
                    last = min(first + REMAINDER_TERMS - 1, self.starts.at[i + 1])
                    simd.product(1, k, last - first, self.limbs.floats(0) + first, 0,
                                 powers.floats(first - self.starts.at[i]), powers.stride, total, 0,
                                 SET if first == self.starts.at[i] else ADD, 0)
                    for j in range(k):
                        out[j * self.count + i] = total[j] = reduced(total[j], p[j], inverse[j])
                    spend((last - first + 32.0) * (k + 8))
                    first = last
        return result


cdef double* floats_of(array) except NULL:
    """The memory of a C-contiguous array of doubles."""
    cdef Py_buffer buffer
    PyObject_GetBuffer(array, &buffer, PyBUF_C_CONTIGUOUS)
    PyBuffer_Release(&buffer)
    return <double*>buffer.buf


@cython.final
cdef class Garner:
    """The Chinese remainder theorem, on many columns at once.

    Find the digits in the mixed radix of the primes, then multiply them by the limbs of the radix
    products.
    """

    cdef index k
    cdef Rows radix_limbs, weights

    def __init__(self, list primes):
        cdef index k = len(primes), i, j
        cdef double* row
        cdef FloatRing ring
        if not 0 < k <= GARNER_PRIMES:
            raise ValueError("too many primes, or none")
        radices = [1]
        for prime in primes:
            radices.append(radices[len(radices) - 1] * prime)
        self.k, self.radix_limbs, self.weights = k, integers.vector(radices[:k]), Rows(k, k + 1)
        for i in range(k):
            # digit_i = (residue_i - sum of digit_j radix_j) / radix_i; the last entry is the prime.
            ring, row = FloatRing(primes[i]), self.weights.floats(i)
            row[0], row[k] = 1, ring.p
            for j in range(i):
                row[j + 1] = reduced(row[j] * self.weights.floats(j)[k], ring.p, ring.inverse)
            ring.invert(self.weights.at(i, i), self.weights.at(i, i))
            for j in range(i):
                row[j] = reduced(-row[j] * row[i], ring.p, ring.inverse)

    def combine(self, residues):
        """For each column, the integer of least size with those residues, which are below 2^52."""
        cdef index k = self.k, total = residues.shape[1], first, columns, size, i
        cdef index width = min(total, <index>GARNER_COLUMNS), height = self.radix_limbs.count
        cdef Rows digits = Rows(k + 1, width), limbs = Rows(height + integers.headroom, width)
        cdef double* row
        if residues.shape[0] != k:
            raise ValueError("one row for each prime")
        residues = np.ascontiguousarray(residues, np.float64)
        cdef const double* source = floats_of(residues) if total else NULL
        result = []
        for first in range(0, total, GARNER_COLUMNS):
            columns = min(total - first, width)
            for i in range(k):
                row = self.weights.floats(i)
                memcpy(digits.row(i), source + i * total + first, columns * sizeof(double))
                simd.reduce(digits.floats(i), columns, row[k])
                simd.product(1, columns, i + 1, row, 0, digits.floats(0), digits.stride,
                             digits.floats(k), 0, SET, row[k])
                digits.take(i, digits, k, 1)
            limbs.clear(0, limbs.count)
            integers.product(height, columns, k, self.radix_limbs.data, self.radix_limbs.stride,
                             digits.data, digits.stride, limbs.data, limbs.stride, SET)
            size = integers.settle(limbs, 0, limbs.count)
            result += integers.unpack(limbs, 0, size, columns)
        return result
