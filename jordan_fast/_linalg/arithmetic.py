"""Small algorithms that serve the elements, the polynomials and the matrices of every field.

python-flint's stubs let each of its types take only its own scalars, which no one protocol can say.
So a scalar meets a polynomial or a matrix through `scaled` and `put`, where the type checker is
overruled once and for all.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import TypeVar

from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._runtime.time_limits import checkpoint

T = TypeVar("T")
P = TypeVar("P", bound=Poly)
Linear = TypeVar("Linear", bound=Poly | Matrix)


def scaled(value: Linear, scalar: Scalar | int) -> Linear:
    """Return a polynomial or a matrix, times an element of its field."""
    return value * scalar  # type: ignore[operator, return-value]


def put(matrix: Matrix, i: int, j: int, value: Scalar | int) -> None:
    """Write an element of a matrix's field into row i and column j."""
    matrix[i, j] = value  # type: ignore[assignment]


def composed(outer: Poly, inner: Poly) -> Poly:
    """Return outer(inner(x))."""
    return outer(inner)  # type: ignore[operator, no-any-return]


def monic(poly: P) -> P:
    """Return a nonzero polynomial divided by its leading coefficient."""
    return scaled(poly, 1 / poly.leading_coefficient())


def is_one(poly: Poly) -> bool:
    """Tell whether a polynomial is the constant 1."""
    return (poly - 1).degree() < 0


def power(base: T, exponent: int, one: T, times: Callable[[T, T], T] = operator.mul) -> T:
    """Return base^exponent, for an exponent that is not negative, by repeated squaring."""
    result = one
    for bit in f"{operator.index(exponent):b}":  # from the highest
        checkpoint()
        result = times(result, result)
        if bit == "1":
            result = times(result, base)
    return result


def power_modulo(base: P, exponent: int, modulus: P) -> P:
    """Return base^exponent modulo a polynomial. Unlike python-flint's `pow_mod`, it can stop."""
    return power(base, exponent, base * 0 + 1, lambda a, b: a * b % modulus)


def by_halves(combine: Callable[[T, T], T], parts: list[T]) -> T:
    """Return one or more parts, combined in a balanced tree and in their order.

    FLINT's fast algorithms need operands of one size, so this beats a running product.

    >>> by_halves(lambda a, b: f"({a}{b})", list("abcde"))
    '(((ab)(cd))e)'
    """
    while len(parts) > 1:
        combined = []
        for left, right in zip(parts[::2], parts[1::2], strict=False):
            checkpoint()
            combined.append(combine(left, right))
        if len(parts) % 2:
            combined.append(parts[-1])
        parts = combined
    return parts[0]


def power_sums(polynomial: Poly, count: int) -> list[Scalar]:
    """Return p_0, ..., p_(count-1), where p_k sums the k-th powers of a monic polynomial's roots.

    For x^d + c_(d-1) x^(d-1) + ... + c_0, Newton's identities say that
    p_k + c_(d-1) p_(k-1) + ... + c_(d-k+1) p_1 + k c_(d-k) = 0, where c_i = 0 for i < 0.
    """
    *lower, one = polynomial.coeffs()
    degree = len(lower)
    sums = [one * degree]
    for k in range(1, count):
        checkpoint()
        total = lower[degree - k] * k if k <= degree else one * 0
        for i in range(1, min(k, degree + 1)):
            total += lower[degree - i] * sums[k - i]
        sums.append(-total)
    return sums


def with_scaled_roots(monic: Poly, scale: Scalar | int) -> list[Scalar]:
    """Return the coefficients of the monic polynomial whose roots are `scale` times as large.

    That is scale^d f(x / scale), with its constant first.
    """
    coefficients, degree = monic.coeffs(), monic.degree()
    if scale == 1:
        return list(coefficients)
    scaled_coefficients = []
    for k, coefficient in enumerate(coefficients):
        checkpoint()
        scaled_coefficients.append(coefficient * scale ** (degree - k))
    return scaled_coefficients
