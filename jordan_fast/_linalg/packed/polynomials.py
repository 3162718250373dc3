"""This module adds to the kernel's arithmetic on packed polynomials, which are single rows."""

from __future__ import annotations

from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._kernels.packed_polynomial import divide, multiply
from jordan_fast._linalg.arithmetic import by_halves


def degree(poly: PackedMatrix) -> int:
    return poly.width - 1


def with_leading_one(lower: PackedMatrix) -> PackedMatrix:
    """Return the monic polynomial with these lower coefficients."""
    poly = PackedMatrix(lower.ring, 1, lower.width + 1)
    poly.place(0, 0, lower)
    poly[0, lower.width] = 1
    return poly


def product_of(polys: list[PackedMatrix]) -> PackedMatrix:
    return by_halves(multiply, polys)


def valuation(poly: PackedMatrix, factor: PackedMatrix) -> tuple[int, PackedMatrix]:
    """Return how often a factor divides a nonzero polynomial, and what is then left."""
    if factor.width > poly.width:
        return 0, poly
    quotient, remainder = divide(poly, factor)
    if remainder.width:
        return 0, poly
    pairs, rest = 0, quotient
    if quotient.width >= 2 * degree(factor) + 1:
        pairs, rest = valuation(quotient, multiply(factor, factor))
    quotient, remainder = divide(rest, factor)
    return (2 * pairs + 1, rest) if remainder.width else (2 * pairs + 2, quotient)
