"""How long the entries of an fmpq_mat become, once its rows or its columns are made whole.

The lengths only choose between methods. They cannot be told from those of the entries: n
denominators of b bits have a least common multiple of anything from b to n b bits.
"""

from .entries cimport Entries
from .flint_layout cimport flint, is_small, matrix_struct, slot, struct_of
from .runtime cimport index, reserve, spend

from flint import fmpq_mat, fmpz, fmpz_mat


def cleared_lengths(matrix, bint joins_rows, bint joins_columns, index most):
    """Return for each group of entries a bound on the bits of its denominator and numerators.

    A group has the least common denominator of its entries. It is a row if it joins the columns, a
    column if it joins the rows, and the whole matrix if it joins both. The result is None as soon
    as a denominator has more than `most` bits.
    """
    cdef index height = matrix.nrows(), width = matrix.ncols(), i, j, bits
    cdef index tall = height if joins_rows else 1, wide = width if joins_columns else 1
    cdef matrix_struct* inside = struct_of(matrix) if isinstance(matrix, fmpq_mat) else NULL
    cdef Entries multiple = Entries(fmpz_mat(1, 1))
    cdef list lengths = []
    if not height or not width:
        return lengths
    for i in range(height // tall):
        for j in range(width // wide):
            if inside == NULL:
                bits = public_length(matrix, range(i, i + tall), range(j, j + wide), most)
            else:
                bits = length(inside.entries + 2 * (i * inside.stride + j), inside.stride,
                              tall, wide, multiple.slots, most)
            if not bits:
                return None
            lengths.append(bits)
    return lengths


cdef index length(slot* corner, index stride, index height, index width, slot* multiple,
                  index most) except -1:
    """Return the bound for one block, or 0. `multiple` is an integer to work in."""
    cdef index i, j, bits = 1, excess = 0  # of a numerator's bits over its denominator's
    cdef slot one = 1
    cdef slot whole_numbers = 0  # the bitwise or of the short ones, which is as long as the longest
    cdef slot* entry
    flint.copy(multiple, &one)
    for i in range(height):
        for j in range(width):
            entry = corner + 2 * (i * stride + j)
            if entry[1] == 1 and is_small(entry[0]):
                whole_numbers |= max(entry[0], -entry[0])
                continue
            excess = max(excess, <index>flint.bits(entry) - <index>flint.bits(entry + 1))
            if entry[1] == 1 or (is_small(entry[1]) and entry[1] == multiple[0]):
                continue
            if not flint.is_multiple(multiple, entry + 1):
                if <index>flint.bits(entry + 1) > most:
                    return 0
                reserve(most // 4)
                flint.lcm(multiple, multiple, entry + 1)
                bits = flint.bits(multiple)
                if bits > most:
                    return 0
            spend(1000.0 + bits * (flint.bits(entry + 1) / 16.0))
        spend(100.0 * width)
    return bits + max(excess, <index>flint.bits(&whole_numbers) - 1) + 1


cdef index public_length(matrix, rows, columns, index most) except -1:
    """Do the same through python-flint's public interface."""
    multiple, excess = fmpz(1), 0
    for i in rows:
        for j in columns:
            entry = matrix[i, j]
            if entry.q.bit_length() > most:
                return 0
            multiple = multiple.lcm(entry.q)
            if multiple.bit_length() > most:
                return 0
            excess = max(excess, entry.p.bit_length() - entry.q.bit_length())
            spend(1e4 + multiple.bit_length() * (entry.q.bit_length() / 16.0))
    return multiple.bit_length() + excess + 1
