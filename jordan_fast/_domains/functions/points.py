"""A point gives each generator a value modulo a prime, and so maps the field's ring onto GF(p).

It is a homomorphism, so what is nonzero, independent or irreducible at one point is so in general.
That makes points a cheap proof of such things, and a good guide to the opposite.

An algebraic generator cannot take any value: with s^2 = a, the value of s must be a square root of
that of a. A prime for which there is none is passed over.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import count

from flint import nmod, nmod_mat, nmod_poly

from jordan_fast._domains.functions.elements import RationalFunction, coefficients_of
from jordan_fast._domains.functions.ring import Ring, Terms
from jordan_fast._linalg.modular.primes import ascending_primes
from jordan_fast._linalg.types import Poly
from jordan_fast._runtime.time_limits import checkpoint


class Point:
    """`values[k - 1]` is the value of generator k. At a pole a point raises ZeroDivisionError."""

    def __init__(self, prime: int, values: list[int]) -> None:
        self.prime, self.values = prime, values

    def of_terms(self, terms: Terms, x: int = 0) -> nmod:
        return nmod(terms(x, *self.values), self.prime)

    def __call__(self, value: RationalFunction) -> nmod:
        top = self.of_terms(value._top)
        return top if value._bottom.is_one() else top / self.of_terms(value._bottom)

    def in_x(self, ring: Ring, terms: Terms) -> nmod_poly:
        """Return the image as a polynomial in x, which gets no value."""
        return nmod_poly([self.of_terms(c) for c in ring.coefficients(terms)], self.prime)

    def poly(self, poly: Poly) -> nmod_poly:
        return nmod_poly([self(c) for c in coefficients_of(poly)], self.prime)

    def matrix(self, rows: Sequence[Sequence[RationalFunction]], width: int) -> nmod_mat:
        entries = [self(a) if a else 0 for row in rows for a in row]
        return nmod_mat(len(rows), width, entries, self.prime)


@lru_cache(maxsize=4096)
def _prime(number: int) -> int:
    """Return one of a fixed row of distinct primes above 2^61."""
    return next(ascending_primes(2**61 + (number << 32)))


def points(ring: Ring, seed: int = 0, first_prime: int = 0) -> Iterator[Point]:
    """Yield random points, at which each algebraic generator is a simple root of its relation.

    Their primes come from a fixed row, from the place `first_prime`, which must be below 2^30.
    """
    source = random.Random(seed)
    for attempt in count(first_prime):
        checkpoint()
        prime = _prime(attempt)
        point = Point(prime, [source.randrange(prime) for _ in ring.generators])
        if _solve_relations(ring, point):
            yield point


def _solve_relations(ring: Ring, point: Point) -> bool:
    """Move each algebraic generator to a simple root of its relation; False if one has none."""
    for k, relation in reversed(ring.relations):  # each holds only generators after its own
        variables = list(ring.context.gens())
        variables[k] = ring.x
        image = point.in_x(ring, relation.compose(*variables))
        simple_roots = [int(root) for root, power in image.roots() if power == 1]
        if not simple_roots:
            return False
        point.values[k - 1] = min(simple_roots)
    return True
