"""The annihilator of a vector v is the monic polynomial f of least degree with f(A) v = 0.

It is the first relation among v, A v, A^2 v, ..., and divides the minimal polynomial of A. This is
the plain way, for one vector over any field. The engine's kernels serve whole matrices, and factor.
"""

from __future__ import annotations

from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.subspaces import GrowingSpan, stacked
from jordan_fast._linalg.types import Matrix, Poly


def annihilator(field: Field, matrix: Matrix, column: Matrix, likely_degree: int) -> Poly:
    """Return the annihilator of an n x 1 column. A wrong guess at its degree costs only time."""
    span, known, count = GrowingSpan(field), 0, likely_degree + 1
    while True:
        rows = []
        for _ in range(count):
            rows.append(column.transpose())
            column = exact.product(matrix, column)
        kept, relations = span.add(stacked(field, rows))
        known += len(kept)
        if len(kept) < count:
            return field.poly(relations[0, j] for j in range(known + 1))
        count = min(known, matrix.nrows() + 1 - known)
