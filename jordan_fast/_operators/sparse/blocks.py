"""A sparse matrix in block triangular form has a polynomial for each of its diagonal blocks."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple, cast

import numpy as np
from flint import fmpq_mat

from jordan_fast._linalg.arithmetic import put
from jordan_fast._linalg.field import Factors, Field, merged
from jordan_fast._linalg.restriction import palette
from jordan_fast._linalg.sparse import Indices, Sparse, triangular_blocks
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._operators.sparse.base import SparseOperator
from jordan_fast._runtime import tuning


class DiagonalBlocks(NamedTuple):
    """The characteristic polynomial is that of `large` times the product of the factors."""

    factors: Factors  # of the small blocks, in block order
    large: Sparse  # the other blocks, with nothing between them


def small_component(field: Field) -> int:
    """Return the most nodes of a small block. python-flint has no polynomial over an extension."""
    return tuning.SMALL_COMPONENT if field.degree == 1 else 1


def diagonal_blocks(matrix: SparseOperator, factor: Callable[[Poly], Factors]) -> DiagonalBlocks:
    field, entries = matrix.field, matrix.entries
    label, columns = triangular_blocks(entries.starts, entries.rows), entries.columns
    size, inside = np.bincount(label)[label], label[entries.rows] == label[columns]
    own = Sparse.of(
        field, entries.shape, entries.rows[inside], columns[inside], entries.values[inside]
    )

    loops = own.take(np.flatnonzero(size == 1))
    codes, table = palette(field, loops.values)
    counts = [*zip(map(field.element, table.tolist()), np.bincount(codes).tolist(), strict=True)]
    counts.append((field(0), loops.width - len(loops.values)))
    found = [(field.poly([-value, 1]), count) for value, count in counts if count]
    most = small_component(field)
    small = np.flatnonzero((size > 1) & (size <= most))
    for (n, positions, values), count in _distinct_blocks(own, small, label).items():
        block = field.matrix(n, n)
        for position, value in zip(positions, values, strict=True):
            put(block, *divmod(position, n), value)
        found += [(f, power * count) for f, power in factor(cast("fmpq_mat", block).charpoly())]
    large = own.principal(np.flatnonzero(size > most))
    return DiagonalBlocks(merged(field, found), large)


Block = tuple[int, tuple[int, ...], tuple[Scalar | int, ...]]


def _distinct_blocks(own: Sparse, nodes: Indices, label: Indices) -> Counter[Block]:
    nodes = nodes[np.argsort(label[nodes], kind="stable")]
    firsts = np.flatnonzero(np.diff(label[nodes], prepend=-1, append=-1))
    sizes, within = np.diff(firsts), np.zeros(own.height, np.int64)
    within[nodes] = np.arange(len(nodes)) - np.repeat(firsts[:-1], sizes)
    part = own.take(nodes)
    column = part.columns
    positions = (
        within[part.rows] * np.repeat(sizes, sizes)[column] + within[nodes][column]
    ).tolist()
    values, ends = part.values.tolist(), part.starts[firsts].tolist()
    return Counter(
        (n, tuple(positions[first:stop]), tuple(values[first:stop]))
        for n, first, stop in zip(sizes.tolist(), ends, ends[1:])
    )
