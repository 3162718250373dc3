"""This module checks that factors are monic, irreducible and distinct, and so coprime."""

from __future__ import annotations

from collections.abc import Sequence

from jordan_fast._linalg.field import Factors, Field
from jordan_fast._linalg.types import Poly
from jordan_fast._runtime.errors import Refuted


class Irreducibles:
    """Factoring can be most of a job. So a search factors here, and the result is remembered."""

    def __init__(self, field: Field) -> None:
        self._field = field
        self._known: dict[int, list[Poly]] = {}  # by degree

    def factor(self, poly: Poly) -> Factors:
        """Return the irreducible factors in block order, with their multiplicities."""
        found = self._field.irreducible_factors(poly)
        for factor, _ in found:
            if factor.degree() > 1:
                self._known.setdefault(factor.degree(), []).append(factor * 1)
        return self._field.in_block_order(found) if len(found) > 1 else found

    def check_irreducible(self, factor: Poly) -> None:
        degree = factor.degree()
        if degree < 1 or factor.leading_coefficient() != 1:
            raise Refuted("a block of J belongs to a polynomial that is not monic")
        if not self.holds(factor):
            raise Refuted("a companion block of J belongs to a reducible polynomial")

    def holds(self, monic: Poly) -> bool:
        is_known = monic.degree() == 1 or monic in self._known.get(monic.degree(), ())
        return is_known or self.factor(monic) == [(monic, 1)]

    def check_coprime(self, factors: Sequence[Poly]) -> None:
        for factor in factors:
            self.check_irreducible(factor)
        # Only factors with one degree and one constant term need comparing.
        alike: dict[tuple[object, ...], list[Poly]] = {}
        for factor in factors if len(factors) > 1 else ():
            others = alike.setdefault((factor.degree(), *self._field.coordinates(factor[0])), [])
            if factor in others:
                raise Refuted("the blocks of one factor are not together")
            others.append(factor)
        self._field.confirm_distinct_roots(factors)
