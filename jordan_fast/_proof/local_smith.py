"""Prove the blocks of one eigenvalue on a locus, by the Smith form of x I - A near it.

The eigenvalue is any root of a relation in x. The *order* of a polynomial is the number of its
first derivatives in x that vanish there. If each pivot of an elimination has the least order of all
that is left, the orders that are not 0 are the sizes of the blocks.

Nothing is reduced on the way, so each entry divides a minor and has at most n times the degree of
A. A determinant of Krylov sequences has n^2 / 2 times that degree.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from jordan_fast._domains.functions.ring import Terms
from jordan_fast._domains.varieties import polynomials as polys
from jordan_fast._domains.varieties.locus import Locus, Sample
from jordan_fast._domains.varieties.polynomials import Rows, degree, times
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.time_limits import stoppable


class Eigenvalue:
    """The roots of a relation on a locus, which need not be conjugate as long as they act alike."""

    def __init__(self, locus: Locus, sample: Sample, relation: Terms) -> None:
        self.locus, self.sample, self.relation = locus, sample, relation
        self.image = image = sample.poly(relation, 0)
        if image.degree() != degree(relation, 0) or image.gcd(image.derivative()).degree():
            raise Refuted("a relation has fewer distinct roots at the sample than its degree")
        self._roots = locus.with_relation(relation)

    def vanishes(self, poly: Terms) -> bool:
        """Tell whether a polynomial is zero at every root."""
        return not (self.sample.poly(poly, 0) % self.image or self._roots.reduced(poly))

    def is_unit(self, poly: Terms) -> bool:
        """Return True only if a polynomial is zero at no root."""
        return self.sample.poly(poly, 0).gcd(self.image).degree() == 0

    def leading_derivative(self, poly: Terms) -> tuple[int, Terms]:
        """Return a polynomial's order, which must be finite, and its derivative of that order."""
        order = 0
        while not self.is_unit(poly):
            if not self.vanishes(poly):
                raise Refuted("the roots of a relation differ in an order")
            order, poly = order + 1, poly.derivative(0)
        return order, poly


def characteristic_matrix(locus: Locus, rows: Rows) -> Rows:
    """Return a multiple of x I - A on a locus, without the entries that vanish there."""
    x, scale = locus.elimination.context.gen(0), locus.elimination.context.constant(1)
    if not locus.dimension and locus.degree == locus.whole.degree:  # a point can be put in
        *rows, (scale,) = locus.simplified_rows([*rows, [scale]])
    rows = [[entry * 0 if locus.vanishes(entry) else -entry for entry in row] for row in rows]
    return [[*row[:i], row[i] + scale * x, *row[i + 1 :]] for i, row in enumerate(rows)]


def check_blocks(eigenvalue: Eigenvalue, shifted: Rows, sizes: Sequence[int]) -> list[Terms]:
    """Raise Refuted unless an eigenvalue has these blocks, whose sum must be its multiplicity.

    `shifted` is the characteristic matrix, and the sizes descend. Return polynomials such that the
    eigenvalue keeps its blocks wherever it meets no other and is a root of none of them. For
    points, return none.
    """
    complement = _SchurComplement(eigenvalue, _relevant_part(eigenvalue, shifted))
    orders = [0] * (len(complement.rows) - len(sizes)) + sorted(sizes)
    guards: list[Terms] = []
    for previous, order in pairwise([0, *orders]):
        # Blocks can only break up, which would raise the order of the minor before them.
        if order > max(previous, 1) and eigenvalue.locus.dimension:
            factors = eigenvalue.locus.elimination.factors(complement.minor())
            guards += [eigenvalue.leading_derivative(factor)[1] for factor in factors]
        # The last order is what the multiplicity leaves.
        if len(complement.rows) > 1 and not all(map(complement.vanishes, range(previous, order))):
            raise Refuted("an entry has a lower order than the blocks allow")
        if order == sizes[0]:
            break
        complement.eliminate(order)
    return polys.distinct(guards)


def _relevant_part(eigenvalue: Eigenvalue, shifted: Rows) -> Rows:
    """Return x I - A on the paths that join the irreducible diagonal blocks with the eigenvalue.

    In a block triangular order, the rest comes before or after, and is invertible there.
    """

    def part(nodes: Sequence[int]) -> Rows:
        return [[shifted[i][j] for j in nodes] for i in nodes]

    def has_a_root(block: Rows) -> bool:
        sample = eigenvalue.sample
        scale = sample.value(block[0][0].derivative(0))
        charpoly = (sample.matrix(block) * pow(-scale, -1, sample.prime)).charpoly()
        return charpoly.gcd(eigenvalue.image).degree() > 0

    reaches = np.array([list(map(bool, row)) for row in shifted])
    for k in stoppable(range(len(shifted))):  # Warshall's closure
        reaches[reaches[:, k]] |= reaches[k]
    blocks = {tuple(np.flatnonzero(row).tolist()) for row in reaches & reaches.T}
    owners = [i for own in blocks if has_a_root(part(own)) for i in own]
    is_between = reaches[owners].any(axis=0) & reaches[:, owners].any(axis=1)
    return part(np.flatnonzero(is_between).tolist())


class _Row(NamedTuple):
    """The row is `entries` times top / bottom, and that quotient has this order."""

    entries: dict[int, Terms]  # by column, and none is zero
    top: Terms
    bottom: Terms
    order: int

    def derivative(self, column: int, order: int) -> Terms:
        """Return what vanishes if an entry that has at least this order has a higher one."""
        entry = self.entries[column]
        for _ in range(order - self.order):
            entry = entry.derivative(0)
        return entry if order >= self.order else entry * 0


class _SchurComplement:
    """What is left of a square matrix after some pivots, as sparse rows without common factors."""

    def __init__(self, eigenvalue: Eigenvalue, rows: Rows) -> None:
        self._eigenvalue, self._one = eigenvalue, eigenvalue.relation**0
        sparse = ({j: entry for j, entry in enumerate(row) if entry} for row in rows)
        self.rows = [_Row(entries, self._one, self._one, 0) for entries in sparse]
        self._pivots: list[tuple[_Row, int]] = []

    def minor(self) -> Terms:
        """Return the product of the pivots, which is the minor of their rows and columns."""
        product = self._one
        for row, j in self._pivots:
            product = times(times(product, row.top), row.entries[j]) / row.bottom
        return product

    def vanishes(self, order: int) -> bool:
        """Tell whether the entries, which have at least this order, all have a higher one."""
        derivatives = (row.derivative(j, order) for row in self.rows for j in row.entries)
        return all(map(self._eigenvalue.vanishes, polys.distinct(derivatives)))

    def eliminate(self, order: int) -> None:
        """Take a pivot of this order, below which no entry has one, or raise Refuted."""
        is_unit = self._eigenvalue.is_unit
        places = ((i, j) for i, j in self._places() if is_unit(self.rows[i].derivative(j, order)))
        if (place := next(places, None)) is None:
            raise Refuted("no pivot has the order that the blocks ask for")
        upper, j = self.rows.pop(place[0]), place[1]
        self._pivots.append((upper, j))
        self.rows = [self._cleared(row, upper, j) if j in row.entries else row for row in self.rows]

    def _places(self) -> list[tuple[int, int]]:
        """Return where the entries are: the shortest first, and then by Markowitz's count."""
        heights = np.bincount([j for row in self.rows for j in row.entries]).tolist()
        costs = (
            (entry.total_degree(), len(entry), (len(row.entries) - 1) * (heights[j] - 1), i, j)
            for i, row in enumerate(self.rows)
            for j, entry in row.entries.items()
        )
        return [(i, j) for *_, i, j in sorted(costs)]

    def _cleared(self, row: _Row, upper: _Row, j: int) -> _Row:
        common, zero = row.entries[j].gcd(upper.entries[j]), self._one * 0
        ours, theirs = upper.entries[j] / common, row.entries[j] / common
        entries = {
            k: entry
            for k in sorted((row.entries.keys() | upper.entries.keys()) - {j})
            if (
                entry := times(ours, row.entries.get(k, zero))
                - times(theirs, upper.entries.get(k, zero))
            )
        }
        content = reduce(Terms.gcd, sorted(entries.values(), key=len))
        gained, lost = (self._eigenvalue.leading_derivative(poly)[0] for poly in (content, ours))
        top, bottom = times(row.top, content), times(row.bottom, ours)
        common = top.gcd(bottom)
        entries = {k: entry / content for k, entry in entries.items()}
        return _Row(entries, top / common, bottom / common, row.order + gained - lost)
