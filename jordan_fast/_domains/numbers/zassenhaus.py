"""Zassenhaus's method factors a long polynomial over Q that has only a few factors.

Every true factor is a product of *local* factors, those modulo a prime p. python-flint lifts all
of them to a worst-case bound before it looks for such products. Here they are lifted to a word or
two. That shows which of them belong together, since a true factor's roots have small power sums,
and power sums add up when factors are multiplied. Only those products are lifted further, and only
until they divide. A polynomial that does not suit this goes to python-flint.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np
from flint import fmpq_poly, fmpz_mod_poly_ctx, fmpz_poly, nmod_poly

from jordan_fast._linalg.modular.primes import ascending_primes
from jordan_fast._runtime import tuning
from jordan_fast._runtime.time_limits import checkpoint

_FIRST_PRIME = 101  # smaller ones mostly divide the discriminant of a structured matrix
_PRIMES_LOOKED_AT = 60
_PRIMES_FACTORED_AT = 3
_MOST_LOCAL_FACTORS = 20  # all their subsets are tried
_MOST_BITS = 400  # of the power sums
_MARGIN_BITS = 40  # a false subset passes about once in 2^40


def factor(poly: fmpq_poly) -> list[tuple[fmpq_poly, int]]:
    """Return the monic irreducible factors of a polynomial over Q, with their multiplicities."""
    if not _is_long(poly.numer()):
        return poly.factor(monic=True)[1]
    factors = []
    for squarefree, multiplicity in poly.numer().factor_squarefree()[1]:
        checkpoint()
        for f in _few_factors(squarefree) or _by_flint(squarefree):
            factors.append((fmpq_poly(f, f.leading_coefficient()), multiplicity))
    return factors


def _is_long(poly: fmpz_poly) -> bool:
    degree = poly.degree()
    if degree < tuning.OWN_FACTORING_LEAST_DEGREE:
        return False
    return degree >= tuning.OWN_FACTORING_DEGREE or poly.height_bits() >= 2 * degree


def _by_flint(squarefree: fmpz_poly) -> list[fmpz_poly]:
    return [f for f, _ in squarefree.factor()[1]]


def _few_factors(poly: fmpz_poly) -> list[fmpz_poly] | None:
    """Return the irreducible factors of a squarefree polynomial, or None if it does not suit."""
    if not _is_long(poly):
        return None
    bits = _power_sum_bits(poly)
    local = _local_factors(poly) if bits <= _MOST_BITS else []
    if not local:
        return None
    fractions = [_power_sum_fraction(poly, f, bits + _MARGIN_BITS) for f in local]
    factors = []
    while subset := _smallest_subset(local, fractions):
        divisor = math.prod((local[k] for k in subset[1:]), start=local[subset[0]])
        true_factor = _true_factor(poly, divisor)
        if true_factor is None:
            return None
        factors.append(true_factor)  # it is irreducible, as no smaller subset has passed
        poly //= true_factor
        for k in reversed(subset):
            del local[k], fractions[k]
    return [*factors, poly]


def _power_sum_bits(poly: fmpz_poly) -> int:
    """Bound the bits in the sum of y + y^2 over any true factor, for y as in the fractions."""
    degree, leading_bits = poly.degree(), poly.leading_coefficient().bit_length()
    # By Fujiwara, no root exceeds twice the largest |a_(n-k) / a_n|^(1/k).
    ratio_bits = (poly[degree - k].bit_length() - leading_bits + 1 for k in range(1, degree + 1))
    root_bits = 1 + max(0, *(math.ceil(bits / k) for k, bits in enumerate(ratio_bits, 1)))
    return 2 * (leading_bits + root_bits) + degree.bit_length() + 1


def _local_factors(poly: fmpz_poly) -> list[nmod_poly]:
    """Return the monic factors modulo a prime that keeps them distinct and few; else nothing."""

    def is_usable(image: nmod_poly) -> bool:
        checkpoint()
        return image.degree() == poly.degree() and image.gcd(image.derivative()).degree() == 0

    primes = islice(ascending_primes(_FIRST_PRIME), _PRIMES_LOOKED_AT)
    images = filter(is_usable, (nmod_poly(poly, p) for p in primes))
    for image in islice(images, _PRIMES_FACTORED_AT):
        local = [f for f, _ in image.factor()[1]]
        if len(local) <= _MOST_LOCAL_FACTORS:
            return local
        if len(local) > 2 * _MOST_LOCAL_FACTORS:  # another prime will hardly do better
            break
    return []


def _hensel_lifts(poly: fmpz_poly, divisor: nmod_poly) -> Iterator[tuple[list[int], int]]:
    """Yield a monic divisor's coefficients modulo p^2, p^4, ..., each time with the modulus."""
    modulus = int(divisor.modulus())
    cofactor = nmod_poly(poly, modulus) // divisor
    lifted = [int(c) for c in divisor.coeffs()]
    inverse = [int(c) for c in (cofactor % divisor).xgcd(divisor)[1].coeffs()]
    while True:
        checkpoint()
        modulus *= modulus
        ring = fmpz_mod_poly_ctx(modulus)
        g, s = ring([*lifted]), ring([*inverse])
        quotient, error = divmod(ring(poly), g)
        # Two steps of Newton's: for the cofactor's inverse s modulo g, and then for g itself.
        s = s * (2 - quotient % g * s % g) % g
        lifted = [int(c) for c in (g + s * error % g).coeffs()]
        yield lifted, modulus
        inverse = [int(c) for c in s.coeffs()]


def _power_sum_fraction(poly: fmpz_poly, divisor: nmod_poly, bits: int) -> int:
    """Return the sum of y + y^2 over a local factor, for y = a root times the leading coefficient.

    It is a 64-bit fraction of a modulus above 2^bits, which is the same for every factor.
    """
    lifts = _hensel_lifts(poly, divisor)
    g, modulus = next((g, modulus) for g, modulus in lifts if modulus.bit_length() > bits)
    leading = int(poly.leading_coefficient())
    # These are the first two elementary symmetric functions of the y.
    e1 = -g[-2] * leading
    e2 = g[-3] * leading**2 if len(g) > 2 else 0
    total = (e1 + e1 * e1 - 2 * e2) % modulus
    return (total << 64) // modulus


def _smallest_subset(local: list[nmod_poly], fractions: list[int]) -> list[int]:
    """Return the proper subset of least degree whose fractions add up to nearly a whole number.

    It is a list of indices, which is empty if there is no such subset.
    """
    # Entry s of each array is for the subset whose members are the bits of s.
    sums, degrees = np.zeros(1, np.uint64), np.zeros(1, np.int32)
    for f, fraction in zip(local, fractions, strict=True):
        sums = np.append(sums, sums + np.uint64(fraction))  # modulo 2^64
        degrees = np.append(degrees, degrees + f.degree())
    slack = 2 ** (64 - _MARGIN_BITS) + len(local)  # each fraction was rounded by less than 1
    is_nearly_whole = sums + np.uint64(slack) <= np.uint64(2 * slack)
    passing = np.flatnonzero(is_nearly_whole)[1:-1]  # the empty and the full set always pass
    if len(passing) == 0:
        return []
    best = int(passing[degrees[passing].argmin()])
    return [k for k in range(len(local)) if best >> k & 1]


def _true_factor(poly: fmpz_poly, divisor: nmod_poly) -> fmpz_poly | None:
    """Return the factor over Z that a divisor modulo p lifts to, or None if there is none."""
    leading = int(poly.leading_coefficient())
    most_bits = poly.height_bits() + leading.bit_length() + poly.degree() + 32  # by Mignotte
    for g, modulus in _hensel_lifts(poly, divisor):
        half = modulus // 2
        candidate = fmpz_poly([(c * leading + half) % modulus - half for c in g])
        # Coefficients that are far below the modulus have settled, and are worth a division.
        if candidate.height_bits() < modulus.bit_length() - 16:
            candidate //= candidate.content()
            if (poly % candidate).is_zero():
                return candidate
        if modulus.bit_length() > most_bits:
            break
    return None
