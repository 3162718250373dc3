"""The paper's step A.2 strips a unit vector of the other eigenspaces, here in exact arithmetic.

Most generators come from echelon bases. But a simple factor f that is much of the minimal
polynomial m would get huge entries that way. Its generator is (m / f)(A) e_j instead, for the first
j at which that is not zero. If the polynomial is irreducible, it is just the first unit vector.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence

from flint import fmpz_mat

from jordan_fast._linalg.chains import Chain, block_matrix, minpoly_of, starts_of
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.base import CoefficientOperator
from jordan_fast._operators.operator import SKIPPED, Placement
from jordan_fast._proof.request import Request


def chains_from(
    factors: Sequence[Poly],
    sizes: Sequence[Sequence[int]],
    generators: Iterable[fmpz_mat],
    has_generators: Sequence[bool] | None = None,
) -> list[Chain]:
    """Return a chain for each of `sizes[k]` and each `factors[k]`, with the generators in order.

    A factor takes none where `has_generators[k]` is false, or once they have run out.
    """
    remaining, chains = iter(generators), []
    for k, (factor, factor_sizes) in enumerate(zip(factors, sizes, strict=True)):
        takes_one = has_generators is None or has_generators[k]
        for size in factor_sizes:
            chains.append(Chain(factor, size, next(remaining, None) if takes_one else None))
    return chains


def with_stripped_generators(
    matrix: CoefficientOperator, chains: list[Chain], request: Request
) -> list[Chain]:
    """Return all the chains of a matrix, with a generator for each that came without."""
    if not request.certify or all(chain.generator is not None for chain in chains):
        return chains
    # One chain has nothing to be stripped of, and a matrix that is its own form gets P = I.
    takes_unit_vectors = len(chains) == 1 or (
        request.needs_columns and _is_its_own_form(matrix, chains)
    )
    completed = []
    for c, (chain, start) in enumerate(zip(chains, starts_of(chains), strict=False)):
        generator = chain.generator
        if generator is None and takes_unit_vectors:
            generator = matrix.unit_vector(start)
        elif generator is None:
            others = minpoly_of(matrix.field, chains[:c] + chains[c + 1 :])
            generator = _stripped_unit_vector(matrix, others)
        completed.append(Chain(chain.factor, chain.size, generator))
    return completed


def _is_its_own_form(matrix: CoefficientOperator, chains: list[Chain]) -> bool:
    """Tell whether a matrix is the rational form with these blocks."""
    # Most matrices lack the first 1 below the diagonal of a companion block, which is soon seen.
    for chain, start in zip(chains, starts_of(chains), strict=False):
        if chain.factor.degree() > 1 and not matrix.coefficients[0][start + 1, start]:
            return False
    return block_matrix(matrix.field, chains) == matrix.exact


def _stripped_unit_vector(matrix: CoefficientOperator, others: Poly) -> fmpz_mat:
    """Return others(A) e_j as coprime integers, for the first j at which it is not zero.

    The result has a row for each of the field's r coordinates. It is zero if there is no such j.
    """
    n, r = matrix.n, matrix.field.degree

    def strip(vector: fmpz_mat) -> fmpz_mat:
        # In a chain of the polynomial g, the vector g(A) v follows the first deg g vectors.
        placement = Placement(Chain(others, 2, vector), [*[SKIPPED] * others.degree(), 0])
        return matrix.evaluate_chains([placement]).vector(0)

    def positions() -> Iterator[int]:
        """Yield 0, then the j that a binary search finds, and in case that was misled, every j."""
        yield 0
        weights = [pow(48271, j, 2**31 - 1) for j in range(n)]  # unlikely to cancel

        def some_survive_up_to(j: int) -> bool:
            return bool(strip(fmpz_mat(r, n, weights[: j + 1] + [0] * (r * n - j - 1))))

        yield bisect_left(range(n - 1), True, key=some_survive_up_to)
        yield from range(n)

    stripped = (strip(matrix.unit_vector(j)) for j in positions())
    return matrix.field.primitive(next(filter(None, stripped), fmpz_mat(r, n)))
