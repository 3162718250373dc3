"""Jordan chains over the field of the entries, and the rational Jordan form that they give.

Let f be an irreducible factor of the characteristic polynomial, of degree d. A chain of size s has
a generator v with f(A)^s v = 0. Its level j is the d vectors A^k f(A)^j v, for k < d. P lists the
levels from the lowest, j = s - 1, up to the generator's. In that basis A acts on each level as the
companion matrix of f, and a single 1 joins each level to the one below. For f = x^2 + 1 and s = 2:

    P = (f(A) v, A f(A) v, v, A v)        J = | 0 -1  0  1 |
                                              | 1  0  0  0 |
                                              | 0  0  0 -1 |
                                              | 0  0  1  0 |

For f = x - c this is the usual chain, and the usual Jordan block.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple, TypeVar

from flint import fmpz_mat

from jordan_fast._kernels.packed_conversion import to_residues
from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Matrix, Poly
from jordan_fast._runtime.time_limits import checkpoint

E = TypeVar("E")


class Chain(NamedTuple):
    """The vectors A^k f(A)^j v, for k < deg f and j < size, where f is monic and irreducible.

    The generator v is stored as its operator wants it:

    - over a field with r integer coordinates, as an r x n `fmpz_mat`;
    - over a field of functions, as a 1 x n matrix, and if A is packed, as a packed one;
    - as None, where only the structure matters.
    """

    factor: Poly
    size: int
    generator: fmpz_mat | Matrix | PackedMatrix | None = None

    @property
    def vector(self) -> fmpz_mat:
        """The generator as r x n integers, with a row for each coordinate of the field."""
        if isinstance(self.generator, PackedMatrix):
            return fmpz_mat([list(map(int, row.entries())) for row in to_residues(self.generator)])
        if not isinstance(self.generator, fmpz_mat):
            raise ValueError("this chain has no generator of integers")
        return self.generator

    @property
    def row(self) -> Matrix:
        """The generator as a 1 x n matrix, over a field that has no integer coordinates."""
        if self.generator is None or isinstance(self.generator, fmpz_mat | PackedMatrix):
            raise ValueError("this chain has no generator over its field")
        return self.generator

    @property
    def length(self) -> int:
        """The number of columns that the chain has in P."""
        return self.factor.degree() * self.size


def chain_level(
    times: Callable[[list[E]], list[E]],
    dot: Callable[[Iterable[tuple[E, E]]], E],
    coefficients: Sequence[E],
    vector: list[E],
) -> tuple[list[list[E]], list[E]]:
    """Return the level v, A v, ..., A^(d-1) v of a chain, and f(A) v, which starts the next level.

    `times(v)` is A v, `dot(pairs)` is a sum of products, and f has the d + 1 `coefficients`, the
    constant first. This is the plain way, for lists over any field. The dense, packed and sparse
    operators each follow many chains in one product, in their own storage.
    """
    powers = [vector]
    for _ in coefficients[1:]:
        checkpoint()
        powers.append(times(powers[-1]))
    image = [dot(zip(coefficients, entries, strict=True)) for entries in zip(*powers, strict=True)]
    return powers[:-1], image


def starts_of(chains: Iterable[Chain]) -> list[int]:
    """Return the first column of each chain in P, and then the number of columns."""
    return [0, *accumulate([factor.degree() * size for factor, size, _ in chains])]


def by_factor(chains: Sequence[Chain]) -> list[tuple[Poly, list[int]]]:
    """Return each factor with the indices of its chains, which must be next to each other."""
    groups: list[tuple[Poly, list[int]]] = []
    for index, chain in enumerate(chains):
        if not groups or groups[-1][0] != chain.factor:
            groups.append((chain.factor, []))
        groups[-1][1].append(index)
    return groups


def in_block_order(field: Field, chains: Sequence[Chain]) -> list[Chain]:
    """Return the chains sorted by their factors. Those of one factor must be together already."""
    groups = by_factor(chains)
    # The field sorts pairs of a factor and a multiplicity. Each group's number rides along as that.
    order = field.in_block_order([(factor, k) for k, (factor, _) in enumerate(groups)])
    return [chains[index] for _, k in order for index in groups[k][1]]


def block_matrix(field: Field, chains: Sequence[Chain]) -> Matrix:
    """Return the rational Jordan form of these chains, as a dense matrix."""
    starts = starts_of(chains)
    matrix = field.matrix(starts[-1], starts[-1])
    one = field(1)
    for chain, start, stop in zip(chains, starts, starts[1:], strict=False):
        last_column = (-chain.factor).coeffs()[:-1]
        degree = len(last_column)
        # Each range has one place in every companion block.
        for k, entry in enumerate(last_column):
            for row in range(start + k, stop, degree) if entry else ():
                matrix[row, row - k + degree - 1] = entry  # type: ignore[assignment]
            for row in range(start + k, stop, degree) if k else ():
                matrix[row, row - 1] = one  # type: ignore[assignment]
        for row in range(start, stop - degree, degree):  # which joins a block to the next
            matrix[row, row + 2 * degree - 1] = one  # type: ignore[assignment]
    return matrix


def invariant_parts(chains: Sequence[Chain]) -> list[list[Chain]]:
    """Return the chains of each invariant factor that is not 1, from the least factor.

    The last has each irreducible factor's longest chain, the one before it the second longest.
    """
    groups = [numbers for _, numbers in by_factor(chains)]  # each from the longest chain
    return [
        [chains[numbers[k]] for numbers in groups if k < len(numbers)]
        for k in reversed(range(max(map(len, groups), default=0)))
    ]


def charpoly_of(field: Field, chains: Sequence[Chain]) -> Poly:
    """Return the characteristic polynomial: each factor to the sum of its chains' sizes."""
    groups = by_factor(chains)
    return field.product_of_powers(
        [(factor, sum(chains[index].size for index in indices)) for factor, indices in groups]
    )


def minpoly_of(field: Field, chains: Sequence[Chain]) -> Poly:
    """Return the minimal polynomial, where each factor's longest chain is its first."""
    groups = by_factor(chains)
    return field.product_of_powers([(factor, chains[first].size) for factor, (first, *_) in groups])
