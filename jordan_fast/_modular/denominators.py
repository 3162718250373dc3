"""Find the denominator of fractions from their residues, as a short vector of a lattice."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import fmpz, fmpz_mat

_PLAIN_EUCLID_BITS = 2048

Row = tuple[Any, Any, Any]


def denominator_by_euclid(residue: int, modulus: int, scale: int = 1) -> int:
    """The e for which e scale and e residue are both smallest."""
    bits = (modulus.bit_length() + scale.bit_length() - 1) // 2
    if modulus.bit_length() > _PLAIN_EUCLID_BITS:
        return abs(int(_half_gcd(fmpz(modulus), fmpz(residue % modulus), bits)[1][2]))
    a, b, s, t, bound = modulus, residue % modulus, 0, 1, 1 << bits
    while b >= bound:
        quotient = a // b
        a, b, s, t = b, a - quotient * b, t, s - quotient * t
    return abs(t)


def denominator_by_lll(residues: Sequence[int], modulus: int, scale: int = 1) -> int:
    """The same for m residues at once, which needs a modulus of 1 + 1/m times their size, not 2."""
    lattice = fmpz_mat(len(residues) + 1, len(residues) + 1)
    lattice[0, 0] = scale
    for j, residue in enumerate(residues, 1):
        lattice[0, j], lattice[j, j] = residue % modulus, modulus
    return abs(int(lattice.lll(False, 0.75)[0, 0])) // scale


def _half_gcd(a: Any, b: Any, bits: int) -> tuple[Row, Row]:
    """Euclid's rows (s a + t b, s, t), until the second remainder is below 2^bits.

    The leading bits alone decide the first quotients, so they are worked out recursively. A wrong
    last quotient does no harm: the rows still span the same lattice.
    """
    u, v = (a, 1, 0), (b, 0, 1)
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


def _combination(s: Any, u: Row, t: Any, v: Row) -> Row:
    return s * u[0] + t * v[0], s * u[1] + t * v[1], s * u[2] + t * v[2]


def balanced(residue: int, p: int) -> int:
    """The representative of least size."""
    return (residue + p // 2) % p - p // 2
