"""Estimates of how long exact linear algebra takes, which choose between its methods.

Their first use is to tell whether one python-flint call is short enough to be left unsplit. That
must hold for any matrix of the given shape and length of entries, so they assume the worst. They
are in seconds, are good to a factor of about three, and never change a result.
"""

from __future__ import annotations

from jordan_fast._linalg.modular.primes import PRIME_BITS

LONGEST_CALL = 0.4  # of python-flint's, during which no time limit and no Ctrl-C is heard
WORD_PRIME_BITS = 60  # FLINT's own choice, which leaves room in its sums of products
THIN_ROWS = 8  # up to here, FLINT multiplies matrices by the schoolbook method
MANY_SIDES = 8  # from here, the multimodular method halves its primes by a shared denominator

_FLINT_MULTIMODULAR_ROWS = 200  # from here, FLINT multiplies modulo primes of its own
_DOUBLES_ROWS = 100  # from here, the kernels multiply residues faster than FLINT,
_PACKED_PRIMES = 256  # unless they are below this, so that it packs several in a word
_FLOAT_TERM = 6e-11  # one term of a matrix product in doubles
_WORD_TERM = 1.2e-9  # the same in machine words
_LONG_TERM = 1.5e-8  # what a term costs in GMP's integers, before any arithmetic
_ENTRY = 2e-8  # moving an entry between python-flint, NumPy and the kernels
_PRIME = 1e-4  # the interpreter's share of the work modulo one prime


def is_short(seconds: float) -> bool:
    """Tell whether work of this length may be done in one call."""
    return seconds <= LONGEST_CALL


def is_negligible(seconds: float) -> bool:
    """Tell whether work is so short that no better method would repay its own overhead."""
    return seconds <= LONGEST_CALL / 200


def count_in_one_call(seconds_each: float) -> int:
    """Return how many steps of this length one call may take; at least one."""
    return max(1, int(LONGEST_CALL / max(seconds_each, _WORD_TERM)))


def multiplication(bits: int, other_bits: int) -> float:
    """Return the time to multiply two integers, and add the product to a sum."""
    short, long = (bits, other_bits) if bits < other_bits else (other_bits, bits)
    if long <= 62:
        return _WORD_TERM
    # The exponent is about Karatsuba's. A long factor is cut into pieces of the short one's size.
    return _LONG_TERM + _WORD_TERM * (long // 64 + 1) * float((short // 64 + 1) ** 0.6)


def cancellation(bits: int) -> float:
    """Return the time to bring a fraction to lowest terms, which is that of one gcd."""
    return 20 * multiplication(bits, bits) + 3e-9 * bits


def residue_multiplication(modulus_bits: int) -> float:
    """Return the time of one term of a product or an elimination modulo a prime."""
    if modulus_bits <= 32:
        return _WORD_TERM / 3
    if modulus_bits <= 64:
        return _WORD_TERM
    return 2 * multiplication(modulus_bits, modulus_bits)


def prefers_doubles(rows: int, prime: int) -> bool:
    """Tell whether the kernels' doubles beat FLINT's product of residues, at this least side."""
    return rows >= _DOUBLES_ROWS and _PACKED_PRIMES < prime < 2**PRIME_BITS


def minor_bits(size: int, bits: int) -> int:
    """Return Hadamard's bound on the length of a minor of this size."""
    return size * (bits + (size.bit_length() + 1) // 2)


def flint_product(m: int, k: int, n: int, left_bits: int, right_bits: int) -> float:
    """Return the time of FLINT's product of an m x k and a k x n matrix of integers."""
    if min(m, k, n) <= THIN_ROWS:
        return m * k * n * multiplication(left_bits, right_bits)
    bits = max(left_bits, right_bits)  # its fast methods lengthen the short entries to the long
    schoolbook = m * k * n * multiplication(bits, bits)
    if min(m, k, n) < _FLINT_MULTIMODULAR_ROWS:
        return schoolbook
    primes = (left_bits + right_bits + k.bit_length()) // WORD_PRIME_BITS + 1
    each_prime = m * k * n * _WORD_TERM + (m * k + k * n + m * n) * multiplication(2 * bits, 64)
    return min(schoolbook, primes * each_prime)


def is_lopsided(m: int, k: int, n: int, left_bits: int, right_bits: int) -> bool:
    """Tell whether FLINT would waste most of its time on lengthening one factor's entries."""
    short, long = sorted((left_bits, right_bits))
    return min(m, k, n) > THIN_ROWS and long > 4 * short + 256


def multimodular_product(m: int, k: int, n: int, left_bits: int, right_bits: int) -> float:
    """Return the time of the same product modulo many primes, in doubles."""
    bits = left_bits + right_bits + k.bit_length()
    reducing = m * k * _reduction(left_bits) + k * n * _reduction(right_bits)
    each_prime = _PRIME + reducing + m * n * (k * _FLOAT_TERM + _reduction(2 * bits))
    return (bits // PRIME_BITS + 1) * each_prime + (m * k + k * n + m * n) * _ENTRY


def _reduction(bits: int) -> float:
    """Return the time to reduce one integer modulo one prime, among many."""
    return _ENTRY / 4 + bits / 10 * _FLOAT_TERM


def flint_elimination(rank: int, width: int, bits: int) -> float:
    """Return the time of FLINT's reduced echelon form of a matrix of integers.

    The matrix has at most `rank` independent rows, and `width` is its longer side. A solve of n
    equations with m right-hand sides has the rank n and the width n + m.
    """
    answer_bits = minor_bits(rank, bits)
    steps = 2 * answer_bits // WORD_PRIME_BITS + 1
    each_step = rank * rank * width * (bits // 64 + 2) * _WORD_TERM / 2
    return steps * each_step + rank * (width - rank + 1) * 2 * cancellation(answer_bits)


def flint_dixon(n: int, sides: int, bits: int) -> float:
    """Return the time of FLINT's p-adic solve, for a matrix that is known to be invertible."""
    answer_bits = minor_bits(n, bits)
    steps = 2 * answer_bits // WORD_PRIME_BITS + 1
    each_step = n * n * (sides + 5) * (bits // 64 + 2) * _WORD_TERM
    return steps * each_step + 2 * n**3 * _WORD_TERM + n * sides * 2 * cancellation(answer_bits)


def dixon_step(n: int, sides: int, bits: int) -> float:
    """Return the time of one of Dixon's digits, for n equations with entries of so many bits."""
    return _PRIME / 10 + n * n * sides * (_WORD_TERM + multiplication(bits, WORD_PRIME_BITS))


def prefers_dixon(n: int, sides: int, bits: int) -> bool:
    """Tell whether Dixon's lifting beats the multimodular method, for each bit of a solution.

    There are n equations with entries of so many bits, and `sides` right-hand sides.
    """
    prime = _PRIME + n * (n + sides) * (_ENTRY + _reduction(bits) + n * _FLOAT_TERM / 2)
    if sides >= MANY_SIDES:
        prime /= 2
    return dixon_step(n, sides, bits) / WORD_PRIME_BITS < prime / PRIME_BITS
