"""The proofs of sparse chains rest on this rank. Full rank modulo a prime is full rank."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from jordan_fast._kernels.runtime import NotInvertible
from jordan_fast._linalg.sparse import Indices, Sparse
from jordan_fast._operators.sparse.images import IntegerSparse, new_lu


def has_rank(vectors: Sparse, rank: int, order: tuple[Indices, Indices] | None = None) -> bool:
    """Return True only if vectors over a prime field have at least this rank.

    `order` is advice, for rows and columns.
    """
    # A vector with one entry adds 1 to the rank of the others without that row.
    single = np.unique(vectors.rows[vectors.starts[:-1][vectors.lengths == 1]])
    whole, rank = IntegerSparse(vectors.without_rows(single)), rank - len(single)
    rows, columns = whole.pivot_order()[:2] if order is None else order
    if len(rows) != vectors.height:
        return False
    for ring, image in whole.images_for_rank():
        lu = new_lu(ring, rows)
        with suppress(NotInvertible):
            lu.extend(image, columns)
            if lu.rank >= rank:
                return True
    return False
