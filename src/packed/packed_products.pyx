"""Products of packed matrices, and the echelon form of a few rows."""

from libc.string cimport memcpy, memset

from .packed_matrix cimport PackedMatrix
from .packed_ring cimport LINE, PackedRing, jf_bits, loops, lowest_bit, words_for
from .rows cimport memory_of, plain_array
from .runtime cimport index, spend, word

import numpy as np

from jordan_fast._runtime import tuning

cdef index CACHE_ROWS = tuning.PACKED_CACHE_ROWS


def add_product(PackedMatrix c not None, PackedMatrix a not None, PackedMatrix b not None,
                index share=0, index shares=1):
    """Add a b to c, which overlaps neither. Each of several threads may take a share of columns."""
    check_product(c, a, b)
    if not 0 <= share < shares:
        raise ValueError("there is no such share")
    cdef PackedRing ring = c.ring
    cdef index block = min(max(CACHE_ROWS // ring.planes, 1), c.height), top = 0, first, words, m
    cdef PackedMatrix multiples = PackedMatrix(ring, 2 * block if ring.degree > 1 else 0, a.width)
    with nogil:
        words = used_lines(b)
        first = words * share // shares * LINE
        words = words * (share + 1) // shares * LINE - first
        while words and top < c.height:
            m = min(block, c.height - top)
            add_band(c, a, b, multiples, top, m, first, words)
            top += m


def continue_sequences(PackedMatrix rows not None, PackedMatrix matrix not None, index count):
    """Add to each row after the first `count` the product of the row `count` above it and a matrix.

    For a few sequences, Python's calls would otherwise take as long as these products do.
    """
    check_product(rows, rows, matrix)
    if count < 1 or rows.height % count:
        raise ValueError("the rows are not whole steps of the sequences")
    cdef PackedRing ring = rows.ring
    cdef PackedMatrix multiples = PackedMatrix(ring, 2 * count, rows.width)
    cdef PackedMatrix later = rows.rows(min(count, rows.height), rows.height)
    cdef index words = words_for(rows.width), step
    with nogil:
        for step in range(later.height // count):
            add_band(later, rows, matrix, multiples, step * count, count, 0, words)


cdef int add_band(PackedMatrix c, PackedMatrix a, PackedMatrix b, PackedMatrix multiples,
                  index top, index m, index first, index words) except -1 nogil:
    """Add m rows of a b to c, from row `top` on, in so many words from the `first`."""
    if c.ring.degree > 1:
        return add_by_planes(c, a, b, multiples, top, m, first, words)
    (loops.binary_product if c.ring.planes == 1 else loops.ternary_product)(
        m, b.height, words, a.bits(top, 0), from_word(b.bits(0, 0), first),
        from_word(c.bits(top, 0), first))
    return spend(<double>m * b.height * words)


cdef int check_product(PackedMatrix c, PackedMatrix a, PackedMatrix b) except -1:
    c.check_peer(a)
    c.check_peer(b)
    if c.height != a.height or a.width != b.height or c.width != b.width:
        raise ValueError("the shapes do not fit a product")
    return 0


cdef inline jf_bits from_word(jf_bits rows, index first) noexcept nogil:
    return jf_bits(rows.data + first, rows.stride)


cdef index used_lines(PackedMatrix matrix) noexcept nogil:
    """Count the lines up to the last one that is not zero. An echelon form has many to spare."""
    cdef index lines = words_for(matrix.width) // LINE, i, w
    cdef word bits
    while lines:
        for i in range(matrix.height * matrix.ring.planes):
            bits = 0
            for w in range((lines - 1) * LINE, lines * LINE):
                bits |= matrix.data[i * matrix.plane + w]
            if bits:
                return lines
        lines -= 1
    return 0


cdef int add_by_planes(PackedMatrix c, PackedMatrix a, PackedMatrix b, PackedMatrix multiples,
                       index top, index m, index first, index words) except -1 nogil:
    """Over GF(2^k), a b is the sum of (z^s a) b_s, where plane b_s is a matrix over GF(2)."""
    cdef index planes = c.ring.planes, s, i
    cdef word* left = a.row(top)
    cdef word* following
    for s in range(planes):
        loops.binary_product(m * planes, b.height, words, jf_bits(left, a.plane),
                             from_word(b.bits(0, s), first), jf_bits(c.row(top) + first, c.plane))
        spend(<double>m * planes * b.height * words)
        if s + 1 < planes:
            following = multiples.row(s % 2 * m)
            memset(following, 0, m * a.stride * sizeof(word))
            for i in range(m):
                c.ring.add_multiple(following + i * a.stride, a.plane, 2, left + i * a.stride,
                                    a.plane, words_for(a.width))
            left = following
    return 0


def product_by_rows(PackedMatrix a not None, PackedMatrix b not None):
    """Return a b by a row operation for each nonzero of a, and so without the products' loops."""
    cdef PackedMatrix c = PackedMatrix(a.ring, a.height, b.width)
    cdef index words = words_for(b.width), i, t, w
    cdef word nonzeros
    check_product(c, a, b)
    with nogil:
        for w in range((b.height + 63) // 64):
            for i in range(a.height):
                nonzeros = a.support(i, w)
                while nonzeros:
                    t, nonzeros = 64 * w + lowest_bit(nonzeros), nonzeros & (nonzeros - 1)
                    c.ring.add_multiple(c.row(i), c.plane, a.get(i, t), b.row(t), b.plane, words)
                spend(64.0 * b.stride * c.ring.planes)
    return c


def clearing_factors(PackedMatrix rows not None, PackedMatrix basis not None, pivots):
    """Return two matrices whose product is that of the rows' pivot columns and the basis.

    Row i of the basis has the pivot pivots[i]. Those whose pivot is -1 are left out.
    """
    pivots = plain_array(pivots, np.intp)
    cdef const index* at = <index*>memory_of(pivots)
    cdef index low = rows.width, high = 0, rank = 0, i
    if len(pivots) != basis.height:
        raise ValueError("one pivot for each row of the basis")
    for i in range(basis.height):
        if at[i] >= 0:
            low, high, rank = min(low, at[i]), max(high, at[i] + 1), rank + 1
    cdef PackedMatrix in_order
    if rank and high - low <= rank + rank // 16 + 8 and 8 * rows.height >= rank:
        # The pivots nearly fill a range, and rows are far cheaper to put in order than columns.
        in_order = PackedMatrix(basis.ring, high - low, basis.width)
        for i in range(basis.height):
            if at[i] >= 0:
                memcpy(in_order.row(at[i] - low), basis.row(i), basis.stride * sizeof(word))
        return rows.columns(low, high), in_order
    # The pivot -1 takes a column of zeros, so it is harmless. But many such waste the product.
    if 2 * rank < basis.height:
        independent = np.flatnonzero(pivots >= 0)
        basis, pivots = basis.take(independent), pivots[independent]
    return rows.take_columns(pivots), basis


def gauss_jordan(PackedMatrix rows not None, index carried):
    """Reduce the rows in place, and return their pivots, as `gauss_jordan.reduce` does."""
    cdef PackedRing ring = rows.ring
    cdef PackedMatrix spare = PackedMatrix(ring, 1, rows.width)
    result = np.empty(rows.height, np.intp)
    cdef index* pivots = <index*>memory_of(result)
    cdef index i, j
    cdef int lead
    with nogil:
        for i in range(rows.height):
            for j in range(i):
                eliminate(rows, i, j, pivots[j])
            pivots[i] = rows.last_nonzero(i, rows.width)
            if pivots[i] < carried:
                pivots[i] = -1
                continue
            lead = rows.get(i, pivots[i])
            if lead != 1:
                memcpy(spare.data, rows.row(i), rows.stride * sizeof(word))
                memset(rows.row(i), 0, rows.stride * sizeof(word))
                ring.add_multiple(rows.row(i), rows.plane, ring.inverse(lead), spare.data,
                                  rows.plane, words_for(rows.width))
            for j in range(i):
                if pivots[j] > pivots[i]:
                    eliminate(rows, j, i, pivots[i])
            spend(<double>i * rows.stride * ring.planes)
    return result


cdef inline void eliminate(PackedMatrix rows, index i, index j, index pivot) noexcept nogil:
    """Clear the entry of row i at the pivot of row j, if that has one."""
    cdef int entry = rows.get(i, pivot) if pivot >= 0 else 0
    if entry:
        rows.ring.add_multiple(rows.row(i), rows.plane, rows.ring.negative(entry), rows.row(j),
                               rows.plane, words_for(pivot + 1))
