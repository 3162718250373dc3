# To and from python-flint. Its matrices offer no buffer, so entries cross one by one, once a job.

from cpython.long cimport PyLong_AsUnsignedLongLongMask

from flint import fmpz, nmod_mat

cdef enum:
    LISTED = 1_200_000
    KEPT_INTEGERS = 255  # making an fmpz costs as much as storing it
    FLINT_WORD_BITS = 62  # an fmpz of this size needs no memory of its own

WORD_BITS = FLINT_WORD_BITS

cdef list kept_integers = [fmpz(value) for value in range(-KEPT_INTEGERS, KEPT_INTEGERS + 1)]


def unpack_matrix(matrix):
    """Return (B, D) with matrix = B / D, for an fmpq_mat, fmpz_mat, nmod_mat or fmpz_mod_mat.

    B is an int64 array if every entry fits, and an array of Python integers otherwise.
    """
    cdef index n = matrix.nrows(), m = matrix.ncols(), i, j
    cdef int overflow
    denominator = 1
    if hasattr(matrix, "numer_denom"):
        matrix, denominator = matrix.numer_denom()
    small = np.empty((n, m), np.int64)
    cdef int64_t* entries = <int64_t*>floats_of(small) if n and m else NULL
    cdef list places = [], large = [], columns = list(range(m))
    # An nmod_mat lists its entries faster than it indexes them, but cannot be interrupted at it.
    cdef list listed = None
    if isinstance(matrix, nmod_mat) and n * m <= LISTED:
        listed = matrix.entries()
    for i in range(n):
        row = <object>i
        for j in range(m):
            value = int(matrix[row, columns[j]] if listed is None else listed[i * m + j])
            entries[i * m + j] = PyLong_AsLongLongAndOverflow(value, &overflow)
            if overflow:
                places.append(i * m + j)
                large.append(value)
        spend(1000.0 * m)
    if not large:
        return small, int(denominator)
    result = small.astype(object)
    result.put(places, np.array(large, object))
    return result, int(denominator)


def store_column(matrix, column, list values, upper=None):
    """Write integers into a column of an fmpz_mat that is still zero there.

    Two words cross faster than one integer of that size. So if `upper` is given, such an integer
    is stored as matrix + upper * 2^WORD_BITS.
    """
    cdef index i
    cdef int overflow
    cdef int64_t small
    for i in range(len(values)):
        small = PyLong_AsLongLongAndOverflow(values[i], &overflow)
        if overflow and upper is not None:
            high = values[i] >> FLINT_WORD_BITS
            PyLong_AsLongLongAndOverflow(high, &overflow)
            if not overflow:
                place = i, column
                upper[place] = high
                matrix[place] = PyLong_AsUnsignedLongLongMask(values[i]) % (1ULL << FLINT_WORD_BITS)
                continue
        if overflow or not -KEPT_INTEGERS <= small <= KEPT_INTEGERS:
            matrix[i, column] = values[i]
        elif small:
            matrix[i, column] = kept_integers[small + KEPT_INTEGERS]
    poll()
