"""A presentation says how a few vectors generate the space on which the matrices B_k act.

An X with every A_k X = X B_k is known by the images of those vectors, the seeds. And X also joins
any polynomial in the B_k to the same one in the A_k. So a seed that such an element kills must go
to a vector that its counterpart kills, and of those there are few.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import add
from typing import NamedTuple

from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import scaled
from jordan_fast._linalg.types import Matrix, Scalar


class Modules(NamedTuple):
    """The m x m matrices A_k, and as many n x n matrices B_k. An X goes from source to target."""

    target: Sequence[Matrix]
    source: Sequence[Matrix]

    @property
    def shape(self) -> tuple[int, int]:
        return self.target[0].nrows(), self.source[0].nrows()

    @property
    def opposite(self) -> Modules:
        return Modules(self.source, self.target)


class Polynomial(NamedTuple):
    """A sum of words in matrices that need not commute.

    The first words are the matrices. Each further one is the product of two before it.
    """

    products: Sequence[tuple[int, int]]
    weights: Sequence[Scalar]  # one for each word

    def at(self, matrices: Sequence[Matrix]) -> Matrix:
        words = list(matrices)
        for i, j in self.products:
            words.append(exact.product(words[i], words[j]))
        return reduce(add, map(scaled, words, self.weights))


class Seed(NamedTuple):
    """The generator of one chain of the source's element, and the vectors that are spun from it.

    The seed is vector 0. A step (i, k) makes the next, as B_k times vector i.
    """

    chain: int
    steps: Sequence[tuple[int, int]]
