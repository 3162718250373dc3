"""The characteristic polynomial of a small matrix of long integers, in steps that can be stopped.

python-flint does it in one call, which for 60 rows of 5,000 digits takes many seconds. If that call
would be long, its work is done here instead, by the cheaper of two methods:

- one polynomial modulo each of many word-sized primes, up to Hadamard's bound;
- Berkowitz's, which needs about n^4 / 4 products but no primes, and so suits huge entries.

If each row has a denominator of its own, the primes give det(x D - B), which is as short as they.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from flint import fmpq_poly, fmpz, fmpz_mat, fmpz_poly, nmod, nmod_mat

from jordan_fast._kernels import conversion
from jordan_fast._linalg import exact_costs as costs
from jordan_fast._linalg.exact_integers import integer_product
from jordan_fast._linalg.modular.bounds import BoundedIntegers, pencil_bits
from jordan_fast._linalg.modular.multimodular import lift_images
from jordan_fast._linalg.modular.primes import descending_primes
from jordan_fast._runtime.time_limits import checkpoint, stoppable


def integer_charpoly(matrix: fmpz_mat) -> fmpz_poly:
    """Return det(x - A) for an n x n matrix."""
    n, bits = matrix.nrows(), conversion.most_bits(matrix)
    word = costs.residue_multiplication(costs.WORD_PRIME_BITS)
    # Each prime passes over every word of the entries, and then over those of the coefficients.
    each_prime = (n**3 + 2 * n * n * (bits // 64 + 1)) * word
    by_primes = costs.minor_bits(n, bits) / costs.WORD_PRIME_BITS * each_prime
    if costs.is_short(by_primes):
        return matrix.charpoly()
    by_products = n**4 / 4 * costs.multiplication(n * bits // 3, bits)
    return _by_primes(matrix, [fmpz(1)] * n) if by_primes < by_products else _by_berkowitz(matrix)


def charpoly_by_lines(
    matrix: fmpz_mat, denominators: Sequence[fmpz], by_columns: bool
) -> fmpq_poly:
    """Return det(x - A), where A has each row or column of a matrix over its own denominator."""
    whole = _by_primes(matrix.transpose() if by_columns else matrix, denominators)
    return fmpq_poly(whole) / whole.leading_coefficient()


def _by_primes(matrix: fmpz_mat, diagonal: Sequence[fmpz]) -> fmpz_poly:
    """Return det(x D - B), for the matrix B and the D with this diagonal."""
    n, is_monic = matrix.nrows(), all(d == 1 for d in diagonal)
    row_bits = [max(entry.bit_length() for entry in row) for row in matrix.tolist()]
    bits = math.ceil(pencil_bits(row_bits, diagonal))

    def images() -> Iterator[list[tuple[int, int, list[int]]]]:
        for prime in stoppable(descending_primes(2**costs.WORD_PRIME_BITS)):
            image, divisors = nmod_mat(matrix, prime), [nmod(d, prime) for d in diagonal]
            if not all(divisors):
                continue
            if not is_monic:
                inverse = nmod_mat(n, n, prime)
                for i, divisor in enumerate(divisors):
                    inverse[i, i] = 1 / divisor
                image = inverse * image
            polynomial = image.charpoly() * math.prod(divisors)
            yield [(prime, 0, [int(c) for c in polynomial.coeffs()])]

    coefficients = lift_images(images(), lambda _: BoundedIntegers(n + 1, bits))
    assert coefficients is not None
    return fmpz_poly(list(coefficients))


def _by_berkowitz(matrix: fmpz_mat) -> fmpz_poly:
    """Border the leading block M by one row r, one column c and one corner a at a time.

    The new polynomial is the old one times x - a - r c / x - r M c / x^2 - ..., without the
    negative powers.
    """
    rows, polynomial = matrix.tolist(), fmpz_poly([1])
    for k, row in enumerate(rows):
        series = [fmpz(1), -row[k]]  # from the highest power down
        if k:
            # With r as its last row, one product gives both M v and r v.
            block = fmpz_mat([earlier[:k] for earlier in rows[: k + 1]])
            vector = [earlier[k] for earlier in rows[:k]]
            for _ in range(k):
                checkpoint()
                *vector, term = integer_product(block, fmpz_mat(k, 1, vector)).entries()
                series.append(-term)
        polynomial = (polynomial * fmpz_poly(series[::-1])).right_shift(k)
    return polynomial
