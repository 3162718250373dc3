"""Zassenhaus's method factors a long polynomial over Q that has only a few factors.

python-flint lifts every factor modulo p to a worst-case bound. Here they are lifted to a word or
two. That shows which of them belong together, since a true factor's roots have small power sums.
Only those products are lifted further, and only until they divide. Anything else goes to flint.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np
from flint import fmpq_poly, fmpz_mod_poly_ctx, fmpz_poly, nmod_poly

from jordan_fast._linalg.modular.primes import ascending_primes
from jordan_fast._runtime import tuning

_FIRST_PRIME = 101  # smaller ones mostly divide the discriminant of a structured matrix
_PRIMES = 3
_MOST_LOCAL_FACTORS = 20  # all their subsets are tried
_MOST_BITS = 400  # of the power sums
_MARGIN_BITS = 40  # a false subset passes about once in 2^40


def factor(poly: fmpq_poly) -> list[tuple[fmpq_poly, int]]:
    """Return the monic irreducible factors of a polynomial over Q, with their multiplicities."""
    if poly.degree() < tuning.OWN_FACTORING_DEGREE:
        return poly.factor(monic=True)[1]
    parts = poly.numer().factor_squarefree()[1]
    found = [(f, k) for part, k in parts for f in _few_factors(part) or _by_flint(part)]
    return [(fmpq_poly(f, f.leading_coefficient()), power) for f, power in found]


def _by_flint(squarefree: fmpz_poly) -> list[fmpz_poly]:
    return [own for own, _ in squarefree.factor()[1]]


def _few_factors(poly: fmpz_poly) -> list[fmpz_poly] | None:
    """Return the irreducible factors of a squarefree polynomial, or None if it does not suit."""
    degree, leading = poly.degree(), int(poly.leading_coefficient())
    if degree < tuning.OWN_FACTORING_DEGREE:
        return None
    # By Fujiwara, the roots are below 2^root_bits. So this bounds `_moment` of any true factor.
    sizes = (
        -((leading.bit_length() - 1 - poly[degree - k].bit_length()) // k)
        for k in range(1, degree + 1)
    )
    root_bits = 1 + max(0, *sizes)
    bits = 2 * (leading.bit_length() + root_bits) + degree.bit_length() + 1
    if bits > _MOST_BITS or not (local := _local_factors(poly)):
        return None
    fractions = [_moment(poly, own, bits + _MARGIN_BITS) for own in local]
    found = []
    while chosen := _smallest_subset(local, fractions):
        divisor = math.prod((local[k] for k in chosen[1:]), start=local[chosen[0]])
        if (own := _true_factor(poly, divisor)) is None:
            return None
        found.append(own)  # it is irreducible, as no smaller subset has passed
        poly //= own
        for k in reversed(chosen):
            del local[k], fractions[k]
    return [*found, poly]


def _local_factors(poly: fmpz_poly) -> list[nmod_poly]:
    """Return the monic factors modulo a prime that keeps them distinct and few, if there is one."""
    primes = ascending_primes(_FIRST_PRIME)
    images = (nmod_poly(poly, p) for p in islice(primes, 60))
    usable = (
        f for f in images if f.degree() == poly.degree() and not f.gcd(f.derivative()).degree()
    )
    for image in islice(usable, _PRIMES):
        local = [own for own, _ in image.factor()[1]]
        if len(local) <= _MOST_LOCAL_FACTORS:
            return local
        if len(local) > 2 * _MOST_LOCAL_FACTORS:
            break
    return []


def _lifts(poly: fmpz_poly, divisor: nmod_poly) -> Iterator[tuple[list[int], int]]:
    """Yield Hensel's lifts of a monic divisor modulo p^2, p^4, ..., each with its modulus."""
    modulus = int(divisor.modulus())
    cofactor = nmod_poly(poly, modulus) // divisor
    g, inverse = (
        [*map(int, own.coeffs())] for own in (divisor, (cofactor % divisor).xgcd(divisor)[1])
    )
    while True:
        modulus *= modulus
        ring = fmpz_mod_poly_ctx(modulus)
        lifted, s = ring([*g]), ring([*inverse])
        quotient, error = divmod(ring(poly), lifted)
        s = s * (2 - quotient % lifted * s % lifted) % lifted
        g = [*map(int, (lifted + s * error % lifted).coeffs())]
        yield g, modulus
        inverse = [*map(int, s.coeffs())]


def _moment(poly: fmpz_poly, divisor: nmod_poly, bits: int) -> int:
    """Return the sum of y + y^2 over a local factor, for y = a root times the leading coefficient.

    It is a 64-bit fraction of a modulus above 2^bits, which is the same for every factor.
    """
    g, modulus = next(each for each in _lifts(poly, divisor) if each[1].bit_length() > bits)
    first, second = (
        c * int(poly.leading_coefficient()) ** k for k, c in ((1, g[-2]), (2, [0, *g][-3]))
    )
    return int(((first * first - 2 * second - first) % modulus << 64) // modulus)


def _smallest_subset(local: list[nmod_poly], fractions: list[int]) -> list[int]:
    """Return the proper subset of least degree whose fractions add up to nearly a whole number."""
    sums, degrees = np.zeros(1, np.uint64), np.zeros(1, np.int32)
    for own, fraction in zip(local, fractions, strict=True):
        sums = np.append(sums, sums + np.uint64(fraction))  # modulo 2^64
        degrees = np.append(degrees, degrees + own.degree())
    slack = 2 ** (64 - _MARGIN_BITS) + len(local)
    passing = np.flatnonzero(sums + np.uint64(slack) <= np.uint64(2 * slack))[1:-1]
    best = int(passing[degrees[passing].argmin()]) if len(passing) else 0
    return [k for k in range(len(local)) if best >> k & 1]


def _true_factor(poly: fmpz_poly, divisor: nmod_poly) -> fmpz_poly | None:
    leading = int(poly.leading_coefficient())
    most = poly.height_bits() + leading.bit_length() + poly.degree() + 32  # by Mignotte's bound
    for g, modulus in _lifts(poly, divisor):
        whole = fmpz_poly([(c * leading + modulus // 2) % modulus - modulus // 2 for c in g])
        if whole.height_bits() < modulus.bit_length() - 16:
            whole //= whole.content()
            if (poly % whole).is_zero():
                return whole
        if modulus.bit_length() > most:
            break
    return None
