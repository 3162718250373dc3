"""The one exact matrix that every input becomes: integers over a common denominator."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from flint import fmpq, fmpq_mat, fmpz_mat
from numpy.typing import NDArray

from jordan_fast import _kernels
from jordan_fast._exact.extension import Extension
from jordan_fast._exact.fields import QQ, Field, Matrix, Poly, PrimeField, Scalar
from jordan_fast._exact.matrix import FieldMatrix

Array: TypeAlias = NDArray[Any]


class Kernel(NamedTuple):
    ring: _kernels.Ring
    operator: _kernels.Operator


class ScaledMatrix:
    """A = B / D. With t the generator of the field, B is the sum of t^k planes[k].

    The planes hold int64, or Python integers if any entry is larger. Over GF(p), D is 1.
    """

    def __init__(self, field: Field, planes: Array, denominator: int = 1) -> None:
        self.field, self.planes, self.denominator = field, planes, denominator
        self.n: int = planes.shape[1]

    @classmethod
    def of(cls, field: Field, matrix: Matrix) -> ScaledMatrix:
        """Take over a matrix that nobody else will change."""
        if isinstance(matrix, FieldMatrix):
            parts = [plane.numer_denom() for plane in matrix._planes]
            denominator = math.lcm(*(int(d) for _, d in parts))
            planes = np.stack([_kernels.unpack_matrix(b * (denominator // d))[0] for b, d in parts])
            scaled = cls(field, planes, denominator)
        else:
            numerators, divisor = matrix.numer_denom() if field is QQ else (matrix, 1)
            scaled = cls(field, _kernels.unpack_matrix(numerators)[0][None], int(divisor))
            scaled.__dict__["numerators"] = numerators
        scaled.__dict__["exact"] = matrix
        return scaled

    def bare(self) -> ScaledMatrix:
        """Without what has been worked out for the kernels."""
        return ScaledMatrix(self.field, self.planes, self.denominator)

    def __reduce__(self) -> tuple[Any, ...]:
        return ScaledMatrix, (self.field, self.planes, self.denominator)

    @cached_property
    def exact(self) -> Matrix:
        """A itself, in its field's matrix type."""
        planes = [self.numerators] if self.field is QQ else list(map(integer_matrix, self.planes))
        matrix = from_integer_planes(self.field, planes)
        return matrix if self.denominator == 1 else matrix * fmpq(1, self.denominator)

    @cached_property
    def numerators(self) -> fmpz_mat:
        """B, for a matrix over Q."""
        return integer_matrix(self.planes[0])

    @cached_property
    def bits(self) -> int:
        """The size of B's largest entry."""
        return max(int(self.planes.max(initial=0)), -int(self.planes.min(initial=0))).bit_length()

    @cached_property
    def flattened(self) -> Array:
        """B as a rational map, on vectors that list coordinate 0 of every entry, then 1, ..."""
        if not isinstance(self.field, Extension):
            return self.planes[0]
        generator, r = self.field.generator, self.field.degree
        powers = [[int(c) for c in (generator**k).coeffs()] for k in range(2 * r - 1)]
        fits = self.bits + (r * max(max(map(abs, row)) for row in powers)).bit_length() < 63
        table = np.array([powers[k : k + r] for k in range(r)], np.int64 if fits else object)
        blocks = np.tensordot(table, self.planes, (0, 0))  # column block, row block, i, j
        return blocks.transpose(1, 2, 0, 3).reshape(r * self.n, r * self.n)

    @cached_property
    def residue_kernel(self) -> Kernel:
        """A over GF(p), for the kernels."""
        ring = _kernels.prime_ring(self.field.characteristic)
        return Kernel(ring, _kernels.Operator(ring, ring.pack(self.flattened.T)))

    @cached_property
    def kernel(self) -> Kernel | None:
        """The flattened B for exact products in the kernels; None if its entries are too large."""
        if self.field.characteristic:
            return self.residue_kernel
        if self.flattened.dtype == object:
            return None
        floats = self.flattened.astype(np.float64)
        if np.abs(floats).sum(axis=1).max() >= _kernels.MAX_INTEGER_ROW_SUM:
            return None
        ring = _kernels.INTEGERS
        return Kernel(ring, _kernels.Operator(ring, ring.pack(floats.T)))

    def scaled_coefficients(self, monic: Poly) -> list[Scalar]:
        """The coefficients of D^d f(x / D), which is to B what f is to A."""
        coefficients: list[Scalar] = monic.coeffs()
        if self.denominator == 1:
            return coefficients
        return [c * self.denominator**k for k, c in enumerate(coefficients[::-1])][::-1]


def integer_matrix(array: Array) -> fmpz_mat:
    matrix = fmpz_mat(*array.shape)
    for j, column in enumerate(array.T):
        _kernels.store_column(matrix, j, column.tolist())
    return matrix


def from_integer_planes(field: Field, planes: Sequence[fmpz_mat]) -> Matrix:
    if isinstance(field, Extension):
        return FieldMatrix(field, [fmpq_mat(plane) for plane in planes])
    return field.reduce(planes[0]) if isinstance(field, PrimeField) else fmpq_mat(planes[0])


def over_one_denominator(field: Field, values: Sequence[Scalar]) -> tuple[list[int], int]:
    """The coordinates of each value in turn, as integers, and what to divide them by."""
    if field.characteristic:
        return [int(value) for value in values], 1
    if isinstance(field, Extension):
        values = [c for value in values for c in field.coordinates(value)]
    numerators, denominator = fmpq_mat(1, len(values), values).numer_denom()
    return [int(value) for value in numerators.entries()], int(denominator)
