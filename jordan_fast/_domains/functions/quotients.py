"""This module holds quotients whose denominators stay factored, so that a reader sees where a
formula fails.
"""

from __future__ import annotations

from collections import Counter

from flint import fmpq

from jordan_fast._domains.functions.elements import RationalFunction
from jordan_fast._domains.functions.factoring import factored
from jordan_fast._domains.functions.ring import Ring, Terms


class Divisors:
    """This numbers the polynomials that denominators are made of. They may hold x."""

    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self.terms: list[Terms] = []
        self._numbers: dict[str, int] = {}
        self._inverses: dict[str, Quotient] = {}

    def number_of(self, terms: Terms) -> int:
        number = self._numbers.setdefault(str(terms), len(self.terms))
        if number == len(self.terms):
            self.terms.append(terms)
        return number

    def whole(self, terms: Terms) -> Quotient:
        return Quotient(self, terms, fmpq(1), Counter())

    def inverse(self, terms: Terms) -> Quotient:
        if (key := str(terms)) not in self._inverses:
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
        top, ring = self.top, self.divisors.ring
        for number in (powers - self.powers).elements():
            top = ring.times(top, self.divisors.terms[number])
        return top

    def cancelled(self) -> Quotient:
        top, powers = self.top, self.powers.copy() if self else Counter[int]()
        for number in powers:
            while powers[number] and not (split := divmod(top, self.divisors.terms[number]))[1]:
                top, powers[number] = split[0], powers[number] - 1
        return Quotient(self.divisors, top, self.scale, +powers)

    def without(self, number: int) -> Quotient:
        """Multiply the quotient by the whole power of one divisor."""
        powers = Counter({k: power for k, power in self.powers.items() if k != number})
        return Quotient(self.divisors, self.top, self.scale, powers)

    def derivative(self) -> Quotient:
        """Differentiate the quotient by x."""
        divisors = self.divisors
        total = Quotient(divisors, self.top.derivative(0), self.scale, self.powers)
        for number, power in self.powers.items():
            if slope := divisors.terms[number].derivative(0):
                total += self * Quotient(divisors, slope, fmpq(-power), Counter([number]))
        return total
