"""The rational form's generators are picked from the kernels of the powers of f(A), over Q.

With W_k the kernel of f(A)^k, the generators of size k complete W_(k-1) and the longer chains to a
basis of W_k. For A = [[1, 1], [0, 1]] and f = x - 1, W_1 is spanned by e_0 and W_2 is the plane, so
e_1 generates the one chain.

Vectors are rows of integers. `parametric/spaces` has the same method for formulas, and
`_linalg/subspaces` has these small steps for any field. They are written again for integers, since
a tiny matrix cannot afford fractions or generic code, and since this choice is part of P.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from flint import fmpz_mat

from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._kernels import conversion
from jordan_fast._linalg import exact_costs
from jordan_fast._linalg.exact_integers import joined_rows
from jordan_fast._runtime import tuning
from jordan_fast._runtime.deferred import defer
from jordan_fast._runtime.time_limits import checkpoint

if TYPE_CHECKING:
    from jordan_fast._linalg import exact_systems
else:
    defer(globals(), "jordan_fast._linalg", "exact_systems")

_FEW_COLUMNS = 8  # up to which python-flint's plain calls beat any saving

Generators = list[tuple[int, fmpz_mat]]  # the size and the generator of each chain of one factor


def generators_of(
    kernels: Sequence[fmpz_mat],
    lowered: Callable[[fmpz_mat], fmpz_mat],
    orbit: Callable[[fmpz_mat], fmpz_mat] | None = None,
) -> Generators:
    """Return the chains of one factor, the longest first, from echelon bases of W_0, W_1, ....

    `lowered` takes each row v to a multiple of f(A) v. If f has a degree d above 1, then `orbit`
    takes one row v to multiples of v, A v, ..., A^(d-1) v.
    """
    generators: Generators = []
    longer = kernels[0]  # the vectors that the chains so far have at the level `size`
    for size in range(len(kernels) - 1, 0, -1):
        below, level = kernels[size - 1], kernels[size]
        while below.nrows() + longer.nrows() < level.nrows():
            checkpoint()
            known = stacked(below, longer)
            new_rows = _independent_rows(known, level) if known.nrows() else range(level.nrows())
            # A generator brings its images under A, which may reach the other new rows.
            for row in new_rows if orbit is None else new_rows[:1]:
                vector = QQ.primitive(conversion.take_rows(level, [row]))
                generators.append((size, vector))
                longer = stacked(longer, vector if orbit is None else orbit(vector))
        if size > 1:
            longer = lowered(longer)
    return generators


def stacked(top: fmpz_mat, bottom: fmpz_mat) -> fmpz_mat:
    """Return the rows of one matrix above those of another."""
    height, width = top.nrows() + bottom.nrows(), top.ncols()
    if width <= _FEW_COLUMNS:
        return fmpz_mat(height, width, top.entries() + bottom.entries())
    copies = (conversion.take_rows(part, range(part.nrows())) for part in (top, bottom))
    return joined_rows(copies, height, width)


def is_long(matrix: fmpz_mat) -> bool:
    """Tell whether python-flint would eliminate in a matrix for too long to be interrupted."""
    bits = conversion.most_bits(matrix)
    if bits <= tuning.NULLSPACE_SHORT_BITS:
        return False
    rank, width = sorted((matrix.nrows(), matrix.ncols()))
    return not exact_costs.is_short(exact_costs.flint_elimination(rank, width, bits))


def _independent_rows(known: fmpz_mat, rows: fmpz_mat) -> Sequence[int]:
    """Return the numbers of the rows that are independent of `known` and of the rows before.

    The rows are in echelon form from their ends, and `known` lies in their span.
    """
    columns = stacked(known, rows).transpose()
    if rows.ncols() > _FEW_COLUMNS:
        # All are combinations of `rows`, so their entries where those end tell the dependences.
        ends = [max(j for j, entry in enumerate(row) if entry) for row in rows.tolist()]
        columns = conversion.take_rows(columns, ends)
    if is_long(columns):
        pivots = exact_systems.column_relations(columns).pivots
    else:
        reduced, _, rank = columns.rref()
        pivots = [next(j for j, x in enumerate(row) if x) for row in reduced.tolist()[:rank]]
    return [pivot - known.nrows() for pivot in pivots if pivot >= known.nrows()]
