"""The elements of a field of functions: quotients of two polynomials of its ring.

Each has one form, so equality is that of the two polynomials. 1 / (1 + sqrt(a)) is held as
(sqrt(a) - 1) / (a - 1).

Most entries have no denominator. Theirs is the very object `ring.one`, so that `is` finds them and
their arithmetic needs no gcd.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import TypeVar

from flint import fmpq, fmpz

from jordan_fast._domains.functions.cuts import on_the_axis
from jordan_fast._domains.functions.phases import in_cosines
from jordan_fast._domains.functions.ring import Plain, Ring, Terms, common_divisor, common_multiple
from jordan_fast._domains.numbers.algebraic import AlgebraicNumber, Enclosable
from jordan_fast._expressions.balls import enclose, rounded
from jordan_fast._expressions.precise import acb
from jordan_fast._expressions.tree import Node, X, node_of
from jordan_fast._expressions.writing import to_text
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._runtime.limits import MAX_TERMS, too_many_terms

T = TypeVar("T")


class Formula(Enclosable):
    """An exact function of parameters, or a constant such as pi/2."""

    __slots__ = ()

    def _node(self, generator: Node | None = None) -> Node:
        """Return the tree in the field's own generators; `generator` stands in for a root."""
        raise NotImplementedError

    def _shown(self) -> Node:
        """Return the tree that a reader gets, which may have cosines for phases."""
        return self._node()

    @property
    def _variable(self) -> Node:
        """Return the name for the variable of a polynomial with such coefficients."""
        return X

    def _ball(self, bits: int) -> acb:
        def is_zero(node: Node) -> bool:
            return not self._home.compositum([node])[1][0]

        return enclose(on_the_axis(self._node(), is_zero), {}, bits)

    @property
    def _home(self) -> Ring:
        """Return the ring of its coefficients, which builds fields for other formulas."""
        raise NotImplementedError

    def __complex__(self) -> complex:
        return rounded(self._ball)

    def __float__(self) -> float:
        value = complex(self)
        if value.imag:
            raise TypeError("this number is not real; use complex()")
        return value.real

    def __repr__(self) -> str:
        return to_text(self._shown())


class RationalFunction(Formula):
    """A quotient in lowest terms.

    The denominator has a positive leading coefficient, and no algebraic generator.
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
        """Return the value as a fraction, or None if it holds a generator."""
        if not (self._top.is_constant() and self._bottom.is_constant()):
            return None
        return fmpq(sum(self._top.coeffs()), self._bottom.leading_coefficient())

    @property
    def _variable(self) -> Node:
        return self._ring.variable

    def _node(self, generator: Node | None = None) -> Node:
        return self._ring.written(self._top, self._bottom)

    @property
    def _home(self) -> Ring:
        return self._ring

    def _shown(self) -> Node:
        return in_cosines(self._ring, self._top, self._bottom) or self._node()

    def _apply(
        self,
        across_rings: Callable[[Scalar, Scalar], T],
        in_this_ring: Callable[[RationalFunction, RationalFunction], T],
        other: object,
    ) -> T:
        """Apply an operation. If the other operand is not in this field, one is built for both."""
        if type(other) is RationalFunction and other._ring == self._ring:
            return in_this_ring(self, other)
        if isinstance(other, int | fmpz | fmpq):
            return in_this_ring(self, self._rational(self._ring, other))
        if not isinstance(other, RationalFunction | AlgebraicNumber):
            return NotImplemented  # type: ignore[no-any-return]
        return across_rings(*self._ring.compositum([self._node(), node_of(other)])[1])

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
        is_whole = self._bottom is ring.one and other._bottom is ring.one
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
        return RationalFunction(self._ring, -self._top, self._bottom) if self._top else self

    def __sub__(self, other: Scalar | int) -> RationalFunction:
        return self.__add__(-other)

    def __rsub__(self, other: Scalar | int) -> RationalFunction:
        return (-self).__add__(other)

    def __rtruediv__(self, other: Scalar | int) -> RationalFunction:
        return self._inverse().__mul__(other)

    def __pow__(self, exponent: int) -> RationalFunction:
        ring = self._ring
        base = self if exponent >= 0 else self._inverse()
        top, bottom = (ring.power(part, abs(exponent)) for part in (base._top, base._bottom))
        return RationalFunction(ring, top, bottom)

    def __bool__(self) -> bool:
        return bool(self._top)

    def __eq__(self, other: object) -> bool:
        return self._apply(
            operator.eq, lambda a, b: a._top == b._top and a._bottom == b._bottom, other
        )

    def __hash__(self) -> int:
        value = self._as_rational()
        if value is not None:
            return hash(Fraction(int(value.p), int(value.q)))
        # These do not depend on how the variables are numbered, which differs between rings.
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
    """Return (numerators, denominator), for the least common denominator of the values."""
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
    last = next(top for top in reversed(tops) if top)
    if last.leading_coefficient() < 0:
        divisor = -divisor
    if not divisor.is_one():
        tops = [top / divisor for top in tops]
    if sum(map(len, tops)) > MAX_TERMS:
        raise too_many_terms()
    return [RationalFunction(ring, top) for top in tops]
