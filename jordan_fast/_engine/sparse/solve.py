"""This module solves M X = W for sparse integer matrices."""

from __future__ import annotations

from typing import cast

import numpy as np

from jordan_fast._engine.sparse.lifting import Batch, batch_of, lifted
from jordan_fast._kernels.ring import Ring
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.sparse import Indices, Sparse, values_of
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.sparse.images import IntegerSparse, new_lu, rings
from jordan_fast._runtime.pool import Pool


def sparse_solve(square: Sparse, right: Sparse, pool: Pool[Operator]) -> Sparse:
    """Return X with M X = W, for an invertible M."""
    field, m = cast(CoordinateField, square.field), square.height
    matrix, targets = IntegerSparse(square), IntegerSparse(right)
    rows, columns, _ = matrix.pivot_order()

    def work(ring: Ring, wanted: Indices | None) -> Batch[None]:
        """Solve modulo some primes.

        Each solution gains a last entry of 1, which becomes its denominator.
        """
        lu = new_lu(ring, rows)
        lu.extend(matrix.image(ring), columns)
        own = targets.image(ring) if wanted is None else targets.image(ring).take(wanted)
        starts, positions, images, _ = batch_of(lu.solve(own), None, None)
        images = [(p, np.insert(residues, starts[1:], 1)) for p, residues in images]
        return Batch(
            starts + np.arange(len(starts)), np.insert(positions, starts[1:], m), images, None
        )

    primes, found = rings(field.characteristic, 1, matrix.fingerprint), None
    while found is None:
        found = lifted(field, m + 1, work, primes, pool, lambda _: None)
    whole = found[0]
    denominators = np.repeat(whole.values[whole.starts[1:] - 1], whole.lengths)
    kept = whole.rows < m
    pairs = zip(whole.values[kept], denominators[kept], strict=True)
    values = values_of(x if d == 1 else field.plain(field(x) / d) for x, d in pairs)
    return Sparse.of(field, (m, right.width), whole.rows[kept], whole.columns[kept], values)
