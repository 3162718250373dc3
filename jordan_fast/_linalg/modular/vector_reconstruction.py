"""Rational vectors are reconstructed from their residues modulo more and more primes.

The last `spare` primes take no part in finding a denominator and only confirm it, so a wrong
vector slips through about once in 2^(23 spare) tries. A wrong residue merely puts its prime into
the denominator, from which it cancels again.
"""

from __future__ import annotations

import math
from functools import cache, partial
from typing import Protocol

import numpy as np
from flint import fmpz_mat
from numpy.typing import NDArray

from jordan_fast._kernels import conversion
from jordan_fast._kernels.short_vectors import ShortVectors
from jordan_fast._linalg.modular.chinese_remainders import Floats, Moduli
from jordan_fast._linalg.modular.rational_reconstruction import common_denominator, too_large
from jordan_fast._runtime import tuning

_PROBES = 12


class Residues(Protocol):
    """This gives the residues of every vector modulo one prime."""

    def __getitem__(self, index: int, /) -> NDArray[np.int32]: ...


class Reconstruction:
    """This finds vectors that share their primes. Each entry has `r` coordinates side by side.

    `lattices` is how many different denominators to expect, if lattice reduction may find them.
    """

    def __init__(
        self, count: int, spare: int, r: int = 1, lattices: int = 0, are_whole: bool = False
    ) -> None:
        self.vectors = [fmpz_mat(0, 0)] * count
        self.unknown = list(range(count))
        self.primes: list[int] = []
        self._residues: list[Residues] = []
        self._spare, self._r, self._lattices, self._are_whole = spare, r, lattices, are_whole
        self._swept = self._tried = 0
        self._was_shared = False

    def add(self, prime: int, rows: Residues) -> None:
        self.primes.append(prime)
        self._residues.append(rows)

    def settle(self) -> list[fmpz_mat] | None:
        """Return all the vectors, as coprime integers, or None if some need more primes."""
        count = len(self.primes)
        # An attempt costs more the more primes there are, so they become rarer.
        if count <= max(self._spare, self._tried + (self._tried // 12 if count > 64 else 0)):
            return None
        self._tried = count
        # One failure shows that more primes are needed; the others are tried now and then.
        sweep = count >= 4 * self._swept and count >= 32
        self._swept = count if sweep else self._swept
        short, moduli = ShortVectors(self.primes, self._spare), cache(partial(Moduli, self.primes))
        known, failed = 0, list[int]()
        for index in self.unknown:
            if sweep or not failed:
                own = [rows[index] for rows in self._residues]
                if found := short.solve(own, self._r) or self._solve(moduli(), own, known):
                    known, self.vectors[index] = found
                    continue
            failed.append(index)
        self.unknown = failed
        return None if failed else self.vectors

    def reject(self) -> None:
        """Forget the vectors, which a check has shown to be wrong, and keep their residues."""
        self.unknown = list(range(len(self.vectors)))

    def _solve(
        self, moduli: Moduli, by_prime: list[NDArray[np.int32]], likely: int
    ) -> tuple[int, fmpz_mat] | None:
        """Return a common denominator, and the vector.

        Vectors of one space often share `likely`.
        """
        residues = np.array(by_prime, np.float64)
        if self._r > 1:  # coordinate after coordinate
            by_entry = residues.reshape(len(by_prime), -1, self._r)
            residues = by_entry.swapaxes(1, 2).reshape(len(by_prime), -1)
        modulus, length = moduli.product, residues.shape[1]
        working = modulus // math.prod(moduli.primes[-self._spare :])
        bound = (1 << working.bit_length() - 2) - 1

        def scaled(denominator: int) -> fmpz_mat:
            # Two residues multiply to less than 2^46.
            return moduli.combine(residues * moduli.residues(denominator), self._r)

        def finished(denominator: int, vector: fmpz_mat) -> tuple[int, fmpz_mat] | None:
            if conversion.most_bits(vector) > bound.bit_length():
                return None
            common = conversion.content(vector, denominator)
            return denominator, vector if common == 1 else vector / common

        if self._was_shared and likely and (result := finished(likely, scaled(likely))):
            return result
        # A few entries give the denominator, and the others only have to agree.
        sample = residues if length <= _PROBES else _sample(residues)
        probes = [int(x) for x in moduli.combine(sample).entries()]
        self._was_shared = bool(likely) and not too_large(probes, likely, modulus, bound)
        denominator = likely if self._was_shared else 1
        large = [] if self._was_shared else too_large(probes, 1, modulus, bound)
        while True:
            # Whole numbers need a denominator only to cancel a wrong residue.
            if large and self._are_whole and len(moduli.primes) != self._swept:
                return None
            entries = self._lll_entries(length)
            found = common_denominator(large, modulus, bound, denominator, working, entries)
            if found is None:
                return None
            denominator, vector = found, scaled(found)
            if result := finished(denominator, vector):
                return result
            rest = [x for x in vector.entries() if abs(x) > bound]
            large = [int(rest[k]) for k in _spread(len(rest))]

    def _lll_entries(self, length: int) -> int:
        """Choose how many entries go into the lattice: none, once it costs more than the primes."""
        if not self._lattices or 2 * len(self.primes) > length:
            return 0
        work = length**3 / self._lattices
        return max((count for least, count in tuning.LLL_ENTRIES if work >= least), default=0)


def _sample(residues: Floats) -> Floats:
    nonzero = residues[-1].nonzero()[0]
    return residues[:, nonzero[_spread(len(nonzero))]]


def _spread(count: int) -> list[int]:
    """Choose a few positions, with both ends: entries often grow or shrink along a vector."""
    if count <= _PROBES:
        return list(range(count))
    return [k * (count - 1) // (_PROBES - 1) for k in range(_PROBES)]
