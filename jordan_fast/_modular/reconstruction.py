"""Rational vectors from their residues modulo more and more primes.

The last `spare` primes take no part in finding a denominator and only confirm it, so a wrong
vector slips through about once in 2^(23 spare) tries. A wrong residue merely puts its prime into
the denominator, from which it cancels again.
"""

from __future__ import annotations

import math

import numpy as np
from flint import fmpz

from jordan_fast import _kernels
from jordan_fast._exact.scaled import Array
from jordan_fast._modular.denominators import denominator_by_euclid, denominator_by_lll

_LLL_ENTRIES = 6


class Moduli:
    """A list of primes, with what the Chinese remainder theorem needs of them."""

    def __init__(self, primes: list[int]) -> None:
        self.primes = primes
        self._halves = None
        if len(primes) > _kernels.MAX_COMBINED_PRIMES:
            low, high = Moduli(primes[: len(primes) // 2]), Moduli(primes[len(primes) // 2 :])
            self._halves = low, high, pow(fmpz(low.product), -1, fmpz(high.product))
            self.product: int = low.product * high.product
        else:
            self.product = math.prod(primes)

    def combine(self, residues: Array) -> list[int]:
        """For each column, the integer of least size with those residues."""
        if self._halves is None:
            return _kernels.combine(residues, self.primes)
        low, high, inverse = self._halves
        split, product = len(low.primes), fmpz(self.product)
        lift, half = inverse * low.product, product // 2
        pairs = zip(low.combine(residues[:split]), high.combine(residues[split:]), strict=True)
        return [int((a + lift * (b - a) + half) % product - half) for a, b in pairs]

    def residues(self, value: int) -> Array:
        """A column."""
        return _kernels.Limbs([value]).residues(self.primes)


class Reconstruction:
    """Vectors that share their primes. Each one lets go of its residues once it is known."""

    def __init__(self, count: int, spare: int, lll_primes: int) -> None:
        self.vectors: list[list[int]] = [[]] * count
        self.unknown = list(range(count))
        self.primes: list[int] = []
        self._residues: list[list[Array]] = [[] for _ in range(count)]
        self._spare, self._lll_primes = spare, lll_primes
        self._swept = 0

    def add(self, prime: int, rows: Array) -> None:
        self.primes.append(prime)
        for index in self.unknown:
            self._residues[index].append(rows[index].copy())

    def settle(self) -> bool:
        """Find what can be found: coprime integers, the last nonzero one positive. All found?"""
        count = len(self.primes)
        if count <= self._spare:
            return False
        # One failure shows that more primes are needed; the others are tried now and then.
        sweep = count >= 4 * self._swept and count >= 32
        self._swept = count if sweep else self._swept
        moduli, known, failed = Moduli(self.primes), 1, []
        for index in self.unknown:
            if sweep or not failed:
                residues = np.array(self._residues[index], np.float64)
                found = self._solve(moduli, residues, known)
                if found is not None:
                    known, self.vectors[index] = found
                    self._residues[index] = []
                    continue
            failed.append(index)
        self.unknown = failed
        return not failed

    def _solve(self, moduli: Moduli, residues: Array, likely: int) -> tuple[int, list[int]] | None:
        """A common denominator, and the vector. Vectors of one space often share `likely`."""
        modulus = moduli.product
        working = modulus // math.prod(moduli.primes[-self._spare :])
        nonzero = np.flatnonzero(residues[-1])
        probes = moduli.combine(residues[:, nonzero[:: len(nonzero) // (4 * _LLL_ENTRIES) + 1]])

        def is_small(value: int) -> bool:
            return (value + working // 2) % modulus <= working

        denominator = likely if all(is_small(likely * probe) for probe in probes) else 1
        large = [value for probe in probes if not is_small(value := denominator * probe)]
        while True:
            if large:
                extra = denominator_by_euclid(large[0], working, denominator)
                if not is_small(extra * large[0]) and len(moduli.primes) <= self._lll_primes:
                    few = list(dict.fromkeys(large))[:_LLL_ENTRIES]
                    extra = denominator_by_lll(few, working, denominator)
                denominator *= extra
                if not (extra and is_small(extra * large[0]) and 2 * denominator < working):
                    return None
                large = [value for old in large if not is_small(value := extra * old % modulus)]
                continue
            # Two residues multiply to less than 2^46.
            vector = moduli.combine(residues * moduli.residues(denominator))
            if 2 * max(max(vector), -min(vector)) <= working:
                content = math.gcd(*vector) or 1
                return denominator, vector if content == 1 else [x // content for x in vector]
            large = [value for value in vector if 2 * abs(value) > working][: 4 * _LLL_ENTRIES]
