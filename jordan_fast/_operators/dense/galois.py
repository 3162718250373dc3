"""A dense matrix over GF(q), for q = p^r with r > 1.

The kernels have rings for such fields, in which an element's r coordinates stand side by side. The
operator keeps a matrix for each coordinate instead. So all that is done here is to go between the
two layouts: a vector is r x n for the operator, and 1 x r n for the ring.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from flint import fmpz_mat

from jordan_fast._domains.finite.galois import integers_of
from jordan_fast._kernels import conversion
from jordan_fast._kernels.extension_ring import ExtensionRing
from jordan_fast._kernels.float_ring import MAX_FLOAT_PRIME, FloatRing
from jordan_fast._kernels.products import Multiplier
from jordan_fast._kernels.ring import Ring
from jordan_fast._kernels.wide_extension_ring import WideExtensionRing
from jordan_fast._kernels.word_ring import prime_ring
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._operators.dense.coefficients import CoefficientVectors
from jordan_fast._operators.dense.kernel_chains import distinct_factors, evaluate_in_kernel
from jordan_fast._operators.dense.residue import ResidueOperator
from jordan_fast._operators.operator import Placement, StepCounter
from jordan_fast._runtime.caching import cached_property


def galois_ring(field: CoordinateField, longest: int, seed: int = 0) -> Ring:
    """Return the quickest ring for GF(q), for products with no dimension above `longest`."""
    p, modulus = field.characteristic, field.defining_polynomial
    # `depth` is the number of products that a double can add up before it must be reduced.
    if p < MAX_FLOAT_PRIME and FloatRing(p).depth >= 2 * field.degree:
        return ExtensionRing(p, np.array(modulus), longest, seed)
    return WideExtensionRing(prime_ring(p, seed), fmpz_mat([modulus]), longest)


class GaloisOperator(ResidueOperator):
    """A matrix over GF(q)."""

    @cached_property
    def multiplier(self) -> Multiplier:
        longest = 2 * self.n + 32  # the product of two polynomials, or a padded row
        ring = galois_ring(self.field, longest)
        coefficients = [conversion.to_array(coefficient) for coefficient in self.coefficients]
        entries = np.stack(coefficients, axis=-1).reshape(self.n, self.n * len(coefficients))
        return Multiplier(ring, ring.matrix(integers_of(entries)))

    def vector_of(self, row: fmpz_mat) -> fmpz_mat:
        return integers_of(conversion.to_array(row).reshape(self.n, self.field.degree).T)

    def evaluate_into(
        self,
        placements: Sequence[Placement],
        as_basis: bool,
        vectors: CoefficientVectors,
        count_steps: StepCounter,
    ) -> bool:
        multiplier, r = self.multiplier, self.field.degree
        # The ring multiplies its own elements, so a coefficient's coordinates are its whole table.
        tables = {
            key: self.field.integer_coordinates(factor.coeffs()[:-1])[0]
            for key, factor in distinct_factors(placements).items()
        }
        in_ring_order = [
            Placement(chain._replace(generator=chain.vector.transpose()), positions)
            for chain, positions in placements
        ]
        rows = conversion.zeros(vectors.count, self.n * r)
        closed = evaluate_in_kernel(
            multiplier, multiplier.ring, in_ring_order, tables, [rows], count_steps
        )
        coordinates = conversion.to_array(rows).reshape(vectors.count, self.n, r)
        vectors.coefficients = [integers_of(coordinates[:, :, power]) for power in range(r)]
        return closed
