"""The diagonal blocks of a sparse matrix in block triangular form, and their eigenvalues.

The characteristic polynomial is the product of those of the blocks, which are the strong components
of the matrix's graph. In a real network nearly all are single nodes or small cycles, and many are
equal. So each distinct small block is factored once, and only the large ones are left to search.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from flint import fmpq_mat, fmpz_mod_mat, nmod_mat

from jordan_fast._linalg.arithmetic import put
from jordan_fast._linalg.field import CoordinateField, Factors, Field, merged
from jordan_fast._linalg.restriction import distinct_values
from jordan_fast._linalg.sparse import Indices, Sparse, triangular_blocks
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._operators.sparse.base import SparseOperator
from jordan_fast._runtime import tuning
from jordan_fast._runtime.time_limits import checkpoint

# A small block's size, the positions i size + j of its nonzeros, and their values.
Block = tuple[int, tuple[int, ...], tuple[Scalar | int, ...]]


class DiagonalBlocks(NamedTuple):
    """The characteristic polynomial is that of `large` times the product of the factors."""

    factors: Factors  # of the small blocks, in block order
    large: Sparse  # the other blocks, with nothing between them


def small_component(field: Field) -> int:
    """Return the most nodes that a small block may have.

    Over an extension that is one, as python-flint has no characteristic polynomial there.
    """
    return tuning.SMALL_COMPONENT if field.degree == 1 else 1


def diagonal_blocks(matrix: SparseOperator, factor: Callable[[Poly], Factors]) -> DiagonalBlocks:
    """Return the factors of the small blocks, and the large blocks. `factor` must be exact."""
    field, entries = matrix.field, matrix.entries
    rows, columns = entries.rows, entries.columns
    block_of = triangular_blocks(entries.starts, rows)
    block_size = np.bincount(block_of)[block_of]  # for each node
    is_inside = block_of[rows] == block_of[columns]
    diagonal = Sparse.of(
        field, entries.shape, rows[is_inside], columns[is_inside], entries.values[is_inside]
    )

    factors = _factors_of_single_nodes(field, diagonal.take(np.flatnonzero(block_size == 1)))
    is_large = block_size > small_component(field)
    in_small_blocks = np.flatnonzero((block_size > 1) & ~is_large)
    for block, copies in _distinct_blocks(diagonal, in_small_blocks, block_of).items():
        checkpoint()
        factors += [(f, exponent * copies) for f, exponent in factor(_charpoly(field, block))]
    return DiagonalBlocks(merged(field, factors), diagonal.principal(np.flatnonzero(is_large)))


def _factors_of_single_nodes(field: CoordinateField, columns: Sparse) -> Factors:
    """Return the factors x - a of blocks of size 1. Each column has a block's entry a, or none."""
    codes, table = distinct_values(field, columns.values)
    factors: Factors = []
    for coordinates, copies in zip(table.tolist(), np.bincount(codes).tolist(), strict=True):
        checkpoint()
        factors.append((field.poly([-field.element(coordinates), 1]), copies))
    if zeros := columns.width - len(columns.values):
        factors.append((field.poly([0, 1]), zeros))
    return factors


def _distinct_blocks(diagonal: Sparse, nodes: Indices, block_of: Indices) -> Counter[Block]:
    """Return the blocks that these nodes make up, each with the number of times that it occurs."""
    nodes = nodes[np.argsort(block_of[nodes], kind="stable")]
    # Block k has the nodes from bounds[k] up to bounds[k + 1].
    bounds = np.flatnonzero(np.diff(block_of[nodes], prepend=-1, append=-1))
    sizes = np.diff(bounds)
    place_in_block = np.zeros(diagonal.height, np.int64)
    place_in_block[nodes] = np.arange(len(nodes)) - np.repeat(bounds[:-1], sizes)

    part = diagonal.take(nodes)
    columns = part.columns
    size_of_entry = np.repeat(sizes, sizes)[columns]
    positions = place_in_block[part.rows] * size_of_entry + place_in_block[nodes][columns]
    all_positions, all_values = positions.tolist(), part.values.tolist()
    entry_bounds = pairwise(part.starts[bounds].tolist())
    blocks: Counter[Block] = Counter()
    for size, (start, stop) in zip(sizes.tolist(), entry_bounds, strict=True):
        checkpoint()
        blocks[size, tuple(all_positions[start:stop]), tuple(all_values[start:stop])] += 1
    return blocks


def _charpoly(field: Field, block: Block) -> Poly:
    size, positions, values = block
    matrix = field.matrix(size, size)
    for position, value in zip(positions, values, strict=True):
        put(matrix, *divmod(position, size), value)
    assert isinstance(matrix, fmpq_mat | nmod_mat | fmpz_mod_mat)
    return matrix.charpoly()
