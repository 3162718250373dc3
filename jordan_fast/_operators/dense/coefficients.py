"""Matrices and vectors over a CoordinateField are held as coefficient matrices of integers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from flint import fmpz_mat, nmod_mat

from jordan_fast._kernels import conversion
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._operators.operator import Vectors
from jordan_fast._runtime import tuning

Coefficient = TypeVar("Coefficient", fmpz_mat, Matrix)

_WINDOW_PRIME = 2**24 - 3


def product(
    field: CoordinateField, left: Sequence[Coefficient], right: Sequence[Coefficient]
) -> list[Coefficient]:
    """Multiply as polynomials in the generator, and reduce by its polynomial."""
    return sum_of_products(field, lambda i, j: left[i] * right[j])


def sum_of_products(
    field: CoordinateField, term: Callable[[int, int], Coefficient]
) -> list[Coefficient]:
    """Return the coefficients of the sum of all t^(i + j) term(i, j), for the generator t."""
    r, modulus = field.degree, field.defining_polynomial
    sums = [term(0, j) for j in range(r)] + [term(i, r - 1) for i in range(1, r)]
    for i in range(1, r):
        for j in range(r - 1):
            sums[i + j] += term(i, j)
    while len(sums) > r:
        top = sums.pop()
        for k in range(r):
            if modulus[k]:
                sums[k - r] -= top * modulus[k]
    return sums


def multiplication_tables(field: CoordinateField, values: Sequence[Scalar]) -> tuple[fmpz_mat, int]:
    """Return for each value the r x r matrix that multiplies a column of coordinates by it.

    They stand row by row in one row of integers, which comes with its denominator.
    """
    r = field.degree
    row, denominator = field.integer_coordinates(values)
    if r == 1:
        return row, denominator
    shift = generator_table(field)
    columns = [fmpz_mat(len(values), r, row.entries()).transpose()]
    while len(columns) < r:
        columns.append(shift * columns[-1])
    entries = [column[i, k] for k in range(len(values)) for i in range(r) for column in columns]
    return fmpz_mat([entries]), denominator


def generator_table(field: CoordinateField) -> fmpz_mat:
    r, modulus = field.degree, field.defining_polynomial
    return fmpz_mat([[int(j == i - 1) for j in range(r - 1)] + [-modulus[i]] for i in range(r)])


class CoefficientVectors(Vectors):
    """Vector number i is row i of each coefficient matrix."""

    def __init__(self, field: CoordinateField, count: int, n: int) -> None:
        self.field, self.closed = field, True
        self.coefficients = [fmpz_mat(count, n) for _ in range(field.degree)]

    def vector(self, position: int) -> fmpz_mat:
        vector = fmpz_mat(len(self.coefficients), self.coefficients[0].ncols())
        for s, coefficient in enumerate(self.coefficients):
            conversion.put_row(vector, s, coefficient, position)
        return vector

    def put(self, position: int, vector: fmpz_mat) -> None:
        for s, coefficient in enumerate(self.coefficients):
            conversion.put_row(coefficient, position, vector, s)

    def are_independent(self, positions: Sequence[int]) -> bool:
        if self.field.degree == 1 and not self.field.characteristic:
            # Generators are in echelon form from the end, so a few columns usually show the rank.
            width = len(positions) + tuning.WINDOW_SPARE_COLUMNS
            window = conversion.take_rows(self.coefficients[0], positions, width)
            if nmod_mat(window, _WINDOW_PRIME).rank() == len(positions):
                return True
        coefficients = [
            conversion.take_rows(coefficient, positions) for coefficient in self.coefficients
        ]
        if len(positions) == 1:
            return any(coefficients)
        return self.field.has_independent_coefficient_rows(coefficients)

    def into_columns(self) -> Matrix:
        return self.field.from_transposed_coefficients(self.coefficients)
