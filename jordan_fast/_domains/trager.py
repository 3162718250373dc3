"""Trager's method factors a polynomial over an extension field by factoring its norm in the base.

The norm of f is the product of its conjugates. If g is an irreducible factor of the norm that is
not repeated, then gcd(f, g) is an irreducible factor of f. A repeated g is shared by conjugate
factors, and says nothing. Then x is shifted by a multiple of the generator, which moves each
conjugate differently, and the method starts again on gcd(f, g).

For example, x^2 + 1 has the norm (x^2 + 1)^2 over Q(i). With x - 2i for x it is x^2 - 4i x - 3,
whose norm is (x^2 + 1) (x^2 + 9). The gcds are x - i and x - 3i, or x + i and x - i shifted back.

Number fields, fields of functions and GF(q) all use this. Each supplies its own `Norms`.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from jordan_fast._linalg.arithmetic import composed
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._runtime.time_limits import checkpoint

Upper = TypeVar("Upper")  # a monic polynomial over the extension
Lower = TypeVar("Lower")  # an irreducible factor of its norm


class Norms(ABC, Generic[Upper, Lower]):
    """A subclass supplies the steps of the method, for one way of holding polynomials."""

    @abstractmethod
    def degree(self, poly: Upper) -> int: ...

    @abstractmethod
    def norm_factors(self, poly: Upper) -> list[tuple[Lower, int]]:
        """Return the irreducible factors of the norm over the base, with their multiplicities."""

    @abstractmethod
    def gcds(self, poly: Upper, norm_factors: list[tuple[Lower, int]]) -> list[Upper]:
        """Return the monic gcd of a squarefree polynomial with each factor of its norm."""

    @abstractmethod
    def shifted(self, poly: Upper, shift: int, sign: int) -> Upper:
        """Return poly(x + sign * step), where each positive `shift` names a different step."""

    def split(self, squarefree: Upper, shift: int = 0) -> list[Upper]:
        """Return the irreducible factors of a monic squarefree polynomial.

        `shift` is the first one to try. Only finitely many leave two conjugates equal.
        """
        if self.degree(squarefree) < 2:
            return [squarefree] if self.degree(squarefree) == 1 else []
        checkpoint()
        moved = self.shifted(squarefree, shift, -1) if shift else squarefree
        norm_factors = self.norm_factors(moved)
        if len(norm_factors) == 1:
            pieces = [squarefree]
        else:
            pieces = self.gcds(moved, norm_factors)
            if shift:
                pieces = [self.shifted(piece, shift, 1) for piece in pieces]
        factors = []
        for piece, (_, multiplicity) in zip(pieces, norm_factors, strict=True):
            factors += [piece] if multiplicity == 1 else self.split_again(piece, shift)
        return factors

    def split_again(self, piece: Upper, failed_shift: int) -> list[Upper]:
        """Return the irreducible factors of a piece whose norm has a repeated factor."""
        return self.split(piece, failed_shift + 1)


class FieldNorms(Norms[Poly, Poly]):
    """These steps work on a field's own polynomials, so a subclass need only factor norms."""

    def __init__(self, field: Field) -> None:
        self.field = field

    def step(self, shift: int) -> Scalar:
        """Return what x is moved by: a multiple of the generator."""
        return self.field.element([0, shift])

    def degree(self, poly: Poly) -> int:
        return poly.degree()

    def gcd(self, first: Poly, second: Poly) -> Poly:
        return first.gcd(second)

    def gcds(self, poly: Poly, norm_factors: list[tuple[Poly, int]]) -> list[Poly]:
        # The dearest gcd is never computed: it is what the others leave.
        sizes = [factor.degree() * multiplicity for factor, multiplicity in norm_factors]
        *cheaper, dearest = sorted(range(len(sizes)), key=sizes.__getitem__)
        pieces = {}
        for k in cheaper:
            checkpoint()
            pieces[k] = self.gcd(poly, self.field.poly(norm_factors[k][0].coeffs()))
            poly //= pieces[k]
        pieces[dearest] = poly
        return [pieces[k] for k in range(len(sizes))]

    def shifted(self, poly: Poly, shift: int, sign: int) -> Poly:
        return composed(poly, self.field.poly([sign * self.step(shift), 1]))


def degree_sums(degrees: list[int]) -> int:
    """Return the set of sums of some of the degrees, as bits: bit k says that k is such a sum.

    A true factor is a product of factors modulo a prime, so its degree is a sum of theirs. A few
    primes often leave no sum but 0 and the whole, and then no norm is needed.
    """
    sums = 1
    for degree in degrees:
        sums |= sums << degree
    return sums
