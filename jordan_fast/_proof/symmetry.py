"""A matrix with parameters is diagonalizable if weights make it Hermitian.

Let W be diagonal, with W A Hermitian for real parameters, and let W be positive at one real point.
Then it is so near that point, where A is similar to the Hermitian W^(1/2) A W^(-1/2). So the
squarefree part of the characteristic polynomial annihilates A on an open set, and therefore always.

That covers Hamiltonians, most transfer matrices, and chains in detailed balance. For [[0, a],
[b, 0]] the weights are 1 and a / b, which are positive at a = b = 1.
"""

from __future__ import annotations

import random

from flint import fmpz

from jordan_fast._domains.functions.conjugation import conjugate, has_conjugates
from jordan_fast._domains.functions.elements import RationalFunction
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._runtime.time_limits import checkpoint, stoppable

_POINTS = 8  # at which the weights are tried, the first of them positive


def is_similar_to_hermitian(matrix: Sparse) -> bool:
    """Return True only if A is so for an open set of real values of its field's generators."""
    field = matrix.field
    assert isinstance(field, FunctionField)
    if not has_conjugates(field.ring):
        return False
    rows: list[dict[int, RationalFunction]] = [{} for _ in range(matrix.height)]
    for i, j, value in stoppable(matrix.by_rows()):
        rows[i][j] = field(value)
    weights = _weights(field, rows)
    return weights is not None and _are_positive_somewhere(field, set(weights))


def _weights(
    field: FunctionField, rows: list[dict[int, RationalFunction]]
) -> list[RationalFunction] | None:
    """Return nonzero w with w_i A[i, j] = w_j conj(A[j, i]) for all i and j, if there are any."""
    weights: dict[int, RationalFunction] = {}
    for root in range(len(rows)):
        queue = [] if root in weights else [root]
        weights.setdefault(root, field(1))
        for i in queue:  # which grows meanwhile
            for j, entry in rows[i].items():
                checkpoint()
                if i not in rows[j]:
                    return None
                mirrored = conjugate(rows[j][i])
                if j not in weights:
                    weights[j] = weights[i] * entry / mirrored
                    queue.append(j)
                elif weights[i] * entry != weights[j] * mirrored:
                    return None
    return list(weights.values())


def _are_positive_somewhere(field: FunctionField, weights: set[RationalFunction]) -> bool:
    ring, source = field.ring, random.Random(0)
    if any(weight._top.degrees()[k] > 0 for weight in weights for k, _ in ring.relations):
        return False  # a constant's generator cannot be given a value
    for attempt in range(_POINTS):
        point = [fmpz(source.randint(-9 if attempt else 2, 9)) for _ in ring.context.gens()]
        if all(weight._top(*point) * weight._bottom(*point) > 0 for weight in stoppable(weights)):
            return True
    return False
