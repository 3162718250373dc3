"""This module holds a dense matrix over GF(q)."""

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
from jordan_fast._operators.dense.kernel_chains import evaluate_in_kernel
from jordan_fast._operators.dense.residue import ResidueOperator
from jordan_fast._operators.dense.sharing import Tally
from jordan_fast._operators.operator import Placement
from jordan_fast._runtime.caching import cached_property


def galois_ring(field: CoordinateField, longest: int, seed: int = 0) -> Ring:
    """Return the quickest ring for GF(q), for products with no dimension above `longest`."""
    p, modulus = field.characteristic, field.defining_polynomial
    if p < MAX_FLOAT_PRIME and FloatRing(p).depth >= 2 * field.degree:
        return ExtensionRing(p, np.array(modulus), longest, seed)
    return WideExtensionRing(prime_ring(p, seed), fmpz_mat([modulus]), longest)


class GaloisOperator(ResidueOperator):
    """The ring for GF(q) takes the coordinates of each element side by side."""

    @cached_property
    def multiplier(self) -> Multiplier:
        ring = galois_ring(self.field, 2 * self.n + 32)  # two polynomials' product, or a padded row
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
        tally: Tally,
    ) -> bool:
        field, multiplier, count = self.field, self.multiplier, vectors.coefficients[0].nrows()
        factors = {id(placement.chain.factor): placement.chain.factor for placement in placements}
        tables = {key: field.integer_coordinates(f.coeffs()[:-1])[0] for key, f in factors.items()}
        own = [
            Placement(chain._replace(generator=chain.vector.transpose()), positions)
            for chain, positions in placements
        ]
        rows = fmpz_mat(count, self.n * field.degree)
        closed = evaluate_in_kernel(multiplier, multiplier.ring, own, tables, [rows], tally)
        found = conversion.to_array(rows).reshape(count, self.n, field.degree)
        vectors.coefficients = [integers_of(found[:, :, s]) for s in range(field.degree)]
        return closed
