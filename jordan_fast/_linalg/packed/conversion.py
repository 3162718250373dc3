"""Which fields are packed, and how their matrices and polynomials go to and from planes of bits.

On the way an element is a *number*: the integer whose digits in base p are its coordinates. So over
GF(8) the element t^2 + 1 is the number 5, and over GF(3) a number is the residue itself.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np
from flint import fmpz_mat, nmod_mat, nmod_poly

from jordan_fast import ProofError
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
from jordan_fast._linalg.restriction import coordinate_field, coordinates_of, from_coordinates
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._runtime import tuning
from jordan_fast._runtime.limits import check_memory
from jordan_fast._runtime.time_limits import checkpoint

Stored = Matrix | PackedMatrix  # P or J as the engine keeps it; `unpacked` gives a Matrix

BAND = 256  # rows that are held as numbers at a time


def is_packed(field: Field, size: int) -> bool:
    """Tell whether a matrix with so many rows, or a polynomial of this degree, is packed."""
    if size < tuning.PACKED_ROWS or not isinstance(field, CoordinateField):
        return False
    if field.characteristic == 2:
        return field.degree <= MOST_PLANES
    return field.characteristic == 3 and field.degree == 1


@lru_cache(maxsize=32)
def ring_of(field: CoordinateField) -> PackedRing:
    """Return the kernels' ring for a field that is packed."""
    modulus_as_bits = sum(c << k for k, c in enumerate(field.defining_polynomial))
    return PackedRing(field.characteristic, modulus_as_bits)


def packed(field: CoordinateField, matrix: Matrix) -> PackedMatrix:
    """Return a packed copy of a dense matrix over the field."""
    parts = FieldMatrix.of(matrix)._coefficients if field.degree > 1 else [matrix]
    coefficients = [part for part in parts if isinstance(part, nmod_mat)]
    assert len(coefficients) == field.degree
    return from_residues(ring_of(field), coefficients)


def unpacked(field: Field, matrix: Stored) -> Matrix:
    """Return a matrix as its field holds it, however it is stored."""
    if not isinstance(matrix, PackedMatrix):
        return matrix
    check_memory(8 * matrix.height * matrix.width * field.degree)
    coefficients = to_residues(matrix)
    # A proved P leaves this way, and no equation follows that could show a fault.
    if from_residues(matrix.ring, coefficients) != matrix:
        raise ProofError.of_a_fault("a matrix changed while it was unpacked")
    if field.degree == 1:
        return coefficients[0]
    assert isinstance(field, Extension)
    return FieldMatrix(field, coefficients)


def packed_sparse(matrix: Sparse) -> PackedMatrix:
    """Return the transpose of a sparse matrix, packed: each of its columns becomes a row."""
    ring, coordinates = ring_of(coordinate_field(matrix)), coordinates_of(matrix)
    rows, powers = np.divmod(coordinates.rows, ring.degree)
    columns = coordinates.columns
    terms = coordinates.values.astype(np.int64) << powers  # an entry's terms add up to its number
    transposed = PackedMatrix(ring, matrix.width, matrix.height)
    for first in range(0, matrix.width, BAND):
        checkpoint()
        stop = min(first + BAND, matrix.width)
        numbers = np.zeros((stop - first, matrix.height), np.uint16)
        band = slice(coordinates.starts[first], coordinates.starts[stop])
        np.add.at(numbers, (columns[band] - first, rows[band]), terms[band].astype(np.uint16))
        transposed.place(first, 0, from_numbers(ring, numbers))
    return transposed


def sparse_transpose(field: CoordinateField, matrix: PackedMatrix) -> Sparse:
    """Return the transpose of a packed matrix as a sparse one. This undoes `packed_sparse`."""
    r, p, bands = field.degree, field.characteristic, []
    for first in range(0, max(matrix.height, 1), BAND):
        checkpoint()
        numbers = to_numbers(matrix.rows(first, min(first + BAND, matrix.height)))
        columns, rows = numbers.nonzero()
        digits = numbers[columns, rows][:, None] // p ** np.arange(r) % p  # r for each entry
        entries, powers = digits.nonzero()
        values = digits[entries, powers].astype(object)
        bands.append((r * rows[entries] + powers, first + columns[entries], values))
    rows, columns, values = map(np.concatenate, zip(*bands, strict=True))
    shape = r * matrix.width, matrix.height
    return from_coordinates(field, Sparse.of(field.prime_field, shape, rows, columns, values))


def packed_vector(field: CoordinateField, coordinates: fmpz_mat) -> PackedMatrix:
    """Return a 1 x n packed vector, from r x n integers with a row for each coordinate."""
    p = field.characteristic
    digits = (conversion.to_array(coordinates) % p).astype(np.int64)
    return from_numbers(ring_of(field), [p ** np.arange(field.degree) @ digits])


def packed_polynomial(field: CoordinateField, poly: Poly) -> PackedMatrix:
    """Return a polynomial over the field as one packed row, with its constant term first."""
    if isinstance(poly, nmod_poly):
        return from_numbers(ring_of(field), np.fromiter(map(int, poly.coeffs()), np.uint8)[None])
    coordinates, _ = field.integer_coordinates(poly.coeffs())
    digits = conversion.to_array(coordinates).reshape(-1, field.degree)
    return from_numbers(ring_of(field), [digits @ field.characteristic ** np.arange(field.degree)])


def unpacked_polynomial(field: CoordinateField, poly: PackedMatrix) -> Poly:
    """Return a packed row as the field's polynomial. This undoes `packed_polynomial`."""
    numbers = to_numbers(poly)[0].tolist()
    if field.degree == 1:
        return field.poly(numbers)

    @cache
    def element(number: int) -> Scalar:
        return field.element([(number >> k) & 1 for k in range(field.degree)])

    return field.poly(map(element, numbers))


def packed_factors(field: CoordinateField, monic: Poly) -> Factors:
    """Return the monic irreducible factors of a polynomial, with their multiplicities."""
    factors = berlekamp.factor(packed_polynomial(field, monic))
    return [(unpacked_polynomial(field, factor), exponent) for factor, exponent in factors]


def packed_block_matrix(field: CoordinateField, chains: Sequence[Chain]) -> PackedMatrix:
    """Return the rational Jordan form of these chains, as `chains.block_matrix` has it, packed."""
    starts = starts_of(chains)
    # The transpose is built, since a companion block's last column can then be copied as one row.
    transposed = PackedMatrix(ring_of(field), starts[-1], starts[-1])
    for factor, indices in by_factor(chains):
        d = factor.degree()
        last_column = packed_polynomial(field, factor).negated().columns(0, d)
        for index in indices:
            for corner in range(starts[index], starts[index + 1], d):  # of each companion block
                last = corner + d - 1
                transposed.place(last, corner, last_column)
                for k in range(corner, last):
                    transposed[k, k + 1] = 1
                if corner > starts[index]:
                    transposed[last, corner - d] = 1
    return transposed.transposed()
