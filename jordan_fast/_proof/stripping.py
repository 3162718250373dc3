"""The paper's step A.2 on a unit vector, in exact arithmetic."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterator

from jordan_fast._exact.chains import Chain
from jordan_fast._exact.fields import Poly
from jordan_fast._exact.scaled import ScaledMatrix
from jordan_fast._proof.walks import Refuted, walk


def padded(matrix: ScaledMatrix, entries: list[int]) -> list[int]:
    """The flattened vector that starts with these entries."""
    return entries + [0] * (matrix.n * matrix.field.degree - len(entries))


def stripped_unit_vector(matrix: ScaledMatrix, others: Poly) -> list[int]:
    """others(A) e_j as coprime integers, for a j at which it is not zero."""
    n = matrix.n

    def strip(entries: list[int]) -> list[int]:
        chain = Chain(others, 2, padded(matrix, entries))
        return next(walk(matrix, [chain], lambda _, step: step == others.degree()))[2]

    def positions() -> Iterator[int]:
        """Where the first e_j that survives is likely to be, and then every place."""
        yield 0
        weights = [pow(48271, j, 2**31 - 1) for j in range(n)]
        yield bisect_left(range(n - 1), True, key=lambda j: any(strip(weights[: j + 1])))
        yield from range(n)

    for j in positions():
        if content := math.gcd(*(column := strip([0] * j + [1]))):
            return [x // content for x in column]
    raise Refuted("a factor has no chain")
