"""This module holds dense matrices over the fields that have integer coordinates."""

from __future__ import annotations

import zlib
from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import Self

import numpy as np
from flint import fmpz_mat
from numpy.typing import NDArray

from jordan_fast._kernels import conversion
from jordan_fast._linalg.arithmetic import with_scaled_roots
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.field import CoordinateField, EntryField
from jordan_fast._linalg.restriction import coefficients_of, coordinates_of, of_coefficients
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._operators.dense import coefficients as coefficient_matrices
from jordan_fast._operators.dense.coefficients import CoefficientVectors
from jordan_fast._operators.dense.sharing import Tally, evaluate_shared
from jordan_fast._operators.operator import CoordinateOperator, Operator, Placement
from jordan_fast._runtime import tuning
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.pool import Pool


class CoefficientOperator(CoordinateOperator):
    """Here B is the sum of t^k coefficients[k], where t generates the field."""

    _nonzeros: int | None = None  # once they have been counted

    def __init__(
        self,
        field: CoordinateField,
        coefficients: list[fmpz_mat],
        denominator: int,
        bits: int | None = None,
    ) -> None:
        self.field, self.coefficients, self.denominator = field, coefficients, denominator
        self.n = coefficients[0].nrows()
        self.bits = (
            max(map(conversion.most_bits, coefficients)) if bits is None else bits
        )  # of B's entries

    @classmethod
    def of(cls, field: EntryField, matrix: Matrix) -> Self:
        assert isinstance(field, CoordinateField)
        return cls(field, *field.to_coefficients(matrix))

    @classmethod
    def of_sparse(cls, matrix: Sparse) -> Self:
        assert isinstance(matrix.field, CoordinateField)
        return cls(matrix.field, *coefficients_of(matrix.field, coordinates_of(matrix)))

    def bare(self) -> Self:
        copy = type(self)(self.field, self.coefficients, self.denominator, self.bits)
        copy.labels = self.labels
        return copy

    def transposed(self) -> Self:
        coefficients = [coefficient.transpose() for coefficient in self.coefficients]
        return type(self)(self.field, coefficients, self.denominator, self.bits)

    @property
    def is_tiny(self) -> bool:
        is_short = self.n * self.bits <= tuning.WHOLE_AUDIT_BITS
        return self.n <= tuning.WHOLE_AUDIT_ROWS and is_short and len(self.coefficients) == 1

    def __reduce__(self) -> tuple[type[Self], tuple[object, ...], dict[str, object]]:
        return (
            type(self),
            (self.field, self.coefficients, self.denominator),
            {"labels": self.labels},
        )

    @property
    def fingerprint(self) -> int:
        """Return a hash of the entries that is the same in every process."""
        words = conversion.to_array if self.bits < 64 else lambda x: conversion.pack(x)[1]
        return sum(zlib.crc32(words(each).tobytes()) for each in self.coefficients)

    @cached_property
    def exact(self) -> Matrix:
        return self.field.from_coefficients(self.coefficients, self.denominator)

    def count_nonzeros(self, most: int) -> int:
        if self._nonzeros is None:
            found = [conversion.nonzeros(each, most) for each in self.coefficients]
            if None in found:
                return self.n**2
            self._nonzeros = len({k for own in found for k in own or ()})
        return self._nonzeros

    def sparse_entries(self) -> Sparse:
        return of_coefficients(self.field, self.coefficients, self.denominator)

    def flattened(self) -> NDArray[np.float64]:
        """Return B as a map on vectors that list coordinate 0 of every entry, then 1, and so on.

        It is exact as long as its entries, and the sums that give them, stay below 2^53.
        """
        r, n = self.field.degree, self.n
        coefficients = np.array(
            [conversion.to_array(coefficient) for coefficient in self.coefficients], np.float64
        )
        if r == 1:
            return coefficients.reshape(n, n)
        powers = [self.field.element([0] * k + [1]) for k in range(r)]
        tables = conversion.to_array(
            coefficient_matrices.multiplication_tables(self.field, powers)[0]
        )
        blocks = np.einsum(
            "kst,kij->sitj", tables.reshape(r, r, r).astype(np.float64), coefficients
        )
        return np.reshape(blocks, (r * n, r * n))

    def scaled_coefficients(self, monic: Poly) -> Sequence[Scalar]:
        """Return the coefficients of D^d f(x / D), which is to B what f is to A."""
        return with_scaled_roots(monic, self.denominator)

    def takes(self, generator: object) -> bool:
        shape = self.field.degree, self.n
        return isinstance(generator, fmpz_mat) and (generator.nrows(), generator.ncols()) == shape

    def generator_of_sum(self, parts: Sequence[Chain]) -> fmpz_mat:
        return self.field.primitive(sum((part.vector for part in parts[1:]), parts[0].vector))

    def unit_vector(self, j: int) -> fmpz_mat:
        vector = fmpz_mat(self.field.degree, self.n)
        vector[0, j] = 1
        return vector

    def left_product(self, rows: Matrix) -> Matrix:
        coefficients, denominator = self.field.to_coefficients(rows)
        image = coefficient_matrices.product(self.field, coefficients, self.coefficients)
        return self.field.from_coefficients(image, denominator * self.denominator)

    def evaluate_chains(
        self,
        placements: Sequence[Placement],
        *,
        as_basis: bool = False,
        pool: Pool[Operator] | None = None,
        passed: Callable[[int], object] | None = None,
    ) -> CoefficientVectors:
        return evaluate_shared(self, placements, as_basis, pool, passed)

    @abstractmethod
    def evaluate_into(
        self,
        placements: Sequence[Placement],
        as_basis: bool,
        vectors: CoefficientVectors,
        tally: Tally,
    ) -> bool:
        """Evaluate one thread's share of the chains, and tell whether every one ends in zero."""
