"""This module holds an element of a field of functions."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import TypeVar, cast

from flint import fmpq, fmpz

from jordan_fast._domains.functions.phases import in_cosines
from jordan_fast._domains.functions.ring import Plain, Ring, Terms, common_divisor, common_multiple
from jordan_fast._domains.numbers.algebraic import AlgebraicNumber, Enclosable
from jordan_fast._expressions.balls import enclose, rounded
from jordan_fast._expressions.precise import acb
from jordan_fast._expressions.tree import Node, node_of
from jordan_fast._expressions.writing import to_text
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._runtime.limits import MAX_TERMS, too_many_terms

T = TypeVar("T")


class Formula(Enclosable):
    """An exact function of parameters, or a constant such as pi/2."""

    __slots__ = ()

    def _node(self, generator: Node | None = None) -> Node:
        raise NotImplementedError

    def _shown(self) -> Node:
        return self._node()

    def _ball(self, bits: int) -> acb:
        return enclose(self._node(), {}, bits)

    def __complex__(self) -> complex:
        return rounded(self._ball)

    def __float__(self) -> float:
        if (value := complex(self)).imag:
            raise TypeError("this number is not real; use complex()")
        return value.real

    def __repr__(self) -> str:
        return to_text(self._shown())


class RationalFunction(Formula):
    """A rational function is in lowest terms.

    Its denominator starts positive, with no algebraic generator.
    """

    __slots__ = ("_bottom", "_ring", "_top")

    def __init__(self, ring: Ring, top: Terms, bottom: Terms | None = None) -> None:
        if bottom is None or bottom is ring.one or not top:
            bottom = ring.one
        else:
            common = top.gcd(bottom)
            common = -common if bottom.leading_coefficient() < 0 else common
            if not common.is_one():
                top, bottom = top / common, bottom / common
            bottom = ring.one if bottom.is_one() else bottom
        self._ring, self._top, self._bottom = ring, top, bottom

    @classmethod
    def _rational(cls, ring: Ring, value: int | fmpz | fmpq) -> RationalFunction:
        top, bottom = ring.one * value.numerator, value.denominator
        return cls(ring, top, None if bottom == 1 else ring.one * bottom)

    def _as_rational(self) -> fmpq | None:
        if not (self._top.is_constant() and self._bottom.is_constant()):
            return None
        return fmpq(sum(self._top.coeffs()), self._bottom.leading_coefficient())

    @property
    def _variable(self) -> Node:
        return self._ring.variable

    def _node(self, generator: Node | None = None) -> Node:
        return self._ring.written(self._top, self._bottom)

    def _shown(self) -> Node:
        return in_cosines(self._ring, self._top, self._bottom) or self._node()

    def _apply(
        self,
        operation: Callable[[Scalar, Scalar], object],
        own: Callable[[RationalFunction, RationalFunction], T],
        other: object,
    ) -> T:
        if type(other) is RationalFunction and other._ring == self._ring:
            return own(self, other)
        if isinstance(other, int | fmpz | fmpq):
            return own(self, self._rational(self._ring, other))
        if not isinstance(other, RationalFunction | AlgebraicNumber):
            return cast(T, NotImplemented)
        return cast(T, operation(*self._ring.compositum([self._node(), node_of(other)])[1]))

    def _plus(self, other: RationalFunction) -> RationalFunction:
        ring = self._ring
        if self._bottom == other._bottom:
            return RationalFunction(ring, self._top + other._top, self._bottom)
        common = self._bottom.gcd(other._bottom)
        ours, theirs = other._bottom / common, self._bottom / common
        top = ring.dot([(self._top, ours), (other._top, theirs)])
        return RationalFunction(ring, top, ring.times(self._bottom, ours))

    def _times(self, other: RationalFunction) -> RationalFunction:
        ring = self._ring
        is_whole = self._bottom is other._bottom is ring.one
        bottom = None if is_whole else ring.times(self._bottom, other._bottom)
        return RationalFunction(ring, ring.times(self._top, other._top), bottom)

    def _inverse(self) -> RationalFunction:
        if not self._top:
            raise ZeroDivisionError("division by zero")
        ring, cofactor = self._ring, self._ring.cofactor(self._top)
        top, bottom = (ring.times(part, cofactor) for part in (self._bottom, self._top))
        return RationalFunction(ring, top, bottom)

    def _over(self, other: RationalFunction) -> RationalFunction:
        return self._times(other._inverse())

    def __add__(self, other: Scalar | int) -> RationalFunction:
        return self._apply(operator.add, RationalFunction._plus, other)

    def __mul__(self, other: Scalar | int) -> RationalFunction:
        return self._apply(operator.mul, RationalFunction._times, other)

    def __truediv__(self, other: Scalar | int) -> RationalFunction:
        return self._apply(operator.truediv, RationalFunction._over, other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> RationalFunction:
        return RationalFunction(self._ring, -self._top, self._bottom)

    def __sub__(self, other: Scalar | int) -> RationalFunction:
        return self.__add__(-other)

    def __rsub__(self, other: Scalar | int) -> RationalFunction:
        return (-self).__add__(other)

    def __rtruediv__(self, other: Scalar | int) -> RationalFunction:
        return self._inverse().__mul__(other)

    def __pow__(self, exponent: int) -> RationalFunction:
        base, ring = self if exponent >= 0 else self._inverse(), self._ring
        top, bottom = (ring.power(part, abs(exponent)) for part in (base._top, base._bottom))
        return RationalFunction(ring, top, bottom)

    def __bool__(self) -> bool:
        return bool(self._top)

    def __eq__(self, other: object) -> bool:
        return self._apply(
            operator.eq, lambda a, b: a._top == b._top and a._bottom == b._bottom, other
        )

    def __hash__(self) -> int:
        if (value := self._as_rational()) is not None:
            return hash(Fraction(int(value.p), int(value.q)))
        return hash((len(self._top), len(self._bottom), int(sum(map(abs, self._top.coeffs())))))

    def __reduce__(self) -> tuple[object, ...]:
        return _unpickled, (self._ring, self._top.to_dict(), self._bottom.to_dict())


def _unpickled(ring: Ring, top: Plain, bottom: Plain) -> RationalFunction:
    return RationalFunction(ring, ring.context.from_dict(top), ring.context.from_dict(bottom))


Row = list[RationalFunction]


def as_function(value: object) -> RationalFunction:
    """Return a value that is known to lie in a field of functions, with its true type."""
    assert isinstance(value, RationalFunction)
    return value


def coefficients_of(poly: Poly) -> Row:
    """Return the coefficients of a polynomial over a field of functions, constant term first."""
    return [as_function(c) for c in poly.coeffs()]


def dot(ring: Ring, pairs: Iterable[tuple[RationalFunction, RationalFunction]]) -> RationalFunction:
    """Return a sum of products. The terms without a denominator are summed as polynomials."""
    whole, others, one = [], [], ring.one
    for a, b in pairs:
        if a._top and b._top:
            if a._bottom is one and b._bottom is one:
                whole.append((a._top, b._top))
            else:
                others.append(a._times(b))
    total = RationalFunction(ring, ring.dot(whole))
    for term in others:
        total = total._plus(term) if total else term
    return total


def cleared(ring: Ring, values: Sequence[RationalFunction]) -> tuple[list[Terms], Terms]:
    """Return the numerators of some values over their least common denominator, and that too."""
    multiple = common_multiple(ring, (value._bottom for value in values))
    if multiple is ring.one:
        return [value._top for value in values], multiple
    return [ring.times(value._top, multiple / value._bottom) for value in values], multiple


def primitive(ring: Ring, vector: Sequence[RationalFunction]) -> Row:
    """Scale a vector to coprime polynomials, of which the last starts positive."""
    tops = cleared(ring, vector)[0]
    if not any(tops):
        return list(vector)
    divisor = common_divisor(ring, filter(None, tops))
    divisor = -divisor if next(filter(None, tops[::-1])).leading_coefficient() < 0 else divisor
    found = tops if divisor.is_one() else [top / divisor for top in tops]
    if sum(map(len, found)) > MAX_TERMS:
        raise too_many_terms()
    return [RationalFunction(ring, top) for top in found]
