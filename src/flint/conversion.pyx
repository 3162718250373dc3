"""Conversions of whole matrices from and to python-flint, which offers no buffer and no slices.

Through its public interface each entry costs a Python object. These loops read and write the
matrices' memory where `flint_layout` allows it, and fall back on that interface where it does not.
"""

from libc.stdint cimport int32_t, int64_t

from .entries cimport Entries, check_room_for_matrix, new_entries
from .flint_layout cimport (
    FETCHED_AHEAD,
    fetch_digits,
    flint,
    is_small,
    long_integer,
    matrix_struct,
    pointed_to,
    slot,
    struct_of,
)
from .rows cimport Indices, indices_of, memory_of, plain_array
from .runtime cimport index, reserve, spend, word

import numpy as np
from flint import fmpq_mat, fmpz_mat, fmpz_poly

cdef index TILE = 32  # rows and columns that stay in cache while they are transposed


def zeros(index rows, index columns):
    """Return an fmpz_mat of zeros, or raise MemoryError where python-flint would abort."""
    return new_entries(rows, columns).matrix


def most_bits(matrix):
    """Return the bits in the greatest absolute value of an fmpz_mat."""
    return Entries(matrix).most_bits()


def fraction_bits(matrix):
    """Return the bits of the longest numerator and of the longest denominator of an fmpq_mat."""
    cdef matrix_struct* inside = struct_of(matrix)
    if inside == NULL or not isinstance(matrix, fmpq_mat):
        entries = matrix.entries()
        return (max([entry.p.bit_length() for entry in entries], default=0),
                max([entry.q.bit_length() for entry in entries], default=0))
    return longest_part(inside, 0), longest_part(inside, 1)


cdef index longest_part(matrix_struct* fractions, index part) except -1:
    """Return the bits of the longest numerator if `part` is 0, or denominator if it is 1."""
    cdef index most = 0, i, j
    cdef slot short_ones = 0  # the bitwise or of their sizes, which is as long as the longest
    cdef slot* position
    for i in range(fractions.rows):
        for j in range(fractions.columns):
            position = fractions.entries + 2 * (i * fractions.stride + j) + part
            if is_small(position[0]):
                short_ones |= max(position[0], -position[0])
            else:
                most = max(most, <index>flint.bits(position))
        spend(20.0 * fractions.columns)
    return max(most, <index>flint.bits(&short_ones))


def content(matrix, multiple=0):
    """Return the gcd of the entries of an fmpz_mat, and of `multiple`."""
    cdef Entries entries = Entries(matrix), common = Entries(fmpz_mat(1, 1, [abs(multiple)]))
    cdef index i, j
    cdef slot* entry
    if entries.slots == NULL:
        return fmpz_poly(matrix.entries()).content().gcd(multiple)
    for i in range(entries.rows):
        for j in range(entries.columns):
            entry = entries.slots + i * entries.stride + j
            if common.slots[0] == 1:
                return common.matrix[0, 0]
            if common.slots[0] == 0 or not flint.is_multiple(entry, common.slots):
                flint.gcd(common.slots, common.slots, entry)
            if not is_small(entry[0]):
                spend(100.0 * pointed_to(entry[0]).signed_count * pointed_to(entry[0]).signed_count)
    return common.matrix[0, 0]


def to_array(matrix):
    """Return an fmpz_mat as an array of int64, or of Python integers if any entry is larger."""
    cdef Entries entries = Entries(matrix)
    cdef index i, j
    if entries.most_bits() > 63:
        values = np.array([int(x) for x in matrix.entries()], object)
        return values.reshape(entries.rows, entries.columns)
    array = np.empty((entries.rows, entries.columns), np.int64)
    cdef word* words = <word*>memory_of(array)
    for i in range(entries.rows):
        for j in range(entries.columns):
            entries.read(i, j, words + i * entries.columns + j, 1)
    return array


def nonzeros(matrix, index most):
    """Return the positions i n + j of the nonzeros of an m x n fmpz_mat; None beyond `most`."""
    cdef Entries entries = Entries(matrix)
    cdef index count = 0, i, j
    for i in range(entries.rows):  # a dense matrix is not worth a Python integer for any
        for j in range(entries.columns):
            count += is_nonzero(entries, i, j)
        if count > most:
            return None
        spend(100.0 * entries.columns)
    cdef list positions = []
    for i in range(entries.rows):
        for j in range(entries.columns):
            if is_nonzero(entries, i, j):
                positions.append(i * entries.columns + j)
        spend(100.0 * entries.columns)
    return positions


cdef inline bint is_nonzero(Entries entries, index i, index j) except -1:
    return (entries.slots[i * entries.stride + j] if entries.slots else entries.bits(i, j)) != 0


def from_array(array):
    """Return an array of integers that fit int64 as an fmpz_mat."""
    array = plain_array(array, np.int64)
    if array.ndim != 2:
        raise ValueError("a matrix has two dimensions")
    cdef Entries entries = new_entries(array.shape[0], array.shape[1])
    cdef const word* words = <word*>memory_of(array)
    cdef index i, j
    for i in range(entries.rows):
        for j in range(entries.columns):
            entries.write(i, j, words + i * entries.columns + j, 1)
    return entries.matrix


def from_residues(matrix):
    """Return an nmod_mat or an fmpz_mod_mat as integers from 0 to p - 1."""
    cdef matrix_struct* inside = struct_of(matrix)
    cdef Entries entries = new_entries(matrix.nrows(), matrix.ncols())
    cdef word words[2]
    cdef index i, j
    words[1] = 0
    for i in range(entries.rows):
        for j in range(entries.columns):
            if inside == NULL:
                entries.matrix[i, j] = int(matrix[i, j])
            else:
                words[0] = inside.entries[i * inside.stride + j]
                entries.write(i, j, words, 2)
        spend(1000.0 * entries.columns)
    return entries.matrix


def take_rows(matrix, rows, width=None):
    """Return a copy of these rows of an fmpz_mat; with `width`, of only so many last columns."""
    cdef Entries source = Entries(matrix)
    cdef index columns = source.columns if width is None else min(source.columns, width), i
    cdef Entries target = new_entries(len(rows), columns)
    cdef Indices positions = checked(rows, source.rows)
    for i in range(positions.count):
        target.copy_row(i, source, positions.at[i])
    return target.matrix


def put_row(matrix, index to, rows, index i):
    """Copy row i of `rows` into a row of `matrix` that is still zero."""
    cdef Entries target = Entries(matrix), source = Entries(rows)
    if source.columns != target.columns or not (0 <= to < target.rows and 0 <= i < source.rows):
        raise IndexError("there is no such row")
    target.copy_row(to, source, i)


def move_rows(matrix, rows, source):
    """Give the first rows of `source` to these rows of `matrix`, which are still zero.

    A negative number skips a row. The digits may be moved, leaving zeros.
    """
    cdef Entries target = Entries(matrix), origin = Entries(source)
    cdef Indices positions = indices_of(rows)
    cdef index i, j, to
    if origin.columns != target.columns or len(rows) > origin.rows or max(rows) >= target.rows:
        raise IndexError("there is no such row")
    for i in range(positions.count):
        to = positions.at[i]
        if to >= 0 and target.slots == NULL:
            target.copy_row(to, origin, i)
        elif to >= 0:
            for j in range(origin.columns):
                target.slots[to * target.stride + j] = origin.slots[i * origin.stride + j]
                origin.slots[i * origin.stride + j] = 0


cdef Indices checked(rows, index limit):
    """Return numbers of rows as Indices, once all are known to lie below `limit`."""
    if len(rows) and not 0 <= min(rows) <= max(rows) < limit:
        raise IndexError("there is no such row")
    return indices_of(rows)


def pack(matrix):
    """Return an m x n fmpz_mat as two arrays, which is how another process is sent it.

    They are the m x n numbers of words in the entries, and all those words, in two's complement.
    """
    cdef Entries entries = Entries(matrix)
    cdef index i, j, total = 0
    sizes = np.empty((entries.rows, entries.columns), np.int32)
    cdef int32_t* size = <int32_t*>memory_of(sizes)
    for i in range(entries.rows):
        for j in range(entries.columns):
            size[i * entries.columns + j] = entries.bits(i, j) // 64 + 1
            total += size[i * entries.columns + j]
    data = np.empty(total, np.uint64)
    cdef word* words = <word*>memory_of(data)
    for i in range(entries.rows):
        for j in range(entries.columns):
            entries.read(i, j, words, size[0])
            words += size[0]
            size += 1
    return sizes, data


def unpack(matrix, rows, sizes, data):
    """Write what `pack` gave into these rows of a matrix, which are still zero."""
    cdef Entries entries = Entries(matrix)
    cdef Indices positions = checked(rows, entries.rows)
    cdef index i, j
    if ((sizes.dtype, data.dtype) != (np.int32, np.uint64)
            or sizes.shape != (positions.count, entries.columns)
            or sizes.min(initial=1) < 1 or data.shape != (sizes.sum(dtype=np.int64),)):
        raise ValueError("the packed rows do not fit")
    sizes, data = plain_array(sizes, np.int32), plain_array(data, np.uint64)
    cdef const int32_t* size = <int32_t*>memory_of(sizes)
    cdef const word* words = <word*>memory_of(data)
    for i in range(positions.count):
        for j in range(entries.columns):
            entries.write(positions.at[i], j, words, size[0])
            words += size[0]
            size += 1


def whole_numbers(matrix):
    """Return an fmpq_mat of short integers as an fmpz_mat. None leaves the job to python-flint."""
    cdef matrix_struct* source = struct_of(matrix)
    if source == NULL or not isinstance(matrix, fmpq_mat):
        return None
    cdef Entries target = new_entries(source.rows, source.columns)
    cdef index i, j
    cdef slot* position
    for i in range(source.rows):
        for j in range(source.columns):
            position = source.entries + 2 * (i * source.stride + j)
            if position[1] != 1 or not is_small(position[0]):
                return None
            target.slots[i * target.stride + j] = position[0]
    return target.matrix


def drain_transposed(matrix):
    """Return the transpose of an fmpz_mat as an fmpq_mat.

    Its digits may be moved, leaving zeros.
    """
    cdef matrix_struct* source = struct_of(matrix)
    if source == NULL or not isinstance(matrix, fmpz_mat):
        return fmpq_mat(matrix.transpose())
    check_room_for_matrix(source.rows, source.columns, 2 * sizeof(slot))
    result = fmpq_mat(source.columns, source.rows)
    cdef matrix_struct* target = struct_of(result)
    cdef index tile, i, j
    for tile in range((source.rows + TILE - 1) // TILE):
        for j in range(source.columns):
            for i in range(tile * TILE, min(source.rows, (tile + 1) * TILE)):
                target.entries[2 * (j * target.stride + i)] = source.entries[i * source.stride + j]
                source.entries[i * source.stride + j] = 0
    return result


def exchange(first, second):
    """Swap the contents of two matrices over one ring; False if that cannot be done."""
    cdef matrix_struct* one = struct_of(first)
    cdef matrix_struct* other = struct_of(second)
    if one == NULL or not isinstance(first, type(second)):
        return False
    one[0], other[0] = other[0], one[0]
    return True


def copy_block(target, target_rows, target_columns, source, rows, columns):
    """Copy these rows and columns of an fmpq_mat to those of another, which are still zero.

    False leaves the job to python-flint.
    """
    cdef matrix_struct* origin = struct_of(source)
    cdef matrix_struct* goal = struct_of(target)
    if origin == NULL or not (isinstance(source, fmpq_mat) and isinstance(target, fmpq_mat)):
        return False
    if (len(target_rows), len(target_columns)) != (len(rows), len(columns)):
        raise ValueError("the blocks differ in shape")
    cdef Indices from_i = checked(rows, origin.rows), from_j = checked(columns, origin.columns)
    cdef Indices to_i = checked(target_rows, goal.rows)
    cdef Indices to_j = checked(target_columns, goal.columns)
    cdef index i, j, k
    cdef slot* entry
    cdef slot* place
    for i in range(from_i.count):
        for j in range(from_j.count):
            entry = origin.entries + 2 * (from_i.at[i] * origin.stride + from_j.at[j])
            place = goal.entries + 2 * (to_i.at[i] * goal.stride + to_j.at[j])
            for k in range(2):  # the numerator and the denominator
                if is_small(entry[k]) and is_small(place[k]):
                    place[k] = entry[k]
                else:
                    reserve(flint.bits(entry + k) // 8)
                    flint.copy(place + k, entry + k)
        spend(200.0 * from_j.count)
    return True


def copy_fractions(matrix):
    """Return a copy of an fmpq_mat that Ctrl-C can interrupt."""
    cdef matrix_struct* source = struct_of(matrix)
    if source == NULL or not isinstance(matrix, fmpq_mat):
        return fmpq_mat(matrix)
    check_room_for_matrix(source.rows, source.columns, 2 * sizeof(slot))
    result = fmpq_mat(source.rows, source.columns)
    cdef matrix_struct* target = struct_of(result)
    cdef index i, j
    cdef slot* position
    for i in range(source.rows):
        for j in range(2 * source.columns):
            position = source.entries + 2 * i * source.stride + j
            if is_small(position[0]):
                target.entries[2 * i * target.stride + j] = <int64_t>position[0]
            else:
                reserve(flint.bits(position) // 8)
                flint.copy(target.entries + 2 * i * target.stride + j, position)
        spend(2000.0 * source.columns)
    return result


cdef inline word scrambled(word value, word position) noexcept nogil:
    """Mix a word with its position, by SplitMix64's steps. Distinct values stay distinct."""
    value += position * 0x9E3779B97F4A7C15ULL
    value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9ULL
    value = (value ^ (value >> 27)) * 0x94D049BB133111EBULL
    return value ^ (value >> 31)


def fingerprint(matrix):
    """Return a hash of 64 bits of an fmpq_mat, or None if its memory cannot be read directly."""
    cdef matrix_struct* source = struct_of(matrix)
    if source == NULL or not isinstance(matrix, fmpq_mat):
        return None
    cdef index n = source.columns, i, j
    cdef word total = scrambled(source.rows, n), position  # sums wrap around
    cdef slot* entry
    for i in range(source.rows):
        for j in range(n):
            entry = source.entries + 2 * (i * source.stride + j)
            if entry[0] == 0:
                continue
            if j + 2 * FETCHED_AHEAD < n:
                fetch_digits(entry + 2 * FETCHED_AHEAD, entry + 4 * FETCHED_AHEAD)
            position = <word>(i * n + j) << 33  # the low bits count the words of one integer
            total += hash_of(entry[0], position)
            if entry[1] != 1:
                total += hash_of(entry[1], position + (1ULL << 32))
        spend(2000.0 * n)
    return total


cdef inline word hash_of(slot integer, word position) noexcept:
    """Hash an integer's words in place. A copy would cost three times as much."""
    if is_small(integer):
        return scrambled(<word>integer, position)
    cdef long_integer* number = pointed_to(integer)
    cdef word total = scrambled(<word>number.signed_count, position)
    cdef index k
    for k in range(abs(number.signed_count)):
        total += scrambled(number.words[k], position + k + 1)
    return total


def slot_sum(matrix):
    """Return a weighted sum of the slots of an fmpz_mat, or None if they cannot be read directly.

    An fmpq_mat has the sum of the fmpz_mat that `drain_transposed` has made it of: its denominators
    do not count, and its rows take the weights of the other's columns. A long entry's slot is a
    pointer, so this checks a move, and would not hold for a copy.
    """
    cdef matrix_struct* source = struct_of(matrix)
    if source == NULL or not isinstance(matrix, (fmpq_mat, fmpz_mat)):
        return None
    cdef bint is_whole = isinstance(matrix, fmpz_mat)
    cdef index parts = 1 if is_whole else 2, i, j
    # The weights are odd, so no change of one slot is lost as the sum wraps around.
    cdef Indices across = Indices(source.columns)
    cdef word total = 0, row_total
    for j in range(source.columns):
        across.at[j] = scrambled(is_whole, j + 1) | 1
    for i in range(source.rows):
        row_total = 0
        for j in range(source.columns):
            row_total += <word>across.at[j] * source.entries[parts * (i * source.stride + j)]
        total += row_total * (scrambled(not is_whole, i + 1) | 1)
        spend(20.0 * source.columns)
    return total
