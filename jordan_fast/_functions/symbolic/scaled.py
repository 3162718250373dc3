"""A closed form of A = D B D^-1 is that of B, with the square roots of D put back as SymPy's own.

Between sides, C f(A) R is (C D) f(B) (D^-1 R). No field need hold C D: each of its rows is split
into one row for each square root, and the rows of the result are summed again at the end.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from jordan_fast import InputError
from jordan_fast._functions.symbolic.matrix_functions import Job
from jordan_fast._input.scaling import Scaling
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._notation.sympy_trees import load_sympy, node_to_sympy
from jordan_fast._operators.realization import Realization
from jordan_fast._runtime.time_limits import checkpoint

if TYPE_CHECKING:
    from sympy import Expr, Matrix

Line = tuple[int, int]  # a row or column of the result, and a row of A that has its square root

_SHORT_SUM = 4  # terms, into each of which a root is multiplied


def carried_back(job: Job, scaling: Scaling, closed_form: Callable[[Job], Matrix]) -> Matrix:
    """Return a function of A, given the job of B and a way to that function of it."""
    sympy, n = load_sympy(), job.matrix.n
    shape, rows = (n, n), [(i, i) for i in range(n)]
    columns = rows
    if job.sides is not None:
        shape = job.sides.shape
        left, rows = _by_root(job.sides.left.transpose(), scaling.squares)
        right, columns = _by_root(job.sides.right, scaling.squares)
        job = replace(job, sides=Realization(left.transpose(), job.sides.matrix, right))
    result = sympy.zeros(*shape)
    for (row, column), entry in closed_form(job).todok().items():
        checkpoint()
        (i, top), (j, bottom) = rows[row], columns[column]
        result[i, j] += _times(entry, node_to_sympy(scaling.ratio(top, bottom)))
    if job.sides is not None and result.has(sympy.nan):
        raise InputError("the limit is a difference of infinite terms; ask for single entries")
    return result


def _by_root(side: Sparse, squares: Sequence[int]) -> tuple[Sparse, list[Line]]:
    """Split each column of a side, so that the rows within a piece have one square root."""
    first_row = {square: i for i, square in reversed(list(enumerate(squares)))}
    places = zip(side.rows.tolist(), side.columns.tolist(), strict=True)
    lines: dict[Line, int] = {}
    pieces = [lines.setdefault((j, first_row[squares[i]]), len(lines)) for i, j in places]
    shape = side.height, len(lines)
    return Sparse.of(side.field, shape, side.rows, np.array(pieces, int), side.values), list(lines)


def _times(entry: Expr, ratio: Expr) -> Expr:
    if entry.is_Add and len(entry.args) <= _SHORT_SUM:
        return load_sympy().Add(*(term * ratio for term in entry.args))
    return entry * ratio
