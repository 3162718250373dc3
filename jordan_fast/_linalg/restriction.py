"""Restriction of scalars writes a sparse matrix over a field of degree r over its prime field.

A vector's entry i becomes the entries r i, ..., r i + r - 1, its coordinates. A matrix becomes one
with r times as many rows and columns, which acts on those. Over a prime field nothing changes.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import cast

import numpy as np
from flint import fmpq, fmpz, fmpz_mat
from numpy.typing import NDArray

from jordan_fast._kernels import conversion
from jordan_fast._linalg.arithmetic import by_halves
from jordan_fast._linalg.field import CoordinateField, EntryField
from jordan_fast._linalg.sparse import Indices, Sparse, Values, values_of
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._runtime.limits import check_denominator

_MOST_ARRAY_ENTRIES = 1 << 24  # beyond, a second dense copy costs more than it saves
_FEW_NONZEROS = 64  # up to one entry in so many, they are quicker to read one by one


def palette(field: CoordinateField, values: Values) -> tuple[NDArray[np.intp], Values]:
    """Return a number for each value, and the coordinates that go with each number, in rows."""
    items = values.tolist()
    # Fractions and elements of extensions are slow to hash, and equal ones are usually one object.
    is_whole = field.degree == 1 and fmpq not in set(map(type, items))
    keys = items if is_whole else list(map(id, items))
    distinct = dict(zip(keys, items, strict=True))
    numbers = {key: k for k, key in enumerate(distinct)}
    codes = np.fromiter(map(numbers.__getitem__, keys), np.intp, len(keys))
    if field.degree == 1:
        return codes, values_of(distinct.values()).reshape(-1, 1)
    flat = values_of(c for value in distinct.values() for c in field.plain_coordinates(value))
    return codes, flat.reshape(-1, field.degree)


def expanded(nodes: Indices, degree: int) -> Indices:
    """Return the positions of these nodes' coordinates."""
    return (degree * np.asarray(nodes, np.int64)[:, None] + np.arange(degree)).ravel()


def coordinates_of(vectors: Sparse) -> Sparse:
    """Return the coordinates of each column."""
    field = cast(CoordinateField, vectors.field)
    if (r := field.degree) == 1:
        return vectors
    codes, table = palette(field, vectors.values)
    rows, values = expanded(vectors.rows, r).astype(np.int32), table[codes].ravel()
    every = Sparse(field.prime_field, r * vectors.height, r * vectors.starts, rows, values)
    return every.only(table.astype(bool)[codes].ravel())


def from_coordinates(field: CoordinateField, vectors: Sparse) -> Sparse:
    """Return the columns that have these coordinates."""
    if (r := field.degree) == 1:
        return vectors
    nodes, offsets = np.divmod(vectors.rows, r)
    is_first = np.diff(vectors.columns * vectors.height + nodes, prepend=-1) != 0
    counted = np.concatenate([[0], np.cumsum(is_first)])
    table = np.zeros((counted[-1], r), object)
    table[counted[1:] - 1, offsets] = vectors.values
    keys = list(map(tuple, table.tolist()))

    def element(key: tuple[int, ...]) -> Scalar | int:
        return field.plain(field.element(key))

    is_whole = fmpq not in set(map(type, vectors.values.tolist()))  # and so quick to hash
    values = values_of(map(cache(element) if is_whole else element, keys))
    return Sparse(field, vectors.height // r, counted[vectors.starts], nodes[is_first], values)


def times_generator(field: CoordinateField, vectors: Sparse) -> Sparse:
    """Multiply columns of coordinates by the generator of the field."""
    r, rows, columns, values = field.degree, vectors.rows, vectors.columns, vectors.values
    is_top = rows % r == r - 1
    parts = [(rows[~is_top] + 1, columns[~is_top], values[~is_top])]
    for k, c in enumerate(field.defining_polynomial[:-1]):
        if c:
            parts.append((rows[is_top] + (k + 1 - r), columns[is_top], values[is_top] * -c))
    return Sparse.of(vectors.field, vectors.shape, *map(np.concatenate, zip(*parts, strict=True)))


def plus_multiple(field: CoordinateField, total: Sparse, vectors: Sparse, scale: Scalar) -> Sparse:
    """Add a multiple, by an element of the field, to columns of coordinates."""
    plain = field.plain(scale)
    coordinates = [plain] if field.degree == 1 else field.plain_coordinates(plain)
    for k, c in enumerate(coordinates):
        total = total.plus(vectors, c) if c else total
        if any(coordinates[k + 1 :]):
            vectors = times_generator(field, vectors)
    return total


def with_multiples(field: CoordinateField, vectors: Sparse) -> Sparse:
    """Follow each column of coordinates by its multiples by the powers of the generator."""
    if (r := field.degree) == 1:
        return vectors
    parts = [vectors]
    while len(parts) < r:
        parts.append(times_generator(field, parts[-1]))
    order = np.arange(r * vectors.width).reshape(r, -1).T.ravel()
    return Sparse.side_by_side(vectors.field, vectors.height, parts).take(order)


def restricted(matrix: Sparse) -> Sparse:
    """Return the same linear map over the prime field."""
    return with_multiples(cast(CoordinateField, matrix.field), coordinates_of(matrix))


def of_coefficients(
    field: CoordinateField, coefficients: Sequence[fmpz_mat], denominator: int = 1
) -> Sparse:
    """Return a sparse matrix from a dense matrix of integers for each coordinate."""
    return from_coordinates(field, interleaved(field, coefficients, denominator))


def interleaved(
    field: CoordinateField, coefficients: Sequence[fmpz_mat], denominator: int = 1
) -> Sparse:
    """Return the coordinates of the columns of such a matrix."""
    height, width, parts = coefficients[0].nrows(), coefficients[0].ncols(), []
    for k, coefficient in enumerate(coefficients):
        few = conversion.nonzeros(coefficient, height * width // _FEW_NONZEROS)
        if few is None and conversion.most_bits(coefficient) < 64:
            array = np.ascontiguousarray(conversion.to_array(coefficient).T)
            columns, rows = array.nonzero()
            values = array[columns, rows].astype(object)
        else:
            positions = few or conversion.nonzeros(coefficient, height * width) or []
            rows, columns = np.divmod(np.array(positions, np.int64), width)
            values = values_of(int(coefficient[divmod(at, width)]) for at in positions)
        parts.append((rows * field.degree + k, columns, values))
    rows, columns, values = map(np.concatenate, zip(*parts, strict=True))
    ground, shape = field.prime_field, (height * field.degree, width)
    if denominator != 1:
        values = values_of(ground.plain(fmpq(x, denominator)) for x in values)
    return Sparse.of(ground, shape, rows, columns, values)


def coefficients_of(field: CoordinateField, vectors: Sparse) -> tuple[list[fmpz_mat], int]:
    """Return a matrix of integers for each coordinate of some columns, and their denominator."""
    (codes, table), r = palette(field.prime_field, vectors.values), field.degree
    distinct = table.ravel().tolist()
    if denominators := {x.q for x in distinct if type(x) is fmpq}:
        check_denominator(by_halves(fmpz.lcm, list(denominators)).bit_length(), len(codes))
    numerators, denominator = field.prime_field.integer_coordinates(distinct)
    (rows, offsets), columns = np.divmod(vectors.rows, r), vectors.columns
    height, width = vectors.height // r, vectors.width
    if conversion.most_bits(numerators) < 64 and height * width <= _MOST_ARRAY_ENTRIES:
        array = np.zeros((r, height, width), np.int64)
        array[offsets, rows, columns] = conversion.to_array(numerators)[0][codes]
        return [conversion.from_array(each) for each in array], denominator
    found, entries = [fmpz_mat(height, width) for _ in range(r)], numerators.entries()
    for k, i, j, code in zip(*(x.tolist() for x in (offsets, rows, columns, codes)), strict=True):
        found[k][i, j] = entries[code]
    return found, denominator


def dense_of(matrix: Sparse) -> Matrix:
    """Return a sparse matrix as a dense one, by its coordinates if it has any."""
    if not isinstance(field := matrix.field, CoordinateField):
        return matrix.to_dense()
    return field.from_coefficients(*coefficients_of(field, coordinates_of(matrix)))


def sparse_columns(field: EntryField, matrix: Matrix, columns: Sequence[int]) -> Sparse:
    """Return some columns of a dense matrix."""
    if not isinstance(field, CoordinateField) or 8 * len(columns) <= matrix.ncols():
        return Sparse.of_dense(field, matrix, columns)
    whole = of_coefficients(field, *field.to_coefficients(matrix))
    return (
        whole if list(columns) == [*range(whole.width)] else whole.take(np.array(columns, np.int64))
    )


def without_denominator(matrix: Sparse) -> tuple[Sparse, int]:
    """Return D times a matrix over a prime field, and the least D that makes it whole."""
    if fmpq not in set(map(type, matrix.values.tolist())):
        return matrix, 1
    field = cast(CoordinateField, matrix.field)
    codes, table = palette(field, matrix.values)
    numerators, denominator = field.integer_coordinates(table.ravel())
    # No kernel reads these, so that the proof does not depend on one for its matrix.
    return matrix._replace(values=values_of(map(int, numerators.entries()))[codes]), denominator
