"""A sparse matrix gives exp(A t) and A^k by products with a few vectors, in balls.

Between two sides, those vectors are the thinner side. Without sides they are a few unit vectors,
the *seeds*, and the other columns of F = f(A) follow from F A = A F. Column j of that equation is

    the sum over i of A[i, j] F[:, i]  =  A F[:, j],

which gives one new column if all others in it are known. So a band of half-width b needs b seeds,
and about n^2 b steps. Each new column loses some bits, for which the precision makes up.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import count, pairwise, takewhile
from operator import methodcaller
from typing import NamedTuple, TypeAlias

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from jordan_fast._domains.numbers.algebraic import ball
from jordan_fast._expressions import roots
from jordan_fast._expressions.precise import acb, arb, bare, call, precision
from jordan_fast._functions.numeric.doubles import Mask, reachable_parts, rounded_parts
from jordan_fast._functions.numeric.functions import Exponential, Function, Power
from jordan_fast._linalg.sparse import Sparse, values_of
from jordan_fast._linalg.types import Scalar
from jordan_fast._runtime import tuning
from jordan_fast._runtime.limits import check_matrix
from jordan_fast._runtime.time_limits import checkpoint, stoppable

_Balls: TypeAlias = NDArray[np.object_]  # of python-flint's own, which NumPy's loops combine
_Values: TypeAlias = NDArray[np.complex128]

_LEAST_DEGREE = 60  # of an exponential series, in the estimate of the work
_WORK_OF_A_STEP = 500  # that Python adds to a product, in operations on balls
_ATTEMPTS = 3  # the rising precisions cost about so many times the first
_BITS_FOR_A_ROW = 16  # that a derived column may lose, before another route is tried
_BALL_BYTES = 100  # of a real ball as a Python object, before its digits


def _enclosed(value: Scalar | int, is_real: bool, bits: int) -> arb | acb:
    if isinstance(value, int | fmpq):
        return arb(value)
    return ball(value, bits).real if is_real else ball(value, bits)


class _Rows:
    """A sparse matrix of balls, by rows, at the present precision."""

    def __init__(self, matrix: Sparse, bits: int) -> None:
        flipped, is_real = matrix.transpose(), matrix.field.is_real
        self.height, self._columns = matrix.height, flipped.rows
        self._filled = np.flatnonzero(flipped.lengths)
        self._starts = flipped.starts[self._filled]
        balls = (bare(_enclosed(value, is_real, bits)) for value in stoppable(flipped.values))
        self._values = values_of(balls)[:, None]

    def times(self, vectors: _Balls) -> _Balls:
        checkpoint()
        terms = call(np.multiply, self._values, vectors[self._columns])
        image = _zeros(self.height, vectors.shape[1])
        image[self._filled] = call(np.add.reduceat, terms, self._starts)
        return image

    def support(self, vectors: Mask) -> Mask:
        """Mark where the product with vectors of this pattern may be nonzero."""
        image = np.zeros((self.height, vectors.shape[1]), bool)
        image[self._filled] = np.logical_or.reduceat(vectors[self._columns], self._starts)
        return image

    def norm(self) -> arb:
        """Return an upper bound for the sum of the absolute values in each row."""
        checkpoint()
        sums = call(np.add.reduceat, call(np.abs, self._values[:, 0]), self._starts)
        return arb(max(call(np.frompyfunc(methodcaller("upper"), 1, 1), sums), default=0))


def _zeros(*shape: int) -> _Balls:
    return np.full(shape, bare(arb(0)), object)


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
                radius = float(_Rows(entries, 64).norm() * _longest(times))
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
        step = 2 * (len(entries.rows) * vectors + len(self.times) * outputs) + _WORK_OF_A_STEP
        return _ATTEMPTS * self.steps * step * (1 + int(self.radius) // 1000)


def _longest(times: Sequence[Scalar]) -> arb:
    return max(abs(ball(t, 64)).upper() for t in stoppable(times))


def between(series: Series, left: Sparse, entries: Sparse, right: Sparse) -> _Values | None:
    """Return each C f(A) B, by products with the columns of B; None if they cancel too much."""
    everywhere = np.ones((series.size, left.height, right.width), bool)
    for bits in _precisions(tuning.DIRECT_BALL_BITS):
        with precision(_working_bits(series, bits)):
            sums = _sums(series, left, entries, right, bits)
        if (found := rounded_parts(sums.ravel(), (everywhere, everywhere))) is not None:
            return found.reshape(sums.shape)
    return None


def _precisions(most: int) -> list[int]:
    return list(takewhile(lambda bits: bits <= most, roots.precisions()))


def _working_bits(series: Series, bits: int) -> int:
    return bits + math.ceil(series.radius / math.log(2))  # the terms may grow to e^radius


def _sums(series: Series, left: Sparse, entries: Sparse, right: Sparse, bits: int) -> _Balls:
    """Enclose each C f(A) B, with an error of about 2^-bits."""
    working = _working_bits(series, bits)
    kept = len(entries.rows) + entries.height + series.size * left.height
    check_matrix(kept, right.width, 2 * (_BALL_BYTES + working // 8))
    outputs, matrix, inputs = (_Rows(each, working) for each in (left, entries, right))
    units = np.eye(right.width, dtype=bool)
    vectors = inputs.times(units.astype(int).astype(object))
    sums = _zeros(series.size, left.height, right.width)
    if series.exponents:
        exponents = np.array(series.exponents)
        for k in range(series.steps + 1):
            vectors = matrix.times(vectors) if k else vectors
            if k in series.exponents:
                sums[exponents == k] = outputs.times(vectors)
        return sums

    are_real = [ball(t, 64).imag.is_zero() for t in series.times]
    times = values_of(bare(_enclosed(t, real, working)) for t, real in zip(series.times, are_real))
    weights, reached = np.ones(series.size, object), inputs.support(units)
    radius, bound = matrix.norm() * _longest(series.times), arb(1)
    for k in count(1):
        terms = call(np.multiply, weights[:, None, None], outputs.times(vectors))
        sums, bound = call(np.add, sums, terms), bound * radius / k
        if 2 * radius < k and bound < arb((1, -bits)):  # the rest is at most twice its first term
            break
        weights = call(np.true_divide, call(np.multiply, weights, times), k)
        vectors, reached = matrix.times(vectors), reached | matrix.support(reached)
    tail = arb(0, (2 * bound * outputs.norm() * inputs.norm()).upper())
    error = tail if entries.field.is_real and all(are_real) else acb(tail, tail)
    if (matrix.support(reached) > reached).any():  # later terms reach further still
        reached[:] = True
    is_inexact = outputs.support(reached)
    sums[:, is_inexact] = call(np.add, sums[:, is_inexact], error)
    return sums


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

    def work(self, series: Series, entries: Sparse) -> int:
        """Estimate the operations on balls for all of each f(A)."""
        n, seeds = entries.height, len(self.seeds)
        derived = _ATTEMPTS * series.size * 4 * len(entries.rows) * n
        return series.work(entries, seeds, n * seeds) + derived


def whole(series: Series, entries: Sparse, band: Band) -> _Values | None:
    """Return each f(A), or None if the columns lose too many bits."""
    n, field = entries.height, entries.field
    identity = Sparse.diagonal(field, np.ones(n, object))
    patterns = [_pattern(entries, t) for t in series.times or [fmpq(1)] * series.size]
    result, pending = np.empty((series.size, n, n), complex), list(range(series.size))
    for bits in _precisions(max(tuning.DIRECT_BALL_BITS, _BITS_FOR_A_ROW * n)):
        working = _working_bits(series, bits)
        check_matrix(n, n, _BALL_BYTES + working // 4)
        with precision(working):
            seeds = _sums(series, identity, entries, identity.take(np.array(band.seeds)), bits)
            for k in pending[::-1]:
                columns = _all_columns(entries, band, seeds[k], working)
                if (found := rounded_parts(columns.ravel(), patterns[k])) is None:
                    break
                result[pending.pop()] = found.reshape(n, n)
        if not pending:
            return result
    return None


def _pattern(entries: Sparse, t: Scalar) -> tuple[Mask, Mask]:
    """Mark the parts that may be nonzero in a real power series of A t."""
    real, imaginary = np.zeros((2, *entries.shape), bool)
    with precision(64):
        time = ball(t, 64)
        values = bare([acb(_enclosed(x, entries.field.is_real, 64)) * time for x in entries.values])
    real[entries.rows, entries.columns] = [not x.real.is_zero() for x in values]
    imaginary[entries.rows, entries.columns] = [not x.imag.is_zero() for x in values]
    return reachable_parts(real, imaginary)


def _all_columns(entries: Sparse, band: Band, seeds: _Balls, bits: int) -> _Balls:
    matrix, columns = _Rows(entries, bits), _zeros(*entries.shape)
    columns[:, band.seeds] = seeds
    for j, i in band.steps:
        own = np.arange(entries.starts[j], entries.starts[j + 1])
        weights = {
            int(row): _enclosed(value, entries.field.is_real, bits)
            for row, value in zip(entries.rows[own], entries.values[own], strict=True)
        }
        total, reciprocal = matrix.times(columns[:, [j]])[:, 0], 1 / weights.pop(i)
        for row, weight in weights.items():
            total = call(np.subtract, total, call(np.multiply, columns[:, row], weight))
        columns[:, i] = call(np.multiply, total, reciprocal)
    return columns
