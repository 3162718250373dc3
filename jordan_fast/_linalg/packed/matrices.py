"""Packed matrices are multiplied on the job's threads, and joined."""

from __future__ import annotations

from collections.abc import Sequence

from jordan_fast._kernels import packed_products
from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._runtime import tuning
from jordan_fast._runtime.threads import current_threads


def add_product(c: PackedMatrix, a: PackedMatrix, b: PackedMatrix) -> None:
    """Add a b to c, which overlaps neither."""
    work = (a.height + tuning.PACKED_IDLE_ROWS) * b.height * b.width * a.ring.planes**2
    if work < tuning.PACKED_THREAD_WORK or (pool := current_threads.get()) is None:
        packed_products.add_product(c, a, b)
        return
    shares = min(pool.count, -(-b.width // 1024))
    others = [
        pool.submit(lambda _, share: packed_products.add_product(c, a, b, share, shares), share)
        for share in range(1, shares)
    ]
    packed_products.add_product(c, a, b, 0, shares)
    for other in others:
        other.result()


def product(a: PackedMatrix, b: PackedMatrix) -> PackedMatrix:
    result = PackedMatrix(a.ring, a.height, b.width)
    add_product(result, a, b)
    return result


def stacked(blocks: Sequence[PackedMatrix]) -> PackedMatrix:
    """Return one block below another."""
    result = PackedMatrix(blocks[0].ring, sum(block.height for block in blocks), blocks[0].width)
    top = 0
    for block in blocks:
        result.place(top, 0, block)
        top += block.height
    return result


def side_by_side(left: PackedMatrix, right: PackedMatrix) -> PackedMatrix:
    result = PackedMatrix(left.ring, left.height, left.width + right.width)
    result.place(0, 0, left)
    result.place(0, left.width, right)
    return result


def unit_rows(like: PackedMatrix, columns: Sequence[int]) -> PackedMatrix:
    """Return rows as long as those of `like`, each with a single 1."""
    result = PackedMatrix(like.ring, len(columns), like.width)
    for position in enumerate(columns):
        result[position] = 1
    return result
