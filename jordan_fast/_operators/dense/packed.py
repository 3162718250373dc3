"""A dense matrix over GF(3) or GF(2^k), in planes of bits.

An entry takes a bit or a few, where the other operators give it a word. P and J stay packed too,
until their entries are read. The algorithms are in `_linalg/packed`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import Self

import numpy as np
from flint import fmpz_mat

from jordan_fast import ProofError
from jordan_fast._kernels.packed_conversion import to_numbers
from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._kernels.packed_products import product_by_rows
from jordan_fast._linalg import exact_algebra
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.field import CoordinateField, EntryField
from jordan_fast._linalg.packed import conversion
from jordan_fast._linalg.packed.a_steps import PackedForm
from jordan_fast._linalg.packed.gauss_jordan import reduce
from jordan_fast._linalg.packed.krylov import Action
from jordan_fast._linalg.packed.matrices import stacked
from jordan_fast._linalg.restriction import coordinate_field
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Matrix, Poly
from jordan_fast._operators.operator import (
    CoordinateOperator,
    Operator,
    Placement,
    Vectors,
    count_positions,
)
from jordan_fast._operators.residue_fields import Itself, ResidueField
from jordan_fast._runtime import tuning
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.pool import Pool


class PackedVectors(Vectors):
    """Vector number i is row i of a packed matrix."""

    def __init__(self, rows: PackedMatrix) -> None:
        self.rows, self.closed = rows, True

    def are_independent(self, positions: Sequence[int]) -> bool:
        return bool(np.all(reduce(self.rows.take(positions)) >= 0))

    def into_columns(self) -> PackedMatrix:
        return self.rows.transposed()


class PackedOperator(CoordinateOperator):
    """A packed matrix. `columns` is the transpose of A, so that a row v times it is A v."""

    can_be_shared = False
    working_bytes = 2

    def __init__(self, field: CoordinateField, columns: PackedMatrix) -> None:
        self.field, self.columns, self.n = field, columns, columns.height

    @classmethod
    def of(cls, field: EntryField, matrix: Matrix) -> Self:
        assert isinstance(field, CoordinateField)
        return cls(field, conversion.packed(field, matrix).transposed())

    @classmethod
    def of_sparse(cls, matrix: Sparse) -> Self:
        return cls(coordinate_field(matrix), conversion.packed_sparse(matrix))

    @property
    def is_worth_threads(self) -> bool:
        return self.n * self.field.degree >= tuning.PACKED_THREADED_ROWS

    @cached_property
    def exact(self) -> Matrix:
        """A as a dense matrix. Checks start from it, so it is packed again and compared."""
        matrix = conversion.unpacked(self.field, self.columns.transposed())
        if self.of(self.field, matrix).columns != self.columns:
            raise ProofError.of_a_fault("a matrix changed while it was unpacked")
        return matrix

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
        return exact_algebra.product(rows, self.exact)

    @cached_property
    def action(self) -> Action:
        """A as it acts on packed rows, for Krylov sequences."""
        return Action(self.columns)

    @cached_property
    def partial_form(self) -> PackedForm:
        """A in a basis of Krylov sequences, from the A-steps."""
        return PackedForm(self.action)

    @cached_property
    def _counted_polynomials(self) -> list[tuple[Poly, int]]:
        """Each distinct polynomial m_i of a sequence, with how many have it. m_0 comes first."""
        return [
            (conversion.unpacked_polynomial(self.field, poly), len(sequences))
            for poly, sequences in self.partial_form.distinct_polynomials
        ]

    @cached_property
    def charpoly(self) -> Poly:
        """The characteristic polynomial, as the partial form shows it."""
        return self.field.product_of_powers(self._counted_polynomials)

    def charpoly_images(self) -> Iterator[tuple[Poly, ResidueField]]:
        yield self.charpoly, Itself(self.field)

    def krylov_polynomials(self) -> tuple[list[Poly], ResidueField]:
        polys = [poly for poly, count in self._counted_polynomials for _ in range(count)]
        return polys, Itself(self.field)

    def form_of(self, chains: Sequence[Chain]) -> PackedMatrix:
        return conversion.packed_block_matrix(self.field, chains)

    def takes(self, generator: object) -> bool:
        if isinstance(generator, PackedMatrix):
            return (generator.height, generator.width) == (1, self.n)
        shape = self.field.degree, self.n
        return isinstance(generator, fmpz_mat) and (generator.nrows(), generator.ncols()) == shape

    def _generator(self, chain: Chain) -> PackedMatrix:
        """Return a chain's generator as a packed row, in whichever way the chain has it."""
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
        vectors = PackedVectors(
            PackedMatrix(self.columns.ring, count_positions(placements), self.n)
        )
        steps_taken = 0
        for _, of_one_factor in groupby(placements, key=lambda placement: placement.chain.factor):
            longest_first = sorted(of_one_factor, key=lambda placement: -len(placement.positions))
            for steps in self._follow_levels(longest_first, vectors):
                steps_taken += steps
                if passed is not None:
                    passed(steps_taken)
        return vectors

    def _follow_levels(self, active: list[Placement], vectors: PackedVectors) -> Iterator[int]:
        """Follow the chains of one factor together, and yield the number of steps in each level.

        The longest chains must come first.
        """
        factor = conversion.packed_polynomial(self.field, active[0].chain.factor)
        d = factor.width - 1
        starts = stacked([self._generator(placement.chain) for placement in active])
        first_step = 0
        while active:
            count, steps = len(active), range(first_step, first_step + d)
            powers = self.action.by_step(starts, d + 1)  # row k count + c is A^k v, for chain c
            positions = [placement.positions[step] for step in steps for placement in active]
            vectors.rows.scatter(positions, powers.rows(0, d * count))
            images = _combined(factor, powers, count)  # f(A) v
            first_step += d
            active = [placement for placement in active if len(placement.positions) > first_step]
            if images.rows(len(active), count).count_nonzeros():  # of the chains that have ended
                vectors.closed = False
            starts = images.rows(0, len(active))
            yield d * count


def _combined(poly: PackedMatrix, powers: PackedMatrix, count: int) -> PackedMatrix:
    """Return the sum of poly[k] times block k of `powers`, where a block has `count` rows."""
    if count == 1:
        return product_by_rows(poly, powers)
    total, coefficients = PackedMatrix(poly.ring, count, powers.width), to_numbers(poly)[0]
    for k in np.flatnonzero(coefficients).tolist():
        total.add(powers.rows(k * count, (k + 1) * count), coefficients[k])
    return total
