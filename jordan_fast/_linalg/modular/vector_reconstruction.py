"""Rational vectors are reconstructed from their residues modulo more and more primes.

No bound says how many primes they need, so we try after each batch. A vector comes back as coprime
integers: the residues of (1/2, 1/3, 1) give (3, 2, 6). A few of its entries are enough to find the
denominator, and most attempts fail on those, before any long integer is made of the others.

The last `spare` primes take no part in finding a denominator and only confirm it. A wrong
vector slips through about once in 2^(23 spare - 4) tries, since some 16 denominators are put to
them. A wrong residue merely puts its prime into the denominator, from which it cancels again.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np
from flint import fmpz, fmpz_mat
from numpy.typing import NDArray

from jordan_fast._kernels import conversion
from jordan_fast._kernels.short_vectors import ShortVectors
from jordan_fast._linalg.modular.chinese_remainders import Floats, Moduli
from jordan_fast._linalg.modular.rational_reconstruction import (
    Integer,
    common_denominator,
    too_large,
)
from jordan_fast._runtime import tuning
from jordan_fast._runtime.time_limits import checkpoint

_SAMPLE = 12  # entries that give a vector's denominator
_ALWAYS_TRIED = 64  # primes; beyond, an attempt waits until they have grown by a twelfth
_FIRST_SWEEP = 32  # primes; there is another sweep each time that they have grown fourfold


class Residues(Protocol):
    """This gives the residues of every vector modulo one prime."""

    def __getitem__(self, index: int, /) -> NDArray[np.int32]: ...


class Reconstruction:
    """This lift finds `count` vectors that share their primes. Each should have an entry 1.

    An entry has r coordinates, which stand side by side in the residues. A vector of length n comes
    back as an r x n matrix. `lattices` is how many different denominators to expect, if lattice
    reduction may find them. `are_whole` says that a long one is not worth looking for.
    Vectors are tried in `order`. If the shortest come first, each is found from the fewest primes.
    """

    def __init__(
        self,
        count: int,
        spare: int,
        r: int = 1,
        lattices: int = 0,
        are_whole: bool = False,
        order: Sequence[int] | None = None,
    ) -> None:
        self.vectors = [fmpz_mat(0, 0)] * count  # only those that are not unknown mean anything
        self.unknown = list(range(count) if order is None else order)
        self._likely = 1  # the denominator of the last vector that was found
        self.primes: list[int] = []
        self._residues: list[Residues] = []
        self._spare, self._r, self._lattices, self._are_whole = spare, r, lattices, are_whole
        self._primes_at_last_attempt = self._primes_at_last_sweep = 0

    def add(self, prime: int, rows: Residues) -> None:
        self.primes.append(prime)
        self._residues.append(rows)

    def settle(self) -> list[fmpz_mat] | None:
        """Return all the vectors, or None if some need more primes."""
        count, last_count = len(self.primes), self._primes_at_last_attempt
        # An attempt costs more the more primes there are, so attempts become rarer.
        pause = last_count // 12 if count > _ALWAYS_TRIED else 0
        if count <= max(self._spare, last_count + pause):
            return None
        self._primes_at_last_attempt = count
        # One failure shows that more primes are needed. Only a sweep tries the vectors after it.
        is_sweep = count >= max(_FIRST_SWEEP, 4 * self._primes_at_last_sweep)
        if is_sweep:
            self._primes_at_last_sweep = count

        moduli = Moduli(self.primes)
        kernel = None if moduli.garner is None else ShortVectors(moduli.garner, self._spare)
        likely, unknown = self._likely, list[int]()
        for index in self.unknown:
            solved = None
            if is_sweep or not unknown:
                checkpoint()
                by_prime = [rows[index] for rows in self._residues]
                if kernel is not None:
                    solved = kernel.solve(by_prime, self._r, 1)
                    if solved is None and likely > 1:
                        solved = kernel.solve(by_prime, self._r, likely)
                solved = solved or self._solve(moduli, by_prime, likely, is_sweep)
            if solved is None:
                unknown.append(index)
                continue
            likely, vector = solved
            content = conversion.content(vector, likely) if likely > 1 else 1
            self.vectors[index] = vector if content == 1 else vector / content
        self.unknown, self._likely = unknown, likely
        return None if unknown else self.vectors

    def reject(self) -> None:
        """Forget the vectors, which a check has shown to be wrong, and keep their residues."""
        self.unknown, self._likely = list(range(len(self.vectors))), 1

    def _solve(
        self, moduli: Moduli, by_prime: list[NDArray[np.int32]], likely: int, is_sweep: bool
    ) -> tuple[int, fmpz_mat] | None:
        """Return a common denominator and the vector times it, or None if it needs more primes.

        `likely` served the vector before. Those of one space often share a denominator.
        """
        residues = np.array(by_prime, np.float64)
        if self._r > 1:  # put each coordinate of all the entries together
            by_entry = residues.reshape(len(by_prime), -1, self._r)
            residues = by_entry.swapaxes(1, 2).reshape(len(by_prime), -1)
        is_long = moduli.product.bit_length() > tuning.PLAIN_EUCLID_BITS
        integer: type[Integer] = fmpz if is_long else int
        modulus = integer(moduli.product)
        working = modulus // math.prod(moduli.primes[-self._spare :])
        most_bits = working.bit_length() - 2
        bound = (integer(1) << most_bits) - 1

        sample = [integer(x) for x in moduli.combine(_sample(residues)).entries()]
        denominator, large = likely, too_large(sample, likely, modulus, bound)
        if large and likely > 1:
            denominator, large = 1, too_large(sample, 1, modulus, bound)
        lattice_entries = self._lattice_entries(residues.shape[1])
        while True:
            # Whole numbers need a denominator only to cancel a wrong residue, which is rare.
            if large and self._are_whole and not is_sweep:
                return None
            larger = common_denominator(
                large, modulus, bound, denominator, working, lattice_entries
            )
            if larger is None:
                return None
            denominator = larger
            vector = moduli.combine(residues * moduli.residues(denominator), self._r)  # below 2^46
            if conversion.most_bits(vector) <= most_bits:
                return denominator, vector
            # The sample has missed a part of the denominator, so take one of what is still large.
            rest = [x for x in vector.entries() if abs(x) > bound]
            large = [integer(rest[k]) for k in _spread(len(rest))]

    def _lattice_entries(self, length: int) -> int:
        """Choose how many entries go into the lattice: none, once it costs more than the primes."""
        if not self._lattices or 2 * len(self.primes) > length:
            return 0
        work = length**3 / self._lattices  # of one prime, for each lattice
        return max((count for least, count in tuning.LLL_ENTRIES if work >= least), default=0)


def _sample(residues: Floats) -> Floats:
    """Return a few columns that are not zero, of an array that has a row for each prime."""
    if residues.shape[1] <= _SAMPLE:
        return residues
    (nonzero,) = residues[-1].nonzero()
    return residues[:, nonzero[_spread(len(nonzero))]]


def _spread(count: int) -> list[int]:
    """Choose a few positions, with both ends: entries often grow or shrink along a vector."""
    if count <= _SAMPLE:
        return list(range(count))
    return [k * (count - 1) // (_SAMPLE - 1) for k in range(_SAMPLE)]
