"""Norms down to Q, and factoring by them, in any tower of number fields.

The k-th power sum of the norm's roots is the trace of the k-th power sum of the polynomial's own
roots. Newton's identities go from coefficients to power sums and back, so no resultant is needed.
For x - i over Q(i) the power sums are 1, i, -1, their traces are 2, 0, -2, and those give x^2 + 1.
"""

from __future__ import annotations

from itertools import islice
from typing import TypeVar

from flint import fmpq_poly, nmod_poly

from jordan_fast._domains.numbers.algebraic import as_fraction
from jordan_fast._domains.trager import FieldNorms, degree_sums
from jordan_fast._linalg.arithmetic import monic, power_sums
from jordan_fast._linalg.extension import SimpleExtension
from jordan_fast._linalg.field import Factors, Field
from jordan_fast._linalg.modular.primes import descending_primes
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._runtime.time_limits import checkpoint

P = TypeVar("P", bound=Poly)

_DEGREE_TESTS = 40  # primes, at each of which the modulus has one root on average
_DEGREE_TEST_FROM = 8  # in a field of lower degree the norm is as quick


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

    def split(self, squarefree: Poly, shift: int = 0) -> list[Poly]:
        is_large = squarefree.degree() > 1 and self.field.degree >= _DEGREE_TEST_FROM
        if is_large and not shift and self._is_seen_to_be_irreducible(squarefree):
            return [squarefree]
        return super().split(squarefree, shift)

    def _is_seen_to_be_irreducible(self, poly: Poly) -> bool:
        """Tell whether the degrees of the factors modulo a few primes leave none for a true one."""
        field = self.field
        if not (isinstance(field, SimpleExtension) and isinstance(field.modulus, fmpq_poly)):
            return False
        modulus = field.modulus.numer()
        coefficients = [fmpq_poly([*map(as_fraction, field.coordinates(c))]) for c in poly.coeffs()]
        possible = (1 << poly.degree()) - 2  # bits 1 to degree - 1
        for p in islice(descending_primes(), _DEGREE_TESTS):
            checkpoint()
            if not all(c % p for c in (modulus[field.degree], *(c.denom() for c in coefficients))):
                continue
            for root, power in nmod_poly(modulus, p).roots():
                values = [nmod_poly(c.numer(), p)(root) / c.denom() for c in coefficients]
                local = nmod_poly(values, p).factor()[1]
                if power == 1 and all(k == 1 for _, k in local):
                    possible &= degree_sums([factor.degree() for factor, _ in local])
            if not possible:
                return True
        return False

    def norm_factors(self, poly: Poly) -> Factors:
        return list(norm(self.field, poly).factor()[1])


def factor(field: Field, poly: Poly) -> Factors:
    """Return the monic irreducible factors of any polynomial, with their multiplicities."""
    rest, factors, norms = monic(poly), [], TowerNorms(field)
    # The repeated factors are parted from the others first, since both then mostly need no norm.
    common = rest.gcd(rest.derivative())
    repeated = common.gcd(rest // common)
    for irreducible in norms.split(repeated) + norms.split(rest // common // repeated):
        multiplicity = 0
        quotient, remainder = divmod(rest, irreducible)
        while not remainder:
            rest, multiplicity = quotient, multiplicity + 1
            quotient, remainder = divmod(rest, irreducible)
        factors.append((irreducible, multiplicity))
    return factors
