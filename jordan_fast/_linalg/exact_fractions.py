"""Matrices of fractions become matrices of integers, and come back, one row at a time.

Each row gets a denominator of its own. One for the whole matrix could be as long as all of those
together, and every entry would be lengthened by it. For example:

    [1/2  1/3]       [3  2]  over 6
    [  5  2/7]  ->   [35 2]  over 7
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat

from jordan_fast._kernels import conversion
from jordan_fast._linalg import exact_costs as costs
from jordan_fast._linalg.exact_integers import bands, integer_bytes, joined_rows, scaled_row
from jordan_fast._runtime.limits import check_matrix, check_memory
from jordan_fast._runtime.time_limits import checkpoint


class Cleared(NamedTuple):
    """Row i of a matrix of fractions is row i of `numerators`, over `denominators[i]`."""

    numerators: fmpz_mat
    denominators: Sequence[fmpz]


def cleared_bits(matrix: fmpq_mat, count: int) -> int:
    """Bound the length of any `count` entries, once they are brought to one denominator."""
    numerator_bits, denominator_bits = conversion.fraction_bits(matrix)
    return numerator_bits if denominator_bits <= 1 else numerator_bits + count * denominator_bits


def block(matrix: fmpq_mat, rows: Sequence[int], columns: Sequence[int]) -> fmpq_mat:
    """Return a copy of these rows and columns."""
    height, width = len(rows), len(columns)
    copy = fmpq_mat(height, width)
    if conversion.copy_block(copy, range(height), range(width), matrix, rows, columns):
        return copy
    return fmpq_mat(height, width, [matrix[i, j] for i in rows for j in columns])


def put_block(
    target: fmpq_mat, rows: Sequence[int], columns: Sequence[int], part: fmpq_mat
) -> None:
    """Copy a whole matrix into these rows and columns of the target, which are still zero."""
    if conversion.copy_block(target, rows, columns, part, range(len(rows)), range(len(columns))):
        return
    for i, entries in zip(rows, part.tolist(), strict=True):
        for j, entry in zip(columns, entries, strict=True):
            target[i, j] = entry


def cleared_rows(matrix: fmpq_mat) -> Cleared:
    """Return the rows as integers, each over its least denominator."""
    height, width = matrix.nrows(), matrix.ncols()
    if (whole := conversion.whole_numbers(matrix)) is not None:
        return Cleared(whole, [fmpz(1)] * height)
    numerators, denominators = fmpz_mat(height, width), []
    row_bits = cleared_bits(matrix, width)
    for (i,) in bands(height, 1):
        row = block(matrix, [i], range(width))
        if costs.is_short(width * costs.multiplication(row_bits, row_bits // width)):
            check_memory(integer_bytes(width, row_bits))
            integers, denominator = row.numer_denom()
        else:
            integers, denominator = _cleared_by_entries(row.entries())
        conversion.move_rows(numerators, [i], integers)
        denominators.append(denominator)
    return Cleared(numerators, denominators)


def _cleared_by_entries(row: Sequence[fmpq]) -> tuple[fmpz_mat, fmpz]:
    """Return what `numer_denom` would, for a row whose denominators may be very long."""
    denominator = _least_common_multiple([entry.q for entry in row])
    check_memory(integer_bytes(len(row), denominator.bit_length()))
    integers = fmpz_mat(1, len(row))
    for j, entry in enumerate(row):
        checkpoint()
        integers[0, j] = entry.p * (denominator // entry.q)
    return integers, denominator


def _least_common_multiple(numbers: Sequence[fmpz]) -> fmpz:
    multiple = fmpz(1)
    for number in numbers:
        checkpoint()
        if multiple % number:
            multiple = multiple.lcm(number)
    return multiple


def over_one_denominator(matrix: fmpq_mat) -> tuple[fmpz_mat, fmpz]:
    """Return the numerators over the least common denominator of all the entries, and that."""
    height, width = matrix.nrows(), matrix.ncols()
    _, denominator_bits = conversion.fraction_bits(matrix)
    longest = cleared_bits(matrix, height * width)
    if costs.is_short(2 * height * width * costs.multiplication(longest, denominator_bits)):
        return matrix.numer_denom()
    numerators, denominators = cleared_rows(matrix)
    common = _least_common_multiple(denominators)
    bits = conversion.most_bits(numerators) + common.bit_length()

    def row_over_it(i: int) -> fmpz_mat:
        check_memory(2 * integer_bytes(width, bits))
        return scaled_row(conversion.take_rows(numerators, [i]), common // denominators[i])

    if any(denominator != common for denominator in denominators):
        numerators = joined_rows(map(row_over_it, range(height)), height, width)
    return numerators, common


def over_a_short_denominator(matrix: fmpq_mat) -> tuple[fmpz_mat, fmpz] | None:
    """Return `over_one_denominator`, or None if that denominator is far longer than any entry's."""
    height, width = matrix.nrows(), matrix.ncols()
    if not height * width:
        return None
    if (whole := conversion.whole_numbers(matrix)) is not None:
        return whole, fmpz(1)
    most_bits, common = 2 * conversion.fraction_bits(matrix)[1] + 64, fmpz(1)
    for (i,) in bands(height, 1):
        for denominator in {entry.q for entry in block(matrix, [i], range(width)).entries()}:
            if common % denominator:
                common = common.lcm(denominator)
            if common.bit_length() > most_bits:
                return None
    return over_one_denominator(matrix)


def quotient(numerators: fmpz_mat, denominator: fmpz | int) -> fmpq_mat:
    """Return a matrix of integers over one denominator."""
    height, width = numerators.nrows(), numerators.ncols()
    bits, other_bits = denominator.bit_length(), conversion.most_bits(numerators)
    # One division brings the longer number down to the shorter, and then their gcd is taken.
    entry_seconds = costs.multiplication(bits, other_bits) + costs.cancellation(
        min(bits, other_bits)
    )
    if costs.is_short(height * width * entry_seconds):
        return fmpq_mat(numerators) / denominator
    return divided(numerators, [fmpz(denominator)] * height)


def divided(
    numerators: fmpz_mat, by_row: Sequence[fmpz], by_column: Sequence[fmpz] = ()
) -> fmpq_mat:
    """Return the matrix whose entry (i, j) is numerators[i, j] / (by_row[i] by_column[j]).

    Without `by_column`, only the rows are divided.
    """
    height, width = numerators.nrows(), numerators.ncols()
    if len(set(by_column)) == 1:
        by_row, by_column = [denominator * by_column[0] for denominator in by_row], ()
    bits = max((denominator.bit_length() for denominator in [*by_row, *by_column]), default=0)
    bits += conversion.most_bits(numerators)
    check_matrix(height, width)
    fractions = fmpq_mat(height, width)
    for i, denominator in enumerate(by_row):
        checkpoint()
        check_memory(4 * integer_bytes(width, bits))
        row = conversion.take_rows(numerators, [i])
        if not by_column and (denominator == 1 or costs.is_short(width * costs.cancellation(bits))):
            put_block(fractions, [i], range(width), fmpq_mat(row) / denominator)
            continue
        for j, entry in enumerate(row.entries()):
            if entry:
                checkpoint()
                fractions[i, j] = fmpq(
                    entry, denominator * by_column[j] if by_column else denominator
                )
    return fractions
