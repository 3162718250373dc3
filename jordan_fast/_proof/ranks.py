"""The ranks that the proofs of sparse chains rest on. Full rank modulo a prime is full rank.

The sparse LU that names the independent columns is also the one that the search uses, so it is not
taken at its word. We draw random weights for those columns, and hand it only their weighted sum,
worked out in NumPy. Were the columns dependent, p or more choices of weights would give that sum.
So the LU can give our weights back only by luck, once in p times, unless it was right. It gets
as many such challenges as make up 20 bits.
"""

from __future__ import annotations

import math
from contextlib import suppress
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from jordan_fast._domains.finite.galois import integers_of
from jordan_fast._kernels import conversion
from jordan_fast._kernels.byte_solve import BYTE_PRIMES_BELOW, solve_in_bytes
from jordan_fast._kernels.columns import columns_of
from jordan_fast._kernels.ring import Ring
from jordan_fast._kernels.runtime import NotInvertible
from jordan_fast._kernels.sparse_lu import SparseLU
from jordan_fast._kernels.word_ring import prime_ring
from jordan_fast._linalg.modular.primes import seeded_primes
from jordan_fast._linalg.sparse import Indices, Sparse
from jordan_fast._operators.sparse.images import IntegerSparse, new_lu
from jordan_fast._proof.freivalds import (
    GUARD_BITS,
    ModularSparse,
    random_bytes,
    random_residues,
    reduced_array,
    rounds,
)

_PRIMES = 3  # that may all be unlucky, over Q


def has_rank(vectors: Sparse, rank: int, order: tuple[Indices, Indices] | None = None) -> bool:
    """Return True only if columns over Q or GF(p) have at least this rank.

    `order` suggests in which order the rows take pivots, and the columns are tried.
    """
    # A vector with one entry adds 1 to the rank of the others without that row.
    # That entry is not zero, since a `Sparse` stores no zeros.
    single = np.unique(vectors.rows[vectors.starts[:-1][vectors.lengths == 1]])
    rank -= len(single)
    if rank <= 0:
        return True
    rest = IntegerSparse(vectors.without_rows(single))
    rows, columns = rest.pivot_order()[:2] if order is None else order
    if len(rows) != vectors.height:
        return False
    primes = [rest.field.characteristic]
    if not rest.field.characteristic:
        primes = list(islice(seeded_primes(rest.fingerprint, rest.denominator), _PRIMES))
    return any(_has_rank_modulo(prime, rest, rank, rows, columns) for prime in primes)


def _has_rank_modulo(
    prime: int, vectors: IntegerSparse, rank: int, rows: Indices, columns: Indices
) -> bool:
    residues = [int(value % prime) for value in vectors.congruent_table(prime).entries()]
    distinct = reduced_array(residues, prime)
    ring = prime_ring(prime)
    lu = new_lu(ring, rows)
    try:
        lu.extend(vectors.image(ring, ring.vector(integers_of(distinct[None]))), columns)
    except NotInvertible:
        return False
    is_independent = np.zeros(vectors.matrix.width, bool)
    is_independent[lu.pivots()[1]] = True
    if np.count_nonzero(is_independent) < rank:
        return False
    modular = ModularSparse(vectors.matrix, prime, distinct[vectors.codes])
    if prime < BYTE_PRIMES_BELOW:
        return _recovers_bytes(lu, modular, is_independent, prime)
    return _recovers_weights(ring, lu, modular, is_independent, prime)


def _recovers_weights(
    ring: Ring, lu: SparseLU, vectors: ModularSparse, is_independent: NDArray[np.bool_], prime: int
) -> bool:
    """Tell whether the LU finds random weights of the marked columns from their sums alone."""
    count = rounds(prime, GUARD_BITS)
    weights = np.where(is_independent, random_residues(prime, count, len(is_independent)), 0)
    sums = vectors.right_products(weights)
    with suppress(ValueError):  # with which the LU says that a sum is not in its span
        return np.array_equal(_solutions(ring, lu, sums, weights.shape[1]) % prime, weights)
    return False


def _recovers_bytes(
    lu: SparseLU, vectors: ModularSparse, is_independent: NDArray[np.bool_], prime: int
) -> bool:
    """Do the same for a tiny prime, whose many challenges are summed and solved side by side."""
    count = math.ceil(GUARD_BITS / math.log2(prime))
    weights = np.where(is_independent, random_bytes(prime, count, len(is_independent)), 0)
    solutions = solve_in_bytes(lu, vectors.right_products(weights).T, len(is_independent))
    return np.array_equal(solutions.T, weights)


def _solutions(ring: Ring, lu: SparseLU, sums: Indices, width: int) -> Indices:
    """Return the weights that the LU finds for each row of `sums`, as rows of this width."""
    lines, positions = np.nonzero(sums)
    starts = np.searchsorted(lines, np.arange(len(sums) + 1))
    values = ring.vector(integers_of(sums[lines, positions][None]))
    solutions = lu.solve(columns_of(ring, starts, positions, np.arange(len(lines)), values))
    bounds, columns = solutions.pattern()
    weights = np.zeros((len(sums), width), sums.dtype)
    lines = np.repeat(np.arange(len(sums)), np.diff(bounds))
    weights[lines, columns] = conversion.to_array(ring.to_integers(solutions.entries())).ravel()
    return weights
