"""Bareiss's fraction-free elimination serves a few rows of very long integers.

After step k each remaining entry is a minor of size k + 1, so dividing by the previous pivot is
exact, and no gcd is needed. It is kept beside the methods that use primes because their cost
grows with the square of the entries' length, while here GMP multiplies in nearly linear time.
"""

from __future__ import annotations

from flint import fmpz, fmpz_mat

from jordan_fast._linalg.exact_fractions import Cleared
from jordan_fast._runtime.time_limits import checkpoint


def bareiss_determinant(matrix: fmpz_mat) -> fmpz:
    """Return the determinant of a square matrix."""
    return _triangulate(matrix.tolist())


def bareiss_solution(matrix: fmpz_mat, sides: fmpz_mat) -> Cleared:
    """Return the transpose of X, where `matrix` X = `sides`, for an invertible n x n matrix."""
    n = matrix.nrows()
    rows = [left + right for left, right in zip(matrix.tolist(), sides.tolist(), strict=True)]
    determinant = _triangulate(rows)
    columns = []
    for j in range(n, n + sides.ncols()):
        # By Cramer's rule the determinant times X is whole, so these divisions are exact too.
        column = [fmpz(0)] * n
        for i in reversed(range(n)):
            total = determinant * rows[i][j]
            for k in range(i + 1, n):
                checkpoint()
                total -= rows[i][k] * column[k]
            column[i] = total // rows[i][i]
        columns.append(column)
    return Cleared(fmpz_mat(columns), [determinant] * len(columns))


def _triangulate(rows: list[list[fmpz]]) -> fmpz:
    """Eliminate below the diagonal of n rows, in place; return the determinant of n first columns.

    The entries that become zero are left as they were. A singular matrix is left half done.
    """
    previous_pivot, sign = fmpz(1), 1
    for k in range(len(rows)):
        chosen = next((i for i in range(k, len(rows)) if rows[i][k]), None)
        if chosen is None:
            return fmpz(0)
        if chosen != k:
            rows[k], rows[chosen], sign = rows[chosen], rows[k], -sign
        pivot_row = rows[k]
        for row in rows[k + 1 :]:
            for j in range(k + 1, len(row)):
                checkpoint()
                row[j] = (pivot_row[k] * row[j] - row[k] * pivot_row[j]) // previous_pivot
        previous_pivot = pivot_row[k]
    return sign * previous_pivot
