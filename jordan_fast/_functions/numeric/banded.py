"""All of F = f(A) follows from a few of its columns, the *seeds*, if A is a band or like one.

That is since F A = A F. Column j of that equation is

    the sum over i of A[i, j] F[:, i]  =  A F[:, j],

which gives one new column if all others in it are known. So a band of half-width b needs b seeds,
and about n^2 b steps. Each new column loses some bits, for which the precision makes up.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from jordan_fast._domains.numbers.algebraic import ball
from jordan_fast._expressions.precise import acb, bare, call, precision
from jordan_fast._functions.numeric.doubles import (
    Values,
    precisions_up_to,
    reachable_parts,
    rounded_parts,
)
from jordan_fast._functions.numeric.enclosures import Pattern
from jordan_fast._functions.numeric.sparse_balls import (
    BALL_BYTES,
    BallArray,
    SparseBalls,
    enclosed_entry,
    zeros,
)
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Scalar
from jordan_fast._runtime import tuning
from jordan_fast._runtime.limits import check_matrix
from jordan_fast._runtime.time_limits import checkpoint

_BITS_FOR_A_ROW = 16  # that a derived column may lose, before another route is tried


class Band(NamedTuple):
    """An order in which to find the columns of f(A)."""

    seeds: list[int]
    steps: list[tuple[int, int]]  # (j, i): column j of F A = A F gives column i

    @classmethod
    def of(cls, entries: Sparse) -> Band:
        """Choose seeds greedily, whatever the order of the rows. They are a zero forcing set."""
        rows, n = entries.rows.tolist(), entries.height
        supports = [set(rows[a:b]) for a, b in pairwise(entries.starts.tolist())]
        arrivals = np.bincount(entries.rows[entries.rows != entries.columns], minlength=n).tolist()
        band, unknown, equations = cls([], []), set(range(n)), dict[int, set[int]]()
        while unknown:
            checkpoint()
            j = min(equations, key=lambda j: len(equations[j]), default=None)
            i = min(unknown if j is None else equations[j], key=lambda i: (arrivals[i], i))
            if j is not None and len(equations[j]) == 1:
                band.steps.append((j, i))
            else:
                band.seeds.append(i)
            unknown.remove(i)
            equations[i] = supports[i]
            equations = {j: rest for j, own in equations.items() if (rest := own & unknown)}
        return band


def whole(
    entries: Sparse, band: Band, patterns: Sequence[Pattern], seeds: Callable[[int], BallArray]
) -> Values | None:
    """Return each f(A), or None if the columns lose too many bits.

    `seeds(bits)` encloses those columns of each, and a pattern marks the parts that may be nonzero.
    """
    n = entries.height
    result, pending = np.empty((len(patterns), n, n), complex), list(range(len(patterns)))
    for bits in precisions_up_to(max(tuning.DIRECT_BALL_BITS, _BITS_FOR_A_ROW * n)):
        check_matrix(n, n, BALL_BYTES + bits // 4)
        known = seeds(bits)
        while pending:
            with precision(bits):
                columns = _all_columns(
                    entries, band, known[pending[-1]], patterns[pending[-1]], bits
                )
            if columns is None:
                break
            result[pending.pop()] = columns
        if not pending:
            return result
    return None


def pattern_of_series(entries: Sparse, t: Scalar) -> Pattern:
    """Mark the parts that may be nonzero in a real power series of A t."""
    real, imaginary = np.zeros((2, *entries.shape), bool)
    with precision(64):
        time = ball(t, 64)
        values = bare(
            [acb(enclosed_entry(x, entries.field.is_real, 64)) * time for x in entries.values]
        )
    real[entries.rows, entries.columns] = [not x.real.is_zero() for x in values]
    imaginary[entries.rows, entries.columns] = [not x.imag.is_zero() for x in values]
    return reachable_parts(real, imaginary)


def _all_columns(
    entries: Sparse, band: Band, seeds: BallArray, pattern: Pattern, bits: int
) -> Values | None:
    """Return f(A), or None at the first column that is too wide to round."""
    matrix, columns = SparseBalls(entries, bits), zeros(*entries.shape)
    result, (real, imaginary) = np.empty(entries.shape, complex), pattern

    def is_rounded(i: int) -> bool:
        found = rounded_parts(columns[:, i], (real[:, i], imaginary[:, i]))
        result[:, i] = 0 if found is None else found
        return found is not None

    columns[:, band.seeds] = seeds
    if not all(map(is_rounded, band.seeds)):
        return None
    for j, i in band.steps:
        own = np.arange(entries.starts[j], entries.starts[j + 1])
        weights = {
            int(row): enclosed_entry(value, entries.field.is_real, bits)
            for row, value in zip(entries.rows[own], entries.values[own], strict=True)
        }
        total, reciprocal = matrix.times(columns[:, [j]])[:, 0], 1 / weights.pop(i)
        for row, weight in weights.items():
            total = call(np.subtract, total, call(np.multiply, columns[:, row], weight))
        columns[:, i] = call(np.multiply, total, reciprocal)
        if not is_rounded(i):
            return None
    return result
