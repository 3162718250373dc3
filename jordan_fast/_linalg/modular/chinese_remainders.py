"""This module holds the Chinese remainder theorem, for any number of primes."""

from __future__ import annotations

import math

import numpy as np
from flint import fmpz, fmpz_mat
from numpy.typing import NDArray

from jordan_fast._kernels.remainders import MAX_COMBINED_PRIMES, Garner, Limbs

Floats = NDArray[np.float64]


class Moduli:
    """This is a list of primes, with what the Chinese remainder theorem needs of them."""

    def __init__(self, primes: list[int]) -> None:
        self.primes = primes
        self._halves = None
        self._last: tuple[int, Floats] | None = None
        if len(primes) > MAX_COMBINED_PRIMES:
            low, high = Moduli(primes[: len(primes) // 2]), Moduli(primes[len(primes) // 2 :])
            self._halves = low, high, pow(fmpz(low.product), -1, fmpz(high.product))
            self.product: int = low.product * high.product
        else:
            self.product, self._garner = math.prod(primes), Garner(primes)

    def combine(self, residues: Floats, rows: int = 1) -> fmpz_mat:
        """Return for each column the integer of least size with those residues, in so many rows."""
        if self._halves is None:
            return self._garner.combine(residues, rows)
        low, high, inverse = self._halves
        split, product = len(low.primes), fmpz(self.product)
        first, second = low.combine(residues[:split], rows), high.combine(residues[split:], rows)
        lifted, half = first + (second - first) * (inverse * low.product), product // 2
        entries = [(x + half) % product - half for x in lifted.entries()]
        return fmpz_mat(rows, first.ncols(), entries)

    def residues(self, value: int) -> Floats:
        """Return a value's residues as a column."""
        if self._last is None or self._last[0] != value:
            self._last = value, Limbs(fmpz_mat([[value]])).residues(self.primes)
        return self._last[1]
