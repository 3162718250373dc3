"""This module says which primes a search tries, and in what order."""

from __future__ import annotations

import itertools
import math
import random
from collections.abc import Callable, Iterator

from flint import fmpz

from jordan_fast import LimitError

PRIME_BITS = 23  # a double holds 512 products of such residues
_SMALLEST = 1 << 16  # above the rows of any dense matrix, as finding its squarefree part requires
_LARGEST_GAP = 2000  # between primes below 2^64
_SCRAMBLER = 0x9E3779B97F4A7C15
_SMALL_PRIMES = 3 * 5 * 7 * 11 * 13 * 17 * 19 * 23


def descending_primes() -> Iterator[int]:
    return (k for k in range((1 << PRIME_BITS) - 1, _SMALLEST, -2) if fmpz(k).is_prime())


def witness(seed: int, bits: int = PRIME_BITS) -> int:
    """Return a prime of this size that depends on the seed."""
    least = 1 << (bits - 1)
    first = least + seed * _SCRAMBLER % (least - _LARGEST_GAP)
    return next(
        k
        for k in itertools.count(first | 1, 2)
        if math.gcd(k, _SMALL_PRIMES) == 1 and fmpz(k).is_prime()
    )


def _random_primes() -> Iterator[int]:
    source = random.SystemRandom()
    draws = (source.randrange(1 << (PRIME_BITS - 1), 1 << PRIME_BITS) for _ in itertools.count())
    return (k for k in draws if fmpz(k).is_prime())


class PrimeStream:
    """A stream gives distinct primes that do not divide the denominator.

    The first is drawn from a hash of the matrix, so that no list of primes is unlucky for a whole
    kind of matrix. The others descend, or are random if the answer will go without proof.
    """

    def __init__(
        self,
        seed: int,
        denominator: int,
        at_random: bool = False,
        is_preferred: Callable[[int], bool] | None = None,
    ) -> None:
        self._seed, self._denominator, self._is_preferred = seed, denominator, is_preferred
        self._seen: set[int] = set()
        self._source = descending_primes()
        if is_preferred is not None:
            self._source = itertools.chain(filter(is_preferred, descending_primes()), self._source)
        if at_random:
            drawn = itertools.islice(filter(is_preferred, _random_primes()), 1000)
            self._source = itertools.chain(drawn, self._source)
        else:
            self.add_witness()

    @property
    def used(self) -> int:
        return len(self._seen)

    def add_witness(self) -> None:
        drawn = map(witness, itertools.count(self._seed + self.used))
        self._source = itertools.chain([next(filter(self._is_preferred, drawn))], self._source)

    def take(self, count: int) -> list[int]:
        found = []
        for prime in self._source:
            if prime not in self._seen and self._denominator % prime:
                self._seen.add(prime)
                found.append(prime)
                if len(found) == count:
                    return found
        raise LimitError(
            "the answer has numbers of millions of digits, more than the primes can carry; "
            "use smaller entries"
        )
