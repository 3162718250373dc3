"""Sparse elimination on formulas finds the chains of given factors, and no other eigenvalue.

These are the steps of the kernels' `sparse_steps`, on f(A) and in exact arithmetic.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, pairwise
from typing import cast

import numpy as np
from flint import fmpq

from jordan_fast._domains.functions.elements import RationalFunction, Row, primitive
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.functions.matrices import FunctionMatrix
from jordan_fast._domains.functions.points import Point, points
from jordan_fast._engine.parametric.spaces import Unlucky, generators_in
from jordan_fast._engine.solver import Job, SparseSolver
from jordan_fast._linalg.primary import PrimaryComponent
from jordan_fast._linalg.sparse import Sparse, values_of
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._operators.parametric.base import ParametricOperator
from jordan_fast._operators.sparse.base import SparseOperator
from jordan_fast._operators.sparse.chains import evaluate_component, polynomial_at
from jordan_fast._operators.sparse.images import generic_order
from jordan_fast._proof.candidate import Candidate
from jordan_fast._proof.parametric import ParametricChains
from jordan_fast._runtime import tuning
from jordan_fast._runtime.conventions import Convention

Vector = dict[int, Scalar]  # its nonzeros; a constant is a plain fraction, which is far quicker

_POINTS = 4


class FormulaEliminationSolver(SparseSolver):
    name, takes, least_rows = "formula elimination", ParametricOperator, 0

    def serves(self, job: Job) -> bool:
        # A rank at a point says nothing of generators that may hide a relation.
        is_plain = not cast(FunctionField, job.field).opaque_generators
        return is_plain and job.request.given is not None

    def cost(self, job: Job) -> float:
        if job.convention is Convention.ANY or job.is_sparse:
            return tuning.FORMULA_SECONDS * job.n**2
        return math.inf

    def candidates(self, job: Job) -> Iterator[Candidate]:
        matrix, field = self.stored(job), cast(FunctionField, job.field)
        job.report("generators", 0, None)
        components = [_component(matrix, factor) for factor in job.request.given or ()]
        if job.convention is Convention.ANY:
            yield ParametricChains(components)
        elif not any(_needs_stripping(field, component) for component in components):
            for point in islice(points(field.ring), _POINTS):
                with suppress(ZeroDivisionError, Unlucky):
                    yield ParametricChains([_as_in_the_form(matrix, c, point) for c in components])


class _ExactLU:
    """This holds sparse columns as L U. A pivot is the shortest entry, then by `priority`."""

    def __init__(self, priority: list[int]) -> None:
        self._priority, self._step_of = priority, dict[int, int]()
        # For each step: its pivot's row and value, its columns of L and U, and its source.
        self._steps: list[tuple[int, Scalar, Vector, Vector, int | None]] = []

    @property
    def rank(self) -> int:
        return len(self._steps)

    def insert(self, vector: Vector, source: int | None = None) -> Vector | None:
        """Add a column, or if it is dependent, return the coefficients of those with a source."""
        work, upper = dict(vector), Vector()
        due = sorted(self._step_of[i] for i in work if i in self._step_of)
        while due:
            row, _, lower, _, _ = self._steps[step := heapq.heappop(due)]
            if x := work.pop(row):
                upper[step] = x
                for i in _subtract(work, lower, x):
                    if i in self._step_of:
                        heapq.heappush(due, self._step_of[i])
        if not (work := {i: x for i, x in work.items() if x}):
            return self._solved(upper)
        row = min(work, key=lambda i: (_length(work[i]), self._priority[i]))
        pivot, self._step_of[row] = work.pop(row), self.rank
        self._steps.append((row, pivot, {i: x / pivot for i, x in work.items()}, upper, source))
        return None

    def _solved(self, work: Vector) -> Vector:
        due, found = sorted(-step for step in work), Vector()
        while due:
            _, pivot, _, upper, source = self._steps[step := -heapq.heappop(due)]
            if x := work.pop(step) / pivot:
                for earlier in _subtract(work, upper, x):
                    heapq.heappush(due, -earlier)
                if source is not None:
                    found[source] = x
        return found


def _subtract(work: Vector, column: Vector, scale: Scalar) -> list[int]:
    """Take a multiple of a column from a vector, and return the places that this has filled."""
    filled, minus = [i for i in column if i not in work], -scale
    for i, x in column.items():
        work[i] = work[i] + minus * x if i in work else minus * x
    return filled


def _length(value: Scalar) -> int:
    return len(value._top) + len(value._bottom) if isinstance(value, RationalFunction) else 0


def _vectors(field: FunctionField, matrix: Sparse) -> list[Vector]:
    formulas = [field(x) for x in matrix.values]
    values: list[Scalar] = [x._as_rational() or x for x in formulas]
    rows, bounds = matrix.rows.tolist(), pairwise(matrix.starts.tolist())
    return [dict(zip(rows[a:b], values[a:b], strict=True)) for a, b in bounds]


def _columns(field: FunctionField, n: int, vectors: list[Vector]) -> Sparse:
    rows = [i for vector in vectors for i in vector]
    columns = [j for j, vector in enumerate(vectors) for _ in vector]
    values = values_of(field(x) for vector in vectors for x in vector.values())
    return Sparse.of(field, (n, len(vectors)), rows, columns, values)


def _component(matrix: SparseOperator, factor: Poly) -> PrimaryComponent:
    field, n = cast(FunctionField, matrix.field), matrix.n
    shifted = polynomial_at(factor, matrix.entries)
    order, columns = (
        generic_order(shifted.shape, shifted.rows, shifted.columns),
        _vectors(field, shifted),
    )
    lu, level, tops = _ExactLU(np.argsort(order.rows).tolist()), [], []
    for j in order.columns.tolist():
        if (found := lu.insert(columns[j], j)) is not None:
            level.append({**found, j: fmpq(-1)})
    for size in range(1, n + 1):
        above = []
        for vector in level if lu.rank < n else ():
            if (found := lu.insert(vector)) is not None:
                above += [found] * bool(found)
                continue
            tops.append((size, vector))
            for _ in range(1, factor.degree()):
                (vector,) = _vectors(field, matrix.entries.times(_columns(field, n, [vector])))
                lu.insert(vector)
        level = above
    sizes = np.array([size for size, _ in tops[::-1]], np.int64)
    whole = [dict(zip(v, primitive(field.ring, [*map(field, v.values())]))) for _, v in tops[::-1]]
    return PrimaryComponent(factor, sizes, _columns(field, n, cast("list[Vector]", whole)))


def _needs_stripping(field: FunctionField, component: PrimaryComponent) -> bool:
    """Tell whether the form's generator depends on the other factors, as a lone chain's does.

    A simple eigenvalue's does not, where polynomials have no common divisor but for its sign.
    """
    is_linear, is_simple = component.factor.degree() == 1, component.multiplicity == 1
    if len(component.sizes) != 1 or not (is_linear or is_simple):
        return False
    return not (is_linear and is_simple) or bool(field.ring.relations)


def _as_in_the_form(
    matrix: SparseOperator, component: PrimaryComponent, point: Point
) -> PrimaryComponent:
    field, n = cast(FunctionField, matrix.field), matrix.n
    if not len(component.sizes):
        return component

    def rows_of(vectors: Sparse) -> list[Row]:
        return cast(FunctionMatrix, vectors.transpose().to_dense())._rows

    def columns_of(rows: list[Row]) -> Sparse:
        return _columns(field, n, [{i: x for i, x in enumerate(row) if x} for row in rows])

    def times(row: Row) -> Row:
        return rows_of(matrix.entries.times(columns_of([row])))[0]

    space = rows_of(evaluate_component(matrix, component, lambda _: None).columns)
    found = generators_in(field, space, times, component.factor, point)
    sizes = np.array([size for size, _ in found])
    return PrimaryComponent(component.factor, sizes, columns_of([row for _, row in found]))
