"""Rational reconstruction finds the fraction that a residue stands for.

If a / b is r modulo m, then (b, a) lies in the lattice that (1, r) and (0, m) span. When a and b
are well below the square root of m, it is by far the shortest vector there, and Euclid's algorithm
on m and r passes through it. Modulo 101, the residue 68 gives the remainders 33 and then
2 = 3 * 68, so it stands for 2/3.

We only look for denominators. A vector's entries mostly share one, and each numerator then costs a
single product. If k entries are tried together, LLL finds their denominator from a modulus that
has 1 + 1/k times its digits, where Euclid needs twice as many.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpz

from jordan_fast._kernels.denominator_lattice import shortest_multiple
from jordan_fast._runtime import tuning
from jordan_fast._runtime.time_limits import checkpoint

Integer = int | fmpz  # Python's are the quicker while short, but their division is quadratic
Row = tuple[fmpz, fmpz, fmpz]  # of Euclid's algorithm on a and b: (s a + t b, s, t)

_GUARD_BITS = 32  # that leading parts keep in hand, so that their quotients are the true ones


def balanced(residue: int, p: int) -> int:
    """Return the representative of least size."""
    return (residue + p // 2) % p - p // 2


def too_large(
    residues: Sequence[Integer], multiple: Integer, modulus: Integer, bound: Integer
) -> list[Integer]:
    """Return those of the residues, times `multiple`, that are not within the bound of zero."""
    upper = modulus - bound
    return [x for residue in residues if bound < (x := multiple * residue % modulus) < upper]


def common_denominator(
    residues: Sequence[Integer],
    modulus: Integer,
    bound: Integer,
    known: Integer = 1,
    working: Integer | None = None,
    lattice_entries: int = 0,
) -> int | None:
    """Return a denominator up to `bound` that has made each residue short in its turn, or None.

    A later factor may lengthen an earlier numerator again, so the caller checks them all.
    The residues have been multiplied by `known`, a part of it. Only the divisor `working` of the
    modulus is searched, so that the rest confirms what is found. Where one residue is not enough,
    `lattice_entries` of them are tried together.
    """
    working = working or modulus
    large = too_large(residues, 1, modulus, bound)
    while large:
        checkpoint()
        factor = _by_euclid(large[0], working, known)
        if lattice_entries and too_large(large[:1], factor, modulus, bound):
            distinct = list(dict.fromkeys(large))
            factor = shortest_multiple(distinct[:lattice_entries], working, known)
        known *= factor
        if not 0 < known <= bound or too_large(large[:1], factor, modulus, bound):
            return None
        large = too_large(large, factor, modulus, bound)
    return int(known)


def _by_euclid(residue: Integer, modulus: Integer, known: Integer) -> Integer:
    """Return the e for which the denominator e known and the numerator e residue are both short."""
    bits = (modulus.bit_length() + known.bit_length() - 1) // 2
    if modulus.bit_length() > tuning.PLAIN_EUCLID_BITS:
        _, (_, _, t) = _half_gcd(fmpz(modulus), fmpz(residue % modulus), bits)
        return abs(t)
    _, (_, cofactor) = _plain_euclid(int(modulus), int(residue % modulus), bits)
    return abs(cofactor)


def _plain_euclid(a: int, b: int, bits: int) -> tuple[tuple[int, int], tuple[int, int]]:
    """Run Euclid until a remainder is below 2^bits. Return the last two as pairs (s a + t b, t)."""
    t_of_a, t_of_b, bound = 0, 1, 1 << bits
    while b >= bound:
        quotient, remainder = divmod(a, b)
        a, b, t_of_a, t_of_b = b, remainder, t_of_b, t_of_a - quotient * t_of_b
    return (a, t_of_a), (b, t_of_b)


def _half_gcd(a: fmpz, b: fmpz, bits: int) -> tuple[Row, Row]:
    """Return Euclid's last two rows for a >= b, once a remainder is below 2^bits.

    The leading bits alone decide the first quotients, so they are worked out recursively. A wrong
    last quotient does no harm: the rows still span the same lattice.
    """
    if a.bit_length() <= tuning.PLAIN_EUCLID_BITS:
        (r0, t0), (r1, t1) = _plain_euclid(int(a), int(b), bits)
        return (fmpz(r0), (r0 - t0 * b) // a, fmpz(t0)), (fmpz(r1), (r1 - t1 * b) // a, fmpz(t1))
    u, v = (a, fmpz(1), fmpz(0)), (b, fmpz(0), fmpz(1))
    while v[0].bit_length() > bits:
        checkpoint()
        size = u[0].bit_length()
        gain = min(size - bits, size // 4)  # the bits to remove, for which twice as many are read
        has_a_long_quotient = size - v[0].bit_length() >= gain // 2
        if gain > 2 * _GUARD_BITS and not has_a_long_quotient:
            shift = size - 2 * gain
            leading = _half_gcd(u[0] >> shift, v[0] >> shift, gain + _GUARD_BITS)
            v, u = sorted(_positive(_combination(s, u, t, v)) for _, s, t in leading)
        if v[0].bit_length() > bits:
            u, v = v, _combination(1, u, -(u[0] // v[0]), v)
    return u, v


def _combination(s: Integer, u: Row, t: Integer, v: Row) -> Row:
    return s * u[0] + t * v[0], s * u[1] + t * v[1], s * u[2] + t * v[2]


def _positive(row: Row) -> Row:
    return row if row[0] >= 0 else (-row[0], -row[1], -row[2])
