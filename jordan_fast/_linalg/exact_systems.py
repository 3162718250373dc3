"""Solutions, echelon forms and determinants of matrices of integers, over Q.

Everything rests on solving an invertible system, for which there are three methods:

- Bareiss's elimination, for a few rows, above all if their entries are very long;
- Dixon's lifting, for few right-hand sides, since a digit costs a product with each;
- the multimodular method otherwise, which eliminates again modulo each prime, but in doubles.

The last two stop as soon as they can guess the solution, and a guess is checked exactly.

An echelon form takes its pivots from one prime, and its other columns from one solve. A prime can
hide a pivot, but then the result fails its check, and the next prime is tried.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import chain, islice, tee
from typing import NamedTuple

import numpy as np
from flint import fmpz, fmpz_mat, nmod_mat
from numpy.typing import NDArray

from jordan_fast._kernels import conversion
from jordan_fast._linalg import exact_costs as costs
from jordan_fast._linalg.dixon import dixon_guesses
from jordan_fast._linalg.exact_bareiss import bareiss_determinant, bareiss_solution
from jordan_fast._linalg.exact_fractions import Cleared
from jordan_fast._linalg.exact_gauss_jordan import (
    Residues,
    determinant_modulo,
    reduced_form,
    remainders,
    solve_modulo,
)
from jordan_fast._linalg.exact_integers import (
    bands,
    images,
    integer_product,
    joined_rows,
    scaled_row,
)
from jordan_fast._linalg.modular.bounds import MARGIN, BoundedIntegers
from jordan_fast._linalg.modular.multimodular import lift_images
from jordan_fast._linalg.modular.primes import descending_primes, random_primes
from jordan_fast._linalg.modular.vector_reconstruction import Reconstruction
from jordan_fast._runtime.time_limits import checkpoint

BAREISS_ROWS = 20  # up to here, as in FLINT, fraction-free elimination beats the primes
_BAREISS_BITS = 2048  # but with shorter entries they keep up, and may stop early at a short answer
_EARLY_PRIMES = 24  # cost about as much as starting one of Dixon's solves
_WORD_PRIME_ROWS = 128  # up to here, python-flint's determinants modulo words beat the doubles
_SPARE_PRIMES = 2  # that confirm a guess, before the far dearer exact check


def solution(matrix: fmpz_mat, sides: fmpz_mat) -> Cleared:
    """Return the transpose of X, where `matrix` X = `sides`.

    The n x n matrix must be known to be invertible, and `sides` is n x m. Neither is empty.
    """
    n, bits = matrix.nrows(), conversion.most_bits(matrix)
    if n <= BAREISS_ROWS // 3 or (n <= BAREISS_ROWS and bits > _BAREISS_BITS):
        return bareiss_solution(matrix, sides)
    guesses = dixon_guesses(matrix, sides)
    if not costs.prefers_dixon(n, sides.ncols(), bits):
        # The kernels' primes run out at some million digits, and Dixon's digits never do.
        guesses = chain(multimodular_guesses(matrix, sides), guesses)
    return next(guess for guess in guesses if solves(guess, matrix, sides))


def solves(guess: Cleared, matrix: fmpz_mat, sides: fmpz_mat) -> bool:
    """Tell whether `matrix` X = `sides` exactly, where the guess is the transpose of X."""
    products = integer_product(matrix, guess.numerators.transpose()).transpose()
    targets = sides.transpose()
    for j, denominator in enumerate(guess.denominators):
        target = scaled_row(conversion.take_rows(targets, [j]), denominator)
        if not denominator or conversion.take_rows(products, [j]) != target:
            return False
    return True


def multimodular_guesses(matrix: fmpz_mat, sides: fmpz_mat) -> Iterator[Cleared]:
    """Yield guesses as `dixon_guesses` does, from solutions modulo many primes.

    A fraction needs primes for its numerator and its denominator. So if the first primes are not
    enough, the denominator that the columns share is found apart, which halves those still needed.
    """
    n, m = sides.nrows(), sides.ncols()
    solutions = _solutions_modulo_primes(matrix, sides)
    if m < costs.MANY_SIDES or not costs.prefers_dixon(n, 4, conversion.most_bits(matrix)):
        yield from _reconstructions(solutions, n, m, fmpz(1))
        return
    early, early_again = tee(islice(solutions, _EARLY_PRIMES))
    yield from _reconstructions(early, n, m, fmpz(1))
    outer_columns = conversion.take_rows(sides.transpose(), [0, m - 1]).transpose()
    first, last = _least_denominators(next(dixon_guesses(matrix, outer_columns)))
    yield from _reconstructions(chain(early_again, solutions), n, m, first.gcd(last))


def _least_denominators(rows: Cleared) -> list[fmpz]:
    return [
        abs(denominator)
        // conversion.content(conversion.take_rows(rows.numerators, [i]), denominator)
        for i, denominator in enumerate(rows.denominators)
    ]


def _solutions_modulo_primes(matrix: fmpz_mat, sides: fmpz_mat) -> Iterator[tuple[int, Residues]]:
    """Yield each prime modulo which the matrix is invertible, with the n x m solution there."""
    matrices, right_sides = (images(part, descending_primes()) for part in (matrix, sides))
    for (prime, matrix_image), (_, sides_image) in zip(matrices, right_sides, strict=True):
        if (solved := solve_modulo(np.hstack([matrix_image, sides_image]), prime)) is not None:
            yield prime, solved


def _reconstructions(
    solutions: Iterator[tuple[int, Residues]], n: int, m: int, scale: fmpz
) -> Iterator[Cleared]:
    """Yield guesses at the transpose of X, by reconstructing each column of `scale` X."""
    columns = Reconstruction(m, _SPARE_PRIMES)

    def scaled_columns() -> Iterator[list[tuple[int, int, NDArray[np.int32]]]]:
        for prime, solved in solutions:
            # A leading 1 becomes the column's denominator, when the column is made whole.
            vectors = np.ones((m, n + 1), np.int32)
            vectors[:, 1:] = solved.T.astype(np.int64) * int(scale % prime) % prime  # below 2^63
            yield [(prime, 0, vectors)]

    while (vectors := lift_images(scaled_columns(), lambda _: columns)) is not None:
        numerators = joined_rows((conversion.take_rows(row, [0], n) for row in vectors), m, n)
        yield Cleared(numerators, [vector[0, 0] * scale for vector in vectors])
        columns.reject()


class Relations(NamedTuple):
    """Column `free[j]` of a matrix is its `pivots` columns times row j of `weights`.

    Each pivot column is independent of all the columns before it. So the reduced echelon form has
    an identity in the pivot columns, and the transpose of `weights` in the free ones.
    """

    pivots: list[int]
    free: list[int]
    weights: Cleared


def column_relations(matrix: fmpz_mat) -> Relations:
    """Return the relations among the columns of a matrix of any shape."""
    height, columns = matrix.nrows(), matrix.transpose()
    # Very long entries could be multiples of all the kernels' primes, but not of all the words.
    primes = chain(islice(random_primes(), 2), random_primes(costs.WORD_PRIME_BITS))
    while True:
        prime = next(primes)
        image = _image(matrix, prime)
        form = reduced_form(image, prime)
        pivots, free = form.pivots.tolist(), form.free.tolist()
        basis, others = (conversion.take_rows(columns, part).transpose() for part in (pivots, free))
        rows: Sequence[int] = range(height)
        if len(pivots) < height:
            rows = reduced_form(image.take(form.pivots, axis=1).T, prime).pivots.tolist()
        weights = Cleared(fmpz_mat(len(free), len(pivots)), [fmpz(1)] * len(free))
        if pivots and free:
            weights = solution(
                conversion.take_rows(basis, rows), conversion.take_rows(others, rows)
            )
        unused = sorted(set(range(height)).difference(rows))
        is_spanned = solves(
            weights, conversion.take_rows(basis, unused), conversion.take_rows(others, unused)
        )
        if is_spanned and _uses_only_earlier_pivots(Relations(pivots, free, weights)):
            return Relations(pivots, free, weights)


def kernel_of(relations: Relations) -> fmpz_mat:
    """Return multiples of the kernel's reduced echelon basis, as rows that end positive.

    Row j ends in the column `free[j]`, and is zero in the other free columns.
    """
    pivots, free, (numerators, denominators) = relations
    vectors = fmpz_mat(len(free), len(pivots) + len(free))
    for j, (column, denominator) in enumerate(zip(free, denominators, strict=True)):
        checkpoint()
        vectors[j, column] = abs(denominator)
        for i, pivot in enumerate(pivots):
            vectors[j, pivot] = -numerators[j, i] if denominator > 0 else numerators[j, i]
    return vectors


def _uses_only_earlier_pivots(relations: Relations) -> bool:
    pivots, free, weights = relations
    for j, column in enumerate(free):
        later = len(pivots) - int(np.searchsorted(pivots, column))
        if not conversion.take_rows(weights.numerators, [j], later).is_zero():
            return False
    return True


def _image(matrix: fmpz_mat, prime: int) -> Residues:
    return conversion.to_array(remainders(matrix, prime))


def integer_rank(matrix: fmpz_mat) -> int:
    """Return the rank. A prime can only lower it, so one prime proves that it is full."""
    prime = next(random_primes())
    full = min(matrix.nrows(), matrix.ncols())
    if len(reduced_form(_image(matrix, prime), prime).pivots) == full:
        return full
    # With the shorter side as columns, there are fewer relations to solve for.
    tall = matrix if matrix.ncols() == full else matrix.transpose()
    return len(column_relations(tall).pivots)


def integer_determinant(matrix: fmpz_mat) -> fmpz:
    """Return the determinant of a square matrix, from primes up to Hadamard's bound.

    The denominator of a solution divides the determinant, and is usually most of it. So one of
    Dixon's solves leaves few primes to take (Abbott, Bronstein and Mulders).
    """
    n = matrix.nrows()
    if n <= BAREISS_ROWS:
        return bareiss_determinant(matrix)
    if integer_rank(matrix) < n:
        return fmpz(0)
    divisor = fmpz(1)
    if n > _WORD_PRIME_ROWS and costs.prefers_dixon(n, 2, conversion.most_bits(matrix)):
        side = fmpz_mat(n, 1, [i * i % 251 - 125 for i in range(n)])
        (divisor,) = _least_denominators(solution(matrix, side))
    bound = min(_hadamard_bits(matrix), _hadamard_bits(matrix.transpose()))
    cofactor_bits = bound - divisor.bit_length() + 1

    def cofactors() -> Iterator[list[tuple[int, int, list[int]]]]:
        for prime, residue in _determinants_modulo_primes(matrix):
            if known := int(divisor % prime):
                yield [(prime, 0, [residue * pow(known, -1, prime)])]

    cofactor = lift_images(cofactors(), lambda _: BoundedIntegers(1, cofactor_bits))
    return bareiss_determinant(matrix) if cofactor is None else divisor * cofactor[0]


def _determinants_modulo_primes(matrix: fmpz_mat) -> Iterator[tuple[int, int]]:
    n = matrix.nrows()
    reduction = n * n * costs.multiplication(conversion.most_bits(matrix), costs.WORD_PRIME_BITS)
    if n <= _WORD_PRIME_ROWS and costs.is_short(reduction):
        for prime in descending_primes(2**costs.WORD_PRIME_BITS):
            yield prime, int(nmod_mat(matrix, prime).det())
    for prime, image in images(matrix, descending_primes()):
        yield prime, determinant_modulo(image, prime)


def _hadamard_bits(matrix: fmpz_mat) -> int:
    """Return a b such that the product of the lengths of the rows, none zero, is below 2^b."""
    total = 0.0
    for band in bands(matrix.nrows(), 1):
        row = conversion.take_rows(matrix, band)
        total += math.log2(int(integer_product(row, row.transpose())[0, 0])) / 2
    return int(total * MARGIN) + 1
