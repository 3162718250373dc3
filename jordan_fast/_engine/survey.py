"""A survey is what the planner's looks have shown of a matrix so far.

It never changes: a look returns a fuller copy. It holds numbers for the estimates, and the work
behind those numbers, which the chosen solver takes up instead of doing it again. Nearly all of it
is a guess from a few primes, so it guides the search and proves nothing.

For the adjacency matrix of a path with 100 nodes, one prime shows a single Krylov sequence of
length 100 and 100 distinct roots. So `most_blocks` is 1, and `distinct_roots` is 100.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from flint import fmpq_poly

    from jordan_fast._engine.dense.images import Image
    from jordan_fast._engine.evidence.annihilator import Blocks
    from jordan_fast._engine.sparse.climbing import Shifted
    from jordan_fast._linalg.types import Poly
    from jordan_fast._operators.dense.reductions import Reduction


class FirstPrime(NamedTuple):
    """This is the paper's A-steps modulo one prime, and what can be read from them."""

    reduction: Reduction
    image: Image  # the product of the wanted factors, modulo the prime
    lengths: list[int]  # of the Krylov sequences, descending
    small_factors: Sequence[Poly] | None = None  # the wanted factors, if one prime carries them


class Bounds(NamedTuple):
    """These are logarithms to base 2, for B = D A."""

    entry: int  # of the longest entry
    measure: float  # of the Mahler measure of the characteristic polynomial


class Survey(NamedTuple):
    """None stands for what has not been looked at."""

    # The factors, irreducible and in block order.
    wanted: Sequence[Poly] | None = None  # the given ones, or a guess at the repeated ones
    factors: Sequence[Poly] | None = None  # a guess at all of them
    exact_factors: Sequence[tuple[fmpq_poly, int]] | None = None  # of B, by python-flint
    multiplicities: Sequence[tuple[Poly, int]] = ()  # that some factors have at least

    # From dense Krylov sequences.
    first_prime: FirstPrime | None = None
    distinct_roots: int | None = None
    most_blocks: int = 0  # that one factor has
    blocks: Blocks | None = None  # of `factors`, modulo a prime; empty if they do not fit it
    bounds: Bounds | None = None
    primes_spent: int = 0  # on lifting the product of the factors

    # From the sparse matrix.
    repeated_roots: int | None = None
    shifted: Shifted | None = None  # A - t I for the first wanted factor, with its pivot order
    lu_products: float | None = None  # that an LU takes in that order, for a rational t

    failed: frozenset[str] = frozenset()  # the methods that have had their turn
