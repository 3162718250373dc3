"""Operations on packed polynomials that need no loop of their own in the kernel.

A polynomial is a matrix of one row, with its constant term first and no zeros at the end. So zero
has the width 0.
"""

from __future__ import annotations

from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._kernels.packed_polynomial import divide, multiply


def degree(poly: PackedMatrix) -> int:
    """Return the degree, which is -1 for zero."""
    return poly.width - 1


def with_leading_one(lower: PackedMatrix) -> PackedMatrix:
    """Return the monic polynomial of degree d that has these 1 x d lower coefficients."""
    poly = PackedMatrix(lower.ring, 1, lower.width + 1)
    poly.place(0, 0, lower)
    poly[0, lower.width] = 1
    return poly


def valuation(poly: PackedMatrix, factor: PackedMatrix) -> tuple[int, PackedMatrix]:
    """Return the greatest e for which factor^e divides a nonzero polynomial, and the quotient.

    It divides by the factor, then by its square, and so on, and so needs about 2 log e divisions.
    """
    if factor.width > poly.width:
        return 0, poly
    quotient, remainder = divide(poly, factor)
    if remainder.width:
        return 0, poly
    exponent, cofactor = 1, quotient
    if degree(cofactor) >= 2 * degree(factor):
        squares, cofactor = valuation(cofactor, multiply(factor, factor))
        exponent += 2 * squares
    quotient, remainder = divide(cofactor, factor)  # the squares may have left one more
    if remainder.width:
        return exponent, cofactor
    return exponent + 1, quotient
