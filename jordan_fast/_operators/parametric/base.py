"""A dense matrix over a field of functions, whose entries are formulas in parameters.

No kernel can hold a formula, so a vector is a list and chains are followed in Python. The cost is
in the arithmetic of polynomials, and so every product skips the zeros of A.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Self

from jordan_fast._domains.functions.elements import Row, dot
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.functions.matrices import FunctionMatrix
from jordan_fast._expressions.tree import Node
from jordan_fast._linalg.chains import Chain, chain_level
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.types import Matrix, Poly
from jordan_fast._operators.operator import SKIPPED, DenseOperator, Operator, Placement, Vectors
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.pool import Pool
from jordan_fast._runtime.time_limits import checkpoint


def _of_formulas(matrix: Matrix) -> FunctionMatrix:
    assert isinstance(matrix, FunctionMatrix)
    return matrix


class RowVectors(Vectors):
    """Vectors of n formulas each. `rows` has each under its number."""

    def __init__(self, field: FunctionField, n: int, rows: dict[int, Row], closed: bool) -> None:
        self._field, self._n, self._rows, self.closed = field, n, rows, closed

    def _stacked(self, positions: Sequence[int]) -> FunctionMatrix:
        return self._field.of_rows([self._rows[position] for position in positions], self._n)

    def are_independent(self, positions: Sequence[int]) -> bool:
        return self._field.has_independent_rows(self._stacked(positions))

    def into_columns(self) -> Matrix:
        return self._stacked(sorted(self._rows)).transpose()


class ParametricOperator(DenseOperator):
    """A matrix of formulas. The generator of a chain is a 1 x n `FunctionMatrix`."""

    field: FunctionField
    can_be_shared = False

    def __init__(self, field: FunctionField, matrix: Matrix) -> None:
        self.field, self.n = field, matrix.nrows()
        self._matrix = _of_formulas(matrix)._copy()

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
        """For each row, the columns of its nonzero entries."""
        return [[j for j, entry in enumerate(row) if entry] for row in self._matrix._rows]

    def bare(self) -> Self:
        return self

    def transposed(self) -> Self:
        return type(self)(self.field, self._matrix.transpose())

    def left_product(self, rows: Matrix) -> Matrix:
        return _of_formulas(rows) * self._matrix

    def takes(self, generator: object) -> bool:
        return self._matrix._is_peer(generator) and generator.shape == (1, self.n)

    def generator_of_sum(self, parts: Sequence[Chain]) -> Matrix:
        return sum((part.row for part in parts[1:]), parts[0].row)

    def times(self, vector: Row) -> Row:
        """Return A v."""
        ring, image = self.field.ring, []
        for row, columns in zip(self._matrix._rows, self.nonzeros, strict=True):
            checkpoint()
            image.append(dot(ring, [(row[j], vector[j]) for j in columns]))
        return image

    def level(self, factor: Poly, vector: Row) -> tuple[list[Row], Row]:
        """Return the vectors v, A v, ..., A^(d-1) v; and f(A) v, for a factor f of degree d."""
        coefficients = [self.field(coefficient) for coefficient in factor.coeffs()]
        return chain_level(self.times, partial(dot, self.field.ring), coefficients, vector)

    def levels(self, chain: Chain) -> Iterator[tuple[list[Row], Row]]:
        """Yield what `level` returns for each level of a chain, from its generator down."""
        vector = _of_formulas(chain.row)._rows[0]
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
        closed, steps_taken = True, 0
        for chain, positions in placements:
            levels = list(self.levels(chain))
            vectors = [vector for level, _ in levels for vector in level]
            for position, vector in zip(positions, vectors, strict=True):
                if position != SKIPPED:
                    rows[position] = vector
            _, last_image = levels[-1]
            if any(last_image):
                closed = False
            steps_taken += len(positions)
            if passed is not None:
                passed(steps_taken)
        return RowVectors(self.field, self.n, rows, closed)
