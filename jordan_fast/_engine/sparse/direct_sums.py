"""A matrix that falls into small triangular parts, as a diagonal one does, is solved part by part.

The echelon basis of a direct sum is made of those of its parts, so each part is solved alone, and
equal parts only once. The generators are then sorted as the whole matrix's would be: by eigenvalue,
by descending size, and by their last nonzero entry.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from jordan_fast._engine.evidence.candidate import Candidate
from jordan_fast._engine.evidence.sparse import SparseChains
from jordan_fast._engine.job import Job
from jordan_fast._kernels.components import weak_components
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.primary import PrimaryComponent
from jordan_fast._linalg.sparse import Indices, Sparse, values_of
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._operators.sparse.base import SparseOperator
from jordan_fast._proof.request import Request, Want
from jordan_fast._runtime.limits import check_memory
from jordan_fast._runtime.time_limits import checkpoint

_BYTES_FOR_AN_ENTRY = 32  # of the dense P and J that the caller will make


class _Generator(NamedTuple):
    """These sort into the order of P's columns, within one eigenvalue."""

    negated_size: int
    last_row: int
    rows: list[int]
    values: list[int]


def candidates(job: Job) -> Iterator[Candidate]:
    matrix = job.sparse
    field, entries = matrix.field, matrix.entries
    check_memory(_BYTES_FOR_AN_ENTRY * matrix.n**2)
    part_of = weak_components(entries.starts, entries.rows)
    is_alone = np.bincount(part_of)[part_of] == 1
    by_eigenvalue: dict[Scalar | int, list[_Generator]] = defaultdict(list)

    # A node by itself is an eigenvector, for its entry on the diagonal.
    diagonal, on_diagonal = np.zeros(matrix.n, object), entries.rows == entries.columns
    diagonal[entries.rows[on_diagonal]] = entries.values[on_diagonal]
    for node in np.flatnonzero(is_alone).tolist():
        by_eigenvalue[diagonal[node]].append(_Generator(-1, node, [node], [1]))

    solved: dict[tuple[bytes, bytes, tuple[object, ...]], list[Chain]] = {}
    for nodes in _grouped(np.flatnonzero(~is_alone), part_of):
        checkpoint()
        part = entries.principal(nodes)
        key = part.starts.tobytes(), part.rows.tobytes(), tuple(part.values)
        if key not in solved:
            dense = SparseOperator(part).dense
            solved[key] = job.solve_part(dense, Request(Want.GENERATORS)).chains
        for chain in solved[key]:
            nonzeros = {int(i): int(x) for i, x in zip(nodes, chain.vector.entries()) if x}
            generator = _Generator(-chain.size, max(nonzeros), [*nonzeros], [*nonzeros.values()])
            by_eigenvalue[field.plain(-chain.factor[0])].append(generator)

    factors = field.in_block_order([(field.poly([-field(x), 1]), 1) for x in by_eigenvalue])
    yield SparseChains(
        [_component(matrix, f, sorted(by_eigenvalue[field.plain(-f[0])])) for f, _ in factors]
    )


def _grouped(nodes: Indices, part_of: Indices) -> list[Indices]:
    """Return the nodes of each part, in ascending order."""
    if not len(nodes):
        return []
    nodes = nodes[np.argsort(part_of[nodes], kind="stable")]
    return np.split(nodes, np.flatnonzero(np.diff(part_of[nodes])) + 1)


def _component(
    matrix: SparseOperator, factor: Poly, generators: list[_Generator]
) -> PrimaryComponent:
    starts = np.cumsum([0, *(len(generator.rows) for generator in generators)])
    rows = np.array([row for generator in generators for row in generator.rows], np.int32)
    values = values_of(value for generator in generators for value in generator.values)
    sizes = np.array([-generator.negated_size for generator in generators])
    return PrimaryComponent(factor, sizes, Sparse(matrix.field, matrix.n, starts, rows, values))
