"""Bounds on numbers, and the lifts that they turn into proofs.

An integer of size below 2^b is known once its primes multiply to 2^(b + 1). So a bound on an answer
says how many primes prove it, with no check afterwards. All bounds here are logarithms to base 2,
rounded up, and -inf stands for zero.

A number field is given by the monic integer polynomial of its generator t. An algebraic integer
that N divides is zero if all its conjugates are smaller than N.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from flint import fmpq, fmpz, fmpz_mat, fmpz_poly
from numpy.typing import NDArray

from jordan_fast._kernels import conversion
from jordan_fast._linalg.modular.chinese_remainders import Floats, Moduli
from jordan_fast._linalg.modular.primes import PRIME_BITS

MARGIN = 1 + 1e-6  # for the rounding in sums of logarithms


@lru_cache(maxsize=64)
def _root_bits(modulus: tuple[int, ...]) -> float:
    """Return Cauchy's bound on the roots: where the leading term outweighs all the others."""
    degree = len(modulus) - 1
    coefficient_bits = [math.log2(abs(c)) if c else -math.inf for c in modulus[:degree]]
    low, high = 0.0, 2 + max(0.0, *coefficient_bits)
    for _ in range(40):  # a bisection, in which `high` is always a true bound
        middle = (low + high) / 2
        lower_terms = np.logaddexp2.reduce(coefficient_bits + middle * np.arange(degree))
        if lower_terms <= middle * degree:
            high = middle
        else:
            low = middle
    return high * MARGIN


def size_bits(modulus: Sequence[int], coordinates: fmpz_mat | NDArray[np.int64]) -> Floats:
    """Return for each of m elements a bound on all its conjugates.

    `coordinates` has m r entries in any shape, with the r coordinates of an element side by side.
    """
    if isinstance(coordinates, np.ndarray):
        array = np.ravel(coordinates)
    else:
        array = np.ravel(conversion.to_array(coordinates))
    if array.dtype == object:
        sizes = np.array([math.log2(abs(x)) if x else -math.inf for x in array])
    else:
        sizes = np.log2(np.abs(array.astype(float)), np.full(len(array), -np.inf), where=array != 0)
    r = len(modulus) - 1
    if r > 1:  # the sum of |c_k| |t|^k
        terms = sizes.reshape(-1, r) + _root_bits(tuple(modulus)) * np.arange(r)
        sizes = np.logaddexp2.reduce(terms, axis=1)
    return np.asarray(sizes * MARGIN, np.float64)


def charpoly_bits(
    n: int, rows: NDArray[np.integer], columns: NDArray[np.integer], sizes: Floats
) -> float:
    """Bound the Mahler measure of det(x - B), for an n x n matrix B with entries of these sizes.

    That is its geometric mean on the unit circle, where Hadamard's bound holds, by rows or columns.
    """
    padded = np.where(rows == columns, np.logaddexp2(sizes, 0), sizes)  # |x - b| <= 1 + |b|
    bounds = []
    for lines in (rows, columns):
        squares = np.zeros(n)  # for the x of a line that has no entry on the diagonal
        squares[lines[rows == columns]] = -np.inf
        np.logaddexp2.at(squares, lines, 2 * padded)
        bounds.append(float(squares.sum()) / 2)  # the product of the lines' lengths
    return min(bounds) * MARGIN + 1


def pencil_bits(row_bits: Sequence[int], diagonal: Sequence[fmpz]) -> float:
    """Bound the Mahler measure of det(x D - B), and each of its coefficients, for a diagonal D.

    The entries of row i of B have at most row_bits[i] bits. On the unit circle, that row of x D - B
    is no longer than d_i + sqrt(n) 2^row_bits[i], and Hadamard's bound is the product of these.
    """
    lengths = np.array(row_bits) + math.log2(len(diagonal)) / 2
    return float(np.logaddexp2(lengths, [d.bit_length() for d in diagonal]).sum()) * MARGIN + 1


class BoundedIntegers:
    """This lifts `count` integers below 2^bits in size, from distinct primes of any size.

    Each prime adds one digit of Garner's mixed-radix form, so no image is kept.
    """

    def __init__(self, count: int, bits: int) -> None:
        self._values, self._modulus, self._bits = [fmpz(0)] * count, fmpz(1), bits

    def add(self, prime: int, residues: Sequence[int]) -> None:
        """Take one residue of each integer."""
        modulus = self._modulus
        inverse = pow(int(modulus % prime), -1, prime)
        self._values = [
            value + modulus * ((residue - int(value % prime)) * inverse % prime)
            for value, residue in zip(self._values, residues, strict=True)
        ]
        self._modulus *= prime

    def settle(self) -> list[fmpz] | None:
        """Return the integers, or None while the primes' product is below twice the bound."""
        modulus = self._modulus
        if modulus.bit_length() < self._bits + 2:
            return None
        return [value - modulus if 2 * value > modulus else value for value in self._values]


class BoundedPolynomial:
    """This lifts a monic polynomial of algebraic integers whose Mahler measure has a known bound.

    By Landau, no coefficient exceeds 2^degree times that measure. Its residues must be true ones.
    The primes so far carry `bits`, and it is known once they carry the bits that are `needed`.
    """

    def __init__(self, modulus: Sequence[int], degree: int, measure_bits: float) -> None:
        self._modulus, self._r = modulus, len(modulus) - 1
        # The discriminant times an algebraic integer has whole coordinates.
        self._scale = abs(int(fmpz_poly(list(modulus)).discriminant())) if self._r > 1 else 1
        coefficient_bits = measure_bits + degree + math.log2(self._scale)
        self.needed, self.bits = coefficient_bits + 3, 0.0  # a sign, and room for a difference
        self._images: dict[int, Floats] = {}

    def add(self, prime: int, coordinates: NDArray[np.integer]) -> None:
        """Take the residues of its coefficients, with the coordinates of each side by side."""
        if self._scale % prime and prime not in self._images:
            self._images[prime] = coordinates * float(self._scale % prime) % prime  # below 2^46
            self.bits += math.log2(prime) / MARGIN

    @property
    def missing_primes(self) -> int:
        """Return how many more primes of `PRIME_BITS` bits should be enough."""
        return int((self.needed - self.bits) / (PRIME_BITS - 0.1)) + 1

    def settle(self) -> list[list[fmpq]] | None:
        """Return the coordinates of each coefficient, or None if more primes are needed."""
        if self.bits < self.needed:
            return None
        whole = Moduli(list(self._images)).combine(np.array(list(self._images.values())))
        # Over Q the least residue is right. Otherwise the difference must be shown to be small.
        if self._r > 1 and size_bits(self._modulus, whole).max() + 2 > self.bits:
            self.needed = self.bits + 32
            return None
        flat = [fmpq(x, self._scale) for x in whole.entries()]
        return [flat[k : k + self._r] for k in range(0, len(flat), self._r)]
