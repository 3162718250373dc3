"""Gauss's elimination serves the matrices that python-flint has no type for, entry by entry."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

from flint import fmpq

from jordan_fast._expressions.tree import node_of
from jordan_fast._linalg.mixed_sums import lowered
from jordan_fast._linalg.types import Foreign, Scalar

Rows: TypeAlias = list[list[Scalar]]


def _parts(rows: Sequence[Sequence[Scalar]]) -> list[list[int]]:
    """Split a square matrix into the index sets of a direct sum."""
    left, parts = set(range(len(rows))), []
    while left:
        left.remove(first := min(left))
        parts.append(part := [first])
        for i in part:
            linked = {j for j in left if rows[i][j] != 0 or rows[j][i] != 0}
            left -= linked
            part += sorted(linked)
    return parts


def _in_one_field(rows: Sequence[Sequence[Foreign]]) -> Rows:
    """Build the field of all the entries once, and not in each step again."""
    flat = [fmpq(x) if type(x) is int else lowered(x) for row in rows for x in row]
    irrational: list[Foreign] = [x for x in flat if hasattr(x, "_rationals")]
    fields = [getattr(x, "_field", None) for x in irrational]
    if any(field is None or field != fields[0] for field in fields):
        flat = irrational[0]._rationals.compositum(list(map(node_of, flat)))[1]
    width = len(rows[0]) if rows else 0
    return [flat[i * width : (i + 1) * width] for i in range(len(rows))]


def _reduce(rows: Rows, width: int) -> list[Scalar]:
    """Bring rows to reduced echelon form in their first columns. Return the signed pivots."""
    pivots: list[Scalar] = []
    for j in range(width):
        top = len(pivots)
        if (best := next((i for i in range(top, len(rows)) if rows[i][j] != 0), None)) is None:
            continue
        rows[top], rows[best] = rows[best], rows[top]
        pivots.append(rows[top][j] if best == top else -rows[top][j])
        inverse = 1 / rows[top][j]
        rows[top] = chosen = [x * inverse for x in rows[top]]
        for i, row in enumerate(rows):
            if i != top and (weight := row[j]) != 0:
                rows[i] = [
                    a - b * weight if b != 0 else a for a, b in zip(row, chosen, strict=True)
                ]
    return pivots


def rank(rows: Sequence[Sequence[Scalar]]) -> int:
    return len(_reduce(_in_one_field(rows), len(rows[0]) if rows else 0))


def determinant(rows: Sequence[Sequence[Scalar]]) -> Scalar:
    total: Foreign = 1
    for part in _parts(rows):
        own = _in_one_field([[rows[i][j] for j in part] for i in part])
        pivots = _reduce(own, len(part))
        product = pivots[0] if len(pivots) == len(part) else rows[0][0] * 0
        for pivot in pivots[1:]:
            product *= pivot
        total = lowered(lowered(product) * total)
    return total if rows else fmpq(1)


def inverse(rows: Sequence[Sequence[Scalar]]) -> Rows:
    zero = lowered(rows[0][0] * 0) if rows else fmpq(0)
    found = [[zero] * len(rows) for _ in rows]
    for part in _parts(rows):
        own = _in_one_field([[rows[i][j] for j in part] for i in part])
        own = [row + [zero + int(i == j) for j in part] for i, row in zip(part, own, strict=True)]
        if len(_reduce(own, len(part))) < len(part):
            raise ZeroDivisionError("the matrix is singular")
        for i, row in zip(part, own, strict=True):
            for j, x in zip(part, row[len(part) :], strict=True):
                found[i][j] = x
    return found
