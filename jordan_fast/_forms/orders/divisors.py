"""p^e - 1 is split into pieces, and a piece is split further only when that is asked for.

The first pieces cost next to nothing: the values at p of the cyclotomic polynomials, less their
small primes and any factors that are known. For 2^12 - 1 those values are 1, 3, 7, 5, 3 and 13.
"""

from __future__ import annotations

import math
import os
from collections.abc import Iterable
from functools import cache
from itertools import count

from flint import fmpz, fmpz_poly

from jordan_fast import LimitError
from jordan_fast._forms.orders.elliptic_curves import divisor_by_curve
from jordan_fast._kernels.runtime import clock, current_deadline
from jordan_fast._linalg.arithmetic import power
from jordan_fast._runtime.errors import in_digits
from jordan_fast._runtime.limits import FACTORING_SECONDS
from jordan_fast._runtime.progress import Report
from jordan_fast._runtime.time_limits import advising, stoppable

WORD_BITS = 64  # python-flint factors such a number at once
_SIEVE_BITS = 160  # and such a number in about a tenth of a second
_QUICK_TEST_BITS = 4096  # and in that time tells whether such a number seems prime
_TRIAL_BOUND = 1 << 14
_FERMAT_BASE = 1_000_002  # no prime power, since the pieces of p^e - 1 all pass for the base p

# The published primes of the Fermat numbers 2^(2^k) + 1, for k from 7 to 11, but for the largest of
# each. A generator with a state of 256 to 4096 bits needs them, and some took years to find. Like
# a caller's factors, they are only tried as divisors.
_FERMAT_FACTORS = (
    59649589127497217,
    1238926361552897,
    *(2424833, 7455602825647884208337395736200454918783366342657),
    *(45592577, 6487031809, 4659775785220018543264560743076778192897),
    *(319489, 974849, 167988556341760475137, 3560841906445833920513),
)


class Divisors:
    """One job's knowledge of the numbers p^e - 1, so that no piece of them is split twice."""

    def __init__(self, p: int, known: Iterable[int], report: Report) -> None:
        self._p, self._known, self._report = p, [*known, *_FERMAT_FACTORS], report
        self._pieces: dict[int, list[int]] = {}  # of each cyclotomic value
        self._splits: dict[int, list[int]] = {}
        self._indices: dict[int, int] = {}  # for a piece, an m such that it divides p^m - 1

    def pieces(self, e: int) -> list[int]:
        """Return numbers above 1 whose product is p^e - 1. Those that fit a word are primes."""
        indices = [m for m in range(1, e + 1) if e % m == 0]
        for m in stoppable(indices):
            if m not in self._pieces:
                self._pieces[m] = self._noted(self._first_pieces(m), m)
        return [piece for m in indices for piece in self._pieces[m]]

    def split(self, piece: int) -> list[int]:
        """Return two or more pieces whose product is this one, or itself if it seems prime."""
        if piece.bit_length() <= WORD_BITS:
            return [piece]
        if piece not in self._splits:
            m = self._indices[piece]
            whole = f"{in_digits(self._p)}^{m}".removesuffix("^1")
            need = (
                f"the order needs the prime factors of {in_digits(piece)}, a divisor of {whole} - 1"
                "; give any that you know in the option factors, or set a longer timeout"
            )
            with advising(need):
                self._splits[piece] = self._noted(self._parts(fmpz(piece), need), m)
        return self._splits[piece]

    def _first_pieces(self, m: int) -> list[int]:
        p = self._p
        value = int(fmpz_poly.cyclotomic(m)(p))
        pieces = [value]
        for divisor in stoppable([_small_primes(), *_aurifeuillean(p, m), *self._known]):
            pieces = [part for piece in pieces for part in _separated(piece, divisor)]
        return pieces

    def _noted(self, parts: Iterable[int], m: int) -> list[int]:
        """Return some divisors of p^m - 1 as pieces, with the easy ones factored."""
        pieces = []
        for part in parts:
            is_easy = part.bit_length() <= WORD_BITS or _small_primes() % part == 0
            pieces += _primes_of(fmpz(part)) if is_easy else [part]
        self._indices.update(dict.fromkeys(pieces, m))
        return pieces

    def _parts(self, n: fmpz, need: str) -> list[int]:
        self._report("factoring", 0, None)
        if _seems_prime(n):
            return [int(n)]
        if n.bit_length() <= _SIEVE_BITS and _can_sieve():
            return _primes_of(n)
        if n.is_perfect_power():  # which a curve would find whole, or not at all
            k = next(k for k in stoppable(count(2)) if n.root(k) ** k == n)
            return [int(n.root(k))] * k
        end = clock() + FACTORING_SECONDS if current_deadline() is None else math.inf
        for number in count(1):
            if 1 < (divisor := divisor_by_curve(n, number)) < n:
                return [int(divisor), int(n // divisor)]
            if clock() > end:
                break
            self._report("factoring", number, None)
        raise LimitError(f"no factor was found in {FACTORING_SECONDS} s: {need}")


@cache
def _small_primes() -> int:
    return int(fmpz.primorial_ui(fmpz(_TRIAL_BOUND)))


def _aurifeuillean(p: int, m: int) -> list[int]:
    """Return a number that has about half of the cyclotomic value's digits, if one is known.

    For p = 2 or 3 and an odd h, it divides p^(p h) + 1. So 2^14 + 1 = (2^7 - 2^4 + 1) 145.
    """
    h, remainder = divmod(m, 2 * p)
    return [p**h - p ** ((h + 1) // 2) + 1] if p <= 3 and h % 2 and not remainder else []


def _separated(n: int, divisor: int) -> list[int]:
    """Return numbers above 1 whose product is n: divisors of `divisor`, and one prime to it."""
    parts = []
    while (shared := int(fmpz(n).gcd(divisor))) > 1:
        parts.append(shared)
        n //= shared
    return [*parts, n] if n > 1 else parts


def _primes_of(n: fmpz) -> list[int]:
    return [int(prime) for prime, exponent in n.factor() for _ in range(exponent)]


def _seems_prime(n: fmpz) -> bool:
    if n.bit_length() <= _QUICK_TEST_BITS:
        return bool(n.is_probable_prime())
    return power(fmpz(_FERMAT_BASE), int(n - 1), fmpz(1), lambda a, b: a * b % n) == 1


def _can_sieve() -> bool:
    """Tell whether FLINT's sieve can have its scratch file. Without one, it ends the process."""
    return os.name == "posix" and os.access("/tmp", os.W_OK)
