"""A dense matrix over GF(p), which is also the base class of those over GF(q).

There is one ring and no denominator. So the partial form is found once, and is exact: the same one
gives the characteristic polynomial and every factor's chains.
"""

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
from jordan_fast._operators.dense.kernel_chains import distinct_factors, evaluate_in_kernel
from jordan_fast._operators.operator import Placement, StepCounter
from jordan_fast._operators.residue_fields import Itself, ResidueField
from jordan_fast._runtime.caching import cached_property


class ResidueOperator(CoefficientOperator):
    """A matrix over a finite field. Its coefficient matrices hold residues, and D is 1."""

    can_be_shared = False  # one prime is one job, and its ring has scratch space

    @cached_property
    def multiplier(self) -> Multiplier:
        """A, laid out for the kernels' products."""
        ring = prime_ring(self.field.characteristic)
        return Multiplier(ring, ring.matrix(self.coefficients[0]))

    @cached_property
    def partial_form(self) -> PartialForm:
        """A in a basis of Krylov sequences, from the A-steps."""
        form = PartialForm(self.multiplier.ring, self.multiplier)
        form.discover()
        return form

    @cached_property
    def charpoly(self) -> Poly:
        """The characteristic polynomial, as the partial form shows it."""
        return self._poly(self.partial_form.charpoly())

    def _poly(self, row: Rows) -> Poly:
        """Return the field's polynomial that has a row of the ring for its coefficients."""
        return self.field.poly(self.field.elements(self.multiplier.ring.to_integers(row)))

    def krylov_polynomials(self) -> tuple[list[Poly], ResidueField]:
        return list(map(self._poly, self.partial_form.own_polynomials())), Itself(self.field)

    def charpoly_images(self) -> Iterator[tuple[Poly, ResidueField]]:
        yield self.charpoly, Itself(self.field)

    def vector_of(self, row: fmpz_mat) -> fmpz_mat:
        """Return a generator, r x n, from the 1 x r n integers that the ring gives for a row."""
        return row

    def evaluate_into(
        self,
        placements: Sequence[Placement],
        as_basis: bool,
        vectors: CoefficientVectors,
        count_steps: StepCounter,
    ) -> bool:
        tables = {
            key: multiplication_tables(self.field, factor.coeffs()[:-1])[0]
            for key, factor in distinct_factors(placements).items()
        }
        multiplier = self.multiplier
        return evaluate_in_kernel(
            multiplier, multiplier.ring, placements, tables, vectors.coefficients, count_steps
        )
