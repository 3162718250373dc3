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

_PROBES = 12
# How many entries a lattice reduction takes at once, from which length of vector. Below the first,
# the primes that it would save are cheaper.
_LLL_ENTRIES = ((100, 3), (400, 4), (800, 6))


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
            self.product, self._garner = math.prod(primes), _kernels.Garner(primes)

    def combine(self, residues: Array) -> list[int]:
        """For each column, the integer of least size with those residues."""
        if self._halves is None:
            return self._garner.combine(residues)
        low, high, inverse = self._halves
        split, product = len(low.primes), fmpz(self.product)
        lift, half = inverse * low.product, product // 2
        pairs = zip(low.combine(residues[:split]), high.combine(residues[split:]), strict=True)
        return [int((a + lift * (b - a) + half) % product - half) for a, b in pairs]

    def residues(self, value: int) -> Array:
        """A column."""
        if self._halves is None:
            return np.array([[value % prime] for prime in self.primes], np.float64)
        return _kernels.Limbs([value]).residues(self.primes)


class Reconstruction:
    """Vectors that share their primes. Each one lets go of its residues once it is known."""

    def __init__(
        self, count: int, spare: int, with_lll: bool = False, are_whole: bool = False
    ) -> None:
        self.vectors: list[list[int]] = [[]] * count
        self.unknown = list(range(count))
        self.primes: list[int] = []
        self._residues: list[list[Array]] = [[] for _ in range(count)]
        self._spare, self._with_lll, self._are_whole = spare, with_lll, are_whole
        self._swept = self._tried = 0

    def add(self, prime: int, rows: Array) -> None:
        self.primes.append(prime)
        for index in self.unknown:
            self._residues[index].append(rows[index].copy())

    def settle(self) -> bool:
        """Find what can be found: coprime integers, the last nonzero one positive. All found?"""
        count = len(self.primes)
        # An attempt costs more the more primes there are, so they become rarer.
        if count <= max(self._spare, self._tried + (self._tried // 12 if count > 64 else 0)):
            return False
        self._tried = count
        # One failure shows that more primes are needed; the others are tried now and then.
        sweep = count >= 4 * self._swept and count >= 32
        self._swept = count if sweep else self._swept
        moduli, known = Moduli(self.primes), 1
        failed: list[int] = []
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
        modulus, length = moduli.product, residues.shape[1]
        working = modulus // math.prod(moduli.primes[-self._spare :])
        bound = working // 2

        def large_among(values: list[int], multiple: int) -> list[int]:
            return [x for v in values if bound < (x := multiple * v % modulus) < modulus - bound]

        # A few entries give the denominator, and the others only have to agree.
        sample = residues if length <= _PROBES else _sample(residues)
        probes = moduli.combine(sample)
        denominator = 1 if large_among(probes, likely) else likely
        large = large_among(probes, denominator)
        while True:
            while large:
                # Whole numbers need a denominator only to cancel a wrong residue.
                if self._are_whole and len(moduli.primes) != self._swept:
                    return None
                extra = denominator_by_euclid(large[0], working, denominator)
                if large_among(large[:1], extra) and (count := self._lll_entries(length)):
                    few = list(dict.fromkeys(large))[:count]
                    extra = denominator_by_lll(few, working, denominator)
                denominator *= extra
                if not 0 < denominator <= bound or large_among(large[:1], extra):
                    return None
                large = large_among(large, extra)
            if sample is residues:
                vector = [(denominator * x + bound) % modulus - bound for x in probes]
            else:  # two residues multiply to less than 2^46
                vector = moduli.combine(residues * moduli.residues(denominator))
            if max(max(vector), -min(vector)) <= bound:
                content = math.gcd(*vector) or 1
                return denominator, vector if content == 1 else [x // content for x in vector]
            large = [value for value in vector if abs(value) > bound][:_PROBES]

    def _lll_entries(self, length: int) -> int:
        """None once the numbers are so long that the lattice costs more than the primes."""
        if not self._with_lll or 2 * len(self.primes) > length:
            return 0
        return max((count for least, count in _LLL_ENTRIES if length >= least), default=0)


def _sample(residues: Array) -> Array:
    nonzero = residues[-1].nonzero()[0]
    return residues.take(nonzero[:: len(nonzero) // _PROBES + 1], axis=1)
