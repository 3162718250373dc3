"""What a number field and GF(q) share: each extends its prime field by one generator."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpz_mat

from jordan_fast._linalg.field import CoordinateField, Extension
from jordan_fast._linalg.field_matrix import FieldMatrix


class CoordinateExtension(Extension, CoordinateField):
    """An extension of Q or GF(p), whose matrices are one matrix over that for each coordinate."""

    base: CoordinateField

    def from_coefficients(
        self, coefficients: Sequence[fmpz_mat], denominator: int = 1
    ) -> FieldMatrix:
        layers = [self.base.from_coefficients([layer], denominator) for layer in coefficients]
        return FieldMatrix(self, layers)
