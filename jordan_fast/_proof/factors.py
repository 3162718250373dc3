"""The factors of a claim must be monic, irreducible and distinct, and so coprime.

The only way to show that a polynomial is irreducible is to factor it, and that can be most of a
job. So a search asks the proof for its factors. The proof calls the field's factoring, which is
trusted, and remembers what came out.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from jordan_fast._linalg.field import Factors, Field
from jordan_fast._linalg.types import Poly
from jordan_fast._runtime.deferred import defer
from jordan_fast._runtime.errors import Refuted

if TYPE_CHECKING:
    from jordan_fast._proof import packed
else:
    defer(globals(), "jordan_fast._proof", "packed")

_FEW_FACTORS = 50  # of which every pair is compared sooner than their fractions are hashed


class Irreducibles:
    """The polynomials over one field that are known to be irreducible."""

    def __init__(self, field: Field) -> None:
        self._field = field
        # Both are by degree. The factors that kernels have found wait for their check.
        self._known: dict[int, list[Poly]] = {}
        self._unchecked: dict[int, list[Poly]] = {}

    def factor(self, poly: Poly) -> Factors:
        """Return the monic irreducible factors in block order, with their multiplicities."""
        store = self._unchecked if self._rests_on_kernels(poly) else self._known
        is_likely = store is self._unchecked and packed.is_worth_checking_first(self._field, poly)
        if is_likely and packed.is_irreducible(self._field, poly):
            factors, store = [(poly * 1, 1)], self._known
        else:
            factors = self._field.irreducible_factors(poly)
        for factor, _ in factors:
            if factor.degree() > 1:
                # A copy, since python-flint's polynomials can be changed in place.
                store.setdefault(factor.degree(), []).append(factor * 1)
        return self._field.in_block_order(factors) if len(factors) > 1 else factors

    def _rests_on_kernels(self, poly: Poly) -> bool:
        return self._field.characteristic in (2, 3) and packed.may_factor(self._field, poly)

    def checked_factors(self, monic: Poly) -> Factors:
        """Return what `factor` does, or raise Refuted unless that multiplies back to the input."""
        factors = self.factor(monic)
        if self._field.product_of_powers(factors) != monic:
            raise Refuted("the factors do not multiply to their polynomial")
        return factors

    def holds(self, monic: Poly) -> bool:
        """Tell whether a monic polynomial is irreducible."""
        degree = monic.degree()
        if degree == 1 or monic in self._known.get(degree, ()):
            return True
        if monic not in self._unchecked.get(degree, ()):
            if self.factor(monic) != [(monic, 1)]:
                return False
            if not self._rests_on_kernels(monic):
                return True
        if not packed.is_irreducible(self._field, monic):
            return False
        self._known.setdefault(degree, []).append(monic * 1)
        return True

    def check_irreducible(self, factor: Poly) -> None:
        """Raise Refuted unless a polynomial is monic and irreducible."""
        if factor.degree() < 1 or factor.leading_coefficient() != 1:
            raise Refuted("a block of J belongs to a polynomial that is not monic")
        if not self.holds(factor):
            raise Refuted("a companion block of J belongs to a reducible polynomial")

    def check_coprime(self, factors: Sequence[Poly]) -> None:
        """Raise Refuted unless the polynomials are monic, irreducible and distinct."""
        for factor in factors:
            self.check_irreducible(factor)
        if len(factors) > 1:
            self._check_distinct(factors)
        self._field.confirm_distinct_roots(factors)

    def _check_distinct(self, factors: Sequence[Poly]) -> None:
        # Among many, only those with one degree and one constant term are compared.
        alike: dict[tuple[object, ...], list[Poly]] = {}
        are_many = len(factors) > _FEW_FACTORS
        for factor in factors:
            key = (factor.degree(), *self._field.coordinates(factor[0])) if are_many else ()
            earlier = alike.setdefault(key, [])
            if factor in earlier:
                raise Refuted("the blocks of one factor are not together")
            earlier.append(factor)


def is_squarefree(poly: Poly) -> bool:
    """Tell whether a polynomial has no repeated root."""
    return poly.gcd(poly.derivative()).degree() == 0


def divides(factor: Poly, poly: Poly) -> bool:
    """Tell whether `poly` is a multiple of `factor`."""
    return (poly % factor).degree() < 0
