"""The fields GF(p), on python-flint's residues.

Below 2^64 those are `nmod`, `nmod_poly` and `nmod_mat`. Above, they are the `fmpz_mod` types, which
have the same methods. In bulk, as in a sparse matrix, an element is a plain Python integer.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import cast

import flint
import numpy as np
from flint import fmpq, fmpq_mat, fmpz, fmpz_mat
from numpy.typing import NDArray

from jordan_fast import InputError, LimitError
from jordan_fast._domains.finite.extension import (
    FiniteExtension,
    FiniteFieldElement,
    is_same_finite_root,
    residues,
)
from jordan_fast._domains.numbers.algebraic import AlgebraicNumber
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._kernels import conversion
from jordan_fast._linalg.arithmetic import monic, scaled
from jordan_fast._linalg.exact_fractions import over_one_denominator
from jordan_fast._linalg.extension import Element
from jordan_fast._linalg.field import CoordinateField, Extension, Factors
from jordan_fast._linalg.long_residues import long_residues
from jordan_fast._linalg.packed.conversion import is_packed, packed_factors
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._runtime.errors import Refuted, cell_name
from jordan_fast._runtime.limits import MAX_MODULUS_BITS, check_matrix


def modulus_of(residue: flint.nmod | flint.fmpz_mod) -> int:
    """Return the modulus of a residue, for which an `fmpz_mod` has no method."""
    return int(residue * 0 - 1) + 1


class PrimeField(CoordinateField):
    """GF(p) uses python-flint's word-size types where p allows."""

    def __init__(self, p: int) -> None:
        self.characteristic = p
        self._is_word = p < 2**64
        self._entry_bytes = 8 if self._is_word else 80 + p.bit_length() // 8
        if not self._is_word:
            self._context = flint.fmpz_mod_ctx(p)
            self._poly_context = flint.fmpz_mod_poly_ctx(self._context)

    def __call__(self, value: Scalar | int) -> flint.nmod | flint.fmpz_mod:
        if isinstance(value, fmpq):
            return self(value.p) / self(value.q)  # type: ignore[operator]  # both have one type
        residue = int(value)  # type: ignore[arg-type]  # not every Scalar has `__int__`
        return flint.nmod(residue, self.characteristic) if self._is_word else self._context(residue)

    def plain(self, value: Scalar | int) -> int:
        return int(self(value))

    def reduced(self, values: NDArray[np.object_]) -> NDArray[np.object_]:
        return np.remainder(values, self.characteristic)

    def holds(self, value: object) -> bool:
        if isinstance(value, flint.nmod | flint.fmpz_mod):
            is_ours = isinstance(value, flint.nmod) == self._is_word
            return is_ours and modulus_of(value) == self.characteristic
        return super().holds(value)

    def poly(self, coefficients: Iterable[Scalar | int]) -> Poly:
        values = cast("list[int]", list(coefficients))  # python-flint takes its own residues too
        if self._is_word:
            return flint.nmod_poly(values, self.characteristic)
        return self._poly_context([*values])

    def matrix(
        self, rows: int, columns: int, entries: Sequence[Scalar | int] | None = None
    ) -> Matrix:
        check_matrix(rows, columns, self._entry_bytes)
        if entries is not None:
            return self.from_coefficients([fmpz_mat(rows, columns, residues(entries))])
        if self._is_word:
            return flint.nmod_mat(rows, columns, self.characteristic)
        return flint.fmpz_mod_mat(rows, columns, self._context)

    def irreducible_factors(self, poly: Poly) -> Factors:
        if is_packed(self, poly.degree()):
            return packed_factors(self, monic(poly))
        return super().irreducible_factors(poly)

    def in_block_order(self, factors: Factors) -> Factors:
        def key(factor: Poly) -> tuple[int, list[int]]:
            return factor.degree(), residues((-factor).coeffs())

        return sorted(factors, key=lambda f: key(f[0]))

    def adjoin(self, factor: Poly) -> Extension:
        return FiniteExtension(self, factor)

    def is_same_root(self, first: Scalar | int, second: Scalar | int) -> bool:
        if not all(
            isinstance(x, FiniteFieldElement) or self._has_image(x) for x in (first, second)
        ):
            raise Refuted("J is not over a finite field")
        return is_same_finite_root(self, first, second)

    def _has_image(self, value: object) -> bool:
        """Tell whether a number of characteristic zero can be reduced modulo p."""
        if isinstance(value, fmpq):
            return value.q % self.characteristic != 0
        return not isinstance(value, AlgebraicNumber)

    def express(self, values: Sequence[Scalar | int]) -> list[Scalar]:
        fractions = QQ.express(values)
        if not all(map(self._has_image, fractions)):
            raise InputError("the modulus divides a denominator; correct it")
        return [self(value) for value in fractions]

    def image_of(self, matrix: Matrix) -> Matrix:
        """Reduce a matrix of numbers that a user gave modulo p."""
        if isinstance(matrix, flint.nmod_mat | flint.fmpz_mod_mat):
            is_ours = isinstance(matrix, flint.nmod_mat) == self._is_word
            return matrix if is_ours else self.from_coefficients([conversion.from_residues(matrix)])
        if isinstance(matrix, fmpq_mat):
            numerators, denominator = over_one_denominator(matrix)
            if denominator % self.characteristic:
                return self.from_coefficients([numerators], int(denominator))
        # Some entry has no image. This finds the first, for the message.
        for index, entry in enumerate(matrix.entries()):
            self.residue_of(entry, cell_name(*divmod(index, matrix.ncols())))
        raise AssertionError("unreachable")

    def residue_of(self, entry: Scalar, place: str) -> Scalar:
        """Return an entry modulo p, or raise an InputError that starts with its place."""
        if isinstance(entry, Element):
            if any(entry.coeffs()[1:]):
                raise InputError(f"{place}: with a modulus, entries must be integers or fractions")
            entry = entry.coeffs()[0]
        if not self._has_image(entry):
            raise InputError(
                f"{place}: its denominator is divisible by the modulus "
                f"{fmpz(self.characteristic)}; choose another prime"
            )
        return self(entry)

    def numbered(self, number: int) -> int:
        """Return the element that a file gives as this number."""
        return number

    def generator_names(self, aliases: Iterable[str]) -> dict[str, Scalar]:
        """Return the names that entries may use, of which a prime field has none."""
        return {}

    def height(self, matrix: Matrix) -> int:
        return 0

    def to_coefficients(self, matrix: Matrix) -> tuple[list[fmpz_mat], int]:
        assert isinstance(matrix, flint.nmod_mat | flint.fmpz_mod_mat)
        return [conversion.from_residues(matrix)], 1

    def from_coefficients(self, coefficients: Sequence[fmpz_mat], denominator: int = 1) -> Matrix:
        check_matrix(coefficients[0].nrows(), coefficients[0].ncols(), self._entry_bytes)
        matrix: Matrix = (
            flint.nmod_mat(coefficients[0], self.characteristic)
            if self._is_word
            else long_residues(coefficients[0], self._context)
        )
        return matrix if denominator == 1 else scaled(matrix, 1 / self(denominator))

    def from_transposed_coefficients(self, coefficients: Sequence[fmpz_mat]) -> Matrix:
        return self.from_coefficients(coefficients).transpose()

    def integer_coordinates(self, values: Iterable[Scalar | int]) -> tuple[fmpz_mat, int]:
        flat = residues(values)
        return fmpz_mat(1, len(flat), flat), 1

    def elements(self, row: fmpz_mat) -> list[Scalar]:
        return list(self.from_coefficients([row]).entries())

    def primitive(self, vector: fmpz_mat) -> fmpz_mat:
        return self.to_coefficients(self.from_coefficients([vector]))[0][0]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PrimeField) and other.characteristic == self.characteristic

    def __hash__(self) -> int:
        return hash(self.characteristic)

    def __reduce__(self) -> tuple[object, tuple[int]]:
        return prime_field, (self.characteristic,)

    def __str__(self) -> str:
        return f"GF({self.characteristic})"


@lru_cache(maxsize=32)
def prime_field(p: int) -> PrimeField:
    """Return GF(p), or raise InputError if p is not prime."""
    if p.bit_length() > MAX_MODULUS_BITS:
        raise LimitError(f"the modulus has {p.bit_length()} bits; the limit is {MAX_MODULUS_BITS}")
    # Below 2^64 this test is a proof. Above, it is Baillie-PSW, which no known composite passes.
    if p < 2 or not fmpz(p).is_probable_prime():
        raise InputError(f"the modulus {fmpz(p)} is not prime; a Jordan form needs a field, GF(p)")
    return PrimeField(p)
