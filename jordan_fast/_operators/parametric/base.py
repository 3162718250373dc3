"""This module holds a matrix over a field of functions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Self, cast

from jordan_fast._domains.functions.elements import Row, dot
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.functions.matrices import FunctionMatrix
from jordan_fast._expressions.tree import Node
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.types import Matrix, Poly
from jordan_fast._operators.operator import SKIPPED, DenseOperator, Operator, Placement, Vectors
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.pool import Pool


class RowVectors(Vectors):
    def __init__(self, field: FunctionField, n: int, rows: dict[int, Row], closed: bool) -> None:
        self._field, self._n, self._rows, self.closed = field, n, rows, closed

    def _stacked(self, positions: Sequence[int]) -> FunctionMatrix:
        return self._field.of_rows([self._rows[position] for position in positions], self._n)

    def are_independent(self, positions: Sequence[int]) -> bool:
        return self._field.has_independent_rows(self._stacked(positions))

    def into_columns(self) -> Matrix:
        return self._stacked(sorted(self._rows)).transpose()


class ParametricOperator(DenseOperator):
    """For this operator, the generator of a chain is a matrix with one row."""

    field: FunctionField
    can_be_shared = False

    def __init__(self, field: FunctionField, matrix: Matrix) -> None:
        self.field, self.n = field, matrix.nrows()
        self._matrix = cast(FunctionMatrix, matrix)._copy()

    @classmethod
    def of(cls, field: EntryField, matrix: Matrix) -> Self:
        assert isinstance(field, FunctionField)
        return cls(field, matrix)

    @property
    def exact(self) -> FunctionMatrix:
        return self._matrix

    @property
    def written(self) -> Sequence[Node]:
        return self._matrix._written or super().written

    @cached_property
    def nonzeros(self) -> list[list[int]]:
        return [[j for j, entry in enumerate(row) if entry] for row in self._matrix._rows]

    def bare(self) -> Self:
        return self

    def transposed(self) -> Self:
        return type(self)(self.field, self._matrix.transpose())

    def left_product(self, rows: Matrix) -> Matrix:
        return cast(FunctionMatrix, rows) * self._matrix

    def takes(self, generator: object) -> bool:
        return self._matrix._is_peer(generator) and generator.shape == (1, self.n)

    def generator_of_sum(self, parts: Sequence[Chain]) -> Matrix:
        return sum((part.row for part in parts[1:]), parts[0].row)

    def times(self, vector: Row) -> Row:
        ring, rows = self.field.ring, zip(self._matrix._rows, self.nonzeros, strict=True)
        return [dot(ring, [(row[j], vector[j]) for j in positions]) for row, positions in rows]

    def level(self, factor: Poly, vector: Row) -> tuple[list[Row], Row]:
        """Return v, A v, ..., A^(d-1) v; and f(A) v."""
        powers, coefficients = [vector], cast(Row, factor.coeffs())
        for _ in range(factor.degree()):
            powers.append(self.times(powers[-1]))
        return powers[:-1], [dot(self.field.ring, zip(coefficients, own)) for own in zip(*powers)]

    def levels(self, chain: Chain) -> Iterator[tuple[list[Row], Row]]:
        vector = cast(FunctionMatrix, chain.row)._rows[0]
        for _ in range(chain.size):
            powers, vector = self.level(chain.factor, vector)
            yield powers, vector

    def evaluate_chains(
        self,
        placements: Sequence[Placement],
        *,
        as_basis: bool = False,
        pool: Pool[Operator] | None = None,
        passed: Callable[[int], object] | None = None,
    ) -> RowVectors:
        rows: dict[int, Row] = {}
        closed, done = True, 0
        for chain, positions in placements:
            levels = list(self.levels(chain))
            vectors = (vector for powers, _ in levels for vector in powers)
            rows |= {at: row for at, row in zip(positions, vectors, strict=True) if at != SKIPPED}
            closed, done = closed and not any(levels[-1][1]), done + len(positions)
            if passed is not None:
                passed(done)
        return RowVectors(self.field, self.n, rows, closed)
