"""This module holds a field with one root of an irreducible polynomial adjoined, and the arithmetic
in it.
"""

from __future__ import annotations

import operator
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Protocol, Self, TypeVar, cast

from jordan_fast._linalg.arithmetic import power
from jordan_fast._linalg.field import Extension, Field
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.mixed_sums import AtARoot
from jordan_fast._linalg.polynomial import Polynomial
from jordan_fast._linalg.types import Matrix, Poly, Scalar

T = TypeVar("T")


class Operation(Protocol):
    """An operation is one of `operator`'s, on two values of any one kind."""

    def __call__(self, first: T, second: T, /) -> T: ...


class Element(AtARoot, ABC):
    """An Element lies in an extension field. Subclasses hold it, and do the four operations."""

    __slots__ = ("_field", "_value")
    _field: SimpleExtension

    @abstractmethod
    def _combine(self, operation: Operation, other: Self) -> Self:
        """Return the sum, difference or product with an element of the same field."""

    @abstractmethod
    def _inverse(self) -> Self: ...

    def coeffs(self) -> list[Scalar]:
        """Return the coefficients of 1, t, t^2, ..., where t generates this number's field."""
        return self._field.coordinates(self)

    def _apply(self, operation: Operation, other: Scalar | int) -> Scalar:
        if not self._field.holds(other):
            return self._apply_across_fields(operation, other)
        return self._combine(operation, cast(Self, self._field(other)))

    def _apply_across_fields(self, operation: Operation, other: Scalar | int) -> Scalar:
        return NotImplemented  # type: ignore[no-any-return]

    def __add__(self, other: Scalar | int) -> Scalar:
        return self._apply(operator.add, other)

    def __sub__(self, other: Scalar | int) -> Scalar:
        return self._apply(operator.sub, other)

    def __mul__(self, other: Scalar | int) -> Scalar:
        return self._apply(operator.mul, other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: Scalar | int) -> Scalar:
        return (-self).__add__(other)

    @abstractmethod
    def __neg__(self) -> Self: ...

    def __truediv__(self, other: Scalar | int) -> Scalar:
        return self * (1 / cast(Scalar, self._field(other) if self._field.holds(other) else other))

    def __rtruediv__(self, other: Scalar | int) -> Scalar:
        if not self:
            raise ZeroDivisionError("division by zero")
        return self._inverse().__mul__(other)

    def __pow__(self, exponent: int) -> Scalar:
        return power(self if exponent >= 0 else 1 / self, abs(exponent), self._field(1))

    def __pos__(self) -> Self:
        return self

    def __bool__(self) -> bool:
        return bool(self._poly)


class Residue(Element):
    """A Residue is an element that is held as its polynomial."""

    __slots__ = ()
    _value: Poly

    def __init__(self, field: SimpleExtension, remainder: Poly) -> None:
        self._field, self._value = field, remainder

    @property
    def _poly(self) -> Poly:
        return self._value

    def _combine(self, operation: Operation, other: Self) -> Self:
        result = operation(self._value, other._value)
        field = self._field
        return type(self)(field, result % field.modulus if operation is operator.mul else result)

    def _inverse(self) -> Self:
        return type(self)(self._field, self._value.xgcd(self._field.modulus)[1])

    def __neg__(self) -> Self:
        return type(self)(self._field, -self._value)


class SimpleExtension(Extension):
    """A simple extension builds its polynomials and matrices on those of its base."""

    def __init__(self, base: Field, modulus: Poly) -> None:
        self.base, self.modulus = base, modulus
        self.degree, self.characteristic = modulus.degree(), base.characteristic

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, SimpleExtension)
            and self.base == other.base
            and self.modulus == other.modulus
        )

    def __hash__(self) -> int:
        return hash((self.base, self.degree))

    def holds(self, value: object) -> bool:
        return (isinstance(value, Element) and value._field == self) or self.base.holds(value)

    def __call__(self, value: Scalar | int) -> Element:
        if isinstance(value, Element) and value._field == self:
            return value
        return self.element([self.base(value)])

    @abstractmethod
    def element(self, coordinates: Sequence[Scalar | int]) -> Element: ...

    def coordinates(self, value: Scalar | int) -> list[Scalar]:
        coefficients = self(value)._poly.coeffs()
        return [*coefficients, *[self.base(0)] * (self.degree - len(coefficients))]

    def poly(self, coefficients: Iterable[Scalar | int]) -> Polynomial:
        return Polynomial(self, coefficients)

    def matrix(
        self, rows: int, columns: int, entries: Sequence[Scalar | int] | None = None
    ) -> FieldMatrix:
        if not entries:
            return FieldMatrix(self, [self.base.matrix(rows, columns) for _ in range(self.degree)])
        coefficients = zip(*map(self.coordinates, entries), strict=True)
        return FieldMatrix(
            self, [self.base.matrix(rows, columns, coefficient) for coefficient in coefficients]
        )

    def lift(self, matrix: Matrix) -> FieldMatrix:
        """Return a matrix over the base, as one over this field."""
        return FieldMatrix(self, [matrix, *(matrix * 0 for _ in range(self.degree - 1))])

    def has_independent_rows(self, matrix: Matrix) -> bool:
        if matrix.nrows() == 1:
            return any(matrix.entries())
        return self.base.has_independent_rows(FieldMatrix.of(matrix).over_base())
