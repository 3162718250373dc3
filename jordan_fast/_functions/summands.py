"""A function of a true J is taken block by block, since no small field holds all its entries."""

from __future__ import annotations

from jordan_fast._functions.sides import Side
from jordan_fast._input.arguments import MatrixLike, Options
from jordan_fast._linalg.mixed_elimination import direct_summands
from jordan_fast._values import storage
from jordan_fast._values.matrix import Matrix


def summands_of(
    A: MatrixLike, left: Side, right: Side, options: Options
) -> list[tuple[list[int], Matrix]]:
    """Return the indices and the entries of each block, or none if A is to be read in whole."""
    if not isinstance(A, Matrix) or left is not None or right is not None or "charpoly" in options:
        return []
    if A._is_flint or not A._domain.can_be_rounded or A.nrows() != A.ncols():
        return []
    stored = A._plain
    if storage.field_of(stored) is not None:
        return []
    blocks = direct_summands(storage.dense(stored).tolist())
    if len(blocks) < 2:
        return []
    return [(indices, Matrix._of(storage.taken(stored, indices, indices))) for indices in blocks]
