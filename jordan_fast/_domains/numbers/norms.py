"""Norms down to Q, and factoring by them, in any tower of number fields.

The k-th power sum of the norm's roots is the trace of the k-th power sum of the polynomial's own
roots. Newton's identities go from coefficients to power sums and back, so no resultant is needed.
For x - i over Q(i) the power sums are 1, i, -1, their traces are 2, 0, -2, and those give x^2 + 1.
"""

from __future__ import annotations

from typing import TypeVar

from flint import fmpq_poly

from jordan_fast._domains.trager import FieldNorms
from jordan_fast._linalg.arithmetic import monic, power_sums
from jordan_fast._linalg.extension import SimpleExtension
from jordan_fast._linalg.field import Factors, Field
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._runtime.time_limits import checkpoint

P = TypeVar("P", bound=Poly)


def from_power_sums(field: Field, sums: list[Scalar]) -> Poly:
    """Return the monic polynomial of degree len(sums) - 1 whose roots have these power sums."""
    descending = [field(1)]
    for k in range(1, len(sums)):
        checkpoint()
        total = sum((descending[k - i] * sums[i] for i in range(1, k + 1)), field(0))
        descending.append(-total / k)
    return field.poly(descending[::-1])


def norm(field: Field, poly: Poly) -> fmpq_poly:
    """Return the product of the conjugates of a monic polynomial, going down a field at a time."""
    while isinstance(field, SimpleExtension):
        base, traced = field.base, []
        for power_sum in power_sums(poly, poly.degree() * field.degree + 1):
            terms = zip(field.coordinates(power_sum), field.traces, strict=True)
            traced.append(sum((coordinate * trace for coordinate, trace in terms), base(0)))
        field, poly = base, from_power_sums(base, traced)
    assert isinstance(poly, fmpq_poly)
    return poly


def squarefree_part(poly: P) -> P:
    """Return the product of the distinct monic irreducible factors."""
    return monic(poly // poly.gcd(poly.derivative()))


class TowerNorms(FieldNorms):
    """Trager's method over a number field of any height, with its norms taken down to Q."""

    def step(self, shift: int) -> Scalar:
        # Every generator takes part, or conjugates that differ only lower down would never part.
        total, field, weight = self.field(0), self.field, shift
        while isinstance(field, SimpleExtension):
            total += self.field(field.generator) * weight
            field, weight = field.base, weight * shift
        return total

    def norm_factors(self, poly: Poly) -> Factors:
        return list(norm(self.field, poly).factor()[1])


def factor(field: Field, poly: Poly) -> Factors:
    """Return the monic irreducible factors of any polynomial, with their multiplicities."""
    rest, factors = monic(poly), []
    for irreducible in TowerNorms(field).split(squarefree_part(rest)):
        multiplicity = 0
        quotient, remainder = divmod(rest, irreducible)
        while not remainder:
            rest, multiplicity = quotient, multiplicity + 1
            quotient, remainder = divmod(rest, irreducible)
        factors.append((irreducible, multiplicity))
    return factors
