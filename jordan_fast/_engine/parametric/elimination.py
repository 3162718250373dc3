"""Sparse elimination on formulas finds the chains of given factors, and no other eigenvalue.

These are the steps of the kernels' `sparse_steps`, on N = f(A) and in exact arithmetic. Factoring N
as L U gives its kernel, which is the lowest level of all the chains. Each vector v of a level is
then inserted into the same factors. If v = N w + (generators so far), then w is in the next level.
If not, v generates a chain, and stays in the factors as a column.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import numpy as np
from flint import fmpq

from jordan_fast._domains.functions.elements import Row, primitive
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.functions.matrices import entry_length
from jordan_fast._domains.functions.points import Point, points
from jordan_fast._engine.evidence.candidate import Candidate
from jordan_fast._engine.evidence.sparse import SparseChains
from jordan_fast._engine.job import Job
from jordan_fast._engine.parametric.spaces import Unlucky, generators_in
from jordan_fast._linalg.gauss import Pivoting
from jordan_fast._linalg.primary import PrimaryComponent
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.sparse_gauss import SparseLU, as_dictionaries, from_columns
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._operators.sparse.base import SparseOperator
from jordan_fast._operators.sparse.chains import evaluate_component, polynomial_at
from jordan_fast._operators.sparse.images import generic_order
from jordan_fast._runtime.conventions import Convention
from jordan_fast._runtime.time_limits import checkpoint

Vector = dict[int, Scalar]  # its nonzeros; a constant is a plain fraction, which is far quicker

_POINTS = 4  # how many are tried; each is unlucky with a probability near 2^-50


def candidates(job: Job) -> Iterator[Candidate]:
    """Yield the chains of the given factors: once, or once for each point that is tried."""
    matrix, field = job.sparse, job.field
    assert isinstance(field, FunctionField)
    job.report("generators", 0, None)
    components = [_component(field, matrix.entries, f) for f in job.request.given or ()]
    if job.convention is Convention.ANY:
        yield SparseChains(components)
    elif not any(_needs_stripping(field, component) for component in components):
        for point in islice(points(field.ring), _POINTS):
            with suppress(ZeroDivisionError, Unlucky):
                yield SparseChains(
                    [_as_in_the_form(field, matrix, part, point) for part in components]
                )


def _component(field: FunctionField, matrix: Sparse, factor: Poly) -> PrimaryComponent:
    """Return the sizes and the generators of all the chains of an irreducible factor."""
    n = matrix.height
    lu, level = _factors_and_kernel(field, polynomial_at(factor, matrix))
    sizes: list[int] = []
    generators: list[Vector] = []
    for size in range(1, n + 1):
        if not level or lu.rank == n:
            break
        next_level = []
        for vector in level:
            checkpoint()
            preimage = lu.insert(vector)
            if preimage is None:
                sizes.append(size)
                generators.append(_primitive(field, vector))
                # A v, ..., A^(d-1) v are in the same chain, and must not generate others.
                for _ in range(1, factor.degree()):
                    (vector,) = _vectors(field, matrix.times(_matrix(field, n, [vector])))
                    lu.insert(vector)
            elif preimage:
                next_level.append(preimage)
        level = next_level
    longest_first = np.array(sizes[::-1], np.int64)
    return PrimaryComponent(factor, longest_first, _matrix(field, n, generators[::-1]))


def _factors_and_kernel(
    field: FunctionField, matrix: Sparse
) -> tuple[SparseLU[Scalar], list[Vector]]:
    """Return the L U of a matrix, with columns labelled by their numbers, and a kernel basis.

    A pivot is the shortest formula of its column. Markowitz's order for the pattern breaks ties.
    """
    order = generic_order(matrix.shape, matrix.rows, matrix.columns)
    turn_of_row = np.argsort(order.rows).tolist()
    lu = SparseLU[Scalar](
        Pivoting(lambda i, entry: (entry_length(entry), turn_of_row[i]), is_nonzero=bool)
    )
    columns = _vectors(field, matrix)
    kernel: list[Vector] = []
    for j in order.columns.tolist():
        checkpoint()
        coordinates = lu.insert(columns[j], label=j)
        if coordinates is not None:
            kernel.append({**coordinates, j: fmpq(-1)})
    return lu, kernel


def _needs_stripping(field: FunctionField, component: PrimaryComponent) -> bool:
    """Tell whether the Jordan form's generator depends on the other factors.

    The form takes a lone chain's generator from a unit vector, stripped of the other components.
    """
    is_linear, is_simple = component.factor.degree() == 1, component.multiplicity == 1
    if is_linear and is_simple:
        # An eigenvector of coprime polynomials is unique, unless the ring has other units than ±1.
        return bool(field.ring.relations)
    return len(component.sizes) == 1 and (is_linear or is_simple)


def _as_in_the_form(
    field: FunctionField, matrix: SparseOperator, component: PrimaryComponent, point: Point
) -> PrimaryComponent:
    """Return the same component, with the generators that the whole Jordan form would have."""
    if not len(component.sizes):
        return component

    def times(vector: Row) -> Row:
        return _dense_columns(field, matrix.entries.times(_sparse_columns(field, [vector])))[0]

    space = _dense_columns(field, evaluate_component(matrix, component, lambda _: None).columns)
    chains = generators_in(field, space, times, component.factor, point)
    sizes = np.array([size for size, _ in chains])
    generators = _sparse_columns(field, [generator for _, generator in chains])
    return PrimaryComponent(component.factor, sizes, generators)


def _primitive(field: FunctionField, vector: Vector) -> Vector:
    """Return the multiple of a vector whose entries are coprime polynomials."""
    entries = primitive(field.ring, [field(entry) for entry in vector.values()])
    return dict(zip(vector, entries, strict=True))


def _vectors(field: FunctionField, matrix: Sparse) -> list[Vector]:
    """Return the columns of a matrix, with its constants as plain fractions."""
    formulas = [field(value) for value in matrix.values]
    values: list[Scalar] = [formula._as_rational() or formula for formula in formulas]
    return as_dictionaries(matrix, values)


def _matrix(field: FunctionField, n: int, vectors: list[Vector]) -> Sparse:
    """Return the matrix of n rows with these columns, with every entry as a formula."""
    columns: list[Vector] = [{i: field(x) for i, x in vector.items()} for vector in vectors]
    return from_columns(field, n, columns)


def _dense_columns(field: FunctionField, matrix: Sparse) -> list[Row]:
    zero, formulas = field(0), [field(value) for value in matrix.values]
    columns = as_dictionaries(matrix, formulas)
    return [[column.get(i, zero) for i in range(matrix.height)] for column in columns]


def _sparse_columns(field: FunctionField, columns: list[Row]) -> Sparse:
    nonzeros: list[Vector] = [{i: x for i, x in enumerate(column) if x} for column in columns]
    return from_columns(field, len(columns[0]), nonzeros)
