"""Products and residues of matrices of long integers, in steps that a time limit can stop.

A short product is one call of python-flint. A long one is taken in the cheaper of two ways:

- in *tiles*, each a short call. That suits thin matrices, and few entries of great length;
- *modulo many primes*, in the kernels' doubles, and put together by Chinese remainders. Reducing
  an entry costs the square of its length, but once only, so that suits many rows.
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np
from flint import fmpz, fmpz_mat, nmod_mat
from numpy.typing import NDArray

from jordan_fast import ProofError
from jordan_fast._kernels import conversion
from jordan_fast._kernels.float_ring import FloatRing, residue_array
from jordan_fast._kernels.remainders import Limbs
from jordan_fast._linalg import exact_costs as costs
from jordan_fast._linalg.modular.chinese_remainders import Moduli
from jordan_fast._linalg.modular.primes import descending_primes
from jordan_fast._runtime.limits import check_matrix, check_memory
from jordan_fast._runtime.time_limits import checkpoint

_MOST_PRIMES_IN_A_PASS = 32  # over the limbs of a matrix,
_MOST_RESIDUES_IN_A_PASS = 1 << 23  # unless their residues would be more than these
_LONGEST_MULTIMODULAR_BITS = 1 << 22  # well within the product of all the kernels' primes
_CONFIRMING_PRIME = 2**61 - 1
_CONFIRMING_BITS = 30  # a wrong product passes its check once in 2^30 times, at most


def integer_bytes(count: int, bits: int) -> int:
    """Return the memory that so many of FLINT's integers take, at this length."""
    return count * (8 if bits <= 62 else 48 + bits // 8)


def bands(count: int, height: int) -> Iterator[range]:
    """Yield range(count) in consecutive pieces of this height, with a checkpoint before each."""
    for start in range(0, count, height):
        checkpoint()
        yield range(start, min(start + height, count))


def joined_rows(parts: Iterable[fmpz_mat], height: int, width: int) -> fmpz_mat:
    """Return the height x width matrix of the rows of the parts, which are used up."""
    whole, start = fmpz_mat(height, width), 0
    for part in parts:
        if part.nrows():
            conversion.move_rows(whole, range(start, start + part.nrows()), part)
        start += part.nrows()
    return whole


def scaled_row(row: fmpz_mat, factor: fmpz) -> fmpz_mat:
    """Return a matrix of one row, times an integer."""
    checkpoint()
    entry_seconds = costs.multiplication(conversion.most_bits(row), factor.bit_length())
    if costs.is_short(row.ncols() * entry_seconds):
        return row * factor
    return fmpz_mat([[row[0, j] * factor for (j,) in bands(row.ncols(), 1)]])


def images(matrix: fmpz_mat, primes: Iterable[int]) -> Iterator[tuple[int, NDArray[np.float64]]]:
    """Yield each of the kernels' primes, with the matrix modulo it as an array of its shape."""
    height, width = matrix.nrows(), matrix.ncols()
    limbs, remaining = Limbs(matrix), iter(primes)
    most = min(_MOST_PRIMES_IN_A_PASS, _MOST_RESIDUES_IN_A_PASS // (height * width + 1) + 1)
    count = 1  # it grows, since few primes are often enough
    while batch := list(islice(remaining, count)):
        for prime, residues in zip(batch, limbs.residues(batch), strict=True):
            checkpoint()
            yield prime, residues.reshape(height, width)
        count = min(4 * count, most)


def integer_product(left: fmpz_mat, right: fmpz_mat) -> fmpz_mat:
    """Return the product of an m x k and a k x n matrix."""
    m, k, n = left.nrows(), left.ncols(), right.ncols()
    left_bits, right_bits = conversion.most_bits(left), conversion.most_bits(right)
    bits = left_bits + right_bits + k.bit_length()  # no entry of the product is longer
    is_lopsided = costs.is_lopsided(m, k, n, left_bits, right_bits)
    if not is_lopsided and costs.is_short(costs.flint_product(m, k, n, left_bits, right_bits)):
        check_memory(3 * integer_bytes(m * k + k * n + m * n, bits))  # with FLINT's residues
        return left * right
    check_matrix(m, n)  # the digits are reckoned as they come
    term = costs.multiplication(left_bits, right_bits)
    by_primes = costs.multimodular_product(m, k, n, left_bits, right_bits)
    if by_primes < m * k * n * term and bits < _LONGEST_MULTIMODULAR_BITS:
        product = multimodular_product(left, right, bits)
        confirm_product(*(nmod_mat(part, _CONFIRMING_PRIME) for part in (left, right, product)))
        return product
    entries = costs.count_in_one_call(k * term)
    height = min(m, math.isqrt(entries), costs.THIN_ROWS if is_lopsided else m)
    return tiled_product(left, right, height, entries // height, bits)


def confirm_product(left: nmod_mat, right: nmod_mat, product: nmod_mat) -> None:
    """Raise ProofError unless a product that the kernels gave holds on random rows (Freivalds).

    It may reach a user with no other check. This one uses python-flint alone.
    """
    prime, height, source = left.modulus(), left.nrows(), random.Random()
    count = _CONFIRMING_BITS // (prime.bit_length() - 1) + 1
    probe = nmod_mat(count, height, [source.randrange(prime) for _ in range(count * height)], prime)
    if probe * left * right != probe * product:
        raise ProofError.of_a_fault("a product of matrices is wrong")


def tiled_product(left: fmpz_mat, right: fmpz_mat, height: int, width: int, bits: int) -> fmpz_mat:
    """Return a product, whose entries have at most `bits` bits, in tiles of height x width."""
    m, n = left.nrows(), right.ncols()
    strips = [right]
    if width < n:
        columns = right.transpose()
        strips = [conversion.take_rows(columns, band).transpose() for band in bands(n, width)]

    def tile(rows: fmpz_mat, strip: fmpz_mat) -> fmpz_mat:
        checkpoint()
        check_memory(3 * integer_bytes(rows.nrows() * strip.ncols(), bits))
        return rows * strip

    def band_of_tiles(rows: fmpz_mat) -> fmpz_mat:
        if len(strips) == 1:
            return tile(rows, right)
        transposed = (tile(rows, strip).transpose() for strip in strips)
        return joined_rows(transposed, n, rows.nrows()).transpose()

    parts = (band_of_tiles(conversion.take_rows(left, band)) for band in bands(m, height))
    return joined_rows(parts, m, n)


def multimodular_product(left: fmpz_mat, right: fmpz_mat, bits: int) -> fmpz_mat:
    """Return a product whose entries have at most `bits` bits, from its residues."""
    m, n = left.nrows(), right.ncols()
    primes, reach = [], 0.0
    for prime in descending_primes():
        primes.append(prime)
        reach += math.log2(prime)
        if reach > bits + 2:  # one bit for the sign, and one for the rounding of this sum
            break
    residues = np.empty((len(primes), m, n), np.int32)
    pairs = zip(images(left, primes), images(right, primes), strict=True)
    for layer, ((prime, left_image), (_, right_image)) in zip(residues, pairs, strict=True):
        ring = FloatRing(prime)
        layer[:] = residue_array(ring.multiply(ring.pack(left_image), ring.pack(right_image)))
    moduli = Moduli(primes)
    rows = (moduli.combine(residues[:, i].astype(np.float64)) for (i,) in bands(m, 1))
    return joined_rows(rows, m, n)
