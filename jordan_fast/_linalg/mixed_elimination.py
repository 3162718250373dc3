"""Elimination on a matrix whose entries lie in several fields.

Gauss's elimination needs one field, and one that holds every entry may be huge. So a square matrix
is first split into a direct sum, and a field is built for each summand alone. The J of a true
Jordan form then needs no field but those of its eigenvalues.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

from flint import fmpq

from jordan_fast._expressions.tree import node_of
from jordan_fast._linalg import gauss
from jordan_fast._linalg.mixed_sums import AtARoot, ComplexAlgebraic, lowered
from jordan_fast._linalg.types import Scalar
from jordan_fast._runtime.time_limits import checkpoint

Table: TypeAlias = Sequence[Sequence[Scalar]]


def direct_summands(rows: Table) -> list[list[int]]:
    """Return the sets of indices that no nonzero entry of a square matrix links."""
    unvisited, summands = set(range(len(rows))), []
    while unvisited:
        summand = [min(unvisited)]
        unvisited.remove(summand[0])
        for i in summand:  # it grows meanwhile
            checkpoint()
            linked = {j for j in unvisited if rows[i][j] != 0 or rows[j][i] != 0}
            unvisited -= linked
            summand += sorted(linked)
        summands.append(summand)
    return summands


def in_one_field(rows: Table) -> list[list[Scalar]]:
    """Build the field of all the algebraic entries once, or each step would build one again."""
    entries = [fmpq(x) if type(x) is int else lowered(x) for row in rows for x in row]
    irrational = [x for x in entries if isinstance(x, ComplexAlgebraic)]
    fields = [x._field if isinstance(x, AtARoot) else None for x in irrational]
    if any(field is None or field != fields[0] for field in fields):
        entries = irrational[0]._rationals.compositum(list(map(node_of, entries)))[1]
    width = len(rows[0]) if rows else 0
    return [entries[i * width : (i + 1) * width] for i in range(len(rows))]


def _principal_part(rows: Table, indices: Sequence[int]) -> list[list[Scalar]]:
    """Return the submatrix on some rows and the same columns, in the field of its own entries."""
    part = [[rows[i][j] for j in indices] for i in indices]
    is_one_number = len(part) == 1 and isinstance(part[0][0], ComplexAlgebraic)
    return part if is_one_number else in_one_field(part)


def rank(rows: Table) -> int:
    if not rows or len(rows) != len(rows[0]):
        return gauss.rank(in_one_field(rows))
    return sum(gauss.rank(_principal_part(rows, summand)) for summand in direct_summands(rows))


def determinant(rows: Table) -> Scalar:
    """Return the product of the direct summands' determinants."""
    product: Scalar | None = None
    for summand in direct_summands(rows):
        factor = lowered(gauss.determinant(_principal_part(rows, summand)))
        product = factor if product is None else lowered(factor * product)
    return fmpq(1) if product is None else product


def inverse(rows: Table) -> list[list[Scalar]]:
    """Return the rows of the inverse. A singular matrix raises ZeroDivisionError."""
    zero = lowered(rows[0][0] * 0) if rows else fmpq(0)
    result = [[zero] * len(rows) for _ in rows]
    for summand in direct_summands(rows):
        for i, row in zip(summand, gauss.inverse(_principal_part(rows, summand)), strict=True):
            for j, entry in zip(summand, row, strict=True):
                result[i][j] = entry
    return result
