"""Arithmetic on packed polynomials, by shifts and sums of whole planes.

A polynomial is a matrix of one row, with the constant term first and a last entry that is not zero.
"""

from libc.string cimport memcpy

from .packed_matrix cimport PackedMatrix
from .packed_ring cimport LINE, PackedRing, words_for
from .runtime cimport index, spend, word

cdef index ROOM = 64 * (LINE + 1)  # columns beyond a polynomial that a shifted line may touch


def trimmed(PackedMatrix row not None):
    """Return one row as a polynomial: a copy without the zeros at its end."""
    return row.columns(0, row.last_nonzero(0, row.width) + 1 if row.height else -1)


cdef PackedMatrix with_room(PackedMatrix poly, index width):
    cdef PackedMatrix result = PackedMatrix(poly.ring, 1, width + ROOM)
    result.place(0, 0, poly)
    return result


cdef int add_shifted(PackedMatrix y, int scalar, PackedMatrix x, index length, index shift,
                     PackedMatrix spare) except -1 nogil:
    """Add scalar t^shift x to y, where x has this length. All three matrices have ROOM."""
    cdef index bits = shift & 63, words = words_for(length + bits), s, w
    cdef word* moved
    cdef const word* plane
    for s in range(x.ring.planes):
        moved, plane = spare.data + s * spare.plane, x.data + s * x.plane
        moved[0] = plane[0] << bits
        for w in range(1, words):
            moved[w] = plane[w] << bits | plane[w - 1] >> 1 >> (63 - bits)
    x.ring.add_multiple(y.data + (shift >> 6), y.plane, scalar, spare.data, spare.plane, words)
    return spend(<double>words * x.ring.planes * x.ring.planes)


cdef index reduce(PackedMatrix y, index y_length, PackedMatrix x, index length,
                  PackedMatrix quotient, PackedMatrix spare) except -1 nogil:
    """Replace y by its remainder, and return the length of that. `quotient` may be None."""
    cdef int inverse = x.ring.inverse(x.get(0, length - 1)), scalar
    while y_length >= length:
        scalar = x.ring.times(inverse, y.get(0, y_length - 1))
        if quotient is not None:
            quotient.put(0, y_length - length, scalar)
        add_shifted(y, x.ring.negative(scalar), x, length, y_length - length, spare)
        y_length = y.last_nonzero(0, y_length - 1) + 1
    return y_length


def multiply(PackedMatrix a not None, PackedMatrix b not None):
    """Return the product of two polynomials."""
    a.check_peer(b)
    cdef PackedMatrix result = PackedMatrix(a.ring, 1, a.width + b.width + ROOM)
    cdef PackedMatrix x = with_room(b, b.width), spare = x.copy()
    cdef index i
    a = with_room(a, a.width)
    with nogil:
        for i in range(a.width):
            if a.get(0, i):
                add_shifted(result, a.get(0, i), x, b.width, i, spare)
    return trimmed(result)


def divide(PackedMatrix a not None, PackedMatrix b not None):
    """Return the quotient and the remainder."""
    check_divisor(a, b)
    cdef PackedMatrix y = with_room(a, a.width), x = with_room(b, b.width), spare = x.copy()
    cdef PackedMatrix quotient = PackedMatrix(a.ring, 1, a.width)
    with nogil:
        reduce(y, a.width, x, b.width, quotient, spare)
    return trimmed(quotient), trimmed(y)


def gcd(PackedMatrix a not None, PackedMatrix b not None):
    """Return the monic greatest common divisor. The first polynomial is not zero."""
    check_divisor(b, a)
    cdef index y_length = a.width, length = b.width, longer = max(a.width, b.width)
    cdef PackedMatrix y = with_room(a, longer), x = with_room(trimmed(b), longer), spare = x.copy()
    length = x.last_nonzero(0, length) + 1
    while length:
        y_length, length = length, reduce(y, y_length, x, length, None, spare)
        y, x = x, y
    result = PackedMatrix(a.ring, 1, y_length)
    result.add(trimmed(y), a.ring.inverse(y.get(0, y_length - 1)))
    return result


cdef inline void overwrite(PackedMatrix y, PackedMatrix x) noexcept nogil:
    memcpy(y.data, x.data, x.stride * sizeof(word))


def shortest_recurrence(PackedMatrix terms not None):
    """Return Berlekamp and Massey's recurrence of one row of terms, from its leading 1 down.

    The steps are those of `wiedemann.shortest_recurrence`, on 64 entries at a time.
    """
    cdef PackedRing ring = terms.ring
    cdef index count = terms.width, degree = 0, old_degree = 0, shift = 1, n
    # The errors of a recurrence are its product with the terms, which start in column 1.
    cdef PackedMatrix errors = PackedMatrix(ring, 1, count + 1 + ROOM), current = errors.copy()
    errors.place(0, 1, terms)
    current[0, 0] = 1
    # As they were before the degree last grew. At first they stand for an error before all terms.
    cdef PackedMatrix old = current.copy(), old_errors = errors.copy()
    old_errors[0, 0] = 1
    cdef PackedMatrix kept = old.copy(), kept_errors = old.copy(), spare = old.copy()
    cdef int inverse = 1, ratio
    cdef bint grows
    with nogil:
        for n in range(count):
            ratio = ring.negative(ring.times(inverse, errors.get(0, n + 1)))
            if ratio:
                grows = 2 * degree <= n
                if grows:
                    inverse = ring.inverse(errors.get(0, n + 1))
                    overwrite(kept, current)
                    overwrite(kept_errors, errors)
                add_shifted(current, ratio, old, old_degree + 1, shift, spare)
                add_shifted(errors, ratio, old_errors, count + 1 - shift, shift, spare)
                if grows:
                    overwrite(old, kept)
                    overwrite(old_errors, kept_errors)
                    degree, old_degree, shift = n + 1 - degree, degree, 0
            shift += 1
    return current.columns(0, degree + 1)


cdef int check_divisor(PackedMatrix other, PackedMatrix divisor, bint monic=False) except -1:
    other.check_peer(divisor)
    cdef int lead = divisor[0, divisor.width - 1] if divisor.width else 0
    if not lead or (monic and lead != 1):
        raise ValueError("the divisor does not have the leading coefficient that it needs")
    return 0


def multiples(PackedMatrix poly not None, PackedMatrix modulus not None, index count, index step):
    """Return the rows t^(step i) poly, for i below `count`, modulo a monic polynomial."""
    check_divisor(poly, modulus, True)
    cdef PackedRing ring = poly.ring
    cdef index d = modulus.width - 1, i, s, w
    cdef PackedMatrix result = PackedMatrix(ring, count, d), current = PackedMatrix(ring, 1, d + 1)
    cdef word* plane
    current.place(0, 0, divide(poly, modulus)[1])
    with nogil:
        for i in range(count):
            result.copy_run(i, 0, current, 0, 0, d)
            for _ in range(step):
                for s in range(ring.planes):
                    plane = current.data + s * current.plane
                    for w in range(d // 64, 0, -1):
                        plane[w] = plane[w] << 1 | plane[w - 1] >> 63
                    plane[0] <<= 1
                ring.add_multiple(current.data, current.plane, ring.negative(current.get(0, d)),
                                  modulus.data, modulus.plane, words_for(d + 1))
            spend(<double>step * current.stride * ring.planes)
    return result


def divide_columns(PackedMatrix rows not None, list bounds, PackedMatrix divisor not None):
    """Divide many polynomials by a monic one of degree d, in place.

    The rows between each two bounds hold one polynomial in each column. The first d of them become
    the remainders, and the others the quotients.
    """
    check_divisor(rows, divisor, True)
    cdef PackedMatrix terms = divisor.negated()
    cdef index d = divisor.width - 1, words = words_for(rows.width), start, stop, t, i
    for start, stop in zip(bounds, bounds[1:]):
        if not 0 <= start <= stop <= rows.height:
            raise IndexError("there are no such rows")
        for t in range(stop - 1, start + d - 1, -1):
            if rows.last_nonzero(t, rows.width) >= 0:
                for i in range(d):
                    rows.ring.add_multiple(rows.row(t - d + i), rows.plane, terms.get(0, i),
                                           rows.row(t), rows.plane, words)
                spend(<double>d * rows.stride * rows.ring.planes)
