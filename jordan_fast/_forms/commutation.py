"""A quick test that matrices commute, on random rows. The proof of their joint form makes sure.

A few matrices are tried pair by pair. Many commute just if any two combinations of them do, and
then the number of products grows only as the number of matrices.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import combinations
from operator import add

from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import put
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.subspaces import stacked
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._proof.audit import random_rows

_FEW_MATRICES = 12
# A row tests combinations with three random factors. Over GF(2) it then finds a fault three times
# in 16, at worst, and not every other time.
_ROWS_FOR_ONE = 4


def seem_to_commute(field: Field, matrices: Sequence[Matrix]) -> bool:
    """Tell whether matrices commute. False is certain, and True wrong less than once in 2^40."""
    if not (n := matrices[0].nrows()):
        return True
    if len(matrices) <= _FEW_MATRICES:
        probe = random_rows(field, n)
        images = [exact.product(probe, matrix) for matrix in matrices]
        return all(
            exact.product(images[i], matrices[j]) == exact.product(images[j], matrices[i])
            for i, j in combinations(range(len(matrices)), 2)
        )

    def drawn(width: int) -> Matrix:
        return stacked(field, [random_rows(field, width) for _ in range(_ROWS_FOR_ONE)])

    def times_combination(rows: Matrix, weights: Matrix) -> Matrix:
        """Return each row times the combination that has the weights in the same row."""
        terms = zip(weights.transpose().tolist(), matrices, strict=True)
        return reduce(add, (exact.product(_diagonal(field, own), rows, A) for own, A in terms))

    probe, first, second = drawn(n), drawn(len(matrices)), drawn(len(matrices))
    forwards = times_combination(times_combination(probe, first), second)
    return forwards == times_combination(times_combination(probe, second), first)


def _diagonal(field: Field, values: Sequence[Scalar]) -> Matrix:
    matrix = field.matrix(len(values), len(values))
    for i, value in enumerate(values):
        put(matrix, i, i, value)
    return matrix
