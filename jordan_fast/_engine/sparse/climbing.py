"""The chains of one factor are found modulo primes here, in either of two orders of elimination.

The plain order puts the columns of N = A - t I into the LU, and then the eigenvectors. If there are
very many, they fill each other in. Deflation works modulo the eigenvectors that are generators, and
never puts them in: it solves N x + u = v with N u = 0, a system that is as sparse as N. Both orders
solve for the same x, so they give the same generators.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from jordan_fast._engine.sparse.lifting import Batch, batch_of
from jordan_fast._kernels import sparse_steps
from jordan_fast._kernels.columns import Columns
from jordan_fast._kernels.ring import Ring
from jordan_fast._kernels.runtime import NotInvertible
from jordan_fast._kernels.sparse_lu import SparseLU
from jordan_fast._linalg.primary import Advice
from jordan_fast._linalg.restriction import expanded
from jordan_fast._linalg.sparse import Indices, Sparse
from jordan_fast._operators.sparse.images import IntegerSparse, PivotOrder, new_lu
from jordan_fast._runtime import tuning
from jordan_fast._runtime.caching import cached_property

Found = Batch[tuple[list[int], Advice]]  # with how many generators have each size


class Shifted(NamedTuple):
    """This is N over the prime field, with the maps that multiply by the generator and by t."""

    matrix: IntegerSparse
    generator: IntegerSparse
    r: int
    root: IntegerSparse
    d: int
    order: PivotOrder  # of the nodes

    @property
    def width(self) -> int:
        return self.r * self.d

    def multiples(self, ring: Ring) -> sparse_steps.Multiples:
        root = self.root.image(ring)
        return sparse_steps.Multiples(
            self.generator.image(ring) if self.r > 1 else root, self.r, root, self.d
        )

    def new_lu(self, ring: Ring) -> SparseLU:
        return new_lu(ring, expanded(self.order.rows, self.width))

    def eigenvectors(self, lu: SparseLU, image: Columns) -> Columns:
        return sparse_steps.eigenvectors(lu, image, self.width, self.order.columns)

    def idle(self, lu: SparseLU, level: Columns) -> tuple[Indices, list[int]]:
        """Return the places and the nodes of the eigenvectors that are one node with no pivot row.

        Each is a generator whose share of later vectors is left out, so its row is not needed.
        """
        starts, rows = level.pattern()
        alone = np.flatnonzero((np.diff(starts) == 1) & (self.width == 1))
        places = alone[~np.isin(rows[starts[alone]], lu.pivots()[0], kind="table")]
        return places, rows[starts[places]].tolist()


def _others(places: Indices, count: int) -> Indices:
    return np.delete(np.arange(count), places)


def _climbed(
    lu: SparseLU,
    multiples: sparse_steps.Multiples,
    level: Columns,
    known: Indices,
    count: int,
    advice: Advice,
) -> tuple[Columns, list[int]]:
    """Climb from the eigenvectors that are not known to be generators, as `count` in all are."""
    # A generator's last entry is 1, in the order of the pivot columns and then the free ones.
    steps = np.full(len(advice.rows), len(advice.columns))
    steps[advice.columns] = np.arange(len(advice.columns))
    tops, rest = level.take(known), level.take(_others(known, level.count))
    counts = sparse_steps.climb(lu, multiples, rest, tops, steps)
    if count:
        counts[:1] = [sum(counts[:1]) + count]
    return tops, counts


class PlainOrder:
    """With `is_limited`, this gives up as TooMuchFill once its work far outgrows what it finds."""

    def __init__(self, shifted: Shifted, is_limited: bool) -> None:
        self._shifted, self._needed, self._is_limited = shifted, shifted.matrix, is_limited

    def __call__(self, ring: Ring, wanted: Indices | None) -> Found:
        shifted, lu = self._shifted, self._shifted.new_lu(ring)
        if self._is_limited:
            expected = shifted.order.products * shifted.width**3 + len(shifted.matrix.codes)
            lu.limit(tuning.PLAIN_PATIENCE * expected, tuning.PLAIN_PATIENCE * shifted.width**2)
        level = shifted.eigenvectors(lu, self._needed.image(ring))
        advice = Advice(expanded(shifted.order.rows, shifted.width), lu.pivots()[1])
        places, idle = shifted.idle(lu, level)
        if idle:
            lu.retire_rows(idle)
        tops, counts = _climbed(lu, shifted.multiples(ring), level, places, len(places), advice)
        if idle and self._needed is shifted.matrix:  # the first batch runs alone
            self._needed = IntegerSparse(shifted.matrix.matrix.without_rows(np.array(idle)))
        self._is_limited = False
        return batch_of(tops, wanted, (counts, advice))


class Deflation:
    """Making a Deflation finds modulo one prime which eigenvectors are generators."""

    def __init__(self, shifted: Shifted, ring: Ring) -> None:
        self._shifted, width, pattern = shifted, shifted.width, shifted.matrix.matrix
        lu, image = shifted.new_lu(ring), shifted.matrix.image(ring)
        level = shifted.eigenvectors(lu, image)
        (idle_places, self._idle), (pivot_rows, pivots) = shifted.idle(lu, level), lu.pivots()
        del lu
        starts, rows = level.pattern()
        free, lengths = expanded(rows[starts[:-1]] // width, width), np.diff(starts)

        # The Schur complement is eliminated from its sparsest rows, by a bound on their entries.
        counts = np.bincount(pattern.take(pivots).rows, minlength=pattern.height)
        reach = np.repeat(counts[free[::width]], lengths)
        sparsest = np.argsort(counts + np.bincount(rows, reach, pattern.height), kind="stable")

        def with_first(first: Indices) -> Indices:
            return np.concatenate([first, sparsest[~np.isin(sparsest, first, kind="table")]])

        # An eigenvector is no generator if, with earlier ones, it lies in the image of N.
        lu = new_lu(ring, with_first(free))
        lu.retire_rows(self._idle)
        active = _others(idle_places, level.count)
        shifted.multiples(ring).insert_all(lu, level.take(active), True)
        relations = lu.relations(image, pivots)
        lu = new_lu(ring, np.arange(width * len(active))[::-1])
        lu.extend(relations, np.arange(relations.count))
        tops = np.delete(active, lu.pivots()[0] // width)

        self._known, self._free = np.concatenate([idle_places, tops]), free[::width] // width
        self._advice = Advice(
            with_first(free.reshape(-1, width)[self._known].ravel()), pivots, True
        )
        self._pivot_rows, self._tops = np.sort(pivot_rows), tops

    def agrees_with(self, other: Deflation) -> bool:
        pairs = (self._known, other._known), (self._advice.columns, other._advice.columns)
        return self._idle == other._idle and all(np.array_equal(*pair) for pair in pairs)

    @cached_property
    def _equations(self) -> IntegerSparse:
        """Return N with just the rows that have pivots, which is all that its kernel needs."""
        pattern = self._shifted.matrix.matrix
        return IntegerSparse(pattern.without_rows(_others(self._pivot_rows, pattern.height)))

    @cached_property
    def _system(self) -> tuple[IntegerSparse, PivotOrder, Indices]:
        """Return the map (x, u) -> (N x + u, N u), its order, and the source of each column."""
        pattern, pivots, width = (
            self._shifted.matrix.matrix,
            self._advice.columns,
            self._shifted.width,
        )
        reached = np.concatenate([pivots, expanded(self._free[self._tops], width)])
        x = pattern.take(pivots).without_rows(np.array(self._idle, np.int64))
        u, m = self._equations.matrix.take(reached), len(pivots)
        rows = [x.rows, reached, pattern.height + np.searchsorted(self._pivot_rows, u.rows)]
        columns = [x.columns, m + np.arange(u.width), m + u.columns]
        values = np.concatenate([x.values, np.ones(u.width, object), u.values])
        shape = pattern.height + m, m + u.width
        system = IntegerSparse(
            Sparse.of(x.field, shape, np.concatenate(rows), np.concatenate(columns), values)
        )
        order = system.pivot_order()
        return system, order, np.append(pivots, np.full(u.width, -1))[order.columns]

    def __call__(self, ring: Ring, wanted: Indices | None) -> Found:
        shifted, count, (system, order, sources) = self._shifted, len(self._known), self._system
        is_needed = np.ones(len(self._free), bool)  # a generator that is exact already is left out
        if wanted is not None:
            is_needed[np.delete(self._known, wanted[wanted < count])] = False
        nodes, lu = shifted.order.columns, shifted.new_lu(ring)
        nodes = nodes[~np.isin(nodes, self._free[~is_needed], kind="table")]
        level = sparse_steps.eigenvectors(lu, self._equations.image(ring), shifted.width, nodes)
        if not np.array_equal(lu.pivots()[1], self._advice.columns):
            raise NotInvertible
        lu = new_lu(ring, order.rows)
        lu.extend(system.image(ring), order.columns, sources)
        if lu.rank != len(sources):
            raise NotInvertible
        known = (np.cumsum(is_needed) - 1)[self._known[is_needed[self._known]]]
        tops, counts = _climbed(lu, shifted.multiples(ring), level, known, count, self._advice)
        if wanted is not None:
            wanted = np.append(np.arange(len(known)), wanted[wanted >= count] - count + len(known))
        return batch_of(tops, wanted, (counts, self._advice))
