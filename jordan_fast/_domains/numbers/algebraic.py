"""This module holds exact complex algebraic numbers, however they are held."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Self, cast

from flint import fmpq, fmpq_poly, fmpz

from jordan_fast._expressions import roots, tree
from jordan_fast._expressions.balls import to_complex
from jordan_fast._expressions.precise import acb, precision
from jordan_fast._expressions.tree import Node
from jordan_fast._expressions.writing import to_text
from jordan_fast._linalg.extension import Operation
from jordan_fast._linalg.field import Extension
from jordan_fast._linalg.mixed_sums import ComplexAlgebraic, linear_sum, terms_of
from jordan_fast._linalg.types import Scalar

Enclose = Callable[[int], acb]
_FEW_ROOTS = 8


def ball(value: Scalar | int, bits: int) -> acb:
    """Return an enclosure of a rational or algebraic number, at a working precision."""
    with precision(bits):
        return value._ball(bits) if hasattr(value, "_ball") else acb(cast("fmpq | int", value))


class AlgebraicNumber(ComplexAlgebraic):
    """A complex root of a polynomial over Q: it is root number `index` of `minpoly`."""

    __slots__ = ()

    @property
    def minpoly(self) -> fmpq_poly:
        """Return the monic minimal polynomial over Q."""
        raise NotImplementedError

    def _ball(self, bits: int) -> acb:
        raise NotImplementedError

    def _node(self, generator: Node | None = None) -> Node:
        raise NotImplementedError

    def _field_with(self, other: object) -> Extension | None:
        """This number's own field, if it holds the other too."""
        return None

    @property
    def index(self) -> int:
        """Tell which root of `minpoly` it is: real roots ascend, and conjugate pairs follow by real
        part.
        """
        return roots.root_index(tuple(self.minpoly.coeffs()), lambda bits: ball(self, bits))

    @property
    def is_real(self) -> bool:
        """Tell whether the imaginary part is exactly zero."""
        imaginary = ball(self, 128).imag
        if imaginary.is_zero() or not imaginary.contains(0):
            return imaginary.is_zero()
        return roots.sorted_roots(tuple(self.minpoly.coeffs()), 128)[self.index].imag.is_zero()

    def _part(self, kind: str) -> Scalar:
        return self._rationals.derived(self, kind)

    @property
    def real(self) -> Scalar:
        """Return the real part, exactly."""
        return self if self.is_real else self._part("re")

    @property
    def imag(self) -> Scalar:
        """Return the imaginary part, exactly."""
        return fmpq(0) if self.is_real else self._part("im")

    def conjugate(self) -> Scalar:
        """Return the complex conjugate, exactly."""
        return self if self.is_real else self._part("conjugate")

    def __abs__(self) -> Scalar:
        return self._part("abs") if not self.is_real else -self if self < 0 else self

    def _compare(self, other: object, relation: Callable[[int, int], bool]) -> bool:
        if not isinstance(other := self._exact(other), AlgebraicNumber | fmpq):
            return NotImplemented  # type: ignore[no-any-return]
        if not (self.is_real and is_real(other)):
            raise TypeError("only real numbers have an order; compare abs() or .real")
        if self == other:
            return relation(0, 0)
        pairs = ((ball(self, bits).real, ball(other, bits).real) for bits in roots.precisions())
        return next(relation(int(a > b), int(a < b)) for a, b in pairs if not a.overlaps(b))

    def __lt__(self, other: object) -> bool:
        return self._compare(other, operator.lt)

    def __le__(self, other: object) -> bool:
        return self._compare(other, operator.le)

    def __gt__(self, other: object) -> bool:
        return self._compare(other, operator.gt)

    def __ge__(self, other: object) -> bool:
        return self._compare(other, operator.ge)

    def __floor__(self) -> int:
        if not self.is_real:
            raise TypeError("this algebraic number is not real; take .real or abs() first")
        mantissa, exponent = self._enclosure(16).real.mid().man_exp()
        bits = 16 + max(int(exponent) + mantissa.bit_length(), 0)
        mantissa, exponent = self._enclosure(bits).real.mid().man_exp()
        near = (mantissa * fmpq(2) ** int(exponent) + fmpq(1, 2)).floor()
        return int(near) - (self < near)

    def __ceil__(self) -> int:
        return -math.floor(-self)

    def __trunc__(self) -> int:
        return math.floor(self) if self >= 0 else math.ceil(self)

    __int__ = __trunc__

    def __pos__(self) -> Self:
        return self

    def _enclosure(self, prec: int) -> acb:
        if not self:
            return acb(0)
        return next(
            found
            for bits in roots.precisions(prec + 16)
            if (found := ball(self, bits)).rel_accuracy_bits() >= prec
        )

    def __complex__(self) -> complex:
        return to_complex(self._enclosure(64))

    def __float__(self) -> float:
        if not self.is_real:
            raise TypeError("this algebraic number is not real; use complex()")
        return complex(self).real

    def __eq__(self, other: object) -> bool:
        other = self._exact(other)
        if not isinstance(other, AlgebraicNumber | fmpq):
            return NotImplemented
        if self._field_with(other) is not None:
            return not self - other
        if not ball(self, 128).overlaps(ball(other, 128)):
            return False
        if isinstance(other, fmpq):
            return self.minpoly == fmpq_poly([-other, 1])
        return self.minpoly == other.minpoly and self.index == other.index

    def __hash__(self) -> int:
        *lower, _ = self.minpoly.coeffs()
        if len(lower) == 2 and (imaginary := _rational_sqrt(lower[0] - lower[1] ** 2 / 4)):
            # As Python's complex numbers do, since they may compare equal.
            return hash(complex(-lower[1] / 2, imaginary if self.index else -imaginary))
        if len(lower) > _FEW_ROOTS:  # or a table of all the roots would compare each two
            return hash((len(lower), lower[0], self.index))
        return hash(tuple(lower)) if len(lower) > 1 else hash(_fraction(-lower[0]))

    def __repr__(self) -> str:
        return to_text(self._node())

    def _apply_across_fields(self, operation: Operation, other: object) -> Scalar:
        other = self._exact(other)
        if not isinstance(other, AlgebraicNumber | fmpq):
            return NotImplemented  # type: ignore[no-any-return]
        field = self._field_with(other)
        if field is None and isinstance(other, AlgebraicNumber):
            field = other._field_with(self)
        if field is None:
            return operation(*self._rationals.compositum([self._node(), tree.node_of(other)])[1])
        return operation(field(self), field(other))

    def _plus(self, other: object) -> Scalar:
        """Add another number, without building a field for both if its terms can be summed."""
        other = self._exact(other)
        if isinstance(other, AlgebraicNumber | fmpq):
            terms = [x for own in (self, other) for _, x in terms_of(own)]
            if all(isinstance(x, fmpq) or hasattr(x, "_poly") for x in terms):
                if (found := linear_sum([self, other])) is not None:
                    return found
        return self._apply_across_fields(operator.add, other)

    def _root_power(self, exponent: object) -> Scalar:
        """Return the principal power for an exponent that is a fraction."""
        if not isinstance(exponent := self._exact(exponent), fmpq):
            return NotImplemented  # type: ignore[no-any-return]
        return self._rationals.compositum([tree.power(self._node(), exponent)])[1][0]

    def _exact(self, value: object) -> object:
        """Convert an integer to a fraction, and leave anything else as it is."""
        return fmpq(value) if isinstance(value, int | fmpz) else value

    if TYPE_CHECKING:  # each subclass has its own

        def __neg__(self) -> Self: ...
        def __add__(self, other: Scalar | int) -> Scalar: ...
        def __radd__(self, other: Scalar | int) -> Scalar: ...
        def __sub__(self, other: Scalar | int) -> Scalar: ...
        def __rsub__(self, other: Scalar | int) -> Scalar: ...
        def __mul__(self, other: Scalar | int) -> Scalar: ...
        def __rmul__(self, other: Scalar | int) -> Scalar: ...
        def __truediv__(self, other: Scalar | int) -> Scalar: ...
        def __rtruediv__(self, other: Scalar | int) -> Scalar: ...
        def __pow__(self, exponent: int) -> Scalar: ...


def is_real(value: Scalar) -> bool:
    return not isinstance(value, AlgebraicNumber) or value.is_real


def part_by_name(value: Scalar, kind: str) -> Scalar:
    """Return the "re", "im" or "conjugate" of a rational or algebraic number."""
    if not isinstance(value, AlgebraicNumber):
        return fmpq(0) if kind == "im" else value
    return value.real if kind == "re" else value.imag if kind == "im" else value.conjugate()


def _fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def _rational_sqrt(value: fmpq) -> fmpq | None:
    small = value > 0 and value.height_bits() < 1000
    return value.sqrt() if small and value.p.is_square() and value.q.is_square() else None


def rational_square_root(value: fmpq) -> tuple[fmpq, Node]:
    """Return (c, node) with sqrt(value) = c node, and small squares taken out of the radical."""
    radicand, multiple = abs(value.p) * value.q, fmpq(1, value.q)
    for prime in range(2, 200):
        while radicand and radicand % prime**2 == 0:
            radicand, multiple = radicand // prime**2, multiple * prime
    if radicand.is_square():
        radicand, multiple = fmpz(1), multiple * radicand.isqrt()
    root = tree.power(tree.number(radicand), tree.HALF if radicand > 1 else 0)
    return multiple, tree.mul([root, tree.IMAGINARY_UNIT]) if value < 0 else root


def principal_root(value: Scalar, k: int) -> Enclose:
    """Return enclosures of the principal k-th root.

    A ball across the branch cut would never shrink.
    """
    on_axis = isinstance(value, fmpq) or (not ball(value, 128).real > 0 and is_real(value))

    def enclose(bits: int) -> acb:
        inside = value._enclosure(bits) if isinstance(value, AlgebraicNumber) else ball(value, bits)
        with precision(bits):
            return (acb(inside.real) if on_axis else inside).root(k)

    return enclose
