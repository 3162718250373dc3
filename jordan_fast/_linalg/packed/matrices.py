"""Products of packed matrices, shared among the job's threads, and ways to join matrices."""

from __future__ import annotations

import math
from collections.abc import Sequence

from jordan_fast._kernels import packed_products
from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._runtime import tuning
from jordan_fast._runtime.threads import current_pool

_LEAST_COLUMNS_FOR_A_THREAD = 1024
_FEW_SEQUENCES = 32  # for more, a step takes far longer than a call from Python


def add_product(c: PackedMatrix, a: PackedMatrix, b: PackedMatrix) -> None:
    """Add a b to c, in place. They are m x k, k x n and m x n, and c overlaps neither."""
    pool = current_pool() if _is_worth_threads(a.height, b) else None
    if pool is None:
        packed_products.add_product(c, a, b)
        return
    # Each thread takes a share of the columns, and this one takes the first.
    shares = min(pool.count, math.ceil(b.width / _LEAST_COLUMNS_FOR_A_THREAD))
    tasks = [
        pool.submit(lambda _, share: packed_products.add_product(c, a, b, share, shares), share)
        for share in range(1, shares)
    ]
    packed_products.add_product(c, a, b, 0, shares)
    for task in tasks:
        task.result()


def _is_worth_threads(rows: int, b: PackedMatrix) -> bool:
    # Reading b costs as much as some more rows of its left factor would.
    work = (rows + tuning.PACKED_READING_ROWS) * b.height * b.width * b.ring.planes**2
    return work >= tuning.PACKED_THREAD_WORK


def continue_sequences(rows: PackedMatrix, matrix: PackedMatrix, count: int) -> None:
    """Fill each row after the first `count`, which is zero, with the row `count` above times M."""
    if 0 < count <= _FEW_SEQUENCES and not _is_worth_threads(count, matrix):
        packed_products.continue_sequences(rows, matrix, count)
        return
    for first in range(count, rows.height, max(count, 1)):
        stop = min(first + count, rows.height)
        add_product(rows.rows(first, stop), rows.rows(first - count, stop - count), matrix)


def product(a: PackedMatrix, b: PackedMatrix) -> PackedMatrix:
    """Return a b, as a new matrix."""
    result = PackedMatrix(a.ring, a.height, b.width)
    add_product(result, a, b)
    return result


def stacked(blocks: Sequence[PackedMatrix]) -> PackedMatrix:
    """Return the rows of one or more matrices of one width, in one matrix."""
    result = PackedMatrix(blocks[0].ring, sum(block.height for block in blocks), blocks[0].width)
    top = 0
    for block in blocks:
        result.place(top, 0, block)
        top += block.height
    return result


def side_by_side(left: PackedMatrix, right: PackedMatrix) -> PackedMatrix:
    """Return the columns of two matrices of one height, in one matrix."""
    result = PackedMatrix(left.ring, left.height, left.width + right.width)
    result.place(0, 0, left)
    result.place(0, left.width, right)
    return result


def unit_rows(like: PackedMatrix, columns: Sequence[int]) -> PackedMatrix:
    """Return rows as long as those of `like`, of which row i has a single 1, in columns[i]."""
    result = PackedMatrix(like.ring, len(columns), like.width)
    for row, column in enumerate(columns):
        result[row, column] = 1
    return result
