"""A matrix that falls into small triangular parts, as a diagonal one does, is solved part by part.

The echelon basis of a direct sum is made of those of its parts, so each part is solved alone.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from jordan_fast._engine.evidence.candidate import Candidate
from jordan_fast._engine.evidence.sparse import SparseChains
from jordan_fast._engine.solver import Job, SparseSolver
from jordan_fast._kernels.components import strong_components, weak_components
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.primary import PrimaryComponent
from jordan_fast._linalg.sparse import Sparse, values_of
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._operators.operator import CoordinateOperator
from jordan_fast._operators.sparse.base import SparseOperator
from jordan_fast._proof.request import Request, Want, Which
from jordan_fast._runtime import tuning
from jordan_fast._runtime.limits import check_memory

# Minus the size; the last row, by which generators are ordered; then rows and values.
Top = tuple[int, int, list[int], list[int]]


class DirectSumSolver(SparseSolver):
    name, takes = "direct sum", CoordinateOperator

    def serves(self, job: Job) -> bool:
        is_whole_form = job.request.factors is Which.ALL and job.request.want is Want.CHAINS
        if not (is_whole_form and job.is_over_a_prime_field and job.n >= tuning.DIRECT_SUM_ROWS):
            return False
        return 16 * job.nonzeros <= job.n**2 and _is_direct_sum(job.sparse)

    def cost(self, job: Job) -> float:
        return tuning.DENSE_SECONDS * job.n**2

    def candidates(self, job: Job) -> Iterator[Candidate]:
        matrix = self.stored(job)
        field, entries = matrix.field, matrix.entries
        check_memory(32 * matrix.n**2)
        label = weak_components(entries.starts, entries.rows)
        order = np.argsort(label, kind="stable")
        is_alone = np.bincount(label)[label] == 1
        tops: dict[Scalar | int, list[Top]] = {}  # by eigenvalue
        diagonal = np.zeros(matrix.n, object)
        loops = entries.rows == entries.columns
        diagonal[entries.rows[loops]] = entries.values[loops]
        for node in np.flatnonzero(is_alone).tolist():
            tops.setdefault(diagonal[node], []).append((-1, node, [node], [1]))
        solved: dict[tuple[bytes, bytes, tuple[object, ...]], list[Chain]] = {}
        order = order[~is_alone[order]]
        for nodes in (
            np.split(order, np.flatnonzero(np.diff(label[order])) + 1) if len(order) else ()
        ):
            part = entries.principal(nodes)
            key = part.starts.tobytes(), part.rows.tobytes(), tuple(part.values)
            if key not in solved:
                solved[key] = job.solve_part(
                    SparseOperator(part).dense, Request(Want.GENERATORS)
                ).chains
            for chain in solved[key]:
                pairs = [(int(i), int(x)) for i, x in zip(nodes, chain.vector.entries()) if x]
                rows, values = map(list, zip(*pairs, strict=True))
                top = -chain.size, rows[-1], rows, values
                tops.setdefault(field.plain(-chain.factor[0]), []).append(top)
        factors = field.in_block_order([(field.poly([-field(x), 1]), 1) for x in tops])
        yield SparseChains(
            [_component(matrix, f, sorted(tops[field.plain(-f[0])])) for f, _ in factors]
        )


def _is_direct_sum(matrix: SparseOperator) -> bool:
    starts, rows = matrix.entries.starts, matrix.entries.rows
    is_triangular = int(strong_components(starts, rows).max()) == matrix.n - 1
    return is_triangular and 2 * int(np.bincount(weak_components(starts, rows)).max()) <= matrix.n


def _component(matrix: SparseOperator, factor: Poly, tops: list[Top]) -> PrimaryComponent:
    starts = np.cumsum([0, *(len(top[2]) for top in tops)])
    rows = np.array([row for top in tops for row in top[2]], np.int32)
    values = values_of(value for top in tops for value in top[3])
    sizes = np.array([-top[0] for top in tops])
    return PrimaryComponent(factor, sizes, Sparse(matrix.field, matrix.n, starts, rows, values))
