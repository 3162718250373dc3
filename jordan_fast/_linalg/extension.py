"""A simple extension K[t] / (f), for a monic irreducible f over any field K, and its elements.

An element is a polynomial in t of lower degree than f. Products are reduced modulo f, and an
inverse comes from the extended gcd with f. Over Q with f = t^2 + 1:

    (1 + t) (1 - t) = 1 - t^2 = 2,    and so    1 / (1 + t) = (1 - t) / 2.

Number fields, the fields of eigenvalues over GF(q) and those over parameters all build on this. K
may itself be an extension.
"""

from __future__ import annotations

import operator
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Protocol, Self, TypeVar

from flint import fmpq_poly

from jordan_fast._linalg.arithmetic import power
from jordan_fast._linalg.field import Extension, Field
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.mixed_sums import AtARoot
from jordan_fast._linalg.modular.inverses import inverse_modulo
from jordan_fast._linalg.polynomial import Polynomial
from jordan_fast._linalg.types import Matrix, Poly, Scalar

T = TypeVar("T")


class Operation(Protocol):
    """A binary function of the `operator` module, on two values of any one kind."""

    def __call__(self, first: T, second: T, /) -> T: ...


class Element(AtARoot, ABC):
    """An element of an extension. A subclass stores it in `_value`, and does its arithmetic."""

    __slots__ = ("_field", "_value")
    _field: SimpleExtension

    @abstractmethod
    def _combine(self, operation: Operation, other: Self) -> Self:
        """Return the sum, difference or product with an element of the same field."""

    @abstractmethod
    def _inverse(self) -> Self:
        """Return 1 / self, for an element that is not zero."""

    def coeffs(self) -> list[Scalar]:
        """Return the coefficients of 1, t, t^2, ..., where t generates this number's field."""
        return self._field.coordinates(self)

    def _apply(self, operation: Operation, other: Scalar | int) -> Scalar:
        if not self._field.holds(other):
            return self._apply_across_fields(operation, other)
        return self._combine(operation, self._field(other))

    def _apply_across_fields(self, operation: Operation, other: Scalar | int) -> Scalar:
        """Return the result with a value of another field. Subclasses may find a field for both."""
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
        # An integer goes into the field first, or its reciprocal would be a float.
        if isinstance(other, int) or self._field.holds(other):
            other = self._field(other)
        return self * (1 / other)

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
    """An element that is stored as its polynomial in t, over the base field."""

    __slots__ = ()
    _value: Poly

    def __init__(self, field: SimpleExtension, remainder: Poly) -> None:
        self._field, self._value = field, remainder

    @property
    def _poly(self) -> Poly:
        return self._value

    def _combine(self, operation: Operation, other: Self) -> Self:
        poly = operation(self._value, other._value)
        if operation is operator.mul:
            poly %= self._field.modulus
        return type(self)(self._field, poly)

    def _inverse(self) -> Self:
        value, modulus = self._value, self._field.modulus
        if isinstance(value, fmpq_poly) and isinstance(modulus, fmpq_poly):
            return type(self)(self._field, inverse_modulo(value, modulus))
        _, cofactor, _ = value.xgcd(modulus)  # the gcd is 1
        return type(self)(self._field, cofactor)

    def __neg__(self) -> Self:
        return type(self)(self._field, -self._value)


class SimpleExtension(Extension):
    """The field base[t] / modulus. Its matrices are built on those of its base."""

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
        return FieldMatrix.of_entries(self, rows, columns, entries)

    def lift(self, matrix: Matrix) -> FieldMatrix:
        """Return a matrix over the base, as one over this field."""
        return FieldMatrix(self, [matrix, *(matrix * 0 for _ in range(self.degree - 1))])

    def has_independent_rows(self, matrix: Matrix) -> bool:
        if matrix.nrows() == 1:
            return any(matrix.entries())
        # The rank over the base is `degree` times the rank here, and the base may be quicker.
        return self.base.has_independent_rows(FieldMatrix.of(matrix).over_base())
