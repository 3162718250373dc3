"""Rational reconstruction finds the denominator of fractions as a short vector of a lattice."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpz, fmpz_mat

from jordan_fast._runtime import tuning

Row = tuple[fmpz, fmpz, fmpz]


def too_large(residues: Sequence[int], multiple: int, modulus: int, bound: int) -> list[int]:
    """Return those multiples of the residues that are not within the bound of zero."""
    return [x for r in residues if bound < (x := multiple * r % modulus) < modulus - bound]


def common_denominator(
    residues: Sequence[int],
    modulus: int,
    bound: int,
    known: int = 1,
    working: int | None = None,
    lattice_entries: int = 0,
) -> int | None:
    """Return a denominator up to `bound` that leaves numerators up to `bound`, if one can be found.

    The residues have been multiplied by `known`, a part of it. Only the divisor `working` of the
    modulus is searched, so that the rest confirms what is found. Where one residue is not enough,
    `lattice_entries` of them are tried together.
    """
    large, working = too_large(residues, 1, modulus, bound), working or modulus
    while large:
        extra = _by_euclid(large[0], working, known)
        if lattice_entries and too_large(large[:1], extra, modulus, bound):
            extra = _by_lattice(list(dict.fromkeys(large))[:lattice_entries], working, known)
        known *= extra
        if not 0 < known <= bound or too_large(large[:1], extra, modulus, bound):
            return None
        large = too_large(large, extra, modulus, bound)
    return known


def _by_euclid(residue: int, modulus: int, scale: int) -> int:
    """Return the e for which e scale and e residue are both smallest."""
    bits = (modulus.bit_length() + scale.bit_length() - 1) // 2
    if modulus.bit_length() > tuning.PLAIN_EUCLID_BITS:
        return abs(int(_half_gcd(fmpz(modulus), fmpz(residue % modulus), bits)[1][2]))
    a, b, s, t, bound = modulus, residue % modulus, 0, 1, 1 << bits
    while b >= bound:
        quotient = a // b
        a, b, s, t = b, a - quotient * b, t, s - quotient * t
    return abs(t)


def _by_lattice(residues: Sequence[int], modulus: int, scale: int) -> int:
    """Return the e that makes m residues small, from a modulus of 1 + 1/m times their size."""
    lattice = fmpz_mat(len(residues) + 1, len(residues) + 1)
    lattice[0, 0] = scale
    for j, residue in enumerate(residues, 1):
        lattice[0, j], lattice[j, j] = residue % modulus, modulus
    return abs(int(lattice.lll(False, 0.75)[0, 0])) // scale


def _half_gcd(a: fmpz, b: fmpz, bits: int) -> tuple[Row, Row]:
    """Return Euclid's rows (s a + t b, s, t), until the second remainder is below 2^bits.

    The leading bits alone decide the first quotients, so they are worked out recursively. A wrong
    last quotient does no harm: the rows still span the same lattice.
    """
    u, v = (a, fmpz(1), fmpz(0)), (b, fmpz(0), fmpz(1))
    while v[0].bit_length() > bits:
        size = u[0].bit_length()
        step = min(size - bits, size // 4)
        if step > 128 and size - v[0].bit_length() < step // 2:
            shift = size - 2 * step
            tops = _half_gcd(u[0] >> shift, v[0] >> shift, step + 32)
            rows = [_combination(s, u, t, v) for _, s, t in tops]
            v, u = sorted(row if row[0] >= 0 else _combination(-1, row, 0, row) for row in rows)
        if v[0].bit_length() > bits:
            u, v = v, _combination(1, u, -(u[0] // v[0]), v)
    return u, v


def _combination(s: fmpz | int, u: Row, t: fmpz | int, v: Row) -> Row:
    return s * u[0] + t * v[0], s * u[1] + t * v[1], s * u[2] + t * v[2]


def balanced(residue: int, p: int) -> int:
    """Return the representative of least size."""
    return (residue + p // 2) % p - p // 2
