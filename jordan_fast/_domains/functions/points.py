"""This module holds a ring modulo a prime, at one value of each generator."""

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


class Point:
    """A point maps sums to sums and products to products. At a pole it raises ZeroDivisionError."""

    def __init__(self, prime: int, values: list[int]) -> None:
        self.prime, self.values = prime, values

    def of_terms(self, terms: Terms, x: int = 0) -> nmod:
        return nmod(terms(x, *self.values), self.prime)

    def __call__(self, value: RationalFunction) -> nmod:
        top = self.of_terms(value._top)
        return top if value._bottom.is_one() else top / self.of_terms(value._bottom)

    def in_x(self, ring: Ring, terms: Terms) -> nmod_poly:
        return nmod_poly([self.of_terms(c) for c in ring.coefficients(terms)], self.prime)

    def poly(self, poly: Poly) -> nmod_poly:
        return nmod_poly([self(c) for c in coefficients_of(poly)], self.prime)

    def matrix(self, rows: Sequence[Sequence[RationalFunction]], width: int) -> nmod_mat:
        entries = [self(a) if a else 0 for row in rows for a in row]
        return nmod_mat(len(rows), width, entries, self.prime)


@lru_cache(maxsize=4096)
def _prime(number: int) -> int:
    return next(ascending_primes(2**61 + (number << 32)))


def points(ring: Ring, seed: int = 0) -> Iterator[Point]:
    """Yield random points, at which each algebraic generator is a simple root of its relation."""
    source = random.Random(seed)
    for attempt in count():
        prime = _prime(attempt)
        point = Point(prime, [source.randrange(prime) for _ in ring.generators])
        for k, relation in reversed(ring.relations):
            variables = list(ring.context.gens())
            variables[k] = ring.x
            image = point.in_x(ring, relation.compose(*variables))
            if not (roots := [int(root) for root, power in image.roots() if power == 1]):
                break
            point.values[k - 1] = min(roots)
        else:
            yield point
