"""Every field has these interfaces, and tests/domains/test_field_contract.py holds it to them."""

from __future__ import annotations

import operator
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import NamedTuple, cast

import numpy as np
from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, nmod_mat
from numpy.typing import NDArray

from jordan_fast import InputError
from jordan_fast._expressions.tree import Node
from jordan_fast._kernels import conversion
from jordan_fast._linalg.arithmetic import by_halves, monic, power_sums
from jordan_fast._linalg.types import Json, Matrix, Poly, Scalar
from jordan_fast._runtime.caching import cached_property

Factors = list[tuple[Poly, int]]
Piece = tuple[Matrix, Sequence[int], Sequence[int]]  # and the rows and columns that it goes to


class Field(ABC):
    characteristic = 0
    degree = 1  # over the field that it extends
    parameters: tuple[str, ...] = ()

    # Elements, polynomials and matrices

    @abstractmethod
    def __call__(self, value: Scalar | int) -> Scalar:
        """Convert an integer, a fraction or an element of a subfield to this field."""

    @abstractmethod
    def poly(self, coefficients: Iterable[Scalar | int]) -> Poly:
        """Return a polynomial from its coefficients, constant term first."""

    @abstractmethod
    def matrix(
        self, rows: int, columns: int, entries: Sequence[Scalar | int] | None = None
    ) -> Matrix:
        """Return a matrix from its entries, row by row; zero without them."""

    def holds(self, value: object) -> bool:
        """Tell whether `value` is written as an element of this field or of one below it."""
        return isinstance(value, int | fmpq | fmpz)

    def coordinates(self, value: Scalar | int) -> list[Scalar]:
        """Return the `degree` coefficients of 1, t, t^2, ..., where t generates this field."""
        return [self(value)]

    def element(self, coordinates: Sequence[Scalar | int]) -> Scalar:
        return self(coordinates[0])

    def working_modulus(self, choice: int) -> int:
        """Return a prime by which elements may be reduced: the field's own, or else `choice`."""
        return self.characteristic or choice

    def identity(self, n: int) -> Matrix:
        result = self.matrix(n, n)
        for i in range(n):
            result[i, i] = 1
        return result

    def submatrix(self, matrix: Matrix, rows: Sequence[int], columns: Sequence[int]) -> Matrix:
        return self.matrix(len(rows), len(columns), [matrix[i, j] for i in rows for j in columns])

    def assembled(self, m: int, n: int, pieces: Iterable[Piece]) -> Matrix:
        """Return an m x n matrix of pieces that do not overlap, with zero between them."""
        flat: list[Scalar | int] = [0] * (m * n)
        for matrix, rows, columns in pieces:
            for i, row in zip(rows, matrix.tolist(), strict=True):
                if isinstance(columns, range):
                    flat[i * n + columns.start : i * n + columns.stop : columns.step] = row
                else:
                    for j, value in zip(columns, row, strict=True):
                        flat[i * n + j] = value
        return self.matrix(m, n, flat or None)

    def lopsided_product(self, left: Matrix, right: Matrix) -> Matrix:
        """Return the product of two matrices, of which one may have far longer entries."""
        return left * right

    def has_independent_rows(self, matrix: Matrix) -> bool:
        return matrix.rank() == matrix.nrows()

    def shadow(self, matrix: Matrix) -> nmod_mat | None:
        """Return a multiple of the matrix modulo a prime, where that is cheaper to eliminate in.

        The prime is always the same, and rows that are independent there are independent here.
        """
        return None

    def lifted_relations(self, rows: Matrix) -> tuple[list[int], Matrix] | None:
        """Return the first independent rows and a relation for each other, if that beats `rref`."""
        return None

    # Factors and their roots

    def irreducible_factors(self, poly: Poly) -> Factors:
        """Return the monic irreducible factors with their multiplicities. The proof trusts this."""
        return [(monic(f), int(power)) for f, power in poly.factor()[1]]

    def in_block_order(self, factors: Factors) -> Factors:
        """Sort factors by degree, then by the last column of their companion matrices."""
        raise NotImplementedError("no matrix is given over the field of an eigenvalue")

    def product_of_powers(self, powers: Iterable[tuple[Poly, int]]) -> Poly:
        return by_halves(operator.mul, [f**exponent for f, exponent in powers] or [self.poly([1])])

    def factor(self, poly: Poly) -> Factors:
        return self.in_block_order(self.irreducible_factors(poly))

    def adjoin(self, factor: Poly) -> Extension:
        """Return the field with a root of this monic irreducible polynomial."""
        raise NotImplementedError

    def is_same_root(self, first: Scalar | int, second: Scalar | int) -> bool:
        """Tell whether two numbers in extensions of this field are equal, or raise Refuted."""
        return first == second

    def confirm_distinct_roots(self, factors: Sequence[Poly]) -> None:  # noqa: B027
        """Of distinct irreducible factors. Raises InputError if a hidden relation may spoil it."""

    def witnesses_for_one_chain(self, degree: int) -> int:
        """Return how many vectors must be tested, of a level that has one generator.

        As the factor is irreducible, one nonzero vector shows that the level is independent.
        """
        return 1

    def confirm_nonzero(self, values: Iterable[Scalar]) -> None:  # noqa: B027
        """The same, for values that do not all look like zero."""

    # Complex numbers, where the field lies among them

    @property
    def is_real(self) -> bool:
        return False

    def require_complex(self, refusal: str) -> None:
        raise InputError(refusal)

    def complex_roots(self, factor: Poly, most: int) -> list[Scalar]:
        """Return the first roots of an irreducible polynomial; none if they are not complex
        numbers.
        """
        return []


class RootName(NamedTuple):
    """A RootName introduces a root that has no formula. Roots with one key share one name."""

    letter: str
    key: int | None
    value: Scalar | None  # to approximate; None if any of the roots will do


class Extension(Field):
    """An extension is base[t] / modulus, for a monic irreducible modulus."""

    base: Field
    modulus: Poly

    @property
    def generator(self) -> Scalar:
        return self.element([0, 1])

    @cached_property
    def traces(self) -> list[Scalar]:
        """Return the traces of 1, t, t^2, ... down to the base."""
        return power_sums(self.modulus, self.degree)

    @abstractmethod
    def conjugate(self, value: Scalar, index: int) -> Scalar:
        """Return `value` with root number `index` of the modulus in place of the generator."""

    @abstractmethod
    def root_name(self, index: int) -> RootName | None:
        """Return the name of a root, or None if it is written with radicals."""

    def real_roots(self) -> list[tuple[int, bool]]:
        """List each real root, then one of each pair, with whether it is paired.

        The base is real.
        """
        raise NotImplementedError

    def part(self, value: Scalar, imaginary: bool) -> Scalar:
        """Return the real or the imaginary part of a value at a paired root."""
        raise NotImplementedError


class EntryField(Field):
    """An EntryField is one that a matrix may be given over, and so can be read and saved."""

    @property
    def names(self) -> dict[str, Node]:
        """Return the tree of each parameter, by its name."""
        return {}

    def in_own_terms(self, node: Node) -> Node:
        """Rewrite a tree in the functions that generate this field, where they have two names."""
        return node

    def matrix_as_written(
        self, n: int, entries: Sequence[Scalar], written: Sequence[Node]
    ) -> Matrix:
        """Return a square matrix that remembers the expressions that its entries came from."""
        return self.matrix(n, n, entries)

    def plain(self, value: Scalar | int) -> Scalar | int:
        """Return an element in the form that is quickest to compute with in bulk."""
        return value

    def reduced(self, values: NDArray[np.object_]) -> NDArray[np.object_]:
        """Bring sums and products of plain values back into their plain form."""
        return values

    @abstractmethod
    def express(self, values: Sequence[Scalar | int]) -> list[Scalar]:
        """Return numbers as a user gave them, in this field.

        Raises InputError if they are not in it.
        """

    def saved_items(self) -> dict[str, Json]:
        """Return what a saved result says about the field."""
        return {}

    def height(self, matrix: Matrix) -> int:
        """Return the bits in the largest entry, where entries can grow."""
        return 0


class CoordinateField(EntryField):
    """A CoordinateField writes each element as `degree` integers over a denominator.

    A matrix is then one integer matrix for each coordinate, and a vector is an fmpz_mat with one
    row for each.
    """

    @property
    def defining_polynomial(self) -> list[int]:
        """Return the monic integer polynomial of which the generator is a root."""
        return [0, 1]

    @property
    def prime_field(self) -> CoordinateField:
        """Return Q or GF(p), in which the coordinates lie."""
        return self

    def plain_coordinates(self, plain: Scalar | int) -> Sequence[Scalar | int]:
        """Return the coordinates of a plain value, in the prime field's plain form."""
        return [self.prime_field.plain(c) for c in self.coordinates(plain)]

    @abstractmethod
    def to_coefficients(self, matrix: Matrix) -> tuple[list[fmpz_mat], int]:
        """Return new coefficients, and their least common denominator."""

    @abstractmethod
    def from_coefficients(
        self, coefficients: Sequence[fmpz_mat], denominator: int = 1
    ) -> Matrix: ...

    def from_transposed_coefficients(self, coefficients: Sequence[fmpz_mat]) -> Matrix:
        """Return the transpose of the matrix with these coefficients, which it may use up."""
        return self.from_coefficients([coefficient.transpose() for coefficient in coefficients])

    def has_independent_coefficient_rows(self, coefficients: Sequence[fmpz_mat]) -> bool:
        return self.has_independent_rows(self.from_coefficients(coefficients))

    def integer_coordinates(self, values: Iterable[Scalar | int]) -> tuple[fmpz_mat, int]:
        """Return one row with the coordinates of each value in turn, and what to divide it by."""
        flat = cast("list[fmpq]", [c for value in values for c in self.coordinates(value)])
        numerators, denominator = fmpq_mat(1, len(flat), flat).numer_denom()
        return numerators, int(denominator)

    def elements(self, row: fmpz_mat) -> list[Scalar]:
        """Return the elements whose whole coordinates stand side by side in one row."""
        flat, r = row.entries(), self.degree
        return [self.element(flat[k : k + r]) for k in range(0, len(flat), r)]

    def primitive(self, vector: fmpz_mat) -> fmpz_mat:
        """Return the multiple of a vector that P is made of: coprime integers."""
        divisor = conversion.content(vector)
        return vector / divisor if divisor > 1 else vector

    def height(self, matrix: Matrix) -> int:
        coefficients, denominator = self.to_coefficients(matrix)
        return max(denominator.bit_length(), *map(conversion.most_bits, coefficients))


def merged(field: Field, factors: Factors) -> Factors:
    """Return in block order, with the multiplicities of equal factors added."""
    result: Factors = []
    for factor, power in field.in_block_order(factors):
        if result and result[-1][0] == factor:
            power += result.pop()[1]
        result.append((factor, power))
    return result
