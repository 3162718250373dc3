"""A solution of A X = X B takes each chain of B into the chains of A that have its factor.

The generator of a chain of size k may go to A^i f(A)^j v, for each i below the degree of f, and for
each j such that f(A)^k takes it to 0. These maps are a basis, as Frobenius showed.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby, product
from typing import NamedTuple

from jordan_fast._domains.content import content_of
from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._forms.eigenchains import chain_coordinates
from jordan_fast._forms.inverse import inverse_of_basis
from jordan_fast._forms.similarity import symmetrizer
from jordan_fast._linalg.arithmetic import scaled
from jordan_fast._linalg.chains import Chain, by_factor, starts_of
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.subspaces import taken
from jordan_fast._linalg.types import Matrix, Poly
from jordan_fast._operators.operator import Operator
from jordan_fast._proof.commuting import check_intertwiner
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._proof.derived import must_hold
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.conventions import similarity_divides
from jordan_fast._runtime.limits import check_size


class Pairing(NamedTuple):
    """A pairing has the chains of A, and those of B, that have one factor and one size each."""

    ours: list[int]
    theirs: list[int]
    each: int  # the number of maps from one chain into another

    @property
    def total(self) -> int:
        return len(self.ours) * len(self.theirs) * self.each


def common_factors(
    field: EntryField, first: Sequence[Chain], second: Sequence[Chain]
) -> Iterator[tuple[Poly, list[int], list[int]]]:
    """Yield each factor of both matrices, with the numbers of its chains in each."""

    def key(factor: Poly) -> tuple[object, ...]:
        return tuple(c for x in factor.coeffs() for c in field.coordinates(x))

    theirs = {key(factor): own for factor, own in by_factor(second)}
    return ((f, own, theirs[key(f)]) for f, own in by_factor(first) if key(f) in theirs)


class Homomorphisms:
    """This counts the solutions from the block sizes, and finds chains when one is asked for."""

    def __init__(self, first: Operator, second: Operator, settings: Settings) -> None:
        ours = theirs = driver.structure(first, settings)
        if second is not first:
            theirs = driver.structure(second, settings._replace(charpoly=None))
            first.field.confirm_distinct_roots([chain.factor for chain in (*ours, *theirs)])
        self._settings = Settings(threads=settings.threads)  # an executor may be gone by then
        self.first, self.second, self.field = first.bare(), second.bare(), first.field
        self.ours, self.theirs = ([Chain(*c[:2]) for c in own] for own in (ours, theirs))
        self.is_centralizer = first is second
        self._pairings = [
            Pairing(own, other, factor.degree() * min(size, other_size))
            for factor, left, right in common_factors(self.field, ours, theirs)
            for (size, own), (other_size, other) in product(_runs(ours, left), _runs(theirs, right))
        ]
        self._starts = [0, *accumulate(pairing.total for pairing in self._pairings)]

    @property
    def dimension(self) -> int:
        return self._starts[-1]

    @cached_property
    def _form(self) -> Decomposition:
        check_size(max(self.first.n, self.second.n))
        return driver.decompose(self.first, self._settings)

    @cached_property
    def _left_chains(self) -> Matrix:
        """Return an invertible Y with Y B = J Y. Those of the transpose need no inverse."""
        if not similarity_divides(self.second.n):
            found = driver.decompose(self.second.transposed(), self._settings)
            return symmetrizer(found) * found.P.transpose()
        if self.is_centralizer:
            return inverse_of_basis(self._form)
        return inverse_of_basis(driver.decompose(self.second, self._settings))

    def solution(self, number: int) -> Matrix:
        at = bisect_right(self._starts, number) - 1
        pairing, field = self._pairings[at], self.field
        pair, place = divmod(number - self._starts[at], pairing.each)
        i, j = divmod(pair, len(pairing.theirs))
        a, b = pairing.ours[i], pairing.theirs[j]
        columns = taken(field, self._form.P, None, range(*starts_of(self.ours)[a : a + 2]))
        rows = taken(field, self._left_chains, range(*starts_of(self.theirs)[b : b + 2]))
        found = columns * _map(field, self.ours[a], self.theirs[b].size, place) * rows
        found = scaled(found, 1 / field(content_of(found.entries())))
        with must_hold():
            check_intertwiner(self.first.exact, self.second.exact, found)
        return found


def _runs(chains: Sequence[Chain], numbers: list[int]) -> list[tuple[int, list[int]]]:
    return [(size, list(run)) for size, run in groupby(numbers, lambda c: chains[c].size)]


def _map(field: EntryField, target: Chain, size: int, place: int) -> Matrix:
    """Return one map from a chain of this size into the target, in the bases of the two chains."""
    factor, x = target.factor, field.poly([0, 1])
    level, power = divmod(place, factor.degree())
    start = x**power * factor ** (level + max(target.size - size, 0))
    levels = [*accumulate(range(1, size), lambda q, _: q * factor, initial=start)]
    images = [q * x**k for q in reversed(levels) for k in range(factor.degree())]
    return chain_coordinates(field, target, images)
