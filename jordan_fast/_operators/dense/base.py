"""A dense matrix as integer coefficient matrices: what Q, number fields and finite fields share.

Over a field of degree r with the generator t, A = (B_0 + t B_1 + ... + t^(r-1) B_(r-1)) / D. Each
B_k is an `fmpz_mat`, which the kernels can read in place. Over Q(i), the 1 x 1 matrix (1/2 + 3i)
has B_0 = (1), B_1 = (6) and D = 2. A vector is an r x n `fmpz_mat`, with a row for each power of t.
"""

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
from jordan_fast._linalg.exact_integers import integer_product
from jordan_fast._linalg.field import CoordinateField, EntryField
from jordan_fast._linalg.restriction import (
    coefficients_of,
    coordinate_field,
    coordinates_of,
    of_coefficients,
)
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._operators.dense.coefficients import (
    CoefficientVectors,
    multiplication_tables,
    sum_of_products,
)
from jordan_fast._operators.dense.sharing import evaluate_shared
from jordan_fast._operators.operator import CoordinateOperator, Operator, Placement, StepCounter
from jordan_fast._runtime import tuning
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.pool import Pool


class CoefficientOperator(CoordinateOperator):
    """A = B / D, where B is the sum of t^k coefficients[k]. `bits` bounds their entries' length."""

    _nonzero_count: int | None = None  # once it is known

    def __init__(
        self,
        field: CoordinateField,
        coefficients: list[fmpz_mat],
        denominator: int,
        bits: int | None = None,
    ) -> None:
        self.field, self.coefficients, self.denominator = field, coefficients, denominator
        self.n = coefficients[0].nrows()
        self.bits = max(map(conversion.most_bits, coefficients)) if bits is None else bits

    @classmethod
    def of(cls, field: EntryField, matrix: Matrix) -> Self:
        assert isinstance(field, CoordinateField)
        return cls(field, *field.to_coefficients(matrix))

    @classmethod
    def of_sparse(cls, matrix: Sparse) -> Self:
        field = coordinate_field(matrix)
        return cls(field, *coefficients_of(field, coordinates_of(matrix)))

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
        """Pickle the entries and the labels, and none of the caches."""
        arguments = self.field, self.coefficients, self.denominator
        return type(self), arguments, {"labels": self.labels}

    @cached_property
    def fingerprint(self) -> int:
        """A hash of B that is the same in every process. It seeds the choice of primes."""
        total = 0
        for coefficient in self.coefficients:
            if self.bits < 62 and (in_place := conversion.slot_sum(coefficient)) is not None:
                total += in_place % 2**32
            elif self.bits < 64:
                total += zlib.crc32(conversion.to_array(coefficient).tobytes())
            else:
                _, words = conversion.pack(coefficient)
                total += zlib.crc32(words.tobytes())
        return total

    @cached_property
    def exact(self) -> Matrix:
        return self.field.from_coefficients(self.coefficients, self.denominator)

    def count_nonzeros(self, most: int) -> int:
        if self._nonzero_count is None:
            nonzero_positions: set[int] = set()
            for coefficient in self.coefficients:
                positions = conversion.nonzeros(coefficient, most)
                if positions is None:  # there are more than `most`
                    return self.n**2
                nonzero_positions.update(positions)
            self._nonzero_count = len(nonzero_positions)
        return self._nonzero_count

    def sparse_entries(self) -> Sparse:
        return of_coefficients(self.field, self.coefficients, self.denominator)

    def congruent_coefficients(self, prime: int) -> list[fmpz_mat]:
        """Return matrices that equal the coefficients modulo a prime. No kernel takes part."""
        return self.coefficients

    def flattened(self) -> NDArray[np.float64]:
        """Return B over the integers, as r n x r n doubles.

        It acts on vectors that list coordinate 0 of every entry, then coordinate 1, and so on. The
        caller must know that its entries, and the sums that give them, stay below 2^53.
        """
        r, n = self.field.degree, self.n
        coefficients = np.array(list(map(conversion.to_array, self.coefficients)), np.float64)
        if r == 1:
            return coefficients.reshape(n, n)
        # The sum over k of the Kronecker products of (multiplication by t^k) and B_k.
        powers_of_t = [self.field.element([0] * k + [1]) for k in range(r)]
        row_of_tables, _ = multiplication_tables(self.field, powers_of_t)
        tables = conversion.to_array(row_of_tables).reshape(r, r, r).astype(np.float64)
        return np.reshape(np.einsum("kst,kij->sitj", tables, coefficients), (r * n, r * n))

    def scaled_coefficients(self, monic: Poly) -> Sequence[Scalar]:
        """Return the d + 1 coefficients of D^d f(x / D), which is to B what f is to A."""
        return with_scaled_roots(monic, self.denominator)

    def takes(self, generator: object) -> bool:
        shape = self.field.degree, self.n
        return isinstance(generator, fmpz_mat) and (generator.nrows(), generator.ncols()) == shape

    def generator_of_sum(self, parts: Sequence[Chain]) -> fmpz_mat:
        return self.field.primitive(sum((part.vector for part in parts[1:]), parts[0].vector))

    def unit_vector(self, j: int) -> fmpz_mat:
        """Return e_j, as r x n integers."""
        vector = fmpz_mat(self.field.degree, self.n)
        vector[0, j] = 1
        return vector

    def left_product(self, rows: Matrix) -> Matrix:
        coefficients, denominator = self.field.to_coefficients(rows)
        image = sum_of_products(
            self.field, lambda i, j: integer_product(coefficients[i], self.coefficients[j])
        )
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
        count_steps: StepCounter,
    ) -> bool:
        """Follow one thread's share of the chains into `vectors`. Tell if all end in zero."""
