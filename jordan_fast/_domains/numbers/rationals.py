"""The field Q, whose elements, polynomials and matrices are python-flint's own.

Most of `Rationals` only tells the generic code about quicker ways that Q has: blocks are copied by
a kernel, independence is shown modulo a prime, and a matrix is integers over one denominator.

python-flint's stubs do not know the protocol `Scalar`. It checks each number that it is given, so
the lines that hand it numbers ignore their types.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import TYPE_CHECKING

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_mat, nmod_mat

from jordan_fast import InputError
from jordan_fast._domains.numbers import compounds, parts, sums, zassenhaus
from jordan_fast._domains.numbers.absolute_field import gaussian_field
from jordan_fast._domains.numbers.algebraic import AlgebraicNumber
from jordan_fast._domains.numbers.number_field import ComplexSubfield, FieldNumber
from jordan_fast._domains.numbers.tower import Tower
from jordan_fast._expressions.tree import Node, node_of
from jordan_fast._kernels import conversion
from jordan_fast._kernels.weights import digit_bytes, matrix_bytes
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg import exact_fractions as fractions
from jordan_fast._linalg.arithmetic import by_halves
from jordan_fast._linalg.exact_integers import bands
from jordan_fast._linalg.field import CoordinateField, Factors, Piece
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._runtime import tuning
from jordan_fast._runtime.deferred import defer
from jordan_fast._runtime.errors import OUTSIDE_THE_FIELD
from jordan_fast._runtime.limits import check_denominator, check_weight

if TYPE_CHECKING:
    from jordan_fast._linalg.modular import row_relations
else:
    defer(globals(), "jordan_fast._linalg.modular", "row_relations")

_SMALL_PRIME = 16_777_213  # modulo which FLINT eliminates fastest
_WORD_PRIME = 2**61 - 1
_FEW_ROWS = 32  # below this, a matrix is not searched for a common denominator that is too long
_FRACTION_BYTES = 16  # of an entry, before any digits
_DIGIT_BYTES_IN_ONE_CALL = 2**23  # python-flint reads Python's long integers slowly
_HARMLESS_BITS = 2**29  # in all the numerators over it


class Rationals(ComplexSubfield, CoordinateField):
    """The field Q. Its one instance is `QQ`."""

    # Among the complex numbers

    @property
    def is_real(self) -> bool:
        return True

    @property
    def rationals(self) -> Rationals:
        return self

    def compositum(self, nodes: Sequence[Node]) -> tuple[CoordinateField, list[Scalar]]:
        """Return the smallest field that holds some algebraic numbers, and the numbers in it."""
        tower = Tower(self)
        return tower.smallest_field([tower.evaluate(node) for node in nodes])

    # Algebraic numbers reach these through their field, since those modules import theirs.
    derived = staticmethod(parts.derived)
    unevaluated_sum = staticmethod(sums.unevaluated_sum)
    real_form_part = staticmethod(parts.part_of)

    def compound(self, op: str, operands: Sequence[Scalar]) -> Scalar | None:
        return compounds.compound(self, op, operands)

    # Elements and polynomials

    def __call__(self, value: Scalar | int) -> fmpq:
        return fmpq(value)  # type: ignore[arg-type]

    def plain(self, value: Scalar | int) -> int | fmpq:
        if type(value) is int:
            return value
        number = self(value)
        return int(number.p) if number.q == 1 else number

    def express(self, values: Sequence[Scalar | int]) -> list[Scalar]:
        if not any(isinstance(value, AlgebraicNumber) for value in values):
            return [self(value) for value in values]
        field, numbers = self.compositum([node_of(value) for value in values])
        if field is not self:
            raise InputError(OUTSIDE_THE_FIELD)
        return numbers

    def integer_coordinates(self, values: Iterable[Scalar | int]) -> tuple[fmpz_mat, int]:
        entries = list(values)
        numerators, denominator = self.matrix(1, len(entries), entries).numer_denom()
        return numerators, int(denominator)

    def poly(self, coefficients: Iterable[Scalar | int]) -> fmpq_poly:
        return fmpq_poly(list(coefficients))  # type: ignore[arg-type]

    def irreducible_factors(self, poly: Poly) -> Factors:
        return list(zassenhaus.factor(_as_polynomial(poly)))

    def in_block_order(self, factors: Factors) -> Factors:
        def key(power: tuple[Poly, int]) -> tuple[int, list[fmpq]]:
            factor, _ = power
            return factor.degree(), (-_as_polynomial(factor)).coeffs()

        return sorted(factors, key=key)

    # Matrices

    def matrix(
        self, rows: int, columns: int, entries: Sequence[Scalar | int] | None = None
    ) -> fmpq_mat:
        digits = 0 if entries is None else digit_bytes(entries)
        check_weight(_FRACTION_BYTES * rows * columns + digits)
        if entries is None:
            return fmpq_mat(rows, columns)
        if digits <= _DIGIT_BYTES_IN_ONE_CALL:
            return fmpq_mat(rows, columns, entries)  # type: ignore[arg-type]
        matrix = fmpq_mat(rows, columns)
        for (i,) in bands(rows, 1):
            row = fmpq_mat(1, columns, entries[i * columns : (i + 1) * columns])  # type: ignore[arg-type]
            fractions.put_block(matrix, [i], range(columns), row)
        return matrix

    def submatrix(self, matrix: Matrix, rows: Sequence[int], columns: Sequence[int]) -> Matrix:
        return fractions.block(as_fractions(matrix), rows, columns)

    def assembled(self, m: int, n: int, pieces: Iterable[Piece]) -> Matrix:
        whole = self.matrix(m, n)
        for part, rows, columns in pieces:
            fractions.put_block(whole, rows, columns, as_fractions(part))
        return whole

    def to_coefficients(self, matrix: Matrix) -> tuple[list[fmpz_mat], int]:
        if (whole := conversion.whole_numbers(matrix)) is not None:
            return [whole], 1
        matrix = as_fractions(matrix)
        _check_room_for_a_common_denominator(matrix)
        numerators, denominator = fractions.over_one_denominator(matrix)
        return [numerators], int(denominator)

    def from_coefficients(self, coefficients: Sequence[fmpz_mat], denominator: int = 1) -> fmpq_mat:
        integers = coefficients[0]  # each of which gets a slot for its denominator
        check_weight(matrix_bytes(integers) + 8 * integers.nrows() * integers.ncols())
        if denominator == 1:
            return fmpq_mat(integers)
        return fractions.quotient(integers, denominator)

    def from_transposed_coefficients(self, coefficients: Sequence[fmpz_mat]) -> fmpq_mat:
        return conversion.drain_transposed(coefficients[0])

    # Independence

    def has_independent_rows(self, matrix: Matrix) -> bool:
        return self.has_independent_coefficient_rows(self.to_coefficients(matrix)[0])

    def has_independent_coefficient_rows(self, coefficients: Sequence[fmpz_mat]) -> bool:
        """Tell whether the rows are independent. Full rank modulo any prime proves it."""
        (integers,), height = coefficients, coefficients[0].nrows()
        for prime in (_SMALL_PRIME, _WORD_PRIME):
            if exact.rank(nmod_mat(integers, prime)) == height:
                return True
        return exact.integer_rank(integers) == height

    def modular_image(self, matrix: Matrix) -> nmod_mat:
        (numerators,), _ = self.to_coefficients(matrix)
        return nmod_mat(numerators, _WORD_PRIME)

    def lifted_relations(self, rows: Matrix) -> tuple[list[int], Matrix] | None:
        # A few long rows among short ones are right-hand sides, which an echelon form lifts best.
        lengths = fractions.cleared_lengths(as_fractions(rows), fractions.Sharing.ROWS)
        if lengths is not None:
            long = [bits for bits in lengths if bits > tuning.LONG_ROW_BITS]
            if 2 * len(long) <= len(lengths):
                return None
        return row_relations.relations(self.to_coefficients(rows)[0][0])

    def __reduce__(self) -> str:
        return "QQ"

    def __str__(self) -> str:
        return "Q"


QQ = Rationals()
GAUSSIAN = gaussian_field(QQ)


def is_gaussian(value: object) -> bool:
    """Tell whether a value is written as an element of Q(i)."""
    return isinstance(value, FieldNumber) and value._field == GAUSSIAN


def as_fractions(matrix: Matrix) -> fmpq_mat:
    """Narrow the type of a matrix that is known to be over Q."""
    if not isinstance(matrix, fmpq_mat):
        raise TypeError("the matrix is not over Q")
    return matrix


def _as_polynomial(poly: Poly) -> fmpq_poly:
    if not isinstance(poly, fmpq_poly):
        raise TypeError("the polynomial is not over Q")
    return poly


def scaled_roots(monic: Poly, scale: fmpq) -> fmpq_poly:
    """Return the monic polynomial whose roots are `scale` times as large."""
    return _as_polynomial(monic)(fmpq_poly([0, 1 / scale])) * scale ** monic.degree()


def _check_room_for_a_common_denominator(matrix: fmpq_mat) -> None:
    """Raise LimitError if the numerators over one denominator would not fit in memory.

    GMP ends the process when it has no room. Reading every denominator is slow, so a sample is
    looked at first.
    """
    height, width = matrix.nrows(), matrix.ncols()
    if min(height, width) < _FEW_ROWS:
        return
    # The columns are scattered, so that no diagonal or band is all that the sample sees.
    sample = {matrix[i, (7 * i * i + 3 * i + 1) % width].q for i in range(0, height, 2)}
    # At worst, every further sample of that size lengthens the denominator as much again.
    denominator_bits = reduce(fmpz.lcm, sample).bit_length() * width
    if denominator_bits * height * width < _HARMLESS_BITS:
        return
    denominators, nonzeros = set[fmpz](), 0
    for (i,) in bands(height, 1):
        row = [entry.q for entry in fractions.block(matrix, [i], range(width)).entries() if entry]
        denominators.update(row)
        nonzeros += len(row)
    if denominators:
        check_denominator(by_halves(fmpz.lcm, list(denominators)).bit_length(), nonzeros)
