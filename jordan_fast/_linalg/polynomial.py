"""This module holds polynomials over fields that python-flint has none for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import zip_longest
from typing import TypeVar, cast

from jordan_fast._expressions.tree import shown_polynomial
from jordan_fast._expressions.writing import to_text
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Scalar

Value = TypeVar("Value", Scalar, "Polynomial")


class Polynomial:
    """A Polynomial over a number field or a field of functions has the methods of `fmpq_poly`."""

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
        coefficients = other.coeffs() if hasattr(other, "coeffs") else [other] if other else []
        return self._coefficients == coefficients

    def __hash__(self) -> int:
        return hash(tuple(self._coefficients))

    def __repr__(self) -> str:
        return to_text(shown_polynomial(self))

    def __call__(self, x: Value) -> Value:
        value = x * 0
        for coefficient in reversed(self._coefficients):
            value = value * x + coefficient
        return value

    def _new(self, coefficients: Iterable[Scalar | int]) -> Polynomial:
        return Polynomial(self._field, coefficients)

    def _lift(self, other: Polynomial | Scalar | int) -> Polynomial:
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
                for j, b in enumerate(right):
                    result[i + j] += a * b
        return self._new(result)

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, scalar: Scalar | int) -> Polynomial:
        return self * (1 / self._field(scalar))

    def __pow__(self, exponent: int) -> Polynomial:
        result = self._new([1])
        for _ in range(exponent):  # the base is short, so squaring would gain nothing
            result *= self
        return result

    def __divmod__(self, divisor: Polynomial) -> tuple[Polynomial, Polynomial]:
        work, degree = self.coeffs(), divisor.degree()
        if len(work) <= degree:
            return self._new([]), self
        inverse = 1 / divisor.leading_coefficient()
        for top in range(len(work) - 1, degree - 1, -1):
            work[top] *= inverse
            for k in range(degree):
                work[top - degree + k] -= work[top] * divisor._coefficients[k]
        return self._new(work[degree:]), self._new(work[:degree])

    def __floordiv__(self, divisor: Polynomial) -> Polynomial:
        return divmod(self, divisor)[0]

    def __mod__(self, divisor: Polynomial) -> Polynomial:
        return divmod(self, divisor)[1]

    def derivative(self) -> Polynomial:
        """Return the derivative."""
        return self._new([k * c for k, c in enumerate(self._coefficients)][1:])

    def gcd(self, other: Polynomial) -> Polynomial:
        """Return the monic greatest common divisor."""
        a, b = self, other
        while b:
            b /= b.leading_coefficient()
            a, b = b, a % b
        return a / a.leading_coefficient()

    def xgcd(self, other: Polynomial) -> tuple[Polynomial, Polynomial, Polynomial]:
        """Return (g, s, t) with g = s self + t other, the monic gcd; `other` is not zero."""
        a, b, s, next_s = self, other, self._new([1]), self._new([])
        while b:
            unit = b.leading_coefficient()
            b, next_s = b / unit, next_s / unit
            quotient, remainder = divmod(a, b)
            a, b, s, next_s = b, remainder, next_s, s - quotient * next_s
        return a, s, (a - s * self) // other

    def factor(self) -> tuple[Scalar, list[tuple[Polynomial, int]]]:
        """Return the leading coefficient, and the monic irreducible factors with multiplicities."""
        factors = cast(list[tuple[Polynomial, int]], self._field.factor(self))
        return self.leading_coefficient(), factors
