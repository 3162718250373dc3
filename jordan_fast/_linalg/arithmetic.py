"""These few operations serve the elements, the polynomials and the matrices of every field.

python-flint's stubs let each of its types take only its own scalars, which no one protocol can say.
So a scalar meets a polynomial or a matrix through `scaled` and `put`.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import TypeVar

from jordan_fast._linalg.types import Matrix, Poly, Scalar

T = TypeVar("T")
P = TypeVar("P", bound=Poly)
Linear = TypeVar("Linear", bound=Poly | Matrix)


def scaled(value: Linear, scalar: Scalar | int) -> Linear:
    return value * scalar  # type: ignore[operator, return-value]


def put(matrix: Matrix, i: int, j: int, value: Scalar | int) -> None:
    matrix[i, j] = value  # type: ignore[assignment]


def monic(poly: P) -> P:
    return scaled(poly, 1 / poly.leading_coefficient())


def power(base: T, exponent: int, one: T, times: Callable[[T, T], T] = operator.mul) -> T:
    """Raise to a power that is not negative, by repeated squaring."""
    result = one
    for bit in bin(operator.index(exponent))[2:]:
        result = times(result, result)
        result = times(result, base) if bit == "1" else result
    return result


def by_halves(combine: Callable[[T, T], T], parts: list[T]) -> T:
    """Combine the parts in a balanced tree, since FLINT is quickest on operands of one size."""
    while len(parts) > 1:
        parts = [*map(combine, parts[::2], parts[1::2]), *parts[len(parts) // 2 * 2 :]]
    return parts[0]


def composed(outer: Poly, inner: Poly) -> Poly:
    return outer(inner)  # type: ignore[operator, no-any-return]


def power_sums(polynomial: Poly, count: int) -> list[Scalar]:
    """Return the sums of the k-th powers of the roots for k < count, by Newton's identities."""
    *lower, one = polynomial.coeffs()
    degree = len(lower)
    sums = [one * degree]
    for k in range(1, count):
        total = lower[degree - k] * k if k <= degree else one * 0
        for i in range(1, min(k, degree + 1)):
            total += lower[degree - i] * sums[k - i]
        sums.append(-total)
    return sums


def with_scaled_roots(monic: Poly, scale: Scalar | int) -> list[Scalar]:
    """Return the coefficients of the monic polynomial whose roots are `scale` times as large."""
    if scale == 1:
        return list(monic.coeffs())
    return [c * scale**k for k, c in enumerate(monic.coeffs()[::-1])][::-1]
