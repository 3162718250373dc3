"""What all exact complex algebraic numbers share, however they are held.

A number is identified by its minimal polynomial over Q, and by its index among that polynomial's
roots in the order of `roots.sorted_roots`: -sqrt(2) is root 0 of x^2 - 2. A minimal polynomial can
be dear, so each question goes first to a ball, which mostly settles it.

Arithmetic stays in a field that holds both operands. If there is none yet, Q builds one from their
expression trees. If that would be large, the result is left as a sum or a compound.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Self

from flint import fmpq, fmpq_poly, fmpz

from jordan_fast._expressions import roots, tree
from jordan_fast._expressions.balls import to_complex
from jordan_fast._expressions.precise import acb, precision
from jordan_fast._expressions.tree import Node
from jordan_fast._expressions.writing import to_text
from jordan_fast._linalg.extension import Operation
from jordan_fast._linalg.field import Extension
from jordan_fast._linalg.mixed_sums import AtARoot, ComplexAlgebraic, linear_sum, terms_of
from jordan_fast._linalg.types import Scalar

Enclose = Callable[[int], acb]  # gives a ball around one number, at each precision
_FEW_ROOTS = 8


class Enclosable:
    """The base of our numbers that can give a ball around themselves."""

    __slots__ = ()

    def _ball(self, bits: int) -> acb:
        """Return an enclosure that is worked out with so many bits; fewer may be correct."""
        raise NotImplementedError


def as_fraction(value: object) -> fmpq:
    """Return a value that is known to lie in Q, with its true type."""
    assert isinstance(value, fmpq)
    return value


def ball(value: Scalar | int, bits: int) -> acb:
    """Return an enclosure of a rational or an enclosable number, at a working precision."""
    with precision(bits):
        if isinstance(value, Enclosable):
            return value._ball(bits)
        assert isinstance(value, int | fmpz | fmpq)
        return acb(value)


def is_seen_to_be_nonzero(value: Scalar) -> bool:
    """Tell whether a ball excludes zero, at precisions that are cheap beside an exact test."""
    return any(not ball(value, bits).contains(0) for bits in (128, 1024, 8192))


class AlgebraicNumber(ComplexAlgebraic, Enclosable):
    """A complex root of a polynomial over Q: it is root number `index` of `minpoly`."""

    __slots__ = ()
    _has_own_equality = False  # which needs no minimal polynomial

    @property
    def minpoly(self) -> fmpq_poly:
        """Return the monic minimal polynomial over Q."""
        raise NotImplementedError

    def _node(self, generator: Node | None = None) -> Node:
        """Return the number's tree; `generator` stands in for a root that has no radicals."""
        raise NotImplementedError

    def _field_with(self, other: object) -> Extension | None:
        """Return this number's own field, if it holds the other too."""
        return None

    @property
    def index(self) -> int:
        """Return which root of `minpoly` it is: real roots ascend, and conjugate pairs follow."""
        return roots.root_index(tuple(self.minpoly.coeffs()), lambda bits: ball(self, bits))

    @property
    def is_real(self) -> bool:
        """Tell whether the imaginary part is exactly zero."""
        imaginary = ball(self, 128).imag
        if imaginary.is_zero() or not imaginary.contains(0):
            return imaginary.is_zero()
        return roots.sorted_roots(tuple(self.minpoly.coeffs()), 128)[self.index].imag.is_zero()

    def _part(self, kind: str) -> Scalar:
        """Return the "re", "im", "abs" or "conjugate" of this number, which is not real."""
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
        if not self.is_real:
            return self._part("abs")
        return -self if self < 0 else self

    def _compare(self, other: object, relation: Callable[[int, int], bool]) -> bool:
        other = self._exact(other)
        if not isinstance(other, AlgebraicNumber | fmpq):
            return NotImplemented  # type: ignore[no-any-return]
        if not (self.is_real and is_real(other)):
            raise TypeError("only real numbers have an order; compare abs() or .real")
        if self == other:
            return relation(0, 0)
        for bits in roots.precisions():  # the numbers differ, so their balls come apart
            ours, theirs = ball(self, bits).real, ball(other, bits).real
            if not ours.overlaps(theirs):
                return relation(1, 0) if ours > theirs else relation(0, 1)
        raise AssertionError("unreachable")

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
        # A rough ball gives the size, and a sharper one an integer that is less than 1 away.
        mantissa, exponent = self._enclosure(16).real.mid().man_exp()
        bits = 16 + max(int(exponent) + mantissa.bit_length(), 0)
        mantissa, exponent = self._enclosure(bits).real.mid().man_exp()
        near = (mantissa * fmpq(2) ** int(exponent) + fmpq(1, 2)).floor()
        return int(near) - 1 if self < near else int(near)

    def __ceil__(self) -> int:
        floor = math.floor(self)
        return floor if self == floor else floor + 1

    def __trunc__(self) -> int:
        return math.floor(self) if self >= 0 else math.ceil(self)

    __int__ = __trunc__

    def __pos__(self) -> Self:
        return self

    def _enclosure(self, prec: int) -> acb:
        """Return a ball with at least `prec` correct bits."""
        if not self:
            return acb(0)
        balls = (ball(self, bits) for bits in roots.precisions(prec + 16))
        return next(enclosure for enclosure in balls if enclosure.rel_accuracy_bits() >= prec)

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
        if isinstance(other, AlgebraicNumber) and other._has_own_equality:
            return other == self
        if not ball(self, 128).overlaps(ball(other, 128)):
            return False
        if isinstance(other, fmpq):
            return self.minpoly == fmpq_poly([-other, 1])
        return self.minpoly == other.minpoly and self.index == other.index

    def __hash__(self) -> int:
        # Equal numbers must hash alike, and that includes Python's fractions and complex numbers.
        *lower, _ = self.minpoly.coeffs()
        degree = len(lower)
        if degree == 1:
            return hash(_fraction(-lower[0]))
        if degree == 2:
            real = -lower[1] / 2
            imaginary = _rational_sqrt(lower[0] - real**2)
            if imaginary is not None:
                return hash(complex(real, imaginary if self.index else -imaginary))
        if degree > _FEW_ROOTS:  # without the index, a table of all the roots compares each two
            return hash((degree, lower[0], self.index))
        return hash(tuple(lower))

    def __repr__(self) -> str:
        return to_text(self._node())

    def _apply_across_fields(self, operation: Operation, other: object) -> Scalar:
        """Add, subtract or multiply: in the field of either operand, or in a small new one."""
        other = self._exact(other)
        if not isinstance(other, AlgebraicNumber | fmpq):
            return NotImplemented  # type: ignore[no-any-return]
        field = self._field_with(other)
        if field is None and isinstance(other, AlgebraicNumber):
            field = other._field_with(self)
        if field is not None:
            return operation(field(self), field(other))
        op = "mul" if operation is operator.mul else "add"
        operands = [self, -other if operation is operator.sub else other]
        if (compound := self._rationals.compound(op, operands)) is not None:
            return compound
        return operation(*self._rationals.compositum([self._node(), tree.node_of(other)])[1])

    def _plus(self, other: object) -> Scalar:
        """Add another number, without building a field for both if its terms can be summed."""
        other = self._exact(other)
        if isinstance(other, AlgebraicNumber | fmpq):
            terms = [term for _, term in (*terms_of(self), *terms_of(other))]
            if all(isinstance(term, fmpq | AtARoot) for term in terms):
                total = linear_sum([self, other])
                if total is not None:
                    return total
        return self._apply_across_fields(operator.add, other)

    def _root_power(self, exponent: object) -> Scalar:
        """Return the principal power for an exponent that is a fraction."""
        exponent = self._exact(exponent)
        if not isinstance(exponent, fmpq):
            return NotImplemented  # type: ignore[no-any-return]
        return self._rationals.compositum([tree.power(self._node(), exponent)])[1][0]

    def _exact(self, value: object) -> object:
        """Convert an integer to a fraction, and leave anything else as it is."""
        return fmpq(value) if isinstance(value, int | fmpz) else value

    if TYPE_CHECKING:  # each subclass has its own

        def __neg__(self) -> Scalar: ...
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
    """Tell whether a rational or algebraic number is real."""
    return not isinstance(value, AlgebraicNumber) or value.is_real


def minpoly_of(value: Scalar) -> fmpq_poly:
    """Return the minimal polynomial over Q of a rational or algebraic number."""
    if isinstance(value, AlgebraicNumber):
        return value.minpoly
    return fmpq_poly([-as_fraction(value), 1])


def part_by_name(value: Scalar, kind: str) -> Scalar:
    """Return the "re", "im" or "conjugate" of a rational or algebraic number."""
    if not isinstance(value, AlgebraicNumber):
        return fmpq(0) if kind == "im" else value
    if kind == "conjugate":
        return value.conjugate()
    return value.real if kind == "re" else value.imag


def _fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def _rational_sqrt(value: fmpq) -> fmpq | None:
    """Return the rational square root of a positive number, if it has one that fits a float."""
    is_in_range = value > 0 and value.height_bits() < 1000
    return value.sqrt() if is_in_range and value.p.is_square() and value.q.is_square() else None


def rational_square_root(value: fmpq) -> tuple[fmpq, Node]:
    """Return (c, node) with sqrt(value) = c node: for -8/3, that is 2/3 and sqrt(6) I.

    Only small squares leave the radical, since finding all would mean factoring.
    """
    radicand, multiple = abs(value.p) * value.q, fmpq(1, value.q)
    for divisor in range(2, 200):
        while radicand and radicand % divisor**2 == 0:
            radicand, multiple = radicand // divisor**2, multiple * divisor
    if radicand.is_square():
        radical, multiple = tree.number(1), multiple * radicand.isqrt()
    else:
        radical = tree.power(tree.number(radicand), tree.HALF)
    if value < 0:
        radical = tree.mul([radical, tree.IMAGINARY_UNIT])
    return multiple, radical


def principal_root(value: Scalar, k: int) -> Enclose:
    """Return a function that encloses the principal k-th root, at each precision.

    The root of a ball across the branch cut would never shrink. So a real number that may be
    negative is first put exactly on the axis.
    """
    on_axis = isinstance(value, fmpq) or (not ball(value, 128).real > 0 and is_real(value))

    def enclose(bits: int) -> acb:
        inside = value._enclosure(bits) if isinstance(value, AlgebraicNumber) else ball(value, bits)
        with precision(bits):
            return (acb(inside.real) if on_axis else inside).root(k)

    return enclose
