"""Sparse chains in exact arithmetic, with one sparse product for a step of all those of a factor.

The generators are the columns of one matrix, the longest chain first. So the chains that are still
running at a level are always its first columns. Everything is in coordinates over the prime field.
At the end the columns are sorted into the order of P, and each chain is scaled to integers.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from jordan_fast._domains.numbers.rationals import Rationals
from jordan_fast._linalg.arithmetic import with_scaled_roots
from jordan_fast._linalg.primary import PrimaryComponent
from jordan_fast._linalg.restriction import coordinates_of, plus_multiple
from jordan_fast._linalg.sparse import Indices, Sparse, Values, spans, values_of
from jordan_fast._linalg.sparse_product import whole_runs
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.sparse.base import SparseOperator
from jordan_fast._runtime.time_limits import checkpoint, stoppable

_SAMPLE = 8  # entries of a column


class Evaluated(NamedTuple):
    """The chains of a primary component."""

    columns: Sparse  # the coordinates of its columns of P: r n x component.width
    closed: bool  # whether every chain ends in zero


def evaluate_component(
    matrix: SparseOperator, component: PrimaryComponent, passed: Callable[[int], object]
) -> Evaluated:
    """Follow a component's chains. `passed` is told the number of vectors in each level."""
    factor, sizes, degree = component.factor, component.sizes, component.factor.degree()
    multiplier, scale = matrix.scaled
    lower_coefficients = with_scaled_roots(factor, scale)[:-1]
    # running[l] chains have more than l levels. The last of these counts is zero.
    running = np.searchsorted(-sizes, -np.arange(int(sizes.max(initial=0)) + 1)).tolist()

    current, steps, closed = coordinates_of(component.generators), [], True
    for count, next_count in pairwise(running):
        for _ in range(degree):
            checkpoint()
            steps.append(current)
            current = multiplier.times(current)
        for coefficient, vectors in zip(lower_coefficients, steps[-degree:], strict=True):
            checkpoint()
            current = plus_multiple(matrix.field, current, vectors, coefficient)
        if current.starts[next_count] != current.starts[-1]:  # an ended chain has an entry left
            closed = False
        current = current.first_columns(next_count)
        passed(degree * count)

    step_numbers, order = _order_of_p(sizes, degree, [vectors.width for vectors in steps])
    columns = Sparse.side_by_side(current.field, current.height, steps)
    del steps  # which are as large as P
    columns = _whole_chains(columns.take(order), degree * sizes)
    if scale > 1:
        columns = _unscaled(columns, degree * sizes, step_numbers, scale)
    return Evaluated(columns, closed)


def _order_of_p(sizes: Indices, degree: int, widths: list[int]) -> tuple[Indices, Indices]:
    """Return for each column of P the step that made it, and its place among the steps' columns.

    Step k has widths[k] columns, one for each running chain. P has each chain from its lowest
    level up, which is the last that was made.
    """
    chain_of_level = np.repeat(np.arange(len(sizes)), sizes)
    depth_of_level = sizes[chain_of_level] - 1 - spans(np.zeros_like(sizes), sizes)
    step_numbers = degree * depth_of_level[:, None] + np.arange(degree)
    first_column_of_step = np.cumsum([0, *widths])
    places = first_column_of_step[step_numbers] + chain_of_level[:, None]
    return step_numbers.ravel(), places.ravel()


def _whole_chains(columns: Sparse, lengths: Indices) -> Sparse:
    """Return the chains, of so many columns each, each times its least common denominator."""
    if not isinstance(columns.field, Rationals):
        return columns
    ends = columns.starts[np.cumsum(lengths)].tolist()
    whole, _ = whole_runs(columns, [0, *ends])
    return whole


def _unscaled(columns: Sparse, lengths: Indices, step_numbers: Indices, scale: int) -> Sparse:
    """Return the chains of A, as integers, from those of `scale` times A.

    Column j is scale^step_numbers[j] times too large. It is divided by that, and each chain is then
    multiplied by the least number that makes it whole again.
    """
    values, starts = columns.values.copy(), columns.starts.tolist()
    for first, stop in pairwise([0, *np.cumsum(lengths).tolist()]):
        if stop - first == 1:  # a generator alone has taken no step
            continue
        chain = [
            (slice(starts[j], starts[j + 1]), scale ** int(step_numbers[j]))
            for j in range(first, stop)
        ]
        # A few entries of each column nearly always show the multiple, and the divisions tell.
        multiple = _least_multiple((values[entries][:_SAMPLE], power) for entries, power in chain)
        if not _rescale(values, columns.values, chain, multiple):
            multiple = _least_multiple((columns.values[entries], power) for entries, power in chain)
            _rescale(values, columns.values, chain, multiple)
    return columns._replace(values=values)


def _least_multiple(columns: Iterable[tuple[Values, int]]) -> int:
    """Return the least number that makes some columns whole, each over its divisor."""
    multiple = 1
    for entries, divisor in stoppable(columns):
        missing = divisor // math.gcd(divisor, multiple)
        multiple *= missing // math.gcd(missing, *entries)
    return multiple


def _rescale(target: Values, source: Values, chain: list[tuple[slice, int]], multiple: int) -> bool:
    """Write each column times `multiple` and over its divisor, unless one is then not whole."""
    for entries, divisor in stoppable(chain):
        common = math.gcd(multiple, divisor)
        column = source[entries]
        if divisor > common:
            quotients = column // (divisor // common)
            if quotients.sum() * (divisor // common) != column.sum():  # no remainder is negative
                return False
            column = quotients
        target[entries] = column if multiple == common else column * (multiple // common)
    return True


def polynomial_at(monic: Poly, matrix: Sparse) -> Sparse:
    """Return f(A) for a monic f that is not constant, by Horner's rule."""
    field, value = matrix.field, matrix
    identity = Sparse.diagonal(field, values_of([field.plain(field(1))] * matrix.width))
    for power in reversed(range(monic.degree())):
        checkpoint()
        if monic[power]:
            value = value.plus(identity, field.plain(monic[power]))
        if power > 0:
            value = matrix.times(value)
    return value
