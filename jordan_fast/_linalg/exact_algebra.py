"""Dense linear algebra over any field, in steps that a time limit or Ctrl-C can stop.

One python-flint `solve`, `rref` or product with long entries can run for minutes, and nothing
interrupts it. These functions return exactly what those methods do, and raise the same errors.
Each first estimates the call, and makes it if it is short. Otherwise:

    over Q        clear the denominators row by row, and go to `exact_systems` or `exact_integers`
    over GF(p)    eliminate by halves, in `exact_gauss_jordan`

A matrix of the package's own, over an extension or a field of functions, is asked to do the work
itself. Its methods come back here with its coefficients, or else have checkpoints of their own.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, TypeGuard

import numpy as np
from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, fmpz_mod_mat, nmod_mat

from jordan_fast._kernels import conversion
from jordan_fast._linalg import arithmetic
from jordan_fast._linalg import exact_costs as costs
from jordan_fast._linalg.exact_fractions import (
    Cleared,
    Sharing,
    cleared_bits,
    cleared_rows,
    divided,
    least_common_multiple,
    over_a_short_denominator,
    put_block,
    scaled_rows,
    worst_cleared_bits,
)
from jordan_fast._linalg.exact_integers import confirm_product, integer_bytes, integer_product
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._runtime.deferred import defer
from jordan_fast._runtime.limits import check_matrix, check_memory
from jordan_fast._runtime.time_limits import checkpoint, stoppable

if TYPE_CHECKING:
    from jordan_fast._linalg import exact_gauss_jordan, exact_systems
    from jordan_fast._linalg.exact_gauss_jordan import ResidueMatrix, Residues
else:
    defer(globals(), "jordan_fast._linalg", "exact_gauss_jordan", "exact_systems")


def product(left: Matrix, right: Matrix, *others: Matrix) -> Matrix:
    """Return the product of two or more matrices, from the left."""
    if others:
        return product(product(left, right), *others)
    checkpoint()
    m, k, n = left.nrows(), left.ncols(), right.ncols()
    if k != right.nrows() or not m * k * n:
        return left * right
    check_matrix(m, n)
    if isinstance(left, fmpq_mat) and isinstance(right, fmpq_mat):
        return _rational_product(left, right)
    if _is_residues(left) and _is_residues(right) and left.modulus() == right.modulus():
        prime = int(left.modulus())
        seconds = m * k * n * costs.residue_multiplication(prime.bit_length())
        if not costs.is_short(seconds) or costs.prefers_doubles(min(m, k, n), prime):
            residues = exact_gauss_jordan.residue_product(
                _residues_of(left), _residues_of(right), prime
            )
            result = _matrix_of(residues, prime)
            _confirm(left, right, result)
            return result
    return left * right


def are_equal_products(left: tuple[Matrix, Matrix], right: tuple[Matrix, Matrix]) -> bool:
    """Tell whether two pairs of matrices have the same product.

    Over Q, most of a product's time would go into cancelling its fractions, which this spares.
    """
    if all(isinstance(matrix, nmod_mat) for matrix in (*left, *right)):
        # python-flint compares residues one by one, in Python.
        images = (product(*pair) for pair in (left, right))
        ours, theirs = (conversion.from_residues(image) for image in images if _is_residues(image))
        return ours == theirs
    scaled: dict[int, tuple[fmpz_mat, fmpz]] = {}  # one matrix often stands on both sides
    for key, matrix in {id(matrix): matrix for matrix in (*left, *right)}.items():
        if not isinstance(matrix, fmpq_mat) or (found := over_a_short_denominator(matrix)) is None:
            return product(*left) == product(*right)
        scaled[key] = found
    numerators, (a, b, c, d) = zip(*(scaled[id(matrix)] for matrix in (*left, *right)), strict=True)
    first, second = integer_product(*numerators[:2]), integer_product(*numerators[2:])
    shared = (a * b).gcd(c * d)
    first_scales, second_scales = [c * d // shared], [a * b // shared]
    return scaled_rows(first, first_scales * first.nrows()) == scaled_rows(
        second, second_scales * second.nrows()
    )


def power(matrix: Matrix, exponent: int) -> Matrix:
    """Return a whole power of a square matrix. A negative one may raise ZeroDivisionError."""
    base = matrix if exponent >= 0 else inverse(matrix)
    return arithmetic.power(base, abs(exponent), matrix**0, product)


def solve(matrix: Matrix, sides: Matrix) -> Matrix:
    """Return the n x m matrix X with `matrix` X = `sides`.

    Raises ZeroDivisionError if the n x n matrix is singular.
    """
    n, m = sides.nrows(), sides.ncols()
    if not n == matrix.nrows() == matrix.ncols() or not n * m:
        return matrix.solve(sides)
    check_matrix(n, n + m)
    if isinstance(matrix, fmpq_mat) and isinstance(sides, fmpq_mat):
        return _rational_solution(matrix, sides)
    if _is_residues(matrix) and _is_residues(sides) and matrix.modulus() == sides.modulus():
        prime = int(matrix.modulus())
        if not _is_short_modulo(prime, n, n + m):
            solved = exact_gauss_jordan.solve_modulo(
                np.hstack([_residues_of(matrix), _residues_of(sides)]), prime
            )
            if solved is None:
                raise _singular()
            solution = _matrix_of(solved, prime)
            _confirm(matrix, solution, sides)
            return solution
    return matrix.solve(sides)


def divide_right(left: Matrix, right: Matrix) -> Matrix:
    """Return X with X `right` = `left`. Raises ZeroDivisionError if `right` is singular."""
    return solve(right.transpose(), left.transpose()).transpose() if right.nrows() else left


def inverse(matrix: Matrix) -> Matrix:
    """Return the inverse of a square matrix. Raises ZeroDivisionError if it is singular."""
    n = matrix.nrows()
    if n != matrix.ncols() or _is_left_to_the_matrix(matrix, sides=n):
        return matrix.inv()
    return solve(matrix, matrix**0)


def echelon(matrix: Matrix) -> tuple[Matrix, int]:
    """Return the reduced row echelon form, which has the matrix's shape, and the rank."""
    height, width = matrix.nrows(), matrix.ncols()
    if not height or not width:
        return matrix * 1, 0
    if _is_left_to_the_matrix(matrix):
        return matrix.rref()
    if _is_residues(matrix):
        prime = int(matrix.modulus())
        pivots, free, weights, _ = exact_gauss_jordan.reduced_form(_residues_of(matrix), prime)
        rows = np.zeros((height, width), weights.dtype)
        rows[np.arange(len(pivots)), pivots] = 1
        rows[: len(pivots), free] = weights
        return _matrix_of(rows, prime), len(pivots)
    assert isinstance(matrix, fmpq_mat)
    return _rational_echelon(matrix)


def rank(matrix: Matrix) -> int:
    """Return the rank of a matrix of any shape."""
    if _is_left_to_the_matrix(matrix):
        return matrix.rank()
    if _is_residues(matrix):
        return len(
            exact_gauss_jordan.reduced_form(_residues_of(matrix), int(matrix.modulus())).pivots
        )
    assert isinstance(matrix, fmpq_mat)
    return integer_rank(cleared_rows(matrix).numerators)


def integer_rank(matrix: fmpz_mat) -> int:
    """Return the rank over Q of a matrix of integers."""
    return matrix.rank() if _is_short_for_integers(matrix) else exact_systems.integer_rank(matrix)


def determinant(matrix: Matrix) -> Scalar:
    """Return the determinant of a square matrix."""
    if matrix.nrows() != matrix.ncols() or _is_left_to_the_matrix(matrix):
        return matrix.det()
    if _is_residues(matrix):
        residue = exact_gauss_jordan.determinant_modulo(_residues_of(matrix), int(matrix.modulus()))
        return matrix[0, 0] * 0 + residue
    assert isinstance(matrix, fmpq_mat)
    numerators, denominators = cleared_rows(matrix)
    is_short = _is_short_for_integers(numerators)
    whole = numerators.det() if is_short else exact_systems.integer_determinant(numerators)
    return fmpq(whole, arithmetic.by_halves(fmpz.__mul__, list(denominators)))


# Whether one call is short


def _is_left_to_the_matrix(matrix: Matrix, sides: int = 0) -> bool:
    """Tell whether the matrix's own method may eliminate in it, beside so many more columns."""
    checkpoint()
    height, width = matrix.nrows(), matrix.ncols() + sides
    check_matrix(height, width)
    if isinstance(matrix, fmpq_mat):
        if _is_short_over_q(height, width, worst_cleared_bits(matrix, matrix.ncols())):
            return True
        return _is_short_over_q(height, width, cleared_bits(matrix, Sharing.ROWS))
    if _is_residues(matrix):
        return _is_short_modulo(int(matrix.modulus()), height, width)
    return True


def _is_short_over_q(height: int, width: int, bits: int) -> bool:
    return costs.is_short(costs.flint_elimination(min(height, width), max(height, width), bits))


def _is_short_for_integers(matrix: fmpz_mat) -> bool:
    return _is_short_over_q(matrix.nrows(), matrix.ncols(), conversion.most_bits(matrix))


def _is_short_modulo(prime: int, height: int, width: int) -> bool:
    terms = height * width * min(height, width) / 2
    return costs.is_short(terms * costs.residue_multiplication(prime.bit_length()))


# Over Q


def _rational_product(left: fmpq_mat, right: fmpq_mat) -> fmpq_mat:
    """Multiply as python-flint does, which clears the left rows and the right columns."""
    m, k, n = left.nrows(), left.ncols(), right.ncols()

    def seconds(left_bits: int, right_bits: int) -> float:
        cancelling = m * n * costs.cancellation(left_bits + right_bits)
        return costs.flint_product(m, k, n, left_bits, right_bits) + cancelling

    if costs.is_negligible(seconds(worst_cleared_bits(left, k), worst_cleared_bits(right, k))):
        return left * right
    lengths = cleared_bits(left, Sharing.ROWS), cleared_bits(right, Sharing.COLUMNS)
    if costs.is_short(seconds(*lengths)) and not costs.is_lopsided(m, k, n, *lengths):
        check_memory(4 * integer_bytes(m * k + k * n + m * n, sum(lengths)))
        return left * right
    rows, columns = cleared_rows(left), cleared_rows(right.transpose())
    numerators = integer_product(rows.numerators, columns.numerators.transpose())
    return divided(numerators, rows.denominators, columns.denominators)


def _rational_solution(matrix: fmpq_mat, sides: fmpq_mat) -> fmpq_mat:
    """Solve with python-flint if that is quick. It clears each equation, with its right side."""
    n, m = sides.nrows(), sides.ncols()
    worst_bits = worst_cleared_bits(matrix, n) + worst_cleared_bits(sides, m)
    if costs.is_negligible(costs.flint_elimination(n, n + m, worst_bits)):
        return matrix.solve(sides)
    row_bits, side_bits = cleared_bits(matrix, Sharing.ROWS), cleared_bits(sides, Sharing.ROWS)
    if conversion.fraction_bits(sides)[1] == 1:  # they lengthen a minor once, and not n times
        side_bits //= n
    if costs.is_short(costs.flint_elimination(n, n + m, row_bits + side_bits)):
        return matrix.solve(sides)
    by_columns = 2 * cleared_bits(matrix, Sharing.COLUMNS) < row_bits
    lines, scales = cleared_rows(matrix.transpose() if by_columns else matrix)
    if exact_systems.integer_rank(lines) < n:
        raise _singular()
    if by_columns:  # with A = B D^-1, the solution is D times that for B
        solution = _cleared_solution(lines.transpose(), [fmpz(1)] * n, sides)
        numerators = scaled_rows(solution.numerators.transpose(), scales).transpose()
        return divided(numerators, solution.denominators).transpose()
    if n > exact_systems.BAREISS_ROWS:
        if costs.is_short(costs.flint_dixon(n, m, row_bits + side_bits)):
            return matrix.solve(sides, algorithm="dixon")  # type: ignore[call-arg]
    return divided(*_cleared_solution(lines, scales, sides)).transpose()


def _cleared_solution(matrix: fmpz_mat, divisors: Sequence[fmpz], sides: fmpq_mat) -> Cleared:
    """Return the transpose of X, where D^-1 B X = `sides`, for an invertible B and a diagonal D.

    That is B X = D `sides`, whose right side is cleared apart. Clearing whole equations would put
    its denominators into B, and so n times into every minor.
    """
    constants, scales = _cleared_sides(sides, divisors)
    numerators, denominators = exact_systems.solution(matrix, constants)
    return Cleared(numerators, [d * scale for d, scale in zip(denominators, scales, strict=True)])


def _cleared_sides(sides: fmpq_mat, factors: Sequence[fmpz]) -> tuple[fmpz_mat, Sequence[fmpz]]:
    """Multiply each row by its factor. Return the numerators, and each column's denominator."""
    column_bits = cleared_bits(sides, Sharing.COLUMNS)
    if cleared_bits(sides, Sharing.ROWS) <= 2 * column_bits:  # the factors may cancel the rows' own
        numerators, denominators = cleared_rows(sides)
        ratios = [fmpq(*pair) for pair in stoppable(zip(factors, denominators, strict=True))]
        common = least_common_multiple(ratio.q for ratio in ratios)
        if common.bit_length() <= 2 * column_bits:
            multiples = [ratio.p * (common // ratio.q) for ratio in stoppable(ratios)]
            return scaled_rows(numerators, multiples), [common] * sides.ncols()
    columns, denominators = cleared_rows(sides.transpose())
    return scaled_rows(columns.transpose(), factors), denominators


def _rational_echelon(matrix: fmpq_mat) -> tuple[fmpq_mat, int]:
    pivots, free, weights = exact_systems.column_relations(cleared_rows(matrix).numerators)
    form = fmpq_mat(matrix.nrows(), matrix.ncols())
    put_block(form, range(len(pivots)), free, divided(*weights).transpose())
    for i, j in enumerate(pivots):
        form[i, j] = 1
    return form, len(pivots)


# Over GF(p)


def _is_residues(matrix: Matrix) -> TypeGuard[ResidueMatrix]:
    return isinstance(matrix, (nmod_mat, fmpz_mod_mat))


def _residues_of(matrix: ResidueMatrix) -> Residues:
    return exact_gauss_jordan.array_of(matrix)


def _matrix_of(residues: Residues, prime: int) -> ResidueMatrix:
    return exact_gauss_jordan.residue_matrix(exact_gauss_jordan.integers_of(residues), prime)


def _confirm(left: ResidueMatrix, right: ResidueMatrix, result: ResidueMatrix) -> None:
    """Check a product modulo a word. Larger primes go through `integer_product`, which checks."""
    if isinstance(left, nmod_mat) and isinstance(right, nmod_mat) and isinstance(result, nmod_mat):
        confirm_product(left, right, result)


def _singular() -> ZeroDivisionError:
    return ZeroDivisionError("the matrix is singular")
