"""The Krylov sequences modulo a prime certify their own polynomials.

The kernels follow w_1, B w_1, ..., then w_2, B w_2, ..., each until it depends on what came before.
With those n vectors as the rows of K, that says K B^T = H K. Each row of H is a mere shift, but for
the last of each sequence, which holds its relation. For two sequences of lengths 2 and 1,

        [  0   1   0 ]
    H = [ -a  -b   0 ]      m_1 = x^2 + b x + a
        [ -c  -d  -e ]      m_2 = x + e

If K is invertible, the characteristic polynomial is the product of the m_i. To check that takes a
few times n^2 steps, where finding it took n^3:

1. y K B^T = y H K, for random rows y, by python-flint;
2. the kernel's LU must recover y from y K, which nothing could do if K were singular.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from flint import nmod_mat
from numpy.typing import NDArray

from jordan_fast._domains.finite.galois import integers_of
from jordan_fast._domains.finite.prime import PrimeField
from jordan_fast._kernels.packed_conversion import from_numbers
from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._kernels.packed_products import product_by_rows
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.packed.conversion import BAND
from jordan_fast._linalg.types import Matrix, Poly
from jordan_fast._operators.dense.base import CoefficientOperator
from jordan_fast._operators.dense.packed import PackedOperator
from jordan_fast._operators.residue_fields import Embedded, Itself, ResidueField
from jordan_fast._proof.freivalds import GUARD_BITS, random_residues, rounds
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.time_limits import checkpoint

Held = TypeVar("Held", Matrix, PackedMatrix)
# A matrix as an array of rows x columns x r coordinates. A packed entry is one number, so r is 1.
Numbers = NDArray[np.integer]


class KrylovForm(NamedTuple, Generic[Held]):
    """What the kernels claim about B over a residue field. None of it is trusted."""

    lengths: list[int]  # of the sequences
    basis: Held  # K
    relations: Callable[[int, int], Numbers]  # from one sequence up to another, each with n entries
    coordinates: Callable[[Held], Held]  # takes X K to X


class KrylovPolynomials(NamedTuple):
    """What a Krylov form has been checked to show, over one residue field."""

    residues: ResidueField
    polynomials: list[Poly]  # m_1, m_2, ...
    charpoly: Poly  # of B
    start: Callable[[int], list[int]] | None  # gives each w_i, in characteristic 0


def checked_modulo_a_prime(
    matrix: CoefficientOperator, residues: Embedded, form: KrylovForm[Matrix]
) -> KrylovPolynomials:
    """Check a form over GF(p), for a matrix over Q or a number field."""
    root, prime = residues.embeddings.roots[residues.index], residues.prime
    *lower, image = (nmod_mat(part, prime) for part in matrix.congruent_coefficients(prime))
    for coefficient in reversed(lower):
        image = image * root + coefficient
    field = PrimeField(prime)
    polynomials, charpoly = _checked(_Plain(field, image), form, matrix.n)
    basis, firsts = form.basis, np.cumsum([0, *form.lengths]).tolist()

    def start(i: int) -> list[int]:
        return [field.plain(basis[firsts[i], j]) for j in range(matrix.n)]

    return KrylovPolynomials(residues, polynomials, charpoly, start)


def checked_over_the_field(
    matrix: CoefficientOperator, form: KrylovForm[Matrix]
) -> KrylovPolynomials:
    """Check a form of a matrix over a finite field."""
    polynomials, charpoly = _checked(_Plain(matrix.field, matrix.exact), form, matrix.n)
    return KrylovPolynomials(Itself(matrix.field), polynomials, charpoly, None)


def checked_as_packed(matrix: PackedOperator, form: KrylovForm[PackedMatrix]) -> KrylovPolynomials:
    """Check a form of a packed matrix."""
    polynomials, charpoly = _checked(_Packed(matrix), form, matrix.n)
    return KrylovPolynomials(Itself(matrix.field), polynomials, charpoly, None)


def _checked(
    arithmetic: _Arithmetic[Held], form: KrylovForm[Held], n: int
) -> tuple[list[Poly], Poly]:
    """Return each m_i, and their product. They are read from the numbers that are checked."""
    if sum(form.lengths) != n or min(form.lengths) < 1:
        raise Refuted("the Krylov sequences do not have n vectors")
    stops = np.cumsum(form.lengths)
    weights = arithmetic.random_rows(n)
    # y H is a shift of the weights, but for those of the last vectors, which go to the relations.
    shifted = np.roll(weights, 1, axis=1)
    shifted[:, stops % n] = 0
    moved = arithmetic.matrix(shifted)
    keys: list[tuple[int, ...]] = []  # the lower coefficients of each m_i
    for first in range(0, len(stops), BAND):
        checkpoint()
        band = stops[first : first + BAND]
        # No relation may reach a later sequence. Whatever it has there is dropped, and so missed.
        is_reached = np.arange(n) < band[:, None]
        relations = np.where(is_reached[:, :, None], form.relations(first, first + len(band)), 0)
        last_weights = arithmetic.matrix(weights[:, band - 1])
        moved = arithmetic.minus(
            moved, arithmetic.times(last_weights, arithmetic.matrix(relations))
        )
        for relation, stop, length in zip(relations, band, form.lengths[first:], strict=False):
            keys.append(tuple(relation[stop - length : stop].ravel().tolist()))
    probe = arithmetic.matrix(weights)
    sums = arithmetic.times(probe, form.basis)
    if arithmetic.images(sums) != arithmetic.times(moved, form.basis):
        raise Refuted("the Krylov sequences do not satisfy their relations")
    if form.coordinates(sums) != probe:
        raise Refuted("the Krylov sequences are dependent")
    counts = Counter(keys)
    distinct = {key: arithmetic.monic(key) for key in counts}
    powers = [(distinct[key], count) for key, count in counts.items()]
    return [distinct[key] for key in keys], arithmetic.field.product_of_powers(powers)


class _Arithmetic(ABC, Generic[Held]):
    """Products of a few rows and a large matrix, in code that the search does not use."""

    field: CoordinateField

    @abstractmethod
    def random_rows(self, n: int) -> Numbers: ...

    @abstractmethod
    def matrix(self, numbers: Numbers) -> Held: ...

    @abstractmethod
    def monic(self, lower: tuple[int, ...]) -> Poly:
        """Return the monic polynomial whose lower coefficients have these numbers, side by side."""

    @abstractmethod
    def times(self, rows: Held, matrix: Held) -> Held: ...

    @abstractmethod
    def minus(self, first: Held, second: Held) -> Held:
        """Return the difference, which may take the place of the first."""

    @abstractmethod
    def images(self, rows: Held) -> Held:
        """Return B v for each row v."""


class _Plain(_Arithmetic[Matrix]):
    def __init__(self, field: CoordinateField, matrix: Matrix) -> None:
        self.field, self._matrix = field, matrix

    def random_rows(self, n: int) -> Numbers:
        p, r = self.field.characteristic, self.field.degree
        return random_residues(p, rounds(p**r, GUARD_BITS), n, r)

    def matrix(self, numbers: Numbers) -> Matrix:
        by_coordinate = np.moveaxis(numbers, 2, 0)
        return self.field.from_coefficients([integers_of(part) for part in by_coordinate])

    def monic(self, lower: tuple[int, ...]) -> Poly:
        r = self.field.degree
        if r == 1:
            return self.field.poly([*lower, 1])
        elements = (self.field.element(lower[k : k + r]) for k in range(0, len(lower), r))
        return self.field.poly([*elements, 1])

    def times(self, rows: Matrix, matrix: Matrix) -> Matrix:
        return rows * matrix

    def minus(self, first: Matrix, second: Matrix) -> Matrix:
        return first - second

    def images(self, rows: Matrix) -> Matrix:
        return (self._matrix * rows.transpose()).transpose()


class _Packed(_Arithmetic[PackedMatrix]):
    """Single row operations stand in for python-flint, which would be far too slow."""

    def __init__(self, matrix: PackedOperator) -> None:
        self.field, self._columns, self._ring = matrix.field, matrix.columns, matrix.columns.ring

    def random_rows(self, n: int) -> Numbers:
        return random_residues(self._ring.order, rounds(self._ring.order, GUARD_BITS), n, 1)

    def matrix(self, numbers: Numbers) -> PackedMatrix:
        return from_numbers(self._ring, numbers[:, :, 0])

    def monic(self, lower: tuple[int, ...]) -> Poly:
        r = self.field.degree
        if r == 1:
            return self.field.poly([*lower, 1])
        # Over GF(2^r), the bits of a number are its coordinates.
        elements = {x: self.field.element([x >> k & 1 for k in range(r)]) for x in set(lower)}
        return self.field.poly([*map(elements.__getitem__, lower), 1])

    def times(self, rows: PackedMatrix, matrix: PackedMatrix) -> PackedMatrix:
        return product_by_rows(rows, matrix)

    def minus(self, first: PackedMatrix, second: PackedMatrix) -> PackedMatrix:
        first.add(second.negated())
        return first

    def images(self, rows: PackedMatrix) -> PackedMatrix:
        return product_by_rows(rows, self._columns)
