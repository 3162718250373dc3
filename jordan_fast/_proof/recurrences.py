"""A recurrence of Wiedemann's is certified to divide the characteristic polynomial.

The terms s_k = u . M^k v add up to a rational function,

    F(x) = s_0 / x + s_1 / x^2 + ... = u . (x - M)^-1 v,

whose denominator in lowest terms divides det(x - M). The kernels claim that F = h / g, where g is
their recurrence and h follows from g and the first terms. To repeat their 2 deg g products would be
too slow. Instead they start from v = c(M) z, for a random polynomial c of small degree e. Then

    (x - M)^-1 v = c(x) (x - M)^-1 z - (c(x) - c(M)) (x - M)^-1 z,

and the last term is a polynomial in x that needs only z, M z, ..., M^(e-1) z. So those few
products, in NumPy, give F modulo c. A wrong term, a wrong matrix or a wrong recurrence changes
h / g, and c has a chance of about 2^-20 of hiding that. For c = x - r the check is just
h(r) / g(r) = -u . z.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from jordan_fast._domains.finite.prime import PrimeField
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.restriction import restricted
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._operators.residue_fields import Embedded, ResidueField
from jordan_fast._operators.sparse.images import IntegerSparse
from jordan_fast._proof.freivalds import (
    GUARD_BITS,
    ModularSparse,
    Residues,
    random_residues,
    reduced_array,
    rounds,
)
from jordan_fast._runtime.caching import cached_property

NewChallenge = Callable[[], tuple[int, ...]]  # a checker's `new_challenge`


class Recurrence(NamedTuple):
    """What the kernels claim about one sequence, over one residue field. None of it is trusted.

    It answers the checker's latest challenge. Each array holds residues, with the coordinates of
    an element side by side.
    """

    residues: ResidueField
    polynomial: Poly  # g
    terms: Residues  # at least deg g of them
    probe: Residues  # u
    start: Residues  # z


def _random_challenge(field: CoordinateField) -> list[int]:
    """Draw the lower coefficients of a polynomial c that is unlikely to meet an eigenvalue."""
    p = field.characteristic
    if not p:
        return [int(random_residues(2**GUARD_BITS, 1)[0])]
    while True:  # over a small field, a small factor of c would hide the same factor of g
        lower: list[int] = random_residues(p, rounds(p, GUARD_BITS)).tolist()
        factors = field.prime_field.poly([*lower, 1]).factor()[1]
        if factors[0][0].degree() == len(lower):
            return lower


class RecurrenceChecker:
    """The checks of sequences whose M is the transpose of one sparse matrix, made whole."""

    def __init__(self, matrix: IntegerSparse) -> None:
        self._matrix = matrix
        self._challenge: tuple[int, ...] | None = None

    def new_challenge(self) -> tuple[int, ...]:
        """Draw the monic c that the next claims must answer, and return its lower coefficients."""
        self._challenge = tuple(_random_challenge(self._matrix.field))
        return self._challenge

    def divides_charpoly(self, claim: Recurrence) -> bool:
        """Tell whether the certificate holds. It also fails if c meets an eigenvalue."""
        if self._challenge is None:
            return False
        field, transposed = self._over(claim.residues)
        recurrence, degree = claim.polynomial, claim.polynomial.degree()
        terms = _elements(field, claim.terms[: degree * field.degree])
        if len(terms) != degree or recurrence.leading_coefficient() != 1:
            return False
        numerator = _numerator(field, recurrence, terms)

        probe = reduced_array(claim.probe, field.characteristic)
        vector: Residues = reduced_array(claim.start, field.characteristic)
        first_terms = [_dot(field, probe, vector)]  # u . z, u . M z, ...
        while len(first_terms) < len(self._challenge):
            vector = transposed.left_product(vector)
            first_terms.append(_dot(field, probe, vector))
        challenge = field.poly([*self._challenge, 1])
        error = numerator + recurrence * _numerator(field, challenge, first_terms)
        return (error % challenge).degree() < 0 and numerator.gcd(recurrence).degree() == 0

    def _over(self, residues: ResidueField) -> tuple[CoordinateField, ModularSparse]:
        """Return the residue field, and the matrix that takes a row v of coordinates to M v."""
        if not isinstance(residues, Embedded):
            return self._matrix.field, self._over_the_field_itself
        return PrimeField(residues.prime), embedded_image(self._matrix, residues)

    @cached_property
    def _over_the_field_itself(self) -> ModularSparse:
        entries, field = self._matrix.matrix, self._matrix.field
        if field.degree > 1:  # the block that multiplies by an element is not itself transposed
            entries = restricted(entries.transpose()).transpose()
        return ModularSparse(entries, field.characteristic)


def embedded_image(matrix: IntegerSparse, residues: Embedded) -> ModularSparse:
    """Return a matrix over Q or a number field modulo a prime, by no kernel's help."""
    prime = residues.prime
    table = matrix.congruent_table(prime)
    coordinates = np.array([int(value % prime) for value in table.entries()])
    values = residues.embeddings.values(coordinates)[residues.index] % prime
    return ModularSparse(matrix.matrix, prime, values[matrix.codes])


def _numerator(field: CoordinateField, monic: Poly, terms: list[Scalar] | list[int]) -> Poly:
    """Return the polynomial part of monic (s_0 / x + s_1 / x^2 + ...), from deg monic terms."""
    return monic * field.poly(terms[::-1]) // field.poly([0, 1]) ** monic.degree()


def _elements(field: CoordinateField, coordinates: Residues) -> list[Scalar] | list[int]:
    if field.degree == 1:
        return list(map(int, coordinates.tolist()))
    return [field.element(row) for row in coordinates.reshape(-1, field.degree).tolist()]


def _dot(field: CoordinateField, first: Residues, second: Residues) -> Scalar:
    """Return the sum of the products of the elements of two vectors."""
    p, r = field.characteristic, field.degree
    # The sums are exact in int64 while they stay below 2^63.
    kind = np.int64 if len(first) * p * p < 2**63 else object
    left, right = (vector.astype(kind).reshape(-1, r) for vector in (first, second))
    sums = (left.T @ right % p).tolist()  # sums[i][j] belongs to t^(i + j), for the generator t
    total = field.element(sums[-1])
    for row in reversed(sums[:-1]):
        total = total * field.element([0, 1]) + field.element(row)
    return total
