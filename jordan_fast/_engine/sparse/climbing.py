"""The chains of one factor are found modulo primes here, in either of two orders of elimination.

The plain order puts the columns of N = A - t I into the LU, and then the eigenvectors. One that is
independent of all that is a generator. Any other is N x plus earlier generators, and x is a vector
of the next level. So the search climbs each chain from its foot.

If there are very many eigenvectors, they fill each other in. Deflation works modulo those that are
generators, and never puts them in: it solves N x + u = v with N u = 0, a system that is as sparse
as N. Both orders solve for the same x, so they give the same generators.

Each eigenvector starts with a 1 at its *free node*, whose column of N depends on the earlier ones.
An *isolated* eigenvector is just that 1, in a row that holds no pivot. It is a generator, and its
share of later vectors is left out, so its row of N is never needed. A graph has very many of them.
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
from jordan_fast._linalg.primary import PivotHint
from jordan_fast._linalg.restriction import expanded, times_generator
from jordan_fast._linalg.sparse import Indices, Sparse
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.sparse.base import SparseOperator
from jordan_fast._operators.sparse.images import IntegerSparse, PivotOrder, new_lu
from jordan_fast._runtime import tuning
from jordan_fast._runtime.caching import cached_property


class ChainShape(NamedTuple):
    """This is what a batch finds besides the generators."""

    counts: list[int]  # of the generators of size 1, of size 2, and so on
    hint: PivotHint


class Shifted(NamedTuple):
    """This is N over the prime field, where each node has r d rows.

    Those are the r coordinates of the field, for each of the d powers of the factor's root t.
    """

    factor: Poly
    matrix: IntegerSparse
    generator: IntegerSparse  # multiplies a vector by the generator of the field
    r: int
    root: IntegerSparse  # multiplies a vector by t
    d: int
    order: PivotOrder  # of the nodes

    @property
    def width(self) -> int:
        """Return the number of rows of one node."""
        return self.r * self.d

    def multiples(self, ring: Ring) -> sparse_steps.Multiples:
        """Return what gives the r d multiples of a vector, which span its line over K(t)."""
        root = self.root.image(ring)
        generator = self.generator.image(ring) if self.r > 1 else root  # then it is not used
        return sparse_steps.Multiples(generator, self.r, root, self.d)

    def new_lu(self, ring: Ring) -> SparseLU:
        return new_lu(ring, expanded(self.order.rows, self.width))

    def eigenvectors(self, lu: SparseLU, image: Columns) -> Columns:
        """Put N's image into the empty LU, and return an eigenvector for each free node."""
        return sparse_steps.eigenvectors(lu, image, self.width, self.order.columns)

    def isolated(self, lu: SparseLU, eigenvectors: Columns) -> tuple[Indices, list[int]]:
        """Return the numbers of the isolated eigenvectors, and their nodes."""
        if self.width > 1:
            return np.empty(0, np.int64), []
        starts, rows = eigenvectors.pattern()
        units = np.flatnonzero(np.diff(starts) == 1)
        pivot_rows, _ = lu.pivots()
        numbers = units[~np.isin(rows[starts[units]], pivot_rows, kind="table")]
        return numbers, rows[starts[numbers]].tolist()


def shifted_by(matrix: SparseOperator, factor: Poly) -> Shifted:
    """Return A - t I for a root t of an irreducible factor, with Markowitz's order for it."""
    r, d = matrix.field.degree, factor.degree()
    shifted, root = map(IntegerSparse, matrix.shifted(factor))
    if r * d == 1:
        # An empty column's node may be isolated, so its row takes a pivot only where no other can.
        empty = np.flatnonzero(shifted.matrix.lengths == 0)
        pattern = IntegerSparse(shifted.matrix.without_rows(empty)) if len(empty) else shifted
        order = pattern.pivot_order()
    else:
        order = matrix.node_order
    generator = root if r == 1 else generator_map(matrix, d)
    return Shifted(factor, shifted, generator, r, root, d, order)


def generator_map(matrix: SparseOperator, d: int) -> IntegerSparse:
    """Return the map that multiplies d n elements by the generator of the field."""
    ones = np.ones(matrix.n * d * matrix.field.degree, object)
    identity = Sparse.diagonal(matrix.field.prime_field, ones)
    return IntegerSparse(times_generator(matrix.field, identity))


def _complement(numbers: Indices, count: int) -> Indices:
    return np.delete(np.arange(count), numbers)


def _climb(
    lu: SparseLU,
    multiples: sparse_steps.Multiples,
    eigenvectors: Columns,
    known: Indices,
    known_count: int,
    hint: PivotHint,
) -> tuple[Columns, list[int]]:
    """Return the generators by ascending size, and how many have each size.

    `known` numbers the eigenvectors that are known to be generators, which come first. With those
    that the caller has left out, there are `known_count`.
    """
    # A generator's last entry is 1, in the order of the pivot columns and then the free ones.
    ranks = np.full(len(hint.rows), len(hint.columns))
    ranks[hint.columns] = np.arange(len(hint.columns))
    generators = eigenvectors.take(known)
    others = eigenvectors.take(_complement(known, eigenvectors.count))
    counts = sparse_steps.climb(lu, multiples, others, generators, ranks)
    if counts:
        counts[0] += known_count
    elif known_count:
        counts = [known_count]
    return generators, counts


class PlainOrder:
    """Calling this gives a batch of generators. The first call must end before another starts.

    With `is_limited`, that call raises TooMuchFill once its work far outgrows what it finds.
    """

    def __init__(self, shifted: Shifted, is_limited: bool) -> None:
        self._shifted, self._is_limited = shifted, is_limited
        self._matrix = shifted.matrix  # after the first batch, without the isolated nodes' rows

    def __call__(self, ring: Ring, wanted: Indices | None) -> Batch[ChainShape]:
        shifted, lu = self._shifted, self._shifted.new_lu(ring)
        if self._is_limited:
            expected = shifted.order.products * shifted.width**3 + len(shifted.matrix.codes)
            lu.limit(tuning.PLAIN_PATIENCE * expected, tuning.PLAIN_PATIENCE * shifted.width**2)
        eigenvectors = shifted.eigenvectors(lu, self._matrix.image(ring))
        _, pivot_columns = lu.pivots()
        hint = PivotHint(expanded(shifted.order.rows, shifted.width), pivot_columns)
        isolated, isolated_nodes = shifted.isolated(lu, eigenvectors)
        if isolated_nodes:
            lu.retire_rows(isolated_nodes)
        generators, counts = _climb(
            lu, shifted.multiples(ring), eigenvectors, isolated, len(isolated), hint
        )
        if isolated_nodes and self._matrix is shifted.matrix:
            pattern = shifted.matrix.matrix.without_rows(np.array(isolated_nodes))
            self._matrix = IntegerSparse(pattern)
        self._is_limited = False
        return batch_of(generators, wanted, ChainShape(counts, hint))


class Deflation:
    """Making a Deflation finds modulo one prime which eigenvectors are generators.

    Calling it then gives a batch of all the generators, as `PlainOrder` does.
    """

    def __init__(self, shifted: Shifted, ring: Ring) -> None:
        self._shifted, width = shifted, shifted.width
        lu, image = shifted.new_lu(ring), shifted.matrix.image(ring)
        eigenvectors = shifted.eigenvectors(lu, image)
        isolated, self._isolated_nodes = shifted.isolated(lu, eigenvectors)
        pivot_rows, pivot_columns = lu.pivots()
        del lu  # it is as large as the next one
        starts, rows = eigenvectors.pattern()
        self._free_nodes = rows[starts[:-1]] // width  # one for each eigenvector
        sparsest = self._rows_by_fill(starts, rows, pivot_columns)

        def row_order(first_nodes: Indices) -> Indices:
            first = expanded(first_nodes, width)
            return np.concatenate([first, sparsest[~np.isin(sparsest, first, kind="table")]])

        # An eigenvector is no generator if, with earlier ones, it lies in the image of N. So find
        # the combinations of eigenvectors that lie there, and the last eigenvector in each.
        lu = new_lu(ring, row_order(self._free_nodes))
        lu.retire_rows(self._isolated_nodes)
        others = _complement(isolated, eigenvectors.count)
        shifted.multiples(ring).insert_all(lu, eigenvectors.take(others), True)
        relations = lu.relations(image, pivot_columns)
        lu = new_lu(ring, np.arange(width * len(others))[::-1])
        lu.extend(relations, np.arange(relations.count))
        last_in_a_relation = lu.pivots()[0] // width

        # These number the eigenvectors that are generators: those that are not isolated, and all.
        self._deflated = np.delete(others, last_in_a_relation)
        self._generators = np.concatenate([isolated, self._deflated])
        self._hint = PivotHint(row_order(self._free_nodes[self._generators]), pivot_columns, True)
        self._pivot_rows = np.sort(pivot_rows)

    def _rows_by_fill(self, starts: Indices, rows: Indices, pivot_columns: Indices) -> Indices:
        """Sort N's rows by a bound on their entries, once the eigenvectors are eliminated from N.

        `starts` and `rows` are the pattern of the eigenvectors. Each adds the entries of its free
        node's row to every row that it touches.
        """
        pattern, width = self._shifted.matrix.matrix, self._shifted.width
        counts = np.bincount(pattern.take(pivot_columns).rows, minlength=pattern.height)
        added = np.repeat(counts[self._free_nodes * width], np.diff(starts))
        return np.argsort(counts + np.bincount(rows, added, pattern.height), kind="stable")

    def agrees_with(self, other: Deflation) -> bool:
        """Tell whether another prime has found the same pivots and the same generators."""
        return (
            self._isolated_nodes == other._isolated_nodes
            and np.array_equal(self._generators, other._generators)
            and np.array_equal(self._hint.columns, other._hint.columns)
        )

    @cached_property
    def _equations(self) -> IntegerSparse:
        """Return N with just the rows that have pivots, which is all that its kernel needs."""
        pattern = self._shifted.matrix.matrix
        return IntegerSparse(pattern.without_rows(_complement(self._pivot_rows, pattern.height)))

    @cached_property
    def _system(self) -> tuple[IntegerSparse, PivotOrder, Indices]:
        """Return the map (x, u) -> (N x + u, N u), its pivot order, and each column's label.

        The vector x lies on the pivot columns, and u also on the deflated generators' free nodes.
        A column of x has its number in N as its label, and one of u has -1, as it is not wanted.
        """
        pattern, pivots = self._shifted.matrix.matrix, self._hint.columns
        height, rank = pattern.height, len(pivots)
        free = expanded(self._free_nodes[self._deflated], self._shifted.width)
        support = np.concatenate([pivots, free])  # of u
        on_x = pattern.take(pivots).without_rows(np.array(self._isolated_nodes, np.int64))
        on_u = self._equations.matrix.take(support)
        # The three blocks: N x, then u beside it, and below that N u, in its `rank` nonzero rows.
        rows = [on_x.rows, support, height + np.searchsorted(self._pivot_rows, on_u.rows)]
        columns = [on_x.columns, rank + np.arange(len(support)), rank + on_u.columns]
        values = np.concatenate([on_x.values, np.ones(len(support), object), on_u.values])
        shape = height + rank, rank + len(support)
        system = IntegerSparse(
            Sparse.of(pattern.field, shape, np.concatenate(rows), np.concatenate(columns), values)
        )
        order = system.pivot_order()
        labels = np.append(pivots, np.full(len(support), -1))
        return system, order, labels[order.columns]

    def __call__(self, ring: Ring, wanted: Indices | None) -> Batch[ChainShape]:
        shifted, known_count = self._shifted, len(self._generators)
        system, order, labels = self._system

        # The eigenvectors, but for the generators that are exact already.
        is_needed = np.ones(len(self._free_nodes), bool)
        if wanted is not None:
            is_needed[np.delete(self._generators, wanted[wanted < known_count])] = False
        nodes, lu = shifted.order.columns, shifted.new_lu(ring)
        nodes = nodes[~np.isin(nodes, self._free_nodes[~is_needed], kind="table")]
        equations = self._equations.image(ring)
        eigenvectors = sparse_steps.eigenvectors(lu, equations, shifted.width, nodes)
        del equations
        if not np.array_equal(lu.pivots()[1], self._hint.columns):
            raise NotInvertible

        # The climb from those that are not generators, in the deflated system.
        lu = new_lu(ring, order.rows)
        lu.extend(system.image(ring), order.columns, labels)
        if lu.rank != len(labels):
            raise NotInvertible
        number_among_needed = np.cumsum(is_needed) - 1
        known = number_among_needed[self._generators[is_needed[self._generators]]]
        generators, counts = _climb(
            lu, shifted.multiples(ring), eigenvectors, known, known_count, self._hint
        )

        if wanted is not None:  # the later generators have moved up, past those left out
            later = wanted[wanted >= known_count] - known_count + len(known)
            wanted = np.append(np.arange(len(known)), later)
        return batch_of(generators, wanted, ChainShape(counts, self._hint))
