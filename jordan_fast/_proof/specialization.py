"""A matrix with parameters is checked at a point: a value for each generator, modulo a prime.

Sums and products survive the substitution, so an identity that fails at a point is false. A rank
can only fall there, so full rank at a point is full rank. For example, [[a, 1], [1, a]] becomes
[[3, 1], [1, 3]] at a = 3, which has rank 2; the point a = 1 would have shown nothing.
"""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import suppress
from itertools import islice

from flint import nmod_mat

from jordan_fast._domains.finite.prime import PrimeField
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.functions.points import Point, points
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.sparse import Sparse, values_of
from jordan_fast._linalg.types import Matrix, Poly
from jordan_fast._operators.sparse.base import SparseOperator

_POINTS = 4  # each is unlucky with a probability near 2^-50


class Specialization:
    """A map from the field of a matrix to one with coordinates. This one changes nothing."""

    def sparse(self, matrix: Sparse) -> Sparse:
        return matrix

    def operator(self, matrix: SparseOperator) -> SparseOperator:
        return matrix

    def poly(self, poly: Poly) -> Poly:
        return poly


class AtPoint(Specialization):
    """The map to GF(p) that a point gives. At a pole, each method raises ZeroDivisionError."""

    def __init__(self, source: FunctionField, point: Point) -> None:
        self._source, self.point, self.field = source, point, PrimeField(point.prime)

    def sparse(self, matrix: Sparse) -> Sparse:
        values = values_of(int(self.point(self._source(value))) for value in matrix.values)
        return matrix._replace(field=self.field, values=values).only(values.astype(bool))

    def operator(self, matrix: SparseOperator) -> SparseOperator:
        return SparseOperator(self.sparse(matrix.entries))

    def poly(self, poly: Poly) -> Poly:
        return self.point.poly(poly)

    def dense(self, matrix: Matrix) -> nmod_mat:
        rows = [[self._source(entry) for entry in row] for row in matrix.tolist()]
        return self.point.matrix(rows, matrix.ncols())


def holds_at_a_point(field: FunctionField, test: Callable[[AtPoint], bool], tries: int = 1) -> bool:
    """Tell whether a test passes at one of so many random points. A pole does not count as a try.

    An identity gets one try, and a rank, which bad luck can lower, gets several.
    """
    seed = int.from_bytes(os.urandom(16))
    for point in islice(points(field.ring, seed), _POINTS):
        with suppress(ZeroDivisionError):
            if test(AtPoint(field, point)):
                return True
            tries -= 1
            if not tries:
                break
    return False


def rank_holds(field: Field, test: Callable[[Specialization], bool]) -> bool:
    """Run a test of full rank: as it stands, or with parameters, at a few points."""
    if isinstance(field, FunctionField):
        return holds_at_a_point(field, test, _POINTS)
    return test(Specialization())


def identity_holds(field: Field, test: Callable[[Specialization], bool]) -> bool:
    """Run a test of an identity: as it stands, or with parameters, at one point."""
    if isinstance(field, FunctionField):
        return holds_at_a_point(field, test)
    return test(Specialization())
