"""Follow sparse chains exactly. All those of one factor take each step in one product."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from jordan_fast._domains.numbers.rationals import Rationals
from jordan_fast._linalg.arithmetic import with_scaled_roots
from jordan_fast._linalg.primary import PrimaryComponent
from jordan_fast._linalg.restriction import coordinates_of, plus_multiple
from jordan_fast._linalg.sparse import Indices, Sparse, spans, values_of
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.sparse.base import SparseOperator
from jordan_fast._runtime import tuning


class Evaluated(NamedTuple):
    columns: Sparse  # the coordinates of those that P has
    closed: bool  # every chain ends in zero


def evaluate_component(
    matrix: SparseOperator, component: PrimaryComponent, passed: Callable[[int], object]
) -> Evaluated:
    field, (factor, sizes, generators, _) = matrix.field, component
    current, degree = coordinates_of(generators), factor.degree()
    # Products by B = D A need no gcd. A long D would outweigh that, as it may not be needed.
    step, scale = matrix.whole
    if scale.bit_length() > tuning.SHORT_DENOMINATOR_BITS:
        step, scale = matrix.restricted, 1
    lower = with_scaled_roots(factor, scale)[:-1]
    # active[l] chains have more than l levels.
    active = np.searchsorted(-sizes, -np.arange(int(sizes.max(initial=0)) + 1)).tolist()
    steps, closed = [], True
    for level in range(len(active) - 1):
        for _ in range(degree):
            steps.append(current)
            current = step.times(current)
        for coefficient, vectors in zip(lower, steps[-degree:], strict=True):
            current = plus_multiple(field, current, vectors, coefficient)
        closed &= bool(current.starts[active[level + 1]] == current.starts[-1])
        current = current.first_columns(active[level + 1])
        passed(degree * active[level])

    # P has each chain from its lowest level up.
    first_of_step = np.cumsum([0, *(vectors.width for vectors in steps)])
    chain = np.repeat(np.arange(len(sizes)), sizes)
    level_of = sizes[chain] - 1 - spans(np.zeros_like(sizes), sizes)
    order = first_of_step[degree * level_of[:, None] + np.arange(degree)] + chain[:, None]
    columns = Sparse.side_by_side(current.field, current.height, steps)
    del steps
    columns = _whole_chains(columns.take(order.ravel()), degree * sizes)
    if scale > 1:
        steps_taken = (degree * level_of[:, None] + np.arange(degree)).ravel()
        columns = _unscaled(columns, degree * sizes, steps_taken, scale)
    return Evaluated(columns, closed)


def polynomial_at(monic: Poly, matrix: Sparse) -> Sparse:
    """Return f(A), by Horner's rule."""
    field, value = matrix.field, matrix
    identity = Sparse.diagonal(field, values_of([field.plain(field(1))] * matrix.width))
    for k in reversed(range(monic.degree())):
        value = value.plus(identity, field.plain(monic[k])) if monic[k] else value
        value = matrix.times(value) if k else value
    return value


def _unscaled(columns: Sparse, lengths: Indices, steps: Indices, scale: int) -> Sparse:
    """Divide each column by a power of D for each step, and make each chain whole again."""
    values, bounds, first = columns.values.copy(), columns.starts.tolist(), 0
    for length in lengths.tolist():
        own = [
            (slice(*bounds[j : j + 2]), scale ** int(steps[j]))
            for j in range(first, first + length)
        ]
        first += length
        if length > 1:
            multiple = math.lcm(*(below // math.gcd(below, *values[at]) for at, below in own))
            for at, below in own:
                common = math.gcd(multiple, below)
                values[at] = values[at] // (below // common) * (multiple // common)
    return columns._replace(values=values)


def _whole_chains(columns: Sparse, lengths: Indices) -> Sparse:
    """Multiply each chain by the least common multiple of its denominators."""
    if not isinstance(columns.field, Rationals) or set(map(type, columns.values.tolist())) <= {int}:
        return columns
    ends = columns.starts[np.cumsum(lengths)].tolist()
    values, scaled = columns.values.tolist(), []
    for first, stop in zip([0, *ends], ends):
        scale = math.lcm(*{int(x.denominator) for x in values[first:stop]})
        scaled += [int(x.numerator) * (scale // int(x.denominator)) for x in values[first:stop]]
    return columns._replace(values=values_of(scaled))
