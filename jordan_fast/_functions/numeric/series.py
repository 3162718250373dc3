"""exp(A t) B and A^k B are summed in balls, by products of a sparse A with the columns of B.

The work grows with the nonzeros of A, and with k or the norm of A t. Nothing of size n^2 is formed.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from jordan_fast._domains.numbers.algebraic import ball
from jordan_fast._expressions.precise import acb, arb, bare, call, precision
from jordan_fast._functions.numeric.doubles import (
    Mask,
    Values,
    precisions_up_to,
    rounded_parts,
)
from jordan_fast._functions.numeric.functions import Exponential, Function, Power
from jordan_fast._functions.numeric.sparse_balls import (
    BALL_BYTES,
    BallArray,
    SparseBalls,
    enclosed_entry,
    terms_of_a_product,
    zeros,
)
from jordan_fast._linalg.sparse import Sparse, values_of
from jordan_fast._linalg.types import Scalar
from jordan_fast._runtime import tuning
from jordan_fast._runtime.limits import check_matrix
from jordan_fast._runtime.time_limits import stoppable

ATTEMPTS = 3  # the rising precisions cost about so many times the first
_LEAST_DEGREE = 60  # of an exponential series, in the estimate of the work
_WORK_OF_A_STEP = 500  # that Python adds to a product, in operations on balls


class Series(NamedTuple):
    """Functions that are power series in A: exponentials at some times, or else whole powers."""

    times: list[Scalar]
    exponents: list[int]
    radius: float  # about the largest norm of an A t

    @classmethod
    def of(cls, functions: Sequence[Function], entries: Sparse) -> Series | None:
        """Return None unless the functions are all exponentials, or all powers with k >= 0."""
        times = [f.t for f in functions if isinstance(f, Exponential)]
        exponents = [k for f in functions if isinstance(f, Power) and (k := f.whole) is not None]
        if len(times) == len(functions):
            with precision(64):
                longest = max(abs(ball(t, 64)).upper() for t in stoppable(times))
                radius = float(SparseBalls(entries, 64).norm() * longest)
            return cls(times, [], radius) if radius < 2**32 else None
        is_series = len(exponents) == len(functions) and min(exponents) >= 0
        return cls([], exponents, 0.0) if is_series else None

    @property
    def size(self) -> int:
        return len(self.times or self.exponents)

    @property
    def steps(self) -> int:
        """About how many products with A they take."""
        return _LEAST_DEGREE + int(3 * self.radius) if self.times else max(self.exponents)

    def work(self, entries: Sparse, vectors: int, outputs: int) -> int:
        """Estimate the operations on balls, for so many vectors and entries of each result."""
        terms = terms_of_a_product(entries) * vectors + len(self.times) * outputs
        step = 2 * terms + _WORK_OF_A_STEP
        return ATTEMPTS * self.steps * step * (1 + int(self.radius) // 1000)


def between(series: Series, left: Sparse, entries: Sparse, right: Sparse) -> Values | None:
    """Return each C f(A) B, by products with the columns of B; None if they cancel too much."""
    everywhere = np.ones((series.size, left.height, right.width), bool)
    for bits in precisions_up_to(tuning.DIRECT_BALL_BITS):
        sums = enclosed_sums(series, left, entries, right, bits)
        if (found := rounded_parts(sums.ravel(), (everywhere, everywhere))) is not None:
            return found.reshape(sums.shape)
    return None


def enclosed_sums(
    series: Series, left: Sparse, entries: Sparse, right: Sparse, bits: int
) -> BallArray:
    """Enclose each C f(A) B, with an error of about 2^-bits."""
    working = bits + math.ceil(series.radius / math.log(2))  # the terms may grow to e^radius
    kept = 2 * entries.height + 3 * series.size * left.height
    check_matrix(kept, right.width, BALL_BYTES + working // 4)
    with precision(working):
        matrices = [SparseBalls(each, working) for each in (left, entries, right)]
        if series.exponents:
            return _powers(series.exponents, matrices, right.width)
        are_real = [ball(t, 64).imag.is_zero() for t in series.times]
        times = [enclosed_entry(t, real, working) for t, real in zip(series.times, are_real)]
        return _exponentials(
            times, matrices, right.width, bits, entries.field.is_real and all(are_real)
        )


def _columns_of(inputs: SparseBalls, width: int) -> tuple[BallArray, Mask]:
    """Return B as an array, and where it is not zero."""
    units = np.eye(width, dtype=bool)
    return inputs.times(units.astype(int).astype(object)), inputs.support(units)


def _powers(exponents: Sequence[int], matrices: Sequence[SparseBalls], width: int) -> BallArray:
    outputs, matrix, inputs = matrices
    (vectors, reached), found, wanted = _columns_of(inputs, width), {}, set(exponents)
    for k in range(max(wanted) + 1):
        if k:
            vectors, reached = matrix.times(vectors, reached), matrix.support(reached)
        if k in wanted:
            found[k] = outputs.times(vectors, reached)
    return np.stack([found[k] for k in exponents])


def _exponentials(
    times: Sequence[arb | acb],
    matrices: Sequence[SparseBalls],
    width: int,
    bits: int,
    is_real: bool,
) -> BallArray:
    outputs, matrix, inputs = matrices
    (vectors, reached), sums = _columns_of(inputs, width), zeros(len(times), outputs.height, width)
    weights, steps = np.ones(len(times), object), values_of(map(bare, times))
    radius, bound = matrix.norm() * max(abs(t).upper() for t in times), arb(1)
    for k in count(1):
        seen = outputs.support(reached)
        moment = outputs.times(vectors, reached)[seen]
        for total, weight in zip(stoppable(sums), weights, strict=True):
            total[seen] = call(np.add, total[seen], call(np.multiply, moment, weight))
        bound *= radius / k
        if 2 * radius < k and bound < arb((1, -bits)):  # the rest is at most twice its first term
            break
        weights = call(np.true_divide, call(np.multiply, weights, steps), k)
        vectors, reached = matrix.times(vectors, reached), reached | matrix.support(reached)
    tail = arb(0, (2 * bound * outputs.norm() * inputs.norm()).upper())
    error = tail if is_real else acb(tail, tail)
    if (matrix.support(reached) > reached).any():  # later terms reach further still
        reached[:] = True
    is_inexact = outputs.support(reached)
    for total in stoppable(sums):
        total[is_inexact] = call(np.add, total[is_inexact], error)
    return sums
