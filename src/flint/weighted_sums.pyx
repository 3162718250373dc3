"""The audit's product of a few rows with P, modulo a prime, in one pass over P's digits.

It shares no arithmetic with the kernels that made P. python-flint's own product would pass over the
digits twice, and would first copy them all, since it takes them for fractions.
"""

from libc.stdlib cimport llabs
from libc.string cimport memcpy

from .entries cimport Entries, new_entries
from .flint_layout cimport (
    FETCHED_AHEAD,
    fetch_digits,
    is_small,
    matrix_struct,
    pointed_to,
    slot,
    struct_of,
)
from .rows cimport Rows
from .runtime cimport index, spend, word

from flint import fmpq_mat

cdef extern from *:
    ctypedef unsigned long long wide "unsigned __int128"


def weighted_sums(weights, matrix, word prime, index share=0, index shares=1):
    """Return k x m residues times an m x n fmpq_mat, modulo their prime, which is below 2^63.

    The result is an fmpz_mat that is congruent to the product, or None if an entry is not whole.
    Threads may each take one of so many `shares` of the rows, and add up their results.
    """
    if not isinstance(matrix, fmpq_mat) or weights.ncols() != matrix.nrows():
        raise ValueError("the shapes do not match")
    cdef matrix_struct* source = struct_of(matrix)
    if source == NULL:
        numerators, denominator = matrix.numer_denom()
        return weights * numerators * int(share == 0) if denominator == 1 else None
    if not 0 <= share < shares:
        raise ValueError("there is no such share")
    cdef index k = weights.nrows(), n = source.columns, j, t
    # A sum has three words, so it holds 2^64 products of two.
    cdef Rows sums = Rows(n, 3 * k), places = Rows(2 * k, 64)
    cdef Entries residues = Entries(weights), target = new_entries(k, n)
    cdef bint is_whole
    cdef word residue
    with nogil:
        is_whole = add_rows(sums, places, residues, source, source.rows * share // shares,
                            source.rows * (share + 1) // shares, prime)
    if not is_whole:
        return None
    for t in range(k):
        for j in range(n):
            residue = remainder(sums.at(j, 3 * t), prime)
            target.write(t, j, &residue, 1)
    return target.matrix


cdef bint add_rows(Rows sums, Rows places, Entries residues, matrix_struct* source, index first,
                   index stop, word prime) except -1 nogil:
    """Add some rows to the sums, with their weights. Return False at an entry that is not whole."""
    cdef index k = residues.rows, n = source.columns, known, count, i, j, t
    cdef index sign  # -1 or 0
    cdef const word* digits
    cdef word magnitude
    cdef slot* entry
    for i in range(first, stop):
        # places[t][d] is the weight of row i in sum t, times 2^(64 d), and places[k + t][d] is
        # minus that. They are `known` for so many d.
        for t in range(k):
            residues.read(t, i, places.row(t), 1)
            places.row(k + t)[0] = prime - places.row(t)[0]
        known = 1
        for j in range(n):
            entry = source.entries + 2 * (i * source.stride + j)
            if entry[1] != 1:
                return False
            if is_small(entry[0]):
                magnitude, sign = llabs(entry[0]), entry[0] >> 63  # a branch would be mispredicted
                for t in range(k):
                    accumulate(sums.at(j, 3 * t), &magnitude, places.row(t + (k & sign)), 1)
                continue
            if j + 2 * FETCHED_AHEAD < n:
                fetch_digits(entry + 2 * FETCHED_AHEAD, entry + 4 * FETCHED_AHEAD)
            digits, count = pointed_to(entry[0]).words, pointed_to(entry[0]).signed_count
            count, sign = llabs(count), count >> 63
            if count > known:
                extend(places, known, count, prime)
                known = count
            for t in range(k):
                accumulate(sums.at(j, 3 * t), digits, places.row(t + (k & sign)), count)
        spend(100.0 * k * n * known)
    return True


cdef int extend(Rows places, index known, index count, word prime) except -1 nogil:
    """Work out the first `count` places of each row."""
    cdef index t, d
    if count > places.length:
        lengthen(places, known, 2 * count)
    for t in range(places.count):
        for d in range(known, count):
            places.row(t)[d] = (<wide>places.row(t)[d - 1] << 64) % prime
    return 0


cdef int lengthen(Rows places, index known, index length) except -1 with gil:
    cdef Rows longer = Rows(places.count, length)
    cdef index t
    for t in range(places.count):
        memcpy(longer.row(t), places.row(t), known * sizeof(word))
    places.exchange(longer)
    return 0


cdef inline void accumulate(word* total, const word* digits, const word* places,
                            index count) noexcept nogil:
    """Add each digit times its place to a sum of three words."""
    cdef wide low = <wide>total[1] << 64 | total[0], term
    cdef word high = total[2]
    cdef index d
    for d in range(count):
        term = <wide>digits[d] * places[d]
        low += term
        high += low < term  # the carry
    total[0], total[1], total[2] = <word>low, <word>(low >> 64), high


cdef inline word remainder(const word* total, word prime) noexcept:
    cdef wide upper = (<wide>total[2] << 64 | total[1]) % prime
    return (upper << 64 | total[0]) % prime
