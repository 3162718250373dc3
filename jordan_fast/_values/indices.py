"""An index of a matrix picks one entry, or some rows and columns."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from typing import SupportsIndex, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

Several: TypeAlias = slice | Sequence[int] | NDArray[np.integer] | NDArray[np.bool_]
Index: TypeAlias = tuple[SupportsIndex | Several, SupportsIndex | Several] | slice


def _is_one(part: object) -> bool:
    return type(part) is int or not (isinstance(part, slice) or np.ndim(part))  # type: ignore[arg-type]


def position(index: object, shape: tuple[int, int]) -> tuple[int, int] | None:
    """Return the row and the column that an index picks, or None if it picks several."""
    if isinstance(index, slice):
        return None
    if not isinstance(index, tuple) or len(index) != 2:
        raise TypeError("index a matrix with two integers or slices, as in P[0, 1] or P[:, 0]")
    if not (_is_one(index[0]) and _is_one(index[1])):
        return None
    i, j, (rows, columns) = operator.index(index[0]), operator.index(index[1]), shape
    if not (-rows <= i < rows and -columns <= j < columns):
        raise IndexError(f"[{i}, {j}] is outside a {rows} x {columns} matrix")
    return i % rows, j % columns


def sliced(index: Index, shape: tuple[int, int]) -> tuple[list[int], list[int]]:
    """Return the rows and the columns that an index picks: by slices, lists, masks or integers."""
    pair = (index, slice(None)) if isinstance(index, slice) else index
    is_mesh = isinstance(pair[0], np.ndarray) and pair[0].shape[1:] == (1,)  # from np.ix_
    if not is_mesh and not any(isinstance(part, slice) or _is_one(part) for part in pair):
        raise TypeError(
            "NumPy and SymPy differ on two lists as an index; write P[np.ix_(rows, columns)]"
        )
    rows, columns = (
        np.ravel(np.arange(size)[cast(slice, part)]).tolist() for part, size in zip(pair, shape)
    )
    return rows, columns
