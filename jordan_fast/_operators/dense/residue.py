"""This module holds a dense matrix over a finite field."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from flint import fmpz_mat

from jordan_fast._kernels.a_steps import PartialForm
from jordan_fast._kernels.products import Multiplier
from jordan_fast._kernels.rows import Rows
from jordan_fast._kernels.word_ring import prime_ring
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.base import CoefficientOperator
from jordan_fast._operators.dense.coefficients import CoefficientVectors, multiplication_tables
from jordan_fast._operators.dense.kernel_chains import evaluate_in_kernel
from jordan_fast._operators.dense.sharing import Tally
from jordan_fast._operators.operator import Placement
from jordan_fast._operators.residue_fields import Itself, ResidueField
from jordan_fast._runtime.caching import cached_property


class ResidueOperator(CoefficientOperator):
    """The coefficient matrices of this operator hold residues, and D is 1."""

    can_be_shared = False  # one prime is one job, and its ring has scratch space

    @cached_property
    def multiplier(self) -> Multiplier:
        ring = prime_ring(self.field.characteristic)
        return Multiplier(ring, ring.matrix(self.coefficients[0]))

    @cached_property
    def partial_form(self) -> PartialForm:
        form = PartialForm(self.multiplier.ring, self.multiplier)
        form.discover()
        return form

    @cached_property
    def charpoly(self) -> Poly:
        return self._poly(self.partial_form.charpoly())

    def _poly(self, row: Rows) -> Poly:
        return self.field.poly(self.field.elements(self.multiplier.ring.to_integers(row)))

    def krylov_polynomials(self) -> tuple[list[Poly], ResidueField]:
        return list(map(self._poly, self.partial_form.own_polynomials())), Itself(self.field)

    def charpoly_images(self) -> Iterator[tuple[Poly, ResidueField]]:
        yield self.charpoly, Itself(self.field)

    def vector_of(self, row: fmpz_mat) -> fmpz_mat:
        """Turn a row of the ring's integers into a generator."""
        return row

    def evaluate_into(
        self,
        placements: Sequence[Placement],
        as_basis: bool,
        vectors: CoefficientVectors,
        tally: Tally,
    ) -> bool:
        factors = {id(placement.chain.factor): placement.chain.factor for placement in placements}
        tables = {
            key: multiplication_tables(self.field, factor.coeffs()[:-1])[0]
            for key, factor in factors.items()
        }
        return evaluate_in_kernel(
            self.multiplier, self.multiplier.ring, placements, tables, vectors.coefficients, tally
        )
