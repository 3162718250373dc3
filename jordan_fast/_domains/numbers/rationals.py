"""This module holds the field Q."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import cast

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_mat, nmod_mat

from jordan_fast import InputError
from jordan_fast._domains.numbers import parts, sums, zassenhaus
from jordan_fast._domains.numbers.absolute_field import gaussian_field
from jordan_fast._domains.numbers.algebraic import AlgebraicNumber
from jordan_fast._domains.numbers.number_field import ComplexSubfield, FieldNumber
from jordan_fast._domains.numbers.tower import Tower
from jordan_fast._expressions.tree import Node, node_of
from jordan_fast._kernels import conversion
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import by_halves
from jordan_fast._linalg.field import CoordinateField, Factors, Piece
from jordan_fast._linalg.modular.row_relations import relations
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._runtime import tuning
from jordan_fast._runtime.errors import OUTSIDE_THE_FIELD
from jordan_fast._runtime.limits import check_denominator

_FEW_ROWS = 32


class Rationals(ComplexSubfield, CoordinateField):
    @property
    def is_real(self) -> bool:
        return True

    @property
    def rationals(self) -> Rationals:
        return self

    def compositum(self, nodes: Sequence[Node]) -> tuple[CoordinateField, list[Scalar]]:
        tower = Tower(self)
        return tower.smallest_field([tower.evaluate(node) for node in nodes])

    derived = staticmethod(parts.derived)
    unevaluated_sum = staticmethod(sums.unevaluated_sum)
    real_form_part = staticmethod(parts.part_of)

    def plain(self, value: Scalar | int) -> int | fmpq:
        number = cast("fmpq", value)
        return int(number.numerator) if number.denominator == 1 else fmpq(number)

    def __call__(self, value: Scalar | int) -> fmpq:
        return fmpq(cast("fmpq", value))

    def poly(self, coefficients: Iterable[Scalar | int]) -> fmpq_poly:
        return fmpq_poly(cast("list[fmpq]", list(coefficients)))

    def matrix(
        self, rows: int, columns: int, entries: Sequence[Scalar | int] | None = None
    ) -> fmpq_mat:
        if entries is None:
            return fmpq_mat(rows, columns)
        return fmpq_mat(rows, columns, cast("Sequence[fmpq]", entries))

    def submatrix(self, matrix: Matrix, rows: Sequence[int], columns: Sequence[int]) -> Matrix:
        found, every = fmpq_mat(len(rows), len(columns)), (range(len(rows)), range(len(columns)))
        if conversion.copy_block(found, *every, cast(fmpq_mat, matrix), rows, columns):
            return found
        return super().submatrix(matrix, rows, columns)

    def assembled(self, m: int, n: int, pieces: Iterable[Piece]) -> Matrix:
        found, pieces = fmpq_mat(m, n), list(pieces)
        for matrix, *place in pieces:
            every = range(matrix.nrows()), range(matrix.ncols())
            if not conversion.copy_block(found, place[0], place[1], cast(fmpq_mat, matrix), *every):
                return super().assembled(m, n, pieces)
        return found

    def lopsided_product(self, left: Matrix, right: Matrix) -> Matrix:
        return exact.product(left, right)

    def has_independent_rows(self, matrix: Matrix) -> bool:
        return self.has_independent_coefficient_rows(self.to_coefficients(matrix)[0])

    def modular_image(self, matrix: Matrix) -> nmod_mat:
        return nmod_mat(self.to_coefficients(matrix)[0][0], 2**61 - 1)

    def lifted_relations(self, rows: Matrix) -> tuple[list[int], Matrix] | None:
        whole = self.to_coefficients(rows)[0][0]
        return relations(whole) if conversion.most_bits(whole) > tuning.LONG_ROW_BITS else None

    def irreducible_factors(self, poly: Poly) -> Factors:
        return list(zassenhaus.factor(cast(fmpq_poly, poly)))

    def integer_coordinates(self, values: Iterable[Scalar | int]) -> tuple[fmpz_mat, int]:
        flat = cast("list[fmpq]", list(values))
        numerators, denominator = fmpq_mat(1, len(flat), flat).numer_denom()
        return numerators, int(denominator)

    def in_block_order(self, factors: Factors) -> Factors:
        return sorted(factors, key=lambda f: (f[0].degree(), (-f[0]).coeffs()))

    def express(self, values: Sequence[Scalar | int]) -> list[Scalar]:
        if any(isinstance(value, AlgebraicNumber) for value in values):
            field, moved = self.compositum([node_of(value) for value in values])
            if field is not self:
                raise InputError(OUTSIDE_THE_FIELD)
            return moved
        return [self(value) for value in values]

    def to_coefficients(self, matrix: Matrix) -> tuple[list[fmpz_mat], int]:
        if (whole := conversion.whole_numbers(cast(fmpq_mat, matrix))) is not None:
            return [whole], 1
        _check_room_for_a_common_denominator(cast(fmpq_mat, matrix))
        numerators, denominator = cast(fmpq_mat, matrix).numer_denom()
        return [numerators], int(denominator)

    def from_coefficients(self, coefficients: Sequence[fmpz_mat], denominator: int = 1) -> fmpq_mat:
        return (
            fmpq_mat(coefficients[0])
            if denominator == 1
            else fmpq_mat(coefficients[0]) / denominator
        )

    def from_transposed_coefficients(self, coefficients: Sequence[fmpz_mat]) -> fmpq_mat:
        return conversion.drain_transposed(coefficients[0])

    def has_independent_coefficient_rows(self, coefficients: Sequence[fmpz_mat]) -> bool:
        """Tell whether the rows are independent. Full rank modulo any prime proves it."""
        matrix, rows = coefficients[0], coefficients[0].nrows()
        quickly = (nmod_mat(matrix, p).rank() == rows for p in (16777213, 2**61 - 1))
        return any(quickly) or matrix.rank() == rows

    def __reduce__(self) -> str:
        return "QQ"

    def __str__(self) -> str:
        return "Q"


QQ = Rationals()
GAUSSIAN = gaussian_field(QQ)


def is_gaussian(value: object) -> bool:
    return isinstance(value, FieldNumber) and value._field == GAUSSIAN


def scaled_roots(monic: Poly, scale: fmpq) -> fmpq_poly:
    """Return the monic polynomial whose roots are `scale` times as large."""
    return cast(fmpq_poly, monic)(fmpq_poly([0, 1 / scale])) * scale ** monic.degree()


def _check_room_for_a_common_denominator(matrix: fmpq_mat) -> None:
    """Refuse a common denominator that would not fit, since GMP ends the process when it has no
    room.
    """
    rows, columns = matrix.nrows(), matrix.ncols()
    if min(rows, columns) < _FEW_ROWS:
        return
    sample = {matrix[i, (7 * i * i + 3 * i + 1) % columns].q for i in range(0, rows, 2)}
    # At worst, each further so many entries lengthen the denominator as much as these do.
    if reduce(fmpz.lcm, sample).bit_length() * rows * columns**2 < 2**29:
        return
    denominators = [entry.q for entry in matrix.entries() if entry]
    check_denominator(by_halves(fmpz.lcm, list(set(denominators))).bit_length(), len(denominators))
