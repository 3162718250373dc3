"""The interface of a field, and the two kinds that python-flint supplies whole."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, TypeAlias

import flint
from flint import fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_mat

from jordan_fast._errors import InputError, LimitError
from jordan_fast._limits import MAX_MODULUS_BITS

# Their types depend on the field. Ours copy python-flint's methods, so one code serves all.
Scalar: TypeAlias = Any
Poly: TypeAlias = Any
Matrix: TypeAlias = Any


class Field(ABC):
    characteristic = 0
    degree = 1  # over the field that it extends

    @abstractmethod
    def __call__(self, value: Any) -> Scalar:
        """An integer, a fraction or an element of a subfield, as an element of this field."""

    @abstractmethod
    def poly(self, coefficients: Sequence[Any]) -> Poly:
        """A polynomial from its coefficients, constant term first."""

    @abstractmethod
    def matrix(self, rows: int, columns: int, entries: Sequence[Any] | None = None) -> Matrix:
        """A matrix from its entries, row by row; zero without them."""

    def factor(self, poly: Poly) -> list[tuple[Poly, int]]:
        """The monic irreducible factors with their multiplicities, in the order of the blocks."""
        found = [(f / f.leading_coefficient(), int(power)) for f, power in poly.factor()[1]]
        return self.in_block_order(found)

    def in_block_order(self, found: list[tuple[Poly, int]]) -> list[tuple[Poly, int]]:
        """By degree, then by the last column of the companion matrix: for degree 1, the root."""
        key = int if self.characteristic else fmpq
        return sorted(found, key=lambda f: (f[0].degree(), [key(-c) for c in f[0].coeffs()]))

    def identity(self, n: int) -> Matrix:
        result = self.matrix(n, n)
        for i in range(n):
            result[i, i] = 1
        return result

    def submatrix(self, matrix: Matrix, rows: Sequence[int], columns: Sequence[int]) -> Matrix:
        return self.matrix(len(rows), len(columns), [matrix[i, j] for i in rows for j in columns])

    def has_independent_rows(self, matrix: Matrix) -> bool:
        return bool(matrix.rank() == matrix.nrows())


class Rationals(Field):
    def __call__(self, value: Any) -> fmpq:
        return fmpq(value)

    def poly(self, coefficients: Sequence[Any]) -> fmpq_poly:
        return fmpq_poly(list(coefficients))

    def matrix(self, rows: int, columns: int, entries: Sequence[Any] | None = None) -> fmpq_mat:
        return fmpq_mat(rows, columns) if entries is None else fmpq_mat(rows, columns, entries)

    def has_independent_rows(self, matrix: Matrix) -> bool:
        return has_independent_integer_rows(matrix.numer_denom()[0])

    def __reduce__(self) -> str:
        return "QQ"

    def __str__(self) -> str:
        return "Q"


QQ = Rationals()


def has_independent_integer_rows(matrix: fmpz_mat, quickly: bool = False) -> bool:
    """Full rank modulo any prime proves it. `quickly` may miss it, but never claims it wrongly."""
    rows = matrix.nrows()
    if flint.nmod_mat(matrix, 16777213).rank() == rows:
        return True
    return not quickly and (
        flint.nmod_mat(matrix, 2**61 - 1).rank() == rows or matrix.rank() == rows
    )


class PrimeField(Field):
    """GF(p), on python-flint's word-size types where p allows."""

    def __init__(self, p: int) -> None:
        self.characteristic = p
        self._is_word = p < 2**64
        if not self._is_word:
            self._context = flint.fmpz_mod_ctx(p)
            self._poly_context = flint.fmpz_mod_poly_ctx(self._context)

    def __call__(self, value: Any) -> Scalar:
        if isinstance(value, fmpq):
            return self(value.p) / self(value.q)
        return (
            flint.nmod(int(value), self.characteristic) if self._is_word else self._context(value)
        )

    def poly(self, coefficients: Sequence[Any]) -> Poly:
        if self._is_word:
            return flint.nmod_poly(list(coefficients), self.characteristic)
        return self._poly_context(list(coefficients))

    def matrix(self, rows: int, columns: int, entries: Sequence[Any] | None = None) -> Matrix:
        if entries is None:
            return self.reduce(fmpz_mat(rows, columns))
        return self.reduce(fmpz_mat(rows, columns, [int(entry) for entry in entries]))

    def reduce(self, matrix: fmpz_mat) -> Matrix:
        if self._is_word:
            return flint.nmod_mat(matrix, self.characteristic)
        return flint.fmpz_mod_mat(matrix, self._context)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PrimeField) and other.characteristic == self.characteristic

    def __hash__(self) -> int:
        return hash(self.characteristic)

    def __reduce__(self) -> tuple[Any, ...]:
        return prime_field, (self.characteristic,)

    def __str__(self) -> str:
        return f"GF({self.characteristic})"


@lru_cache(maxsize=32)
def prime_field(p: int) -> PrimeField:
    if p.bit_length() > MAX_MODULUS_BITS:
        raise LimitError(f"the modulus has {p.bit_length()} bits; the limit is {MAX_MODULUS_BITS}")
    # Below 2^64 this test is a proof. Above, it is Baillie-PSW, which no known composite passes.
    if p < 2 or not fmpz(p).is_probable_prime():
        raise InputError(f"the modulus {fmpz(p)} is not prime; a Jordan form needs a field, GF(p)")
    return PrimeField(p)


def modulus_of(residue: Any) -> int:
    """The modulus of an nmod or an fmpz_mod; the latter has no method for it."""
    return int(residue * 0 - 1) + 1


def product_of_powers(field: Field, powers: Sequence[tuple[Poly, int]]) -> Poly:
    result = field.poly([1])
    for factor, exponent in powers:
        result *= factor**exponent
    return result
