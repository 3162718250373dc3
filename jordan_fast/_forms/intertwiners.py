"""The solutions of A X = X B take each chain of B into the chains of A that have its factor.

Let v generate a chain of A with the factor f and the size l. The generator of a chain of B of size
k may go to A^i f(A)^j v, for each i below the degree of f, and each j for which f(A)^k takes that
to 0. This gives deg f * min(k, l) maps for each pair of chains. Together they are a basis of the
solutions, as Frobenius showed.

For example, a nilpotent A with blocks of the sizes 2 and 1 commutes with 2 + 1 + 1 + 1 independent
matrices. So the dimension needs only the block sizes, and a solution is built when it is asked for.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby, product
from typing import NamedTuple

from jordan_fast._domains.content import primitive_matrix
from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._forms.eigenchains import chain_coordinates
from jordan_fast._forms.inverse import inverse_of_basis
from jordan_fast._forms.similarity import symmetrizer
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.chains import Chain, by_factor, starts_of
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.subspaces import submatrix
from jordan_fast._linalg.types import Matrix, Poly
from jordan_fast._operators.operator import Operator
from jordan_fast._proof.commuting import check_intertwiner
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._proof.derived import must_hold
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.conventions import similarity_divides
from jordan_fast._runtime.limits import check_size


class _Pairing(NamedTuple):
    """The numbers of the chains of A of one size, and of B of one size, that share a factor."""

    targets: list[int]  # in A
    sources: list[int]  # in B
    maps_for_a_pair: int

    @property
    def dimension(self) -> int:
        return len(self.targets) * len(self.sources) * self.maps_for_a_pair


class Homomorphisms:
    """The space of the X with A X = X B, where A is `first` and B is `second`."""

    def __init__(self, first: Operator, second: Operator, settings: Settings) -> None:
        targets = sources = driver.structure(first, settings)
        if second is not first:
            sources = driver.structure(second, settings._replace(charpoly=None))
            first.field.confirm_distinct_roots([chain.factor for chain in (*targets, *sources)])
        self.first, self.second, self.field = first.bare(), second.bare(), first.field
        self.is_centralizer = first is second
        # The chains are found later, when the caller's executor may be gone.
        self._settings = Settings(threads=settings.threads)
        self._targets = [Chain(chain.factor, chain.size) for chain in targets]
        self._sources = [Chain(chain.factor, chain.size) for chain in sources]
        self._pairings = list(_pairings(self.field, targets, sources))
        self._starts = [0, *accumulate(pairing.dimension for pairing in self._pairings)]

    @property
    def shape(self) -> tuple[int, int]:
        return self.first.n, self.second.n

    @property
    def dimension(self) -> int:
        return self._starts[-1]

    def solution(self, number: int) -> Matrix:
        """Return the checked member of the basis with this number, without a common factor.

        The members are numbered by pairing, then by target, then by source, and then by map.
        """
        field, position = self.field, bisect_right(self._starts, number) - 1
        pairing = self._pairings[position]
        pair, map_number = divmod(number - self._starts[position], pairing.maps_for_a_pair)
        i, j = divmod(pair, len(pairing.sources))
        target, source = pairing.targets[i], pairing.sources[j]
        columns = submatrix(field, self._decomposition.P, None, _span(self._targets, target))
        rows = submatrix(field, self._left_chains, _span(self._sources, source))
        between = _chain_map(field, self._targets[target], self._sources[source].size, map_number)
        solution = primitive_matrix(field, exact.product(columns, between, rows))
        with must_hold():
            check_intertwiner(self.first.exact, self.second.exact, solution)
        return solution

    @cached_property
    def _decomposition(self) -> Decomposition:
        """Return the rational form of A."""
        check_size(max(self.first.n, self.second.n))
        return driver.decompose(self.first, self._settings)

    @cached_property
    def _left_chains(self) -> Matrix:
        """Return an invertible Y with Y B = J Y, where J is the rational form of B."""
        if not similarity_divides(self.second.n):
            # The chains of the transpose need no inverse, and so have far shorter entries.
            transposed = driver.decompose(self.second.transposed(), self._settings)
            return exact.product(symmetrizer(transposed), transposed.P.transpose())
        if self.is_centralizer:
            return inverse_of_basis(self._decomposition)
        return inverse_of_basis(driver.decompose(self.second, self._settings))


def _pairings(
    field: EntryField, targets: Sequence[Chain], sources: Sequence[Chain]
) -> Iterator[_Pairing]:
    """Yield a pairing for each common factor, each size in A, and each size in B."""

    def key(factor: Poly) -> tuple[object, ...]:  # polynomials cannot be hashed
        return tuple(x for coefficient in factor.coeffs() for x in field.coordinates(coefficient))

    sources_by_factor = {key(factor): numbers for factor, numbers in by_factor(sources)}
    for factor, numbers in by_factor(targets):
        target_runs = _by_size(targets, numbers)
        source_runs = _by_size(sources, sources_by_factor.get(key(factor), []))
        for (size, target_run), (source_size, source_run) in product(target_runs, source_runs):
            yield _Pairing(target_run, source_run, factor.degree() * min(size, source_size))


def _by_size(chains: Sequence[Chain], numbers: list[int]) -> list[tuple[int, list[int]]]:
    """Return each size among these chains, with the numbers of those that have it."""
    return [(size, list(run)) for size, run in groupby(numbers, lambda c: chains[c].size)]


def _span(chains: Sequence[Chain], c: int) -> range:
    """Return the columns of P that belong to chain c."""
    starts = starts_of(chains)
    return range(starts[c], starts[c + 1])


def _chain_map(field: EntryField, target: Chain, source_size: int, number: int) -> Matrix:
    """Return one map from a chain of this size into the target, in the bases of the two chains."""
    factor, x = target.factor, field.poly([0, 1])
    j, i = divmod(number, factor.degree())
    # A shorter source must skip the target's top levels, so that f^size takes its image to 0.
    skipped = max(target.size - source_size, 0)
    levels = [x**i * factor ** (j + skipped)]  # the image of the source's generator
    while len(levels) < source_size:
        levels.append(levels[-1] * factor)
    images = [level * x**k for level in reversed(levels) for k in range(factor.degree())]
    return chain_coordinates(field, target, images)
