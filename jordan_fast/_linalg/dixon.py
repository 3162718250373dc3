"""Dixon's p-adic lifting solves A X = B over Q, with one inverse modulo one prime.

The digits of X in base p come one at a time. With R = B at first, the next digit is D = A^-1 R
modulo p, and the next R is (R - A D) / p, which is exact. So a digit costs two products with the
columns of B, and no elimination. For 3 x = 1 and p = 7:

    R    1  -2  -2  ...
    D    5   4   4  ...      x = 5 + 4 * 7 + 4 * 49 = 229 modulo 343

Rational reconstruction then finds the fraction with that expansion: 3 * 229 = 1 modulo 343. It is
tried now and then, since solutions are often far shorter than Hadamard's bound allows, and what it
gives is checked by an exact product.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
from flint import fmpz, fmpz_mat, nmod_mat
from numpy.typing import NDArray

from jordan_fast._kernels import conversion
from jordan_fast._linalg import exact_costs as costs
from jordan_fast._linalg.exact_fractions import Cleared
from jordan_fast._linalg.exact_gauss_jordan import inverse_modulo, remainders
from jordan_fast._linalg.exact_integers import bands, joined_rows
from jordan_fast._linalg.modular.primes import descending_primes
from jordan_fast._linalg.modular.rational_reconstruction import common_denominator
from jordan_fast._runtime.time_limits import checkpoint

_LEAST_GROWTH = 0.15  # of the number of digits, from one attempt at reconstruction to the next
_ATTEMPT_SECONDS = 3e-5  # for each digit


def dixon_guesses(matrix: fmpz_mat, sides: fmpz_mat) -> Iterator[Cleared]:
    """Yield ever likelier guesses at the transpose of X, where `matrix` X = `sides`.

    The n x n matrix must be invertible, and `sides` is n x m. The first guess is nearly always
    right, and from some point on all are.
    """
    prime, inverse = _inverse_modulo_a_prime(matrix)
    source, digits = _digits(matrix, sides, inverse), list[NDArray[np.int64]]()
    for count in _attempts(matrix, sides, prime):
        digits += islice(source, count - len(digits))
        if (fractions := _reconstructed(digits, prime)) is not None:
            numerators, denominator = fractions
            n, m = sides.nrows(), sides.ncols()
            yield Cleared(fmpz_mat(n, m, numerators).transpose(), [denominator] * m)


def _attempts(matrix: fmpz_mat, sides: fmpz_mat, prime: int) -> Iterator[int]:
    """Yield, without end, the growing numbers of digits at which to try to reconstruct.

    An attempt waits until the new digits have cost more than it will. One falls on the number that
    Cramer's rule and Hadamard's bound make enough, which is what a generic system needs.
    """
    n, m, bits = sides.nrows(), sides.ncols(), conversion.most_bits(matrix)
    digit_bits = prime.bit_length()
    fraction_bits = 2 * costs.minor_bits(n, bits) + max(conversion.most_bits(sides) - bits, 0)
    enough = fraction_bits // digit_bits + 3
    growth = max(_LEAST_GROWTH, min(4 * _ATTEMPT_SECONDS / costs.dixon_step(n, m, bits), 2))
    count = 2
    while True:
        yield count
        following = count + int(count * growth) + 1
        is_near_the_bound = count < enough < following * (1 + growth / 2)
        count = enough if is_near_the_bound else following


def _inverse_modulo_a_prime(matrix: fmpz_mat) -> tuple[int, nmod_mat]:
    """Return the first prime of a word's size modulo which the matrix has an inverse, and that."""
    primes = descending_primes(2**costs.WORD_PRIME_BITS)
    while True:
        checkpoint()
        prime = next(primes)
        inverse = inverse_modulo(remainders(matrix, prime), prime)
        if inverse is not None:
            return prime, nmod_mat(inverse, prime)


def _digits(matrix: fmpz_mat, sides: fmpz_mat, inverse: nmod_mat) -> Iterator[NDArray[np.int64]]:
    """Yield the digits of X in base p, from the lowest, each as its n m entries row by row."""
    n, m, prime = sides.nrows(), sides.ncols(), inverse.modulus()
    row_seconds = n * m * costs.multiplication(conversion.most_bits(matrix), prime.bit_length())
    parts = [
        conversion.take_rows(matrix, band)
        for band in bands(n, costs.count_in_one_call(row_seconds))
    ]

    def products(digit: fmpz_mat) -> Iterator[fmpz_mat]:
        for part in parts:
            checkpoint()
            yield part * digit

    residual = sides
    while True:
        digit = conversion.from_residues(inverse * nmod_mat(residual, prime))
        yield conversion.to_array(digit).ravel()
        residual = (residual - joined_rows(products(digit), n, m)) / prime


def _reconstructed(
    digits: Sequence[NDArray[np.int64]], prime: int
) -> tuple[list[fmpz], fmpz] | None:
    """Return the numerators and the denominator that the digits suggest; None if too few.

    The last digit takes no part in finding the denominator, and only confirms it.
    """
    modulus = fmpz(prime) ** len(digits)
    working = modulus // prime
    bound, half = working // 4, modulus // 2
    denominator, fractions = fmpz(1), []
    for expansion in _expansions(digits, prime):
        checkpoint()
        # Most entries need no more than the denominator of those before them.
        numerator = (expansion * denominator + half) % modulus - half
        if abs(numerator) > bound:
            larger = common_denominator([numerator], modulus, bound, denominator, working)
            if larger is None:
                return None
            denominator = fmpz(larger)
            numerator = (expansion * denominator + half) % modulus - half
        fractions.append((numerator, denominator))
    numerators = []
    for numerator, earlier_denominator in fractions:
        checkpoint()
        numerators.append(numerator * (denominator // earlier_denominator))
    return numerators, denominator


def _expansions(digits: Sequence[NDArray[np.int64]], prime: int) -> Iterator[fmpz]:
    """Yield the sum of digits[i] p^i for each entry in turn.

    The entries are taken in growing groups, since an attempt that fails does so at the first few.
    """
    bits = len(digits) * prime.bit_length()
    most = costs.count_in_one_call(4 * costs.multiplication(bits, bits))
    start, count = 0, 1
    while start < len(digits[0]):
        terms = [conversion.from_array(digit[None, start : start + count]) for digit in digits]
        base = fmpz(prime)
        while len(terms) > 1:  # pairs of digits make one digit in the base squared
            checkpoint()
            unpaired = terms[-1:] if len(terms) % 2 else []
            terms = [low + high * base for low, high in zip(terms[::2], terms[1::2], strict=False)]
            terms += unpaired
            base *= base
        yield from terms[0].entries()
        start, count = start + count, min(16 * count, most)
