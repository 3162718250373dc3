"""Jordan chains lie over the field of the entries, and give the matrix J."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from flint import fmpz_mat

from jordan_fast._kernels.packed_conversion import to_residues
from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._linalg.arithmetic import put
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Matrix, Poly


class Chain(NamedTuple):
    """A chain is the vectors A^k f(A)^j v, for k < deg f and j < size.

    The generator v has a row of integers for each coordinate of the field. Over a field that has no
    coordinates, and where A is packed, it is a matrix with one row. It is None where only the
    structure matters.
    """

    factor: Poly
    size: int
    generator: fmpz_mat | Matrix | PackedMatrix | None = None

    @property
    def vector(self) -> fmpz_mat:
        if isinstance(self.generator, PackedMatrix):
            return fmpz_mat([list(map(int, row.entries())) for row in to_residues(self.generator)])
        if not isinstance(self.generator, fmpz_mat):
            raise ValueError("this chain has no generator of integers")
        return self.generator

    @property
    def row(self) -> Matrix:
        if self.generator is None or isinstance(self.generator, fmpz_mat | PackedMatrix):
            raise ValueError("this chain has no generator over its field")
        return self.generator

    @property
    def length(self) -> int:
        return self.factor.degree() * self.size


def starts_of(chains: Iterable[Chain]) -> list[int]:
    """Return the first column of each chain, and then the number of columns."""
    return [0, *accumulate([factor.degree() * size for factor, size, _ in chains])]


def by_factor(chains: Sequence[Chain]) -> list[tuple[Poly, list[int]]]:
    """Return each factor with the indices of its chains, which are next to each other."""
    groups: list[tuple[Poly, list[int]]] = []
    for index, chain in enumerate(chains):
        if not groups or groups[-1][0] != chain.factor:
            groups.append((chain.factor, []))
        groups[-1][1].append(index)
    return groups


def in_block_order(field: Field, chains: Sequence[Chain]) -> list[Chain]:
    """Sort chains by their factors. Those of one factor must stand together already."""
    groups = by_factor(chains)
    order = field.in_block_order([(factor, k) for k, (factor, _) in enumerate(groups)])
    return [chains[c] for _, k in order for c in groups[k][1]]


def block_matrix(field: Field, chains: Sequence[Chain]) -> Matrix:
    """Return the rational Jordan form: companion blocks, each joined to the one before by a single
    1.
    """
    starts = starts_of(chains)
    matrix = field.matrix(starts[-1], starts[-1])
    for chain, start in zip(chains, starts, strict=False):
        last_column = (-chain.factor).coeffs()[:-1]
        degree = len(last_column)
        for top in range(start, start + chain.size * degree, degree):
            for k, entry in enumerate(last_column):
                put(matrix, top + k, top + degree - 1, entry)
                if k:
                    matrix[top + k, top + k - 1] = 1
            if top > start:
                matrix[top - degree, top + degree - 1] = 1
    return matrix


def charpoly_of(field: Field, chains: Sequence[Chain]) -> Poly:
    return field.product_of_powers(
        [(f, sum(chains[c].size for c in own)) for f, own in by_factor(chains)]
    )


def minpoly_of(field: Field, chains: Sequence[Chain]) -> Poly:
    return field.product_of_powers([(f, chains[own[0]].size) for f, own in by_factor(chains)])
