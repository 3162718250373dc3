"""The interfaces of fields, against which the engine and the proof are written.

A field object makes its elements, polynomials and matrices, and factors its polynomials. The
elements do their own arithmetic. There are four interfaces:

    Field                  any field
      Extension            base[t] / modulus, such as the field of an eigenvalue
      EntryField           one that a user's matrix may lie over, and so can be read and saved
        CoordinateField    one whose elements are a few integers each, as the kernels need

Q and GF(p) are CoordinateFields. Q(i) and GF(4) are that and Extensions too. Q(a), for a parameter
a, is only an EntryField. tests/domains/test_field_contract.py holds every field to these promises.
"""

from __future__ import annotations

import operator
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, nmod_mat
from numpy.typing import NDArray

from jordan_fast import InputError
from jordan_fast._expressions.tree import Node
from jordan_fast._kernels import conversion
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import by_halves, monic, power_sums
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.limits import check_matrix
from jordan_fast._runtime.time_limits import checkpoint, stoppable

Factors = list[tuple[Poly, int]]  # monic polynomials, each with its multiplicity
Piece = tuple[Matrix, Sequence[int], Sequence[int]]  # a block, and the rows and columns it fills


class Field(ABC):
    """A field, as the maker of its elements, polynomials and matrices."""

    characteristic = 0
    degree = 1  # over the field that it extends
    parameters: tuple[str, ...] = ()  # the names of the symbols that its elements may hold

    # Elements, polynomials and matrices

    @abstractmethod
    def __call__(self, value: Scalar | int) -> Scalar:
        """Return an integer, a fraction or an element of a subfield, as an element of this one."""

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
        """Return the element that has these coordinates. This undoes `coordinates`."""
        return self(coordinates[0])

    def working_modulus(self, choice: int) -> int:
        """Return a prime by which elements may be reduced: the field's own, or else `choice`."""
        return self.characteristic or choice

    def identity(self, n: int) -> Matrix:
        """Return the n x n identity matrix."""
        result = self.matrix(n, n)
        for i in range(n):
            result[i, i] = 1
        return result

    def submatrix(self, matrix: Matrix, rows: Sequence[int], columns: Sequence[int]) -> Matrix:
        """Return a new matrix with these rows and columns of another, in the order given."""
        entries: list[Scalar] = []
        for i in rows:
            checkpoint()
            entries += [matrix[i, j] for j in columns]
        return self.matrix(len(rows), len(columns), entries or None)

    def assembled(self, m: int, n: int, pieces: Iterable[Piece]) -> Matrix:
        """Return an m x n matrix of pieces that do not overlap, with zero between them."""
        check_matrix(m, n)  # for the list, which is made before the field is asked
        flat: list[Scalar | int] = [0] * (m * n)
        for matrix, rows, columns in pieces:
            checkpoint()
            for i, row in zip(rows, matrix.tolist(), strict=True):
                if isinstance(columns, range):
                    flat[i * n + columns.start : i * n + columns.stop : columns.step] = row
                else:
                    for j, value in zip(columns, row, strict=True):
                        flat[i * n + j] = value
        return self.matrix(m, n, flat or None)

    def has_independent_rows(self, matrix: Matrix) -> bool:
        """Tell exactly whether the rank of a matrix is its number of rows."""
        return exact.rank(matrix) == matrix.nrows()

    def modular_image(self, matrix: Matrix) -> nmod_mat | None:
        """Return a multiple of the matrix modulo a prime, where that is cheaper to eliminate in.

        The prime is always the same, and rows that are independent there are independent here.
        """
        return None

    def lifted_relations(self, rows: Matrix) -> tuple[list[int], Matrix] | None:
        """Return the numbers of the first independent rows, and a relation for each other row.

        The relations are the rows of a matrix. None says that the field has no quicker way to them
        than an echelon form.
        """
        return None

    # Factors and their roots

    def irreducible_factors(self, poly: Poly) -> Factors:
        """Return the monic irreducible factors with their multiplicities. The proof trusts this."""
        _, factors = poly.factor()
        return [(monic(factor), int(exponent)) for factor, exponent in factors]

    def in_block_order(self, factors: Factors) -> Factors:
        """Return factors in the order of J: by degree, then by their companion's last column."""
        raise NotImplementedError("no matrix is given over the field of an eigenvalue")

    def product_of_powers(self, powers: Iterable[tuple[Poly, int]]) -> Poly:
        """Return the product of some polynomials, each to its exponent."""
        parts = [poly**exponent for poly, exponent in powers]
        return by_halves(operator.mul, parts) if parts else self.poly([1])

    def factor(self, poly: Poly) -> Factors:
        """Return the monic irreducible factors with their multiplicities, in the order of J."""
        return self.in_block_order(self.irreducible_factors(poly))

    def adjoin(self, factor: Poly) -> Extension:
        """Return the field with a root of this monic irreducible polynomial."""
        raise NotImplementedError

    def is_same_root(self, first: Scalar | int, second: Scalar | int) -> bool:
        """Tell whether two numbers in extensions of this field are equal, or raise Refuted."""
        return first == second

    def confirm_distinct_roots(self, factors: Sequence[Poly]) -> None:  # noqa: B027
        """Raise InputError unless distinct irreducible factors are sure to have distinct roots.

        Only a field whose generators may hide a relation, such as pi and e, has anything to check.
        """

    def witnesses_for_one_chain(self, degree: int) -> int:
        """Return how many vectors of a lone chain's lowest level must be shown to be independent.

        The level has `degree` vectors. As its factor is irreducible, one that is not zero will do.
        """
        return 1

    def confirm_nonzero(self, values: Iterable[Scalar]) -> None:  # noqa: B027
        """Raise InputError if a hidden relation may make values zero that do not all look it."""

    # Complex numbers, where the field lies among them

    @property
    def is_real(self) -> bool:
        """Whether every element is known to be a real number."""
        return False

    def require_complex(self, refusal: str) -> None:
        """Raise InputError with this message, unless the elements are complex numbers."""
        raise InputError(refusal)

    def complex_roots(self, factor: Poly, most: int) -> list[Scalar]:
        """Return up to `most` roots of an irreducible polynomial, if they are complex numbers."""
        return []


class RootName(NamedTuple):
    """How a root that has no formula is named in print. Roots with one key share one name."""

    letter: str
    key: int | None
    value: Scalar | None  # to approximate; None if any of the roots will do


class Extension(Field):
    """The field base[t] / modulus, for a monic irreducible modulus."""

    base: Field
    modulus: Poly

    @property
    def generator(self) -> Scalar:
        """The element t, which is a root of the modulus."""
        return self.element([0, 1])

    @cached_property
    def traces(self) -> list[Scalar]:
        """The traces of 1, t, ..., t^(degree-1), which lie in the base."""
        return power_sums(self.modulus, self.degree)

    @abstractmethod
    def conjugate(self, value: Scalar, index: int) -> Scalar:
        """Return `value` with root number `index` of the modulus in place of the generator."""

    def conjugates(self, value: Scalar) -> list[Scalar]:
        """Return `value` at each root of the modulus in turn."""
        return [self.conjugate(value, index) for index in stoppable(range(self.degree))]

    @abstractmethod
    def root_name(self, index: int) -> RootName | None:
        """Return the name of a root, or None if it is written with radicals."""

    def real_roots(self) -> list[tuple[int, bool]]:
        """Return (index, False) for each real root, then (index, True) for one of each pair.

        The base must be real.
        """
        raise NotImplementedError

    def part(self, value: Scalar, imaginary: bool) -> Scalar:
        """Return the real or the imaginary part of a value at a paired root."""
        raise NotImplementedError


class EntryField(Field):
    """A field that a user's matrix may lie over, and so one that can be read and saved."""

    @property
    def names(self) -> dict[str, Node]:
        """The tree of each parameter, by its name."""
        return {}

    def in_own_terms(self, node: Node) -> Node:
        """Return a tree in the functions that generate this field: exp(i x) for cos x, say."""
        return node

    def matrix_as_written(
        self, n: int, entries: Sequence[Scalar], written: Sequence[Node]
    ) -> Matrix:
        """Return a square matrix that remembers the expressions that its entries came from."""
        return self.matrix(n, n, entries)

    def plain(self, value: Scalar | int) -> Scalar | int:
        """Return an element in the form that is quickest to compute with in bulk.

        A whole number, or a residue, is then a Python integer. A `Sparse` holds plain values.
        """
        return value

    def reduced(self, values: NDArray[np.object_]) -> NDArray[np.object_]:
        """Return sums and products of plain values in plain form: over GF(p), modulo p."""
        return values

    @abstractmethod
    def express(self, values: Sequence[Scalar | int]) -> list[Scalar]:
        """Return numbers as a user gave them, in this field.

        Raises InputError if they are not in it.
        """

    def height(self, matrix: Matrix) -> int:
        """Return the bits in the largest entry, where entries can grow."""
        return 0


class CoordinateField(EntryField):
    """A field in which each element is r = `degree` integers over a denominator.

    An m x n matrix is then r integer matrices of that shape, its *coefficients*. A vector is an
    r x n `fmpz_mat`.
    """

    @property
    def defining_polynomial(self) -> list[int]:
        """The monic integer polynomial of which the generator is a root, its constant first."""
        return [0, 1]

    @property
    def prime_field(self) -> CoordinateField:
        """Q or GF(p), in which the coordinates lie."""
        return self

    def plain_coordinates(self, plain: Scalar | int) -> Sequence[Scalar | int]:
        """Return the coordinates of a plain value, in the prime field's plain form."""
        return [self.prime_field.plain(c) for c in self.coordinates(plain)]

    @abstractmethod
    def to_coefficients(self, matrix: Matrix) -> tuple[list[fmpz_mat], int]:
        """Return the r coefficients of a matrix, as new objects, and their least denominator."""

    @abstractmethod
    def from_coefficients(self, coefficients: Sequence[fmpz_mat], denominator: int = 1) -> Matrix:
        """Return the sum of t^k coefficients[k] / denominator. This undoes `to_coefficients`."""

    def from_transposed_coefficients(self, coefficients: Sequence[fmpz_mat]) -> Matrix:
        """Return the transpose of the matrix with these coefficients, which it may use up."""
        return self.from_coefficients([coefficient.transpose() for coefficient in coefficients])

    def has_independent_coefficient_rows(self, coefficients: Sequence[fmpz_mat]) -> bool:
        """Tell whether the matrix with these coefficients has independent rows."""
        return self.has_independent_rows(self.from_coefficients(coefficients))

    def integer_coordinates(self, values: Iterable[Scalar | int]) -> tuple[fmpz_mat, int]:
        """Return one row with the coordinates of each value in turn, and what to divide it by."""
        flat = [coordinate for value in values for coordinate in self.coordinates(value)]
        row = self.prime_field.matrix(1, len(flat), flat or None)
        assert isinstance(row, fmpq_mat)  # the finite fields have their own method
        numerators, denominator = row.numer_denom()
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
    """Return factors in the order of J, with the multiplicities of equal ones added up."""
    distinct: Factors = []
    for factor, multiplicity in field.in_block_order(factors):
        if distinct and distinct[-1][0] == factor:
            _, earlier = distinct.pop()
            multiplicity += earlier
        distinct.append((factor, multiplicity))
    return distinct
