"""Restriction of scalars: a sparse matrix over a field of degree r, written over the prime field.

Elements of an extension are slow Python objects, and the kernels know only integers. So entry i of
a vector becomes the entries r i, ..., r i + r - 1, which are its coordinates. An m x n matrix
becomes the r m x r n matrix that acts on such vectors. Over Q(i), where r = 2:

    the matrix (2 + 3i)       coordinates_of: | 2 |       restricted: | 2 -3 |
                                              | 3 |                   | 3  2 |

Over Q or GF(p) nothing changes. The functions at the end go between these sparse coordinates and
the dense ones, which are r integer matrices (the *coefficients*) over one denominator.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import islice

import numpy as np
from flint import fmpq, fmpq_mat, fmpz, fmpz_mat
from numpy.typing import NDArray

from jordan_fast._kernels import conversion
from jordan_fast._linalg.arithmetic import by_halves
from jordan_fast._linalg.exact_fractions import Sharing, cleared_lengths
from jordan_fast._linalg.field import CoordinateField, EntryField
from jordan_fast._linalg.sparse import Indices, Sparse, Values, values_of
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._runtime.limits import check_denominator, check_matrix
from jordan_fast._runtime.time_limits import checkpoint

_MOST_ARRAY_ENTRIES = 1 << 24  # beyond, a second dense copy costs more than it saves
_FEW_NONZEROS = 64  # up to one entry in so many, the nonzeros are quicker to read one by one
_FEW_COLUMNS = 8  # up to one column in so many, the wanted ones are quicker to read one by one
_BULK_BITS = 64  # over a longer common denominator, each entry would cost a long gcd


def coordinate_field(matrix: Sparse) -> CoordinateField:
    """Return the field of a matrix that is known to have integer coordinates."""
    assert isinstance(matrix.field, CoordinateField)
    return matrix.field


def distinct_values(field: CoordinateField, values: Values) -> tuple[NDArray[np.intp], Values]:
    """Return `codes` and `table`, where row codes[k] of the table has the coordinates of values[k].

    A sparse matrix usually has few distinct values, so each is converted or reduced only once. The
    table has r columns. It may list a value twice, if equal values are different objects.
    """
    items = values.tolist()
    # Fractions and elements of extensions are slow to hash, and equal ones are usually one object.
    are_integers = field.degree == 1 and not _has_fractions(items)
    keys = items if are_integers else list(map(id, items))
    value_of_key = dict(zip(keys, items, strict=True))
    code_of_key = {key: code for code, key in enumerate(value_of_key)}
    codes = np.fromiter(map(code_of_key.__getitem__, keys), np.intp, len(keys))
    if field.degree == 1:
        return codes, values_of(value_of_key.values()).reshape(-1, 1)
    coordinates: list[Scalar | int] = []
    for value in value_of_key.values():
        checkpoint()
        coordinates += field.plain_coordinates(value)
    return codes, values_of(coordinates).reshape(-1, field.degree)


def _has_fractions(values: Sequence[object]) -> bool:
    return fmpq in set(map(type, values))


def expanded(nodes: Indices, degree: int) -> Indices:
    """Return the positions of these nodes' coordinates: [4, 5, 0, 1] for [2, 0] and degree 2."""
    return (degree * np.asarray(nodes, np.int64)[:, None] + np.arange(degree)).ravel()


def coordinates_of(vectors: Sparse) -> Sparse:
    """Return the coordinates of the columns of an m x k matrix: r m x k, over the prime field."""
    r = vectors.field.degree
    if r == 1:
        return vectors
    field = coordinate_field(vectors)
    codes, table = distinct_values(field, vectors.values)
    rows, values = expanded(vectors.rows, r).astype(np.int32), table[codes].ravel()
    with_zeros = Sparse(field.prime_field, r * vectors.height, r * vectors.starts, rows, values)
    return with_zeros.only(table.astype(bool)[codes].ravel())


def from_coordinates(field: CoordinateField, vectors: Sparse) -> Sparse:
    """Return the m x k matrix over `field` whose columns have these r m x k coordinates."""
    r = field.degree
    if r == 1:
        return vectors
    # The coordinates of one entry are neighbours. Gather each entry's in one row of a table.
    nodes, powers = np.divmod(vectors.rows, r)
    starts_an_entry = np.diff(vectors.columns * vectors.height + nodes, prepend=-1) != 0
    entries_before = np.concatenate([[0], np.cumsum(starts_an_entry)])
    table = np.zeros((entries_before[-1], r), object)
    table[entries_before[1:] - 1, powers] = vectors.values

    def element(coordinates: tuple[int, ...]) -> Scalar | int:
        checkpoint()
        return field.plain(field.element(coordinates))

    # Integers are quick to hash, so equal entries can become one object.
    convert = element if _has_fractions(vectors.values.tolist()) else cache(element)
    values = values_of(map(convert, map(tuple, table.tolist())))
    starts = entries_before[vectors.starts]
    return Sparse(field, vectors.height // r, starts, nodes[starts_an_entry], values)


def times_generator(field: CoordinateField, vectors: Sparse) -> Sparse:
    """Return columns of coordinates, multiplied by the generator t of the field."""
    r, rows, columns, values = field.degree, vectors.rows, vectors.columns, vectors.values
    # Each coordinate moves up by one power. That of t^(r-1) becomes t^r = -(c_0 + c_1 t + ...).
    is_last = rows % r == r - 1
    parts = [(rows[~is_last] + 1, columns[~is_last], values[~is_last])]
    for power, coefficient in enumerate(field.defining_polynomial[:-1]):
        if coefficient:
            new_rows = rows[is_last] + (power - (r - 1))
            parts.append((new_rows, columns[is_last], values[is_last] * -coefficient))
    return Sparse.of(vectors.field, vectors.shape, *map(np.concatenate, zip(*parts, strict=True)))


def plus_multiple(field: CoordinateField, total: Sparse, vectors: Sparse, scale: Scalar) -> Sparse:
    """Return total + scale * vectors, for columns of coordinates and a `scale` in the field."""
    plain = field.plain(scale)
    coordinates = [plain] if field.degree == 1 else field.plain_coordinates(plain)
    for power, coordinate in enumerate(coordinates):
        if coordinate:
            total = total.plus(vectors, coordinate)
        if any(coordinates[power + 1 :]):
            vectors = times_generator(field, vectors)
    return total


def with_multiples(field: CoordinateField, vectors: Sparse) -> Sparse:
    """Return v, t v, ..., t^(r-1) v for each column v of coordinates in turn.

    Over the prime field they span what the columns span over `field`.
    """
    r = field.degree
    if r == 1:
        return vectors
    multiples = [vectors]
    while len(multiples) < r:
        checkpoint()
        multiples.append(times_generator(field, multiples[-1]))
    by_column = np.arange(r * vectors.width).reshape(r, -1).T.ravel()
    return Sparse.side_by_side(vectors.field, vectors.height, multiples).take(by_column)


def restricted(matrix: Sparse) -> Sparse:
    """Return an m x n matrix as the same linear map over the prime field, which is r m x r n."""
    if matrix.field.degree == 1:
        return matrix
    return with_multiples(coordinate_field(matrix), coordinates_of(matrix))


def has_a_long_denominator(matrix: Sparse, bits: int) -> bool:
    """Tell whether there are fractions whose common denominator has over so many bits."""
    values = matrix.values.tolist()
    if not _has_fractions(values):
        return False
    common = fmpz(1)
    for value in dict(zip(map(id, values), values, strict=True)).values():
        if type(value) is fmpq and common % value.q:
            common = common.lcm(value.q)
            if common.bit_length() > bits:
                return True
    return False


def without_denominator(matrix: Sparse) -> tuple[Sparse, int]:
    """Return D times a matrix over a prime field, and the least D that makes it whole."""
    if not _has_fractions(matrix.values.tolist()):
        return matrix, 1
    field = coordinate_field(matrix)
    codes, table = distinct_values(field, matrix.values)
    numerators, denominator = field.integer_coordinates(table.ravel())
    # No kernel reads these, so that the proof does not depend on one for its matrix.
    return matrix._replace(values=values_of(map(int, numerators.entries()))[codes]), denominator


# From and to dense matrices


def of_coefficients(
    field: CoordinateField, coefficients: Sequence[fmpz_mat], denominator: int = 1
) -> Sparse:
    """Return the sum of t^k coefficients[k] / denominator, as a sparse matrix over `field`."""
    return from_coordinates(field, interleaved(field, coefficients, denominator))


def interleaved(
    field: CoordinateField, coefficients: Sequence[fmpz_mat], denominator: int = 1
) -> Sparse:
    """Return the r m x n coordinates of the matrix that has these r coefficients, each m x n."""
    parts = []
    for power, coefficient in enumerate(coefficients):
        rows, columns, values = _nonzeros(coefficient)
        parts.append((rows * field.degree + power, columns, values))
    rows, columns, values = map(np.concatenate, zip(*parts, strict=True))
    prime_field = field.prime_field

    def quotient(numerator: int) -> Scalar | int:
        checkpoint()
        return prime_field.plain(fmpq(numerator, denominator))

    if denominator != 1:
        values = values_of(map(quotient, values))
    shape = coefficients[0].nrows() * field.degree, coefficients[0].ncols()
    return Sparse.of(prime_field, shape, rows, columns, values)


def _nonzeros(matrix: fmpz_mat) -> tuple[Indices, Indices, Values]:
    """Return the row, the column and the value of each nonzero of a dense matrix of integers."""
    width, size = matrix.ncols(), matrix.nrows() * matrix.ncols()
    positions = conversion.nonzeros(matrix, size // _FEW_NONZEROS)  # None if there are more
    if positions is None and conversion.most_bits(matrix) < 64:
        # By columns, so that `Sparse.of` finds them sorted.
        transposed = np.ascontiguousarray(conversion.to_array(matrix).T)
        columns, rows = transposed.nonzero()
        return rows, columns, transposed[columns, rows].astype(object)
    if positions is None:
        positions = conversion.nonzeros(matrix, size) or []

    def entry(position: int) -> int:
        checkpoint()
        return int(matrix[divmod(position, width)])

    rows, columns = np.divmod(np.array(positions, np.int64), width)
    return rows, columns, values_of(map(entry, positions))


def coefficients_of(field: CoordinateField, vectors: Sparse) -> tuple[list[fmpz_mat], int]:
    """Return r dense m x k coefficients and their least denominator, from r m x k coordinates."""
    r, prime_field = field.degree, field.prime_field
    codes, table = distinct_values(prime_field, vectors.values)
    values = table.ravel().tolist()
    if denominators := {value.q for value in values if type(value) is fmpq}:
        check_denominator(by_halves(fmpz.lcm, list(denominators)).bit_length(), len(codes))
    numerators, denominator = prime_field.integer_coordinates(values)
    rows, powers = np.divmod(vectors.rows, r)
    height, width = vectors.height // r, vectors.width
    check_matrix(height, width, 8 * r)
    if conversion.most_bits(numerators) < 64 and height * width <= _MOST_ARRAY_ENTRIES:
        arrays = np.zeros((r, height, width), np.int64)
        arrays[powers, rows, vectors.columns] = conversion.to_array(numerators)[0][codes]
        return [conversion.from_array(array) for array in arrays], denominator

    coefficients = [conversion.zeros(height, width) for _ in range(r)]
    integers = numerators.entries()
    entries = zip(powers.tolist(), rows.tolist(), codes.tolist(), strict=True)
    for j, length in enumerate(vectors.lengths.tolist()):
        checkpoint()
        for power, i, code in islice(entries, length):
            coefficients[power][i, j] = integers[code]
    return coefficients, denominator


def dense_of(matrix: Sparse) -> Matrix:
    """Return a sparse matrix as a dense one; in bulk, if its field has integer coordinates."""
    field = matrix.field
    if not isinstance(field, CoordinateField) or has_a_long_denominator(matrix, _BULK_BITS):
        return matrix.to_dense()
    return field.from_coefficients(*coefficients_of(field, coordinates_of(matrix)))


def sparse_columns(field: EntryField, matrix: Matrix, columns: Sequence[int]) -> Sparse:
    """Return these columns of a dense matrix, as a sparse matrix."""
    if not isinstance(field, CoordinateField) or _FEW_COLUMNS * len(columns) <= matrix.ncols():
        return Sparse.of_dense(field, matrix, columns)
    if isinstance(matrix, fmpq_mat) and cleared_lengths(matrix, Sharing.WHOLE, _BULK_BITS) is None:
        return Sparse.of_dense(field, matrix, columns)
    whole = of_coefficients(field, *field.to_coefficients(matrix))
    if list(columns) == list(range(whole.width)):
        return whole
    return whole.take(np.array(columns, np.int64))
