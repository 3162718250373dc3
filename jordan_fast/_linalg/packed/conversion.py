"""This module knows which fields are packed, and converts their matrices and polynomials."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import cast

import numpy as np
from flint import fmpz_mat, nmod_mat

from jordan_fast._kernels import conversion
from jordan_fast._kernels.packed_conversion import (
    from_numbers,
    from_residues,
    to_numbers,
    to_residues,
)
from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._kernels.packed_ring import MOST_PLANES, PackedRing
from jordan_fast._linalg.chains import Chain, by_factor, starts_of
from jordan_fast._linalg.field import CoordinateField, Extension, Factors, Field
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.packed import berlekamp
from jordan_fast._linalg.restriction import coordinates_of, from_coordinates
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._runtime import tuning
from jordan_fast._runtime.limits import check_memory

Stored = Matrix | PackedMatrix

BAND = 256  # rows that are held as numbers at a time


def is_packed(field: Field, size: int) -> bool:
    """Tell whether a matrix with so many rows, or a polynomial of this degree, is packed."""
    if size < tuning.PACKED_ROWS or not isinstance(field, CoordinateField):
        return False
    return field.degree <= {2: MOST_PLANES, 3: 1}.get(field.characteristic, 0)


@lru_cache(maxsize=32)
def ring_of(field: CoordinateField) -> PackedRing:
    bits = sum(c << k for k, c in enumerate(field.defining_polynomial))
    return PackedRing(field.characteristic, bits)


def packed(field: CoordinateField, matrix: Matrix) -> PackedMatrix:
    parts = FieldMatrix.of(matrix)._coefficients if field.degree > 1 else [matrix]
    return from_residues(ring_of(field), cast("list[nmod_mat]", parts))


def unpacked(field: Field, matrix: Stored) -> Matrix:
    """Return a matrix as its field holds it, however it is stored."""
    if not isinstance(matrix, PackedMatrix):
        return matrix
    check_memory(8 * matrix.height * matrix.width * field.degree)
    parts = to_residues(matrix)
    return FieldMatrix(cast(Extension, field), parts) if field.degree > 1 else parts[0]


def packed_sparse(matrix: Sparse) -> PackedMatrix:
    """Return the transpose of a sparse matrix."""
    ring, entries = ring_of(cast(CoordinateField, matrix.field)), coordinates_of(matrix)
    nodes, planes = np.divmod(entries.rows, ring.degree)
    columns, values = entries.columns, entries.values.astype(np.int64) << planes
    result = PackedMatrix(ring, matrix.width, matrix.height)
    for top in range(0, matrix.width, BAND):
        numbers = np.zeros((min(BAND, matrix.width - top), matrix.height), np.uint16)
        own = slice(entries.starts[top], entries.starts[top + len(numbers)])
        np.add.at(numbers, (columns[own] - top, nodes[own]), values[own].astype(np.uint16))
        result.place(top, 0, from_numbers(ring, numbers))
    return result


def sparse_transpose(field: CoordinateField, matrix: PackedMatrix) -> Sparse:
    """Do the reverse of `packed_sparse`."""
    r, p, parts = field.degree, field.characteristic, []
    for top in range(0, max(matrix.height, 1), BAND):
        numbers = to_numbers(matrix.rows(top, min(top + BAND, matrix.height)))
        columns, nodes = numbers.nonzero()
        digits = numbers[columns, nodes][:, None] // p ** np.arange(r) % p
        entries, planes = digits.nonzero()
        values = digits[entries, planes].astype(object)
        parts.append((r * nodes[entries] + planes, top + columns[entries], values))
    rows, columns, values = map(np.concatenate, zip(*parts, strict=True))
    shape = r * matrix.width, matrix.height
    return from_coordinates(field, Sparse.of(field.prime_field, shape, rows, columns, values))


def packed_vector(field: CoordinateField, coordinates: fmpz_mat) -> PackedMatrix:
    """Pack a vector that has a row of integers for each coordinate."""
    p = field.characteristic
    digits = (conversion.to_array(coordinates) % p).astype(np.int64)
    return from_numbers(ring_of(field), [p ** np.arange(field.degree) @ digits])


def packed_polynomial(field: CoordinateField, poly: Poly) -> PackedMatrix:
    digits = conversion.to_array(field.integer_coordinates(poly.coeffs())[0])
    numbers = digits.reshape(-1, field.degree) @ field.characteristic ** np.arange(field.degree)
    return from_numbers(ring_of(field), [numbers])


def unpacked_polynomial(field: CoordinateField, poly: PackedMatrix) -> Poly:
    @cache
    def element(number: int) -> Scalar:
        return field.element([number >> k & 1 for k in range(field.degree)])

    numbers = to_numbers(poly)[0].tolist()
    return field.poly(map(element, numbers) if field.degree > 1 else numbers)


def packed_factors(field: CoordinateField, monic: Poly) -> Factors:
    """Return the monic irreducible factors with their multiplicities."""
    found = berlekamp.factor(packed_polynomial(field, monic))
    return [(unpacked_polynomial(field, factor), power) for factor, power in found]


def packed_block_matrix(field: CoordinateField, chains: Sequence[Chain]) -> PackedMatrix:
    """Return what `block_matrix` does."""
    starts = starts_of(chains)
    columns = PackedMatrix(ring_of(field), starts[-1], starts[-1])
    for factor, own in by_factor(chains):
        d = factor.degree()
        last_column = packed_polynomial(field, factor).negated().columns(0, d)
        for c in own:
            for top in range(starts[c], starts[c + 1], d):
                columns.place(top + d - 1, top, last_column)
                for k in range(top + 1, top + d):
                    columns[k - 1, k] = 1
                if top > starts[c]:
                    columns[top + d - 1, top - d] = 1
    return columns.transposed()
