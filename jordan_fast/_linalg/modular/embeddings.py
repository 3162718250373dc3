"""A root of a number field's polynomial modulo p maps the field's integers onto GF(p).

If p splits, there are as many roots as coordinates. A matrix over the field is then that many
matrices over GF(p), and interpolation gives the coordinates back. Modulo 5, x^2 + 1 has the roots 2
and 3, so the Gaussian integer 1 + i has the values 3 and 4. That is r products of residues, where
arithmetic on r coordinates would take r^2.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import islice

import numpy as np
from flint import fmpz_poly, nmod_mat, nmod_poly
from numpy.typing import NDArray

from jordan_fast._linalg.modular.primes import descending_primes
from jordan_fast._runtime.time_limits import checkpoint

_SAMPLE = 200  # primes that show how often a polynomial splits
_LEAST_SPLITTING = 3  # of those, for the search for more to be worth its time


class Embeddings:
    """These are the maps onto GF(p) from a field with this monic integer polynomial."""

    def __init__(self, modulus: Sequence[int], prime: int) -> None:
        self.prime, self._degree = prime, len(modulus) - 1
        self.roots = [0]  # Q has one embedding, and its generator is never used
        if self._degree > 1:
            roots = nmod_poly(list(modulus), prime).roots()
            self.roots = sorted(int(root) for root, multiplicity in roots if multiplicity == 1)
        powers = [[pow(root, k, prime) for k in range(self._degree)] for root in self.roots]
        self._vandermonde = np.array(powers, np.int64).reshape(-1, self._degree)

    @property
    def are_all(self) -> bool:
        """Tell whether the prime splits."""
        return len(self.roots) == self._degree

    def values(self, coordinates: NDArray[np.number]) -> NDArray[np.int64]:
        """Return the balanced residues of some elements at each root.

        The last axis holds m elements, each with its r coordinates side by side. So the shape
        (..., m r) becomes (roots, ..., m).
        """
        p, shape = self.prime, (*coordinates.shape[:-1], -1, self._degree)
        elements = coordinates.astype(np.int64).reshape(shape) % p
        sums = np.moveaxis(elements @ self._vandermonde.T, -1, 0)  # below r 2^46 < 2^63
        return np.asarray((sums + p // 2) % p - p // 2, np.int64)

    def coordinates(self, values: Sequence[NDArray[np.integer]]) -> NDArray[np.int32]:
        """Undo `values`, for a prime that splits: r arrays (..., m) become one (..., m r)."""
        if self._degree == 1:
            return np.asarray(values[0], np.int32)
        rows = nmod_mat(self._vandermonde.tolist(), self.prime).inv().tolist()
        inverse = np.array([[int(x) for x in row] for row in rows])
        elements = np.stack(values, axis=-1) @ inverse.T % self.prime  # below r 2^46 < 2^63
        return np.asarray(elements.reshape(*elements.shape[:-2], -1), np.int32)


def split_roots(modulus: Sequence[int], prime: int) -> list[int]:
    """Return the roots of a monic polynomial modulo a prime; none unless the prime has them all."""
    roots = [int(root) for root, _ in nmod_poly(list(modulus), prime).roots()]
    return roots if len(roots) == len(modulus) - 1 else []


def splitting(modulus: Sequence[int], primes: Iterable[int]) -> Iterator[Embeddings]:
    """Yield the embeddings for those of the primes that split."""
    for prime in primes:
        checkpoint()
        embeddings = Embeddings(modulus, prime)
        if embeddings.are_all:
            yield embeddings


def reduction_bits(modulus: Sequence[int], degree: int) -> int:
    """Return the bits that a polynomial's coefficients can gain in its remainder by a monic one."""
    # A reduced coefficient is a sum of free ones, each times a coefficient of a reduced power.
    power, growth, divisor = fmpz_poly([1]), 0, fmpz_poly(list(modulus))
    for _ in range(degree + 1):
        checkpoint()
        growth += max(abs(int(c)) for c in power.coeffs())
        power = power * fmpz_poly([0, 1]) % divisor
    return growth.bit_length()


@lru_cache(maxsize=64)
def often_splits(modulus: tuple[int, ...]) -> bool:
    """Tell whether split primes are easy to find, as they are unless the Galois group is large."""
    split = splitting(modulus, islice(descending_primes(), _SAMPLE))
    return len(list(islice(split, _LEAST_SPLITTING))) == _LEAST_SPLITTING
