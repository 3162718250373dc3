"""A sparse system M X = W is solved by one LU modulo each batch of primes, and X is lifted."""

from __future__ import annotations

import numpy as np

from jordan_fast import ProofError
from jordan_fast._engine.sparse.components import ROUNDS
from jordan_fast._engine.sparse.lifting import Batch, batch_of, lift_vectors
from jordan_fast._kernels.ring import Ring
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.sparse import Indices, Sparse, values_of
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.sparse.images import IntegerSparse, new_lu, rings
from jordan_fast._runtime.pool import Pool


def sparse_solve(square: Sparse, right: Sparse, pool: Pool[Operator]) -> Sparse:
    """Return X with M X = W, for an invertible m x m matrix M and an m x k matrix W.

    Both have whole entries, or lie over GF(p). X is a guess, which the caller must check.
    """
    field, m = square.field, square.height
    assert isinstance(field, CoordinateField)
    matrix, targets = IntegerSparse(square), IntegerSparse(right)
    order = matrix.pivot_order()

    def work(ring: Ring, wanted: Indices | None) -> Batch[None]:
        """Return the solutions, each with a 1 in an extra row, which lifts to its denominator."""
        lu = new_lu(ring, order.rows)
        lu.extend(matrix.image(ring), order.columns)
        columns = targets.image(ring) if wanted is None else targets.image(ring).take(wanted)
        starts, rows, images, _ = batch_of(lu.solve(columns), None, None)
        ends = starts[1:]
        images = [(p, np.insert(residues, ends, 1)) for p, residues in images]
        return Batch(starts + np.arange(len(starts)), np.insert(rows, ends, m), images, None)

    source = rings(field.characteristic, 1, matrix.fingerprint)
    for _ in range(ROUNDS):
        if (lifted := lift_vectors(field, m + 1, work, source, pool, lambda _: None)) is not None:
            return _divided_by_last_row(field, lifted[0])
    raise ProofError.of_a_fault("the primes disagree on the solution of a sparse system")


def _divided_by_last_row(field: CoordinateField, whole: Sparse) -> Sparse:
    """Return the other rows, with each column divided by its entry in the last."""
    m = whole.height - 1
    denominators = np.repeat(whole.values[whole.starts[1:] - 1], whole.lengths)
    kept = whole.rows < m
    pairs = zip(whole.values[kept], denominators[kept], strict=True)
    values = values_of(x if d == 1 else field.plain(field(x) / d) for x, d in pairs)
    return Sparse.of(field, (m, whole.width), whole.rows[kept], whole.columns[kept], values)
