"""The Chinese remainder theorem gives integers back from their residues, for any number of primes.

The residues 2 modulo 5 and 6 modulo 7 belong to 27 and to -8, and we return the one of least size.
The kernel's method (Garner's) takes time quadratic in the number of primes. So a long list is split
into halves, whose results python-flint joins with its fast multiplication.
"""

from __future__ import annotations

import math

import numpy as np
from flint import fmpz, fmpz_mat
from numpy.typing import NDArray

from jordan_fast._kernels.remainders import MAX_COMBINED_PRIMES, Garner, Limbs
from jordan_fast._runtime.time_limits import checkpoint

Floats = NDArray[np.float64]


class Moduli:
    """This is a list of distinct primes, with their `product` and what the theorem needs."""

    product: int
    garner: Garner | None = None  # unless the list is split

    def __init__(self, primes: list[int]) -> None:
        self.primes = primes
        self._halves: tuple[Moduli, Moduli, fmpz] | None = None
        self._last_reduced: tuple[int, Floats] | None = None
        if len(primes) <= MAX_COMBINED_PRIMES:
            self.product, self.garner = math.prod(primes), Garner(primes)
            return
        checkpoint()
        low, high = Moduli(primes[: len(primes) // 2]), Moduli(primes[len(primes) // 2 :])
        low_product, high_product = fmpz(low.product), fmpz(high.product)
        # This is 0 modulo the low primes, and 1 modulo the high ones.
        idempotent = low_product * pow(low_product, -1, high_product)
        self._halves, self.product = (low, high, idempotent), int(low_product * high_product)

    def combine(self, residues: Floats, rows: int = 1) -> fmpz_mat:
        """Return the integers of least size that have these residues, as a matrix of `rows` rows.

        `residues` has a row for each prime, and a column for each integer.
        """
        if self.garner is not None:
            return self.garner.combine(residues, rows)
        assert self._halves is not None
        low, high, idempotent = self._halves
        split, product = len(low.primes), fmpz(self.product)
        by_low, by_high = low.combine(residues[:split], rows), high.combine(residues[split:], rows)
        half, entries = product // 2, []
        for x, y in zip(by_low.entries(), by_high.entries(), strict=True):
            checkpoint()
            entries.append((x + (y - x) * idempotent + half) % product - half)
        return fmpz_mat(rows, by_low.ncols(), entries)

    def residues(self, value: int) -> Floats:
        """Return a value's residues as a column. The last are kept, as denominators recur."""
        if self._last_reduced is None or self._last_reduced[0] != value:
            self._last_reduced = value, Limbs(fmpz_mat([[value]])).residues(self.primes)
        return self._last_reduced[1]
