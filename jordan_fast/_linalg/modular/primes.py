"""Every prime that the package picks for itself comes from here, but for a few constants.

The kernels multiply residues in doubles, so most searches use primes of `PRIME_BITS` bits. Which
ones they use never changes a result, since a bad prime is outvoted or its candidate is refuted.
But it can cost time, and so there are three ways to pick them:

- in order, ascending or descending, where any prime will do;
- from a seed, which is a hash of the matrix. Then no list of primes is unlucky for a whole kind
  of matrix, and the same matrix still takes the same route each time;
- at random, where a probability is claimed.
"""

from __future__ import annotations

import itertools
import math
import os
from collections.abc import Callable, Iterable, Iterator

from flint import fmpz

from jordan_fast import LimitError

PRIME_BITS = 23  # a double holds 512 products of such residues

_SMALLEST = 1 << 16  # above the rows of any dense matrix, as finding its squarefree part requires
_LARGEST_GAP = 2000  # between primes below 2^64
_GOLDEN_RATIO_64 = 0x9E3779B97F4A7C15  # multiplying by these spreads seeds that are close
_GOLDEN_RATIO_32 = 0x9E3779B1
_SMALL_PRIMES = 3 * 5 * 7 * 11 * 13 * 17 * 19 * 23
_WORDS_IN_A_DRAW = 32  # from the system, among which a prime is likely
_RANDOM_DRAWS = 1000  # after so many, a stream goes on in order, so that it can end


def _primes_among(odd_numbers: Iterable[int]) -> Iterator[int]:
    # One gcd rules out two thirds of them, and costs less than a call of python-flint.
    for k in odd_numbers:
        if (math.gcd(k, _SMALL_PRIMES) == 1 or k <= 23) and fmpz(k).is_prime():
            yield k


def ascending_primes(least: int) -> Iterator[int]:
    """Yield the odd primes from `least` upwards, without end."""
    return _primes_among(itertools.count(least | 1, 2))


def descending_primes(below: int = 1 << PRIME_BITS, above: int = _SMALLEST) -> Iterator[int]:
    """Yield the odd primes strictly between the two bounds, from the largest."""
    return _primes_among(range((below - 2) | 1, above, -2))


def seeded_prime(seed: int, bits: int = PRIME_BITS) -> int:
    """Return one prime of so many bits, which the seed decides."""
    least = 1 << (bits - 1)
    return next(ascending_primes(least + seed * _GOLDEN_RATIO_64 % (least - _LARGEST_GAP)))


def seeded_primes(seed: int, denominator: int = 1) -> Iterator[int]:
    """Yield descending primes that do not divide the denominator, from a start that the seed picks.

    All have `PRIME_BITS` bits, and there are about 200,000 of them at least.
    """
    skipped = 2 * (seed * _GOLDEN_RATIO_32 % 2 ** (PRIME_BITS - 4))
    primes = descending_primes(2**PRIME_BITS - skipped, 2 ** (PRIME_BITS - 1))
    return (p for p in primes if denominator % p)


def random_primes(bits: int = PRIME_BITS) -> Iterator[int]:
    """Yield independent, uniformly random primes of so many bits (at most 64), without end."""
    shift, top_and_bottom = 64 - bits, 1 << (bits - 1) | 1
    while True:
        words = memoryview(os.urandom(8 * _WORDS_IN_A_DRAW)).cast("Q")
        yield from _primes_among([word >> shift | top_and_bottom for word in words])


class PrimeStream:
    """A stream hands one search distinct primes that do not divide the matrix's denominator.

    The first comes from the seed and the others descend, unless all are `at_random`. Those for
    which `is_preferred` holds come first.
    """

    def __init__(
        self,
        seed: int,
        denominator: int,
        at_random: bool = False,
        is_preferred: Callable[[int], bool] | None = None,
    ) -> None:
        self._seed, self._denominator, self._is_preferred = seed, denominator, is_preferred
        self._taken: set[int] = set()
        self._source = descending_primes()
        if is_preferred is not None:
            self._source = itertools.chain(filter(is_preferred, descending_primes()), self._source)
        if at_random:
            draws = itertools.islice(filter(is_preferred, random_primes()), _RANDOM_DRAWS)
            self._source = itertools.chain(draws, self._source)
        else:
            self.reseed()

    @property
    def used(self) -> int:
        """Return how many primes have been taken."""
        return len(self._taken)

    def reseed(self) -> None:
        """Make the next prime a seeded one, in case those that descend are all unlucky."""
        seeded = map(seeded_prime, itertools.count(self._seed + self.used))
        self._source = itertools.chain([next(filter(self._is_preferred, seeded))], self._source)

    def take(self, count: int) -> list[int]:
        """Return the next `count` primes, or raise LimitError if there are no more."""
        primes: list[int] = []
        if not count:
            return primes
        for prime in self._source:
            if prime not in self._taken and self._denominator % prime:
                self._taken.add(prime)
                primes.append(prime)
                if len(primes) == count:
                    return primes
        raise LimitError(
            "the answer has numbers of millions of digits, more than the primes can carry; "
            "use smaller entries"
        )
