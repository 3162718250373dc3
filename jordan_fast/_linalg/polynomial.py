"""Polynomials over number fields and fields of functions, for which python-flint has none.

A polynomial is the list of its coefficients, and the algorithms are the schoolbook's. Their degrees
are small, and the time goes into the arithmetic of the coefficients.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import Protocol, TypeVar, runtime_checkable

from jordan_fast._expressions.tree import shown_polynomial
from jordan_fast._expressions.writing import to_text
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Scalar
from jordan_fast._runtime.time_limits import checkpoint

Value = TypeVar("Value", Scalar, "Polynomial")


@runtime_checkable
class _AnyPolynomial(Protocol):
    """A polynomial of ours or of python-flint's. An element of an extension has `coeffs` too."""

    def coeffs(self) -> Sequence[Scalar]: ...
    def leading_coefficient(self) -> Scalar: ...


class Polynomial:
    """A polynomial in one variable, with the main methods of `fmpq_poly`. It never changes."""

    __slots__ = ("_coefficients", "_field")

    def __init__(self, field: Field, coefficients: Iterable[Scalar | int]) -> None:
        values = [field(c) for c in coefficients]
        while values and not values[-1]:
            values.pop()
        self._field, self._coefficients = field, values

    def coeffs(self) -> list[Scalar]:
        """Return the coefficients, constant term first."""
        return list(self._coefficients)

    def degree(self) -> int:
        """Return the degree, which is -1 for the zero polynomial."""
        return len(self._coefficients) - 1

    def leading_coefficient(self) -> Scalar:
        """Return the coefficient of the highest power."""
        return self[max(self.degree(), 0)]

    def __getitem__(self, power: int) -> Scalar:
        return self._coefficients[power] if 0 <= power <= self.degree() else self._field(0)

    def __iter__(self) -> Iterator[Scalar]:
        return iter(self._coefficients)

    def __bool__(self) -> bool:
        return bool(self._coefficients)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Polynomial):
            return self._coefficients == other._coefficients
        if not isinstance(other, int) and isinstance(other, _AnyPolynomial):  # a slow test
            return self._coefficients == other.coeffs()
        return self.degree() < 1 and self[0] == other

    def __hash__(self) -> int:
        return hash(tuple(self._coefficients))

    def __repr__(self) -> str:
        return to_text(shown_polynomial(self))

    def __call__(self, x: Value) -> Value:
        """Return the value at an element or at a polynomial, by Horner's rule."""
        value = x * 0
        for coefficient in reversed(self._coefficients):
            checkpoint()
            value = value * x + coefficient
        return value

    def _new(self, coefficients: Iterable[Scalar | int]) -> Polynomial:
        return Polynomial(self._field, coefficients)

    def _lift(self, other: Polynomial | Scalar | int) -> Polynomial:
        """Return a polynomial as it is, and a scalar as a constant polynomial."""
        return other if isinstance(other, Polynomial) else self._new([other])

    def __neg__(self) -> Polynomial:
        return self._new([-c for c in self._coefficients])

    def __add__(self, other: Polynomial | Scalar | int) -> Polynomial:
        pairs = zip_longest(self._coefficients, self._lift(other)._coefficients, fillvalue=0)
        return self._new([a + b for a, b in pairs])

    def __sub__(self, other: Polynomial | Scalar | int) -> Polynomial:
        return self + -self._lift(other)

    def __mul__(self, other: Polynomial | Scalar | int) -> Polynomial:
        right = self._lift(other)._coefficients
        result = [self._field(0)] * (len(self._coefficients) + len(right))
        for i, a in enumerate(self._coefficients):
            if a:
                checkpoint()
                for j, b in enumerate(right):
                    result[i + j] += a * b
        return self._new(result)

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, scalar: Scalar | int) -> Polynomial:
        return self * (1 / self._field(scalar))

    def __pow__(self, exponent: int) -> Polynomial:
        if exponent < 0:
            if self.degree() > 0:
                raise ValueError("a negative power of this polynomial is not a polynomial")
            return self._new([self[0] ** exponent])
        result = self._new([1])
        for _ in range(exponent):  # the base is short, so squaring would gain nothing
            result *= self
        return result

    def __divmod__(self, divisor: Polynomial) -> tuple[Polynomial, Polynomial]:
        """Return the quotient and the remainder, by long division."""
        terms, degree = self.coeffs(), divisor.degree()
        if len(terms) <= degree:
            return self._new([]), self
        inverse = 1 / divisor.leading_coefficient()
        # Each coefficient of the quotient takes the place of the term that it cancels.
        for power in reversed(range(degree, len(terms))):
            checkpoint()
            terms[power] *= inverse
            for k in range(degree):
                terms[power - degree + k] -= terms[power] * divisor._coefficients[k]
        return self._new(terms[degree:]), self._new(terms[:degree])

    def __floordiv__(self, divisor: Polynomial) -> Polynomial:
        return divmod(self, divisor)[0]

    def __mod__(self, divisor: Polynomial) -> Polynomial:
        return divmod(self, divisor)[1]

    def derivative(self) -> Polynomial:
        """Return the derivative."""
        return self._new([k * c for k, c in enumerate(self._coefficients)][1:])

    def gcd(self, other: Polynomial) -> Polynomial:
        """Return the monic greatest common divisor, or zero if both polynomials are zero."""
        a, b = self, other
        while b:  # monic remainders keep the coefficients from swelling
            b /= b.leading_coefficient()
            a, b = b, a % b
        return a / a.leading_coefficient() if a else a

    def xgcd(self, other: Polynomial) -> tuple[Polynomial, Polynomial, Polynomial]:
        """Return (g, s, t) with g = s self + t other, where g is what `gcd` returns."""
        if not other:
            reciprocal = self._new([1 / self.leading_coefficient()]) if self else self
            return reciprocal * self, reciprocal, other
        # Modulo `other`, a is s times self, and b is next_s times self.
        a, b, s, next_s = self, other, self._new([1]), self._new([])
        while b:
            unit = b.leading_coefficient()
            b, next_s = b / unit, next_s / unit
            quotient, remainder = divmod(a, b)
            a, b, s, next_s = b, remainder, next_s, s - quotient * next_s
        return a, s, (a - s * self) // other

    def resultant(self, other: _AnyPolynomial) -> Scalar:
        """Return the determinant of Sylvester's matrix, which is 0 just if they share a root."""
        a, b, result = self, self._new(other.coeffs()), self._field(1)
        while b.degree() > 0 and a:
            remainder = a % b
            sign = (-1) ** (a.degree() * b.degree())
            result *= b.leading_coefficient() ** (a.degree() - max(remainder.degree(), 0)) * sign
            a, b = b, remainder
        return result * b[0] ** a.degree() if a and b else self._field(0)

    def discriminant(self) -> Scalar:
        """Return the discriminant, which is 0 just if a root is repeated."""
        if (d := self.degree()) < 1:
            return self._field(0)
        slope = self.derivative()
        value = self.resultant(slope) * self.leading_coefficient() ** (d - 2 - slope.degree())
        return -value if d * (d - 1) // 2 % 2 else value

    def roots(self) -> list[tuple[Scalar, int]]:
        """Return the roots in the field of the coefficients, with their multiplicities."""
        return [(-f[0], exponent) for f, exponent in self.factor()[1] if f.degree() == 1]

    def factor(self) -> tuple[Scalar, list[tuple[Polynomial, int]]]:
        """Return the leading coefficient, and the monic irreducible factors with multiplicities."""
        if self.degree() < 1:
            return self.leading_coefficient(), []
        factors = [(self._new(f.coeffs()), exponent) for f, exponent in self._field.factor(self)]
        return self.leading_coefficient(), factors
