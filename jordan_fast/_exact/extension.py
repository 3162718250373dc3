"""A field with one root of an irreducible polynomial adjoined, and the finite such fields."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import accumulate
from typing import Any

from flint import fmpq, fmpz

from jordan_fast._exact.expression import Node, polynomial_node, to_text
from jordan_fast._exact.fields import Field, Matrix, Poly, Scalar, modulus_of
from jordan_fast._exact.matrix import FieldMatrix
from jordan_fast._exact.polynomial import Polynomial


class Element:
    """A polynomial in the generator of an Extension, of lower degree than its modulus."""

    __slots__ = ("_field", "_poly")

    def __init__(self, field: Any, poly: Poly) -> None:
        self._field, self._poly = field, poly

    def coeffs(self) -> list[Scalar]:
        """The coefficients of 1, t, t^2, ..., where t generates this number's field."""
        return self._field.coordinates(self)

    def _apply(self, operation: Callable[[Any, Any], Any], other: Any) -> Any:
        field = self._field
        if not field.holds(other):
            return self._apply_across_fields(operation, other)
        result = operation(self._poly, field(other)._poly)
        return type(self)(field, result % field.modulus if operation is operator.mul else result)

    def _apply_across_fields(self, operation: Callable[[Any, Any], Any], other: Any) -> Any:
        return NotImplemented

    def __add__(self, other: Any) -> Any:
        return self._apply(operator.add, other)

    def __sub__(self, other: Any) -> Any:
        return self._apply(operator.sub, other)

    def __mul__(self, other: Any) -> Any:
        return self._apply(operator.mul, other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: Any) -> Any:
        return (-self).__add__(other)

    def __neg__(self) -> Any:
        return type(self)(self._field, -self._poly)

    def __truediv__(self, other: Any) -> Any:
        return self * (1 / (self._field(other) if self._field.holds(other) else other))

    def __rtruediv__(self, other: Any) -> Any:
        if not self:
            raise ZeroDivisionError("division by zero")
        return type(self)(self._field, self._poly.xgcd(self._field.modulus)[1]).__mul__(other)

    def __pow__(self, exponent: int) -> Any:
        base = self if exponent >= 0 else 1 / self
        result = self._field(1)
        for bit in bin(abs(operator.index(exponent)))[2:]:
            result = result * result * base if bit == "1" else result * result
        return result

    def __bool__(self) -> bool:
        return bool(self._poly)


class Extension(Field):
    """base[t] / modulus, for a monic irreducible modulus."""

    element_type: type[Element]

    def __init__(self, base: Field, modulus: Poly) -> None:
        self.base, self.modulus = base, modulus
        self.degree, self.characteristic = modulus.degree(), base.characteristic

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Extension)
            and self.base == other.base
            and self.modulus == other.modulus
        )

    def __hash__(self) -> int:
        return hash((self.base, self.degree))

    def holds(self, value: Any) -> bool:
        """Is `value` written as an element of this field or of one below it?"""
        if isinstance(value, Element):
            return value._field == self or (
                isinstance(self.base, Extension) and self.base.holds(value)
            )
        return isinstance(value, int | fmpq | fmpz)

    def __call__(self, value: Any) -> Scalar:
        if isinstance(value, Element) and value._field == self:
            return value
        return self.element([self.base(value)])

    def element(self, coefficients: Sequence[Scalar]) -> Scalar:
        return self.element_type(self, self.base.poly(coefficients))

    def coordinates(self, value: Any) -> list[Scalar]:
        coefficients: list[Scalar] = self(value)._poly.coeffs()
        return coefficients + [self.base(0)] * (self.degree - len(coefficients))

    @property
    def generator(self) -> Scalar:
        return self.element([0, 1])

    def conjugate(self, value: Element, index: int) -> Scalar:
        """`value` with root number `index` of the modulus in place of the generator."""
        raise NotImplementedError

    @cached_property
    def traces(self) -> list[Scalar]:
        """The traces of 1, t, t^2, ... down to the base."""
        return power_sums(self.modulus, self.degree)

    def poly(self, coefficients: Sequence[Any]) -> Polynomial:
        return Polynomial(self, coefficients)

    def matrix(self, rows: int, columns: int, entries: Sequence[Any] | None = None) -> FieldMatrix:
        if not entries:
            return FieldMatrix(self, [self.base.matrix(rows, columns) for _ in range(self.degree)])
        planes = zip(*map(self.coordinates, entries), strict=True)
        return FieldMatrix(self, [self.base.matrix(rows, columns, plane) for plane in planes])

    def lift(self, matrix: Matrix) -> FieldMatrix:
        """A matrix over the base, as one over this field."""
        return FieldMatrix(self, [matrix, *(matrix * 0 for _ in range(self.degree - 1))])

    def has_independent_rows(self, matrix: Matrix) -> bool:
        if matrix.nrows() == 1:
            return any(matrix.entries())
        return self.base.has_independent_rows(matrix._over_base())


def power_sums(monic: Poly, count: int) -> list[Scalar]:
    """The sums of the k-th powers of the roots for k < count, by Newton's identities."""
    *lower, one = monic.coeffs()
    degree = len(lower)
    sums = [one * degree]
    for k in range(1, count):
        total = lower[degree - k] * k if k <= degree else one * 0
        for i in range(1, min(k, degree + 1)):
            total += lower[degree - i] * sums[k - i]
        sums.append(-total)
    return sums


class FiniteFieldElement(Element):
    """An element of GF(p^d), written as a polynomial in a root z of `modulus`."""

    __module__ = "jordan_fast"
    __slots__ = ()

    @property
    def modulus(self) -> Poly:
        """The irreducible polynomial over GF(p) that defines the field."""
        return self._field.modulus * 1

    @property
    def minpoly(self) -> Poly:
        """The minimal polynomial over GF(p)."""
        if self._poly.degree() > 0 and self._poly in self._field._roots:
            return self.modulus
        result, conjugate = self._field.poly([-self, 1]), self**self._field.characteristic
        while conjugate != self:
            result *= self._field.poly([-conjugate, 1])
            conjugate **= self._field.characteristic
        return self._field.base.poly([c._poly[0] for c in result.coeffs()])

    def _node(self, generator: Node | None = None) -> Node:
        return polynomial_node(self._poly.coeffs(), generator or Node("name", ("z", "z")))

    def __eq__(self, other: Any) -> bool:
        if isinstance(other, FiniteFieldElement) and other._poly.degree() < 1:
            other = other._poly[0]
        return self._field.holds(other) and not self - other

    def __hash__(self) -> int:
        digits = tuple(int(c) for c in self._poly.coeffs())
        return hash(digits if len(digits) > 1 else sum(digits))

    def __repr__(self) -> str:
        return to_text(self._node())


class FiniteExtension(Extension):
    """GF(p^d). Root number i of the modulus is z^(p^i)."""

    element_type = FiniteFieldElement

    def holds(self, value: Any) -> bool:
        if type(value) is type(self.modulus[0]):
            return modulus_of(value) == self.characteristic
        return super().holds(value)

    @cached_property
    def _roots(self) -> list[Poly]:
        """Raising to the power p is linear, so one matrix takes each root to the next."""
        first, d = self.generator._poly.pow_mod(self.characteristic, self.modulus), self.degree
        powers = accumulate([first] * (d - 1), lambda a, b: a * b % self.modulus, initial=first**0)
        frobenius = self.base.matrix(d, d, [power[k] for power in powers for k in range(d)])
        start = self.base.matrix(1, d, self.coordinates(self.generator))
        rows = accumulate([frobenius] * (d - 1), operator.mul, initial=start)
        return [self.base.poly(row.entries()) for row in rows]

    def conjugate(self, value: Element, index: int) -> Scalar:
        root = self._roots[index] if index else self.generator._poly
        if value._poly.degree() < 2:
            return FiniteFieldElement(self, root * value._poly[1] + value._poly[0])
        return FiniteFieldElement(self, value._poly.compose_mod(root, self.modulus))

    def __str__(self) -> str:
        return f"GF({self.characteristic}^{self.degree})"
