"""The Kronecker blocks of a pencil of polynomials on a locus, by Van Dooren's staircase.

A step finds the s columns that B can be rid of, and the rank r that A has in them, and strikes out
those columns and r rows. Step k, from 0, shows s - r column blocks of index k, and the rest of r
beyond the next s are infinite blocks of size k + 1. The transposed pencil then gives the row
blocks. What is left has an invertible B, and is a matrix.

Rows and columns are only multiplied by pivots and divided by their contents. Each of those is a
guard, so the steps are the same wherever no guard is zero. `_proof/staircases.py` reads the blocks
again at one point of the locus.
"""

from __future__ import annotations

from contextlib import suppress
from functools import reduce

from jordan_fast import ProofError
from jordan_fast._domains.functions.ring import Terms
from jordan_fast._domains.varieties import polynomials as polys
from jordan_fast._domains.varieties.locus import Locus
from jordan_fast._domains.varieties.polynomials import Rows
from jordan_fast._forms.cases import matrices
from jordan_fast._forms.cases.strata import Blocks, Stratum
from jordan_fast._proof.staircases import check_blocks
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.time_limits import stoppable


class _Staircase:
    """What is left of a pencil. `rows` are those of [A | B], and `width` is that of A."""

    def __init__(self, locus: Locus, rows: Rows, width: int) -> None:
        self._locus, self.width = locus, width
        self.guards: list[Terms] = []
        self.rows = [self._tidied(row) for row in locus.simplified_rows(rows)]

    def transpose(self) -> None:
        rows, n = self.rows, self.width
        self.rows = [[row[j] for row in rows] + [row[n + j] for row in rows] for j in range(n)]
        self.width = len(rows)

    def steps(self) -> list[tuple[int, int]]:
        """Strike out rows and columns until B has independent columns. Return each (s, r)."""
        steps: list[tuple[int, int]] = []
        while True:
            self.transpose()  # so that columns are eliminated as rows
            pivots, others = self._eliminated(range(self.width, 2 * self.width))
            self.rows = pivots + others
            self.transpose()
            if not others:
                return steps
            kept, n = len(pivots), self.width
            struck, left = self._eliminated(range(kept, n))
            self.rows, self.width = [row[:kept] + row[n : n + kept] for row in left], kept
            steps.append((len(others), len(struck)))

    def _eliminated(self, columns: range) -> tuple[Rows, Rows]:
        """Return rows that are independent in these columns, and the others, made zero there."""
        pivot_rows, others = [], list(self.rows)
        while places := [(i, j) for i, row in enumerate(others) for j in columns if row[j]]:
            i, j = min(places, key=lambda place: _cost(others[place[0]][place[1]]))
            pivot_rows.append(upper := others.pop(i))
            self.guards.append(upper[j])
            others = [self._cleared(row, upper, j) if row[j] else row for row in stoppable(others)]
        return pivot_rows, others

    def _cleared(self, row: list[Terms], upper: list[Terms], j: int) -> list[Terms]:
        common = row[j].gcd(upper[j])
        ours, theirs = upper[j] / common, row[j] / common
        pairs = zip(row, upper, strict=True)
        return self._tidied([polys.times(ours, a) - polys.times(theirs, b) for a, b in pairs])

    def _tidied(self, row: list[Terms]) -> list[Terms]:
        """Make the entries that vanish on the locus zero, and divide the others by their gcd."""
        row = [entry * 0 if self._locus.vanishes(entry) else entry for entry in row]
        if not any(row):
            return row
        content = reduce(Terms.gcd, row)
        self.guards.append(content)
        return [entry / content for entry in row]


def _cost(entry: Terms) -> tuple[int, int]:
    return int(entry.total_degree()), len(entry)


def _indices(steps: list[tuple[int, int]]) -> tuple[int, ...]:
    return tuple(k for k, (columns, rank) in enumerate(steps) for _ in range(columns - rank))


def stratum_of(rows: Rows, width: int, locus: Locus) -> Stratum:
    """Return the blocks on a locus and their guards, for the pencil with the rows of [A | B]."""
    staircase = _Staircase(locus, rows, width)
    steps = staircase.steps()
    following = [columns for columns, _ in steps[1:]] + [0]
    infinite = [k + 1 for k, (_, rank) in enumerate(steps) for _ in range(rank - following[k])]
    staircase.transpose()
    row_indices = _indices(staircase.steps())
    guards = [[poly] for poly in staircase.guards]
    sizes = []
    if n := staircase.width:
        # The steps have shown that det B is not zero where no guard is.
        finite = _quotient([row[n:] + row[:n] for row in staircase.rows])
        stratum = matrices.stratum_of(finite, _factors(finite, locus), locus)
        sizes, guards = stratum.blocks.sizes, guards + stratum.guards
    blocks = Blocks(sizes, tuple(infinite[::-1]), _indices(steps), row_indices)
    _confirm(rows, width, locus, blocks)
    return Stratum(locus, blocks, guards)


def _confirm(rows: Rows, width: int, locus: Locus, blocks: Blocks) -> None:
    """Raise ProofError unless the pencil has these blocks at some sample of the locus."""
    for sample in locus.first_samples(matrices.SAMPLES):
        A = sample.matrix([row[:width] for row in rows])
        B = sample.matrix([row[width:] for row in rows])
        with suppress(Refuted):
            return check_blocks(A, B, *blocks)
    raise ProofError.of_a_fault("no sample has the blocks that the staircase has found")


def _quotient(rows: Rows) -> Rows:
    """Return a multiple of B^-1 A that has no denominators, from the rows of [B | A]."""
    determinant, solution = polys.eliminated(rows)
    content = reduce(Terms.gcd, (entry for row in solution for entry in row), determinant)
    return [[entry / content for entry in row] for row in solution]


def _factors(rows: Rows, locus: Locus) -> list[Terms]:
    """Return the distinct factors over Q of the characteristic polynomial."""
    x = rows[0][0].context().gen(0)
    shifted = [[x - a if i == j else -a for j, a in enumerate(row)] for i, row in enumerate(rows)]
    return locus.elimination.factors(polys.eliminated(shifted)[0])
