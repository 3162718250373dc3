"""Arithmetic on coefficient matrices: a matrix over a field of degree r, as r matrices of integers.

The list [M_0, ..., M_(r-1)] stands for the sum of t^k M_k, where t generates the field. A product
is then one of polynomials in t, reduced by t's polynomial, and python-flint does all the work.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

from flint import fmpq_mat, fmpz_mat, nmod_mat

from jordan_fast import ProofError
from jordan_fast._domains.numbers.rationals import as_fractions
from jordan_fast._kernels import conversion
from jordan_fast._kernels.waiting_rows import WaitingRows
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._operators.operator import Vectors
from jordan_fast._runtime import tuning
from jordan_fast._runtime.limits import check_memory
from jordan_fast._runtime.time_limits import checkpoint

Coefficient = TypeVar("Coefficient", fmpz_mat, Matrix)

_RANK_PRIME = 2**24 - 3  # any will do: rows that are independent modulo a prime are independent
_RANK_BYTES = 24  # for each entry: its residue, and the copies that an elimination makes


def product(
    field: CoordinateField, left: Sequence[Coefficient], right: Sequence[Coefficient]
) -> list[Coefficient]:
    """Return the r coefficients of the product of two matrices, from the r of each."""
    return sum_of_products(field, lambda i, j: left[i] * right[j])


def sum_of_products(
    field: CoordinateField, term: Callable[[int, int], Coefficient]
) -> list[Coefficient]:
    """Return the r coefficients of the sum of t^(i + j) term(i, j), over all i and j below r."""
    r, modulus = field.degree, field.defining_polynomial
    # The first row and the last column of the terms give one for each of the 2 r - 1 powers.
    sums = [term(0, j) for j in range(r)] + [term(i, r - 1) for i in range(1, r)]
    for i in range(1, r):
        for j in range(r - 1):
            checkpoint()
            sums[i + j] += term(i, j)
    # t^r = -(m_0 + m_1 t + ...) folds the highest power into the r below it.
    while len(sums) > r:
        checkpoint()
        highest = sums.pop()
        for k in range(r):
            if modulus[k]:
                sums[k - r] -= highest * modulus[k]
    return sums


def multiplication_tables(field: CoordinateField, values: Sequence[Scalar]) -> tuple[fmpz_mat, int]:
    """Return for each value the r x r matrix that multiplies a column of coordinates by it.

    The result is one row of len(values) r^2 integers, and their common denominator. The tables
    stand one after another, each row by row: over Q(i), 2 + 3i gives 2, -3, 3, 2.
    """
    r = field.degree
    coordinates, denominator = field.integer_coordinates(values)
    if r == 1:
        return coordinates, denominator
    # Column j of a value's table is t^j times the value. multiples[j] has that for every value.
    times_t = generator_table(field)
    multiples = [fmpz_mat(len(values), r, coordinates.entries()).transpose()]
    while len(multiples) < r:
        multiples.append(times_t * multiples[-1])
    entries = []
    for k in range(len(values)):
        checkpoint()
        entries += [multiple[i, k] for i in range(r) for multiple in multiples]
    return fmpz_mat([entries]), denominator


def generator_table(field: CoordinateField) -> fmpz_mat:
    """Return the r x r matrix that multiplies by t: the companion matrix of its polynomial."""
    r = field.degree
    table = fmpz_mat(r, r)
    for i, coefficient in enumerate(field.defining_polynomial[:-1]):
        table[i, r - 1] = -coefficient
        if i > 0:
            table[i, i - 1] = 1
    return table


def rational_parts(matrix: Matrix) -> list[fmpq_mat]:
    """Return the r coefficients of a matrix over Q or a number field, as it stores them."""
    parts = matrix._coefficients if isinstance(matrix, FieldMatrix) else [matrix]
    return list(map(as_fractions, parts))


class CoefficientVectors(Vectors):
    """`count` vectors of n entries. Vector number i is row i of each of r matrices of integers."""

    waiting: list[WaitingRows] | None = None  # where kernels may leave rows of each matrix

    def __init__(self, field: CoordinateField, count: int, n: int) -> None:
        self.field, self.count, self.n, self.closed = field, count, n, True
        self.coefficients = [conversion.zeros(count, n) for _ in range(field.degree)]

    @contextmanager
    def letting_rows_wait(self) -> Iterator[None]:
        """Let kernels put off making integers until the end. No vector is read meanwhile."""
        self.waiting = waiting = [WaitingRows(matrix) for matrix in self.coefficients]
        try:
            yield
        finally:
            self.waiting = None
        for rows in waiting:
            rows.write()

    def vector(self, position: int) -> fmpz_mat:
        """Return a copy of one vector, as r x n integers."""
        vector = fmpz_mat(len(self.coefficients), self.n)
        for power, coefficient in enumerate(self.coefficients):
            conversion.put_row(vector, power, coefficient, position)
        return vector

    def put(self, position: int, vector: fmpz_mat) -> None:
        """Store r x n integers as a vector that has not been stored before."""
        for power, coefficient in enumerate(self.coefficients):
            conversion.put_row(coefficient, position, vector, power)

    def are_independent(self, positions: Sequence[int]) -> bool:
        if len(positions) == 1:
            p = self.field.characteristic
            parts = (conversion.take_rows(part, positions) for part in self.coefficients)
            return any(conversion.content(part, p) == 1 if p else part for part in parts)
        if self.field.degree == 1 and not self.field.characteristic:
            # Generators are in echelon form from the end, so a few columns usually show the rank.
            width = len(positions) + tuning.WINDOW_SPARE_COLUMNS
            last_columns = conversion.take_rows(self.coefficients[0], positions, width)
            check_memory(_RANK_BYTES * len(positions) * width)
            if exact.rank(nmod_mat(last_columns, _RANK_PRIME)) == len(positions):
                return True
        rows = [conversion.take_rows(coefficient, positions) for coefficient in self.coefficients]
        return self.field.has_independent_coefficient_rows(rows)

    def into_columns(self) -> Matrix:
        if self.field.characteristic:
            return self.field.from_transposed_coefficients(self.coefficients)
        # A kernel moves the integers. If it lost some, A P = P J might hold for a singular P.
        expected = list(map(conversion.slot_sum, self.coefficients))
        matrix = self.field.from_transposed_coefficients(self.coefficients)
        if list(map(conversion.slot_sum, rational_parts(matrix))) != expected:
            raise ProofError.of_a_fault("a matrix changed while it was transposed")
        return matrix
