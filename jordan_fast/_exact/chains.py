"""Jordan chains over the field of the entries, and the matrix J that they give."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from flint import fmpq_mat, fmpz_mat

from jordan_fast._exact.fields import Field, Matrix, Poly, product_of_powers
from jordan_fast._exact.scaled import ScaledMatrix


class Chain(NamedTuple):
    """The vectors A^k f(A)^j v for k < deg f and j < size.

    The generator v is a vector of integers, flattened as in `ScaledMatrix.flattened`. It is empty
    where only the structure matters.
    """

    factor: Poly
    size: int
    generator: Sequence[int] = ()

    @property
    def length(self) -> int:
        return int(self.factor.degree()) * self.size


def starts_of(chains: Iterable[Chain]) -> list[int]:
    """The first column of each chain, and then the number of columns."""
    return list(accumulate((chain.length for chain in chains), initial=0))


def by_factor(chains: Sequence[Chain]) -> list[tuple[Poly, list[int]]]:
    """Each factor with the indices of its chains, which are next to each other."""
    groups: list[tuple[Poly, list[int]]] = []
    for index, chain in enumerate(chains):
        if not groups or groups[-1][0] != chain.factor:
            groups.append((chain.factor, []))
        groups[-1][1].append(index)
    return groups


def block_matrix(field: Field, chains: Sequence[Chain]) -> Matrix:
    """The rational Jordan form: companion blocks, each joined to the one before by a single 1."""
    starts = starts_of(chains)
    matrix = field.matrix(starts[-1], starts[-1])
    for chain, start in zip(chains, starts, strict=False):
        last_column = [-c for c in chain.factor.coeffs()[:-1]]
        degree = len(last_column)
        for top in range(start, start + chain.length, degree):
            for k, entry in enumerate(last_column):
                matrix[top + k, top + degree - 1] = entry
                if k:
                    matrix[top + k, top + k - 1] = 1
            if top > start:
                matrix[top - degree, top + degree - 1] = 1
    return matrix


def charpoly_of(field: Field, chains: Sequence[Chain]) -> Poly:
    return product_of_powers(
        field, [(f, sum(chains[c].size for c in own)) for f, own in by_factor(chains)]
    )


def minpoly_of(field: Field, chains: Sequence[Chain]) -> Poly:
    return product_of_powers(field, [(f, chains[own[0]].size) for f, own in by_factor(chains)])


class Decomposition:
    """A proved rational Jordan form. Over Q, `stored_P` may be an fmpz_mat, which saves a copy."""

    def __init__(self, matrix: ScaledMatrix, chains: Sequence[Chain], P: Matrix, J: Matrix) -> None:
        self.matrix, self.chains, self.stored_P, self.J = matrix, chains, P, J

    @property
    def P(self) -> Matrix:
        if isinstance(self.stored_P, fmpz_mat):
            self.stored_P = fmpq_mat(self.stored_P)
        return self.stored_P

    def __reduce__(self) -> tuple[Any, ...]:
        return Decomposition, (self.matrix, self.chains, self.P, self.J)
