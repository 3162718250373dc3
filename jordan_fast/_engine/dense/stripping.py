"""The paper's step A.2 strips a unit vector of the other eigenspaces, here in exact arithmetic."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence

from flint import fmpz_mat

from jordan_fast._linalg.chains import Chain, block_matrix, minpoly_of, starts_of
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.base import CoefficientOperator
from jordan_fast._operators.operator import SKIPPED, Placement
from jordan_fast._proof.request import Request


def dealt(
    factors: Sequence[Poly],
    sizes: Sequence[Sequence[int]],
    generators: Iterable[fmpz_mat],
    served: Iterable[bool],
) -> list[Chain]:
    """Deal the generators out to the factors that are served, as far as they go."""
    remaining = iter(generators)
    return [
        Chain(factor, size, next(remaining, None) if is_served else None)
        for factor, own, is_served in zip(factors, sizes, served, strict=True)
        for size in own
    ]


def completed(matrix: CoefficientOperator, chains: list[Chain], request: Request) -> list[Chain]:
    """Give a generator to each chain that `from_echelon` leaves without."""
    if not request.certify or all(chain.generator is not None for chain in chains):
        return chains
    # A matrix that is its own form gets P = I.
    needs_no_stripping = len(chains) == 1 or (
        request.needs_columns and _is_its_form(matrix, chains)
    )
    result = []
    for c, (chain, start) in enumerate(zip(chains, starts_of(chains), strict=False)):
        generator = chain.generator
        if generator is None and needs_no_stripping:
            generator = matrix.unit_vector(start)
        elif generator is None:
            rest = minpoly_of(matrix.field, chains[:c] + chains[c + 1 :])
            generator = _stripped_unit_vector(matrix, rest)
        result.append(Chain(chain.factor, chain.size, generator))
    return result


def _is_its_form(matrix: CoefficientOperator, chains: list[Chain]) -> bool:
    """Tell whether a matrix is its own rational form. Most fail on the ones below the diagonal."""
    for chain, start in zip(chains, starts_of(chains), strict=False):
        if chain.factor.degree() > 1 and not matrix.coefficients[0][start + 1, start]:
            return False
    return block_matrix(matrix.field, chains) == matrix.exact


def _stripped_unit_vector(matrix: CoefficientOperator, others: Poly) -> fmpz_mat:
    """Return others(A) e_j as coprime integers, for a j at which it is not zero if there is one."""
    n, r = matrix.n, matrix.field.degree

    def strip(vector: fmpz_mat) -> fmpz_mat:
        placement = Placement(Chain(others, 2, vector), [*[SKIPPED] * others.degree(), 0])
        return matrix.evaluate_chains([placement]).vector(0)

    def positions() -> Iterator[int]:
        """Yield the j at which the first e_j that survives is likely to be, and then every j."""
        yield 0
        weights = [pow(48271, j, 2**31 - 1) for j in range(n)]

        def survives(j: int) -> bool:
            return bool(strip(fmpz_mat(r, n, weights[: j + 1] + [0] * (r * n - j - 1))))

        yield bisect_left(range(n - 1), True, key=survives)
        yield from range(n)

    stripped = (strip(matrix.unit_vector(j)) for j in positions())
    return matrix.field.primitive(next(filter(None, stripped), fmpz_mat(r, n)))
