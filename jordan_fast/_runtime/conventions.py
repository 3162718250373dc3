"""These rules pick P among all the bases that would do.

They are part of what P is, so none can be tuned: tests/released_rules.py pins both sides of each.
Every solver obeys them, and so a route can change without changing a result. The thresholds that
only pick a route are in `tuning`. docs/method.md describes each convention.

A whole P always follows RATIONAL_FORM, whose generators are echelon bases of the kernels of f(A)^k.
Those of a large sparse matrix would be dense. So a request for only some of its factors follows
ELIMINATION: its generators are what an LU in Markowitz's order leaves, which stays sparse.
"""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum


class Convention(Enum):
    """A convention says which generators the chains of a result start from."""

    RATIONAL_FORM = "those of the whole rational form"
    ELIMINATION = "those that one sparse elimination leaves"
    ANY = "any, since the result does not show them"


# Markowitz's rule orders the elimination, modulo this prime or the field's own if that is smaller.
ORDERING_PRIME = 2**31 - 1
DENSE_COUNT = 24  # entries in the sparsest line, from which the rest may count as dense,
DENSE_SHARE = 3  # if one entry in this many is nonzero

ELIMINATION_ROWS = 40  # below, every matrix follows RATIONAL_FORM


def longest_ordered_column(height: int) -> int:
    """Return how many entries a column may have before the elimination leaves it for the end."""
    return 100 + int(10 * height**0.5)


def most_nonzeros_for_elimination(n: int) -> int:
    """Return the most nonzeros with which a matrix over Q or GF(p) follows ELIMINATION."""
    if n < ELIMINATION_ROWS:
        return -1  # not even the zero matrix does
    if n <= 16_384:
        return n * n // 16
    return n * n  # no dense solver takes so many rows


def allows_elimination(n: int, highest_degree: int) -> bool:
    """Tell whether ELIMINATION still holds, given the highest degree among the wanted factors."""
    return n > 3000 or highest_degree <= 12


def is_large_factor(degree: int, minimal_degree: int) -> bool:
    """Tell whether a simple factor starts from a stripped unit vector, outside a finite field.

    Its echelon generator would have huge entries, if it is much of the minimal polynomial.
    """
    if degree >= 16:
        return 4 * degree >= minimal_degree
    return degree > 1 and 3 * degree >= 2 * minimal_degree


def from_echelon(degrees: Sequence[int], sizes: Sequence[Sequence[int]]) -> list[bool]:
    """Tell for each factor whether its generators come from an echelon basis.

    They do unless it is simple and large. The arguments have each factor of the matrix: its degree,
    and the sizes of its blocks, descending.
    """
    factors = list(zip(degrees, sizes, strict=True))
    minimal_degree = sum(degree * blocks[0] for degree, blocks in factors)
    return [
        sum(blocks) > 1 or not is_large_factor(degree, minimal_degree) for degree, blocks in factors
    ]


def similarity_divides(n: int) -> bool:
    """Tell whether `similarity` takes one P to the other. The entries of that S grow like n^2."""
    return n <= 32
