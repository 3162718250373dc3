"""The fewest rows and columns that hold all the nonzero entries of a sparse matrix.

Their number bounds the rank, and is the rank unless entries cancel. By König's theorem it is the
size of a largest matching: of entries that share no row and no column.
"""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

from jordan_fast._linalg.sparse import Sparse
from jordan_fast._runtime.time_limits import checkpoint


class Cover(NamedTuple):
    rows: list[int]
    columns: list[int]

    @property
    def size(self) -> int:
        return len(self.rows) + len(self.columns)


def least_cover(matrix: Sparse) -> Cover:
    """Match columns to rows along alternating paths, until no free column leads to a free row.

    The rows that the free columns then reach, and the columns that they do not, are the cover.
    """
    rows = matrix.rows.tolist()
    neighbours = [rows[start:stop] for start, stop in pairwise(matrix.starts.tolist())]
    column_of: dict[int, int] = {}
    row_of: dict[int, int] = {}
    while True:
        # One tree grows from each free column, and they share no row.
        queue = [(j, j) for j in range(matrix.width) if j not in row_of]
        parents, matched_roots = dict[int, int](), set[int]()
        for j, root in queue:
            checkpoint()
            for i in neighbours[j]:
                if root in matched_roots or i in parents:
                    continue
                parents[i] = j
                if i in column_of:
                    queue.append((column_of[i], root))
                else:
                    _rematch(i, parents, column_of, row_of)
                    matched_roots.add(root)
        if not matched_roots:
            reached = {j for j, _ in queue}
            return Cover(list(parents), [j for j in range(matrix.width) if j not in reached])


def _rematch(
    free_row: int, parents: dict[int, int], column_of: dict[int, int], row_of: dict[int, int]
) -> None:
    """Match each row on the path from a free row to its tree's root with the column before it."""
    row: int | None = free_row
    while row is not None:
        column = column_of[row] = parents[row]
        row_of[column], row = row, row_of.get(column)
