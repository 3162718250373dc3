"""Matrices of fractions become matrices of integers, and come back, one row at a time.

Each row gets a denominator of its own. One for the whole matrix could be as long as all of those
together, and every entry would be lengthened by it. For example:

    [1/2  1/3]       [3  2]  over 6
    [  5  2/7]  ->   [35 2]  over 7
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from enum import Enum
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat

from jordan_fast._kernels import conversion, denominators
from jordan_fast._linalg import exact_costs as costs
from jordan_fast._linalg.exact_integers import bands, integer_bytes, joined_rows, scaled_row
from jordan_fast._runtime.limits import check_matrix, check_memory
from jordan_fast._runtime.time_limits import checkpoint

_MOST_MEASURED_BITS = 1 << 18  # of a common denominator that is found only to learn its length
_FEW_ENTRIES = 64  # that are not worth measuring,
_FEW_BITS = 1024  # if they are this short
_SPARE_BITS = 8  # by which a short row may be lengthened, so that one call clears all the rows


class Cleared(NamedTuple):
    """Row i of a matrix of fractions is row i of `numerators`, over `denominators[i]`."""

    numerators: fmpz_mat
    denominators: Sequence[fmpz]


class Sharing(Enum):
    """Which entries of a matrix are brought to one denominator."""

    ROWS = "those of each row"
    COLUMNS = "those of each column"
    WHOLE = "all"


def worst_cleared_bits(matrix: fmpq_mat, count: int) -> int:
    """Bound the length of any `count` entries over one denominator, as if theirs were coprime."""
    numerator_bits, denominator_bits = conversion.fraction_bits(matrix)
    return numerator_bits if denominator_bits <= 1 else numerator_bits + count * denominator_bits


def cleared_lengths(
    matrix: fmpq_mat, sharing: Sharing, most_bits: int = _MOST_MEASURED_BITS
) -> list[int] | None:
    """Bound the length of each row, each column or the whole, over its least denominator.

    The result is None if one of those denominators has more than `most_bits` bits.
    """
    return denominators.cleared_lengths(
        matrix, sharing is not Sharing.ROWS, sharing is not Sharing.COLUMNS, most_bits
    )


def cleared_bits(matrix: fmpq_mat, sharing: Sharing) -> int:
    """Bound the length of all the entries, once their denominators are cleared.

    The bound is within a few bits, unless a denominator is so long that it is not worth finding.
    """
    if (lengths := cleared_lengths(matrix, sharing)) is not None:
        return max(lengths, default=0)
    height, width = matrix.nrows(), matrix.ncols()
    counts = {Sharing.ROWS: width, Sharing.COLUMNS: height, Sharing.WHOLE: height * width}
    return worst_cleared_bits(matrix, counts[sharing])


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
    """Return the rows as integers, each over its least denominator or one hardly longer."""
    height, width = matrix.nrows(), matrix.ncols()
    if (whole := conversion.whole_numbers(matrix)) is not None:
        return Cleared(whole, [fmpz(1)] * height)
    lengths = cleared_lengths(matrix, Sharing.ROWS)
    if lengths:
        mean = sum(lengths) // len(lengths)
        whole_lengths = cleared_lengths(matrix, Sharing.WHOLE, mean + mean // 8 + _SPARE_BITS)
        if (shared := _in_one_call(matrix, whole_lengths)) is not None:
            numerators, denominator = shared
            return Cleared(numerators, [denominator] * height)
    row_bits = max(lengths) if lengths else worst_cleared_bits(matrix, width)
    rows = (block(matrix, band, range(width)) for band in bands(height, 1))
    return _joined((cleared_row(row, row_bits) for row in rows), height, width)


def cleared_row(row: fmpq_mat, bits: int) -> tuple[fmpz_mat, fmpz]:
    """Return `numer_denom` of a matrix of one row, whose numbers then have at most so many bits."""
    width = row.ncols()
    if _is_short_to_clear(width, bits):
        check_memory(integer_bytes(width, bits))
        return row.numer_denom()
    entries = row.entries()
    denominator = least_common_multiple(entry.q for entry in entries)
    check_memory(integer_bytes(width, denominator.bit_length()))
    integers = fmpz_mat(1, width)
    for j, entry in enumerate(entries):
        checkpoint()
        integers[0, j] = entry.p * (denominator // entry.q)
    return integers, denominator


def _joined(rows: Iterable[tuple[fmpz_mat, fmpz]], height: int, width: int) -> Cleared:
    numerators, row_denominators = fmpz_mat(height, width), []
    for i, (integers, denominator) in enumerate(rows):
        conversion.move_rows(numerators, [i], integers)
        row_denominators.append(denominator)
    return Cleared(numerators, row_denominators)


def _is_short_to_clear(count: int, bits: int) -> bool:
    """Tell whether one call may clear so many entries. Each takes a gcd, a quotient and a product.

    Their two operands have about `bits` bits between them.
    """
    return costs.is_short(3 * count * costs.multiplication(bits // 2, bits // 2))


def _in_one_call(matrix: fmpq_mat, lengths: list[int] | None) -> tuple[fmpz_mat, fmpz] | None:
    """Return `numer_denom`, if `cleared_lengths` of the whole matrix show that it is quick."""
    count = matrix.nrows() * matrix.ncols()
    if not lengths or not _is_short_to_clear(count, lengths[0]):
        return None
    check_memory(2 * integer_bytes(count, lengths[0]))
    return matrix.numer_denom()


def least_common_multiple(numbers: Iterable[fmpz]) -> fmpz:
    """Return the least common multiple of positive integers, of which most may divide it early."""
    multiple = fmpz(1)
    for number in numbers:
        checkpoint()
        if multiple % number:
            multiple = multiple.lcm(number)
    return multiple


def scaled_rows(matrix: fmpz_mat, factors: Sequence[fmpz]) -> fmpz_mat:
    """Return the matrix with each row times its factor: the very same one, if all are 1."""
    if all(factor == 1 for factor in factors):
        return matrix
    height, width = matrix.nrows(), matrix.ncols()
    bits = conversion.most_bits(matrix) + max(factor.bit_length() for factor in factors)

    def row(i: int) -> fmpz_mat:
        check_memory(2 * integer_bytes(width, bits))
        return scaled_row(conversion.take_rows(matrix, [i]), factors[i])

    return joined_rows(map(row, range(height)), height, width)


def over_one_denominator(matrix: fmpq_mat) -> tuple[fmpz_mat, fmpz]:
    """Return the numerators over the least common denominator of all the entries, and that."""
    count = matrix.nrows() * matrix.ncols()
    if count <= _FEW_ENTRIES and _is_short_to_clear(count, worst_cleared_bits(matrix, count)):
        return matrix.numer_denom()
    lengths = cleared_lengths(matrix, Sharing.WHOLE)
    return _in_one_call(matrix, lengths) or _by_rows_over_one_denominator(matrix)


def _by_rows_over_one_denominator(matrix: fmpq_mat) -> tuple[fmpz_mat, fmpz]:
    numerators, row_denominators = cleared_rows(matrix)
    common = least_common_multiple(row_denominators)
    return scaled_rows(numerators, [common // own for own in row_denominators]), common


def over_a_short_denominator(matrix: fmpq_mat) -> tuple[fmpz_mat, fmpz] | None:
    """Return `over_one_denominator`, or None if that denominator is far longer than any entry's."""
    if (whole := conversion.whole_numbers(matrix)) is not None:
        return whole, fmpz(1)
    lengths = cleared_lengths(matrix, Sharing.WHOLE, 2 * conversion.fraction_bits(matrix)[1] + 64)
    if not lengths:
        return None
    return _in_one_call(matrix, lengths) or _by_rows_over_one_denominator(matrix)


def quotient(numerators: fmpz_mat, denominator: fmpz | int) -> fmpq_mat:
    """Return a matrix of integers over one denominator."""
    if numerators.nrows() * numerators.ncols() <= _FEW_ENTRIES:
        if max(conversion.most_bits(numerators), denominator.bit_length()) <= _FEW_BITS:
            return fmpq_mat(numerators) / denominator
    return divided(numerators, [fmpz(denominator)] * numerators.nrows())


def divided(
    numerators: fmpz_mat, by_row: Sequence[fmpz], by_column: Sequence[fmpz] = ()
) -> fmpq_mat:
    """Return the matrix whose entry (i, j) is numerators[i, j] / (by_row[i] by_column[j]).

    Without `by_column`, only the rows are divided.
    """
    height, width = numerators.nrows(), numerators.ncols()
    if _are_equal(by_column):
        by_row, by_column = [denominator * by_column[0] for denominator in by_row], ()
    numerator_bits = conversion.most_bits(numerators)
    denominator_bits = sum(max(map(fmpz.bit_length, by), default=0) for by in (by_row, by_column))
    bits = numerator_bits + denominator_bits
    # One division brings the longer number down to the shorter, and then their gcd is taken.
    entry_seconds = costs.multiplication(numerator_bits, denominator_bits) + costs.cancellation(
        min(numerator_bits, denominator_bits)
    )
    check_matrix(height, width)
    if not by_column and _are_equal(by_row) and costs.is_short(height * width * entry_seconds):
        check_memory(2 * integer_bytes(height * width, bits))
        return fmpq_mat(numerators) / by_row[0]
    fractions = fmpq_mat(height, width)
    for i, denominator in enumerate(by_row):
        checkpoint()
        check_memory(4 * integer_bytes(width, bits))
        row = conversion.take_rows(numerators, [i])
        if not by_column and (denominator == 1 or costs.is_short(width * entry_seconds)):
            put_block(fractions, [i], range(width), fmpq_mat(row) / denominator)
            continue
        for j, entry in enumerate(row.entries()):
            if entry:
                checkpoint()
                fractions[i, j] = fmpq(
                    entry, denominator * by_column[j] if by_column else denominator
                )
    return fractions


def _are_equal(numbers: Sequence[fmpz]) -> bool:
    """Tell whether there are some numbers, and all are one. Long integers are slow to hash."""
    return bool(numbers) and all(number == numbers[0] for number in numbers)
