"""Quotients whose denominators stay factored, so that a reader sees where a formula fails.

A closed form is better read over (a - b)^2 (a + 1) than over its expansion. Each irreducible
divisor gets a number, and a denominator is a multiset of such numbers: here {0: 2, 1: 1}. A sum
then needs no gcd, since the least common denominator is the union of two multisets.
"""

from __future__ import annotations

from collections import Counter

from flint import fmpq

from jordan_fast._domains.functions.elements import RationalFunction
from jordan_fast._domains.functions.factoring import factored
from jordan_fast._domains.functions.ring import Ring, Terms
from jordan_fast._runtime.time_limits import checkpoint


class Divisors:
    """This numbers the polynomials that denominators are made of. They may hold x."""

    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self.terms: list[Terms] = []
        self._numbers: dict[str, int] = {}
        self._inverses: dict[str, Quotient] = {}

    def number_of(self, terms: Terms) -> int:
        """Return the number of an irreducible polynomial, which is a new one at first sight."""
        number = self._numbers.setdefault(str(terms), len(self.terms))
        if number == len(self.terms):
            self.terms.append(terms)
        return number

    def whole(self, terms: Terms) -> Quotient:
        """Return terms / 1."""
        return Quotient(self, terms, fmpq(1), Counter())

    def inverse(self, terms: Terms) -> Quotient:
        """Return 1 / terms."""
        key = str(terms)
        if key not in self._inverses:
            checkpoint()
            content, factors = factored(terms)
            powers = Counter({self.number_of(f): k for f, k in factors})
            self._inverses[key] = Quotient(self, self.ring.one, fmpq(1, content), powers)
        return self._inverses[key]

    def of(self, value: RationalFunction) -> Quotient:
        return self.whole(value._top) * self.inverse(value._bottom)


class Quotient:
    """A quotient is scale * top / the product of these powers of the divisors."""

    __slots__ = ("divisors", "powers", "scale", "top")

    def __init__(self, divisors: Divisors, top: Terms, scale: fmpq, powers: Counter[int]) -> None:
        self.divisors, self.top, self.scale, self.powers = divisors, top, scale, powers

    def __bool__(self) -> bool:
        return bool(self.top)

    def __mul__(self, other: Quotient | fmpq) -> Quotient:
        if isinstance(other, fmpq):
            return Quotient(self.divisors, self.top, self.scale * other, self.powers)
        top = self.divisors.ring.times(self.top, other.top)
        return Quotient(self.divisors, top, self.scale * other.scale, self.powers + other.powers)

    def __add__(self, other: Quotient) -> Quotient:
        if not (self and other):
            return self or other
        powers, bottom = self.powers | other.powers, self.scale.q.lcm(other.scale.q)
        top = self._top_over(powers) * (self.scale * bottom).p
        top += other._top_over(powers) * (other.scale * bottom).p
        return Quotient(self.divisors, top, fmpq(1, bottom), powers)

    def _top_over(self, powers: Counter[int]) -> Terms:
        """Return the numerator over a multiple of this quotient's denominator."""
        top, ring = self.top, self.divisors.ring
        for number in (powers - self.powers).elements():
            top = ring.times(top, self.divisors.terms[number])
        return top

    def cancelled(self) -> Quotient:
        """Return the same quotient, without the divisors that also divide its numerator."""
        if not self:
            return Quotient(self.divisors, self.top, self.scale, Counter())
        top, powers = self.top, self.powers.copy()
        for number in powers:
            while powers[number]:
                checkpoint()
                quotient, remainder = divmod(top, self.divisors.terms[number])
                if remainder:
                    break
                top, powers[number] = quotient, powers[number] - 1
        return Quotient(self.divisors, top, self.scale, +powers)  # the plus drops zero counts

    def without(self, number: int) -> Quotient:
        """Multiply the quotient by the whole power of one divisor."""
        powers = Counter({k: power for k, power in self.powers.items() if k != number})
        return Quotient(self.divisors, self.top, self.scale, powers)

    def derivative(self) -> Quotient:
        """Return the derivative by x. Each divisor d^k adds the term -k d' / d times the whole."""
        divisors = self.divisors
        total = Quotient(divisors, self.top.derivative(0), self.scale, self.powers)
        for number, power in self.powers.items():
            if slope := divisors.terms[number].derivative(0):
                total += self * Quotient(divisors, slope, fmpq(-power), Counter([number]))
        return total
