"""A user's sparse system is eliminated while it stays sparse, and dense routines do the rest."""

from __future__ import annotations

import heapq

import numpy as np

from jordan_fast._linalg.arithmetic import put
from jordan_fast._linalg.sparse import Sparse, values_of
from jordan_fast._linalg.types import Foreign, Matrix, Scalar
from jordan_fast._runtime.limits import check_dense

_Row = dict[int, Foreign]
_FILL = 8  # the rest goes dense when its shortest row has one entry in so many


class Elimination:
    """This eliminates the first `width` columns of [A B], from the shortest rows on."""

    def __init__(self, matrix: Sparse, width: int) -> None:
        self._field, self._width, self._whole = matrix.field, width, matrix.width
        self._rows: dict[int, _Row] = {i: {} for i in range(matrix.height)}
        self._columns: dict[int, set[int]] = {j: set() for j in range(width)}
        self._sides: list[_Row] = [{} for _ in range(matrix.height)]
        for i, j, value in matrix.by_rows():
            (self._rows[i] if j < width else self._sides[i])[j] = matrix.field(value)
            self._columns.get(j, set()).add(i)
        self._pivots: list[tuple[int, int, _Row]] = []
        queue = sorted((len(row), i) for i, row in self._rows.items() if row)
        while queue:
            length, i = heapq.heappop(queue)
            if length == len(self._rows.get(i, ())):
                if length > 2 and _FILL * length > len(self._columns):
                    break
                for k in self._eliminate(i):
                    if self._rows[k]:
                        heapq.heappush(queue, (len(self._rows[k]), k))

    def _eliminate(self, i: int) -> set[int]:
        row, columns = self._rows.pop(i), self._columns
        j = min(row, key=lambda j: len(columns[j]))
        self._pivots.append((i, j, row))
        for own in row:
            columns[own].remove(i)
        for k in (changed := columns.pop(j)):
            other = self._rows[k]
            weight = other.pop(j) / row[j]
            _subtract(other, weight, row, j)
            _subtract(self._sides[k], weight, self._sides[i])
            for own in row.keys() - {j}:
                (columns[own].add if own in other else columns[own].discard)(k)
        return changed

    def _dense(self, rows: list[_Row], columns: list[int]) -> Matrix:
        check_dense(max(len(rows), len(columns)) * bool(rows), self._field.degree)
        found, place = (
            self._field.matrix(len(rows), len(columns)),
            {j: k for k, j in enumerate(columns)},
        )
        for i, row in enumerate(rows):
            for j, value in row.items():
                put(found, i, place[j], value)
        return found

    def rank(self) -> int:
        rows, columns = [*filter(None, self._rows.values())], self._columns.items()
        return len(self._pivots) + self._dense(rows, [j for j, own in columns if own]).rank()

    def determinant(self) -> Scalar:
        if not all(self._rows.values()):
            return self._field(0)
        rest: Foreign = self._dense([*self._rows.values()], [*self._columns])
        total = self._field(rest.det()) if self._rows else self._field(1)
        image = dict(zip(self._rows, self._columns, strict=True))
        for i, j, row in self._pivots:
            total, image[i] = total * row[j], j
        while image:  # each cycle of even length changes the sign
            start, i = image.popitem()
            while i != start:
                total, i = -total, image.pop(i)
        return total

    def solution(self) -> Sparse:
        if not all(self._rows.values()):
            raise ZeroDivisionError("the matrix is singular")
        found: dict[int, _Row] = {}
        if self._rows:
            sides, span = [self._sides[i] for i in self._rows], range(self._width, self._whole)
            rest = self._dense([*self._rows.values()], [*self._columns])
            solved = rest.solve(self._dense(sides, list(span))).tolist()
            for j, values in zip(self._columns, solved, strict=True):
                found[j] = {k: x for k, x in zip(span, values, strict=True) if x != 0}
        for i, j, row in reversed(self._pivots):
            side = dict(self._sides[i])
            for own in row.keys() - {j}:
                _subtract(side, row[own], found[own])
            found[j] = {k: x / row[j] for k, x in side.items()}
        places = np.array([(j, k) for j, row in found.items() for k in row], np.int64).reshape(
            -1, 2
        )
        plain = values_of(self._field.plain(x) for row in found.values() for x in row.values())
        shape = self._width, self._whole - self._width
        return Sparse.of(self._field, shape, places[:, 0], places[:, 1] - self._width, plain)


def _subtract(target: _Row, weight: Foreign, row: _Row, skipped: int = -1) -> None:
    for j, value in row.items():
        if j != skipped:
            target[j] = target.get(j, 0) - weight * value
            if target[j] == 0:  # python-flint takes the zero of GF(q) for true
                del target[j]


def solved(matrix: Sparse, right: Sparse) -> Sparse:
    """Return X with A X = B, for a square A."""
    both = Sparse.side_by_side(matrix.field, matrix.height, [matrix, right])
    return Elimination(both, matrix.width).solution()
