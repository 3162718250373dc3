"""This module holds a dense matrix over GF(3) or GF(2^k), in a bit or a few for each entry."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import Self, cast

import numpy as np
from flint import fmpz_mat

from jordan_fast._kernels.packed_conversion import to_numbers
from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.field import CoordinateField, EntryField
from jordan_fast._linalg.packed import conversion
from jordan_fast._linalg.packed.a_steps import PackedForm
from jordan_fast._linalg.packed.gauss_jordan import reduce
from jordan_fast._linalg.packed.krylov import Action
from jordan_fast._linalg.packed.matrices import stacked
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Matrix, Poly
from jordan_fast._operators.operator import CoordinateOperator, Operator, Placement, Vectors
from jordan_fast._operators.residue_fields import Itself, ResidueField
from jordan_fast._runtime import tuning
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.pool import Pool


class PackedVectors(Vectors):
    """Vector number i is row i."""

    def __init__(self, rows: PackedMatrix) -> None:
        self.rows, self.closed = rows, True

    def are_independent(self, positions: Sequence[int]) -> bool:
        return bool(np.all(reduce(self.rows.take(positions)) >= 0))

    def into_columns(self) -> PackedMatrix:
        return self.rows.transposed()


class PackedOperator(CoordinateOperator):
    """This operator keeps the transpose of A, so that vectors are rows."""

    can_be_shared, working_bytes = False, 2

    def __init__(self, field: CoordinateField, columns: PackedMatrix) -> None:
        self.field, self.columns, self.n = field, columns, columns.height

    @classmethod
    def of(cls, field: EntryField, matrix: Matrix) -> Self:
        assert isinstance(field, CoordinateField)
        return cls(field, conversion.packed(field, matrix).transposed())

    @classmethod
    def of_sparse(cls, matrix: Sparse) -> Self:
        return cls(cast(CoordinateField, matrix.field), conversion.packed_sparse(matrix))

    @property
    def is_worth_threads(self) -> bool:
        return self.n * self.field.degree >= tuning.PACKED_THREADED_ROWS

    @cached_property
    def exact(self) -> Matrix:
        return conversion.unpacked(self.field, self.columns.transposed())

    def sparse_entries(self) -> Sparse:
        return conversion.sparse_transpose(self.field, self.columns)

    def count_nonzeros(self, most: int) -> int:
        return self.columns.count_nonzeros()

    def bare(self) -> Self:
        copy = type(self)(self.field, self.columns)
        copy.labels = self.labels
        return copy

    def __reduce__(self) -> tuple[type[Self], tuple[object, ...], dict[str, object]]:
        return type(self), (self.field, self.columns), {"labels": self.labels}

    def transposed(self) -> Self:
        return type(self)(self.field, self.columns.transposed())

    def left_product(self, rows: Matrix) -> Matrix:
        return rows * self.exact

    @cached_property
    def action(self) -> Action:
        return Action(self.columns)

    @cached_property
    def partial_form(self) -> PackedForm:
        return PackedForm(self.action)

    @cached_property
    def _own_polynomials(self) -> list[tuple[Poly, int]]:
        """Return each distinct m_i with its count. That of the first sequence comes first."""
        return [
            (conversion.unpacked_polynomial(self.field, poly), len(sequences))
            for poly, sequences in self.partial_form.distinct_polynomials
        ]

    @cached_property
    def charpoly(self) -> Poly:
        return self.field.product_of_powers(self._own_polynomials)

    def charpoly_images(self) -> Iterator[tuple[Poly, ResidueField]]:
        yield self.charpoly, Itself(self.field)

    def krylov_polynomials(self) -> tuple[list[Poly], ResidueField]:
        polys = [poly for poly, count in self._own_polynomials for _ in range(count)]
        return polys, Itself(self.field)

    def form_of(self, chains: Sequence[Chain]) -> PackedMatrix:
        return conversion.packed_block_matrix(self.field, chains)

    def takes(self, generator: object) -> bool:
        if isinstance(generator, PackedMatrix):
            return (generator.height, generator.width) == (1, self.n)
        shape = self.field.degree, self.n
        return isinstance(generator, fmpz_mat) and (generator.nrows(), generator.ncols()) == shape

    def _generator(self, chain: Chain) -> PackedMatrix:
        if isinstance(chain.generator, PackedMatrix):
            return chain.generator
        return conversion.packed_vector(self.field, chain.vector)

    def generator_of_sum(self, parts: Sequence[Chain]) -> PackedMatrix:
        total = PackedMatrix(self.columns.ring, 1, self.n)
        for part in parts:
            total.add(self._generator(part))
        return total

    def evaluate_chains(
        self,
        placements: Sequence[Placement],
        *,
        as_basis: bool = False,
        pool: Pool[Operator] | None = None,
        passed: Callable[[int], object] | None = None,
    ) -> PackedVectors:
        count = 1 + max((max(each.positions) for each in placements), default=-1)
        vectors, done = PackedVectors(PackedMatrix(self.columns.ring, count, self.n)), 0
        for _, own in groupby(placements, key=lambda placement: placement.chain.factor):
            for more in self._evaluate(sorted(own, key=lambda p: -len(p.positions)), vectors):
                done += more
                if passed is not None:
                    passed(done)
        return vectors

    def _evaluate(self, active: list[Placement], vectors: PackedVectors) -> Iterator[int]:
        """Follow the chains of one factor, longest first, and yield the vectors in each level."""
        factor = to_numbers(conversion.packed_polynomial(self.field, active[0].chain.factor))[0]
        d, tops, first = len(factor) - 1, stacked([self._generator(p.chain) for p in active]), 0
        while count := len(active):
            rows = self.action.by_step(tops, d + 1)
            positions = [each.positions[k] for k in range(first, first + d) for each in active]
            vectors.rows.scatter(positions, rows.rows(0, d * count))
            tops, first = rows.rows(d * count, rows.height), first + d
            for k in np.flatnonzero(factor[:-1]).tolist():
                tops.add(rows.rows(k * count, (k + 1) * count), factor[k])
            active = [each for each in active if len(each.positions) > first]
            vectors.closed &= not tops.rows(len(active), count).count_nonzeros()
            tops = tops.rows(0, len(active))
            yield d * count
