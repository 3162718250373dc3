"""A sparse matrix modulo primes, and the order in which to eliminate it.

A sparse matrix usually has few distinct values; a graph may have only one. So it is held as a code
for each entry and a table of the values, and only the table is reduced modulo each new prime.
"""

from __future__ import annotations

import math
import zlib
from collections.abc import Iterator
from itertools import count, islice
from typing import NamedTuple

import numpy as np
from flint import fmpq, fmpz, fmpz_mat
from numpy.typing import NDArray

from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._kernels import conversion, markowitz
from jordan_fast._kernels.columns import Columns, columns_of
from jordan_fast._kernels.lanes_ring import LANES, LanesRing
from jordan_fast._kernels.ring import Ring
from jordan_fast._kernels.rows import Rows
from jordan_fast._kernels.sparse_lu import SparseLU
from jordan_fast._kernels.word_ring import prime_ring
from jordan_fast._linalg.arithmetic import by_halves
from jordan_fast._linalg.modular.bounds import size_bits
from jordan_fast._linalg.modular.primes import seeded_primes
from jordan_fast._linalg.restriction import (
    coordinate_field,
    distinct_values,
    has_a_long_denominator,
)
from jordan_fast._linalg.sparse import Indices, Sparse, Values, values_of
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.conventions import ORDERING_PRIME
from jordan_fast._runtime.limits import MAX_FILL
from jordan_fast._runtime.time_limits import stoppable

_LONGEST_TABLE_BITS = 4096  # beyond, reducing a table costs more than forming it modulo the primes
_HASHING_PRIME = 2**61 - 1


class PivotOrder(NamedTuple):
    """Permutations of the rows and of the columns, in which an LU stays sparse."""

    rows: Indices
    columns: Indices
    products: float  # about how many multiplications an LU takes in this order


class _Fractions:
    """Rational numbers that each keep their own denominator, since the `common` one is long."""

    def __init__(self, values: Values) -> None:
        fractions = [fmpq(value) for value in values]
        places: dict[int, int] = {}  # of each distinct denominator
        self._places = [places.setdefault(int(x.q), len(places)) for x in fractions]
        self._numerators, self._denominators = [x.p for x in fractions], list(places)
        self.common = int(by_halves(fmpz.lcm, list(map(fmpz, places))))

    def table(self, modulus: int) -> fmpz_mat:
        """Return one row of short integers, congruent to the numerators over `common`."""
        residue = self.common % modulus

        def cofactor(own: int) -> fmpz:
            if math.gcd(own, modulus) > 1:
                return fmpz(self.common // own % modulus)
            return fmpz(residue * pow(own, -1, modulus) % modulus)

        cofactors = [cofactor(own) for own in stoppable(self._denominators)]
        return fmpz_mat([[x * cofactors[k] for x, k in zip(self._numerators, self._places)]])


class IntegerSparse:
    """D times a sparse matrix, for the least `denominator` D that makes its coordinates whole.

    The table is one row of integers, with the r coordinates of each distinct value in turn. Entry k
    of the matrix has value number codes[k]. Only over a prime field can it be eliminated.

    If each row has a denominator of its own, D and the table are long. Then the table is formed
    only modulo the primes at hand.
    """

    def __init__(self, matrix: Sparse) -> None:
        self.matrix, self.field = matrix, coordinate_field(matrix)
        self.codes, values = distinct_values(self.field, matrix.values)
        self._values, self._fractions = values.ravel(), None
        if has_a_long_denominator(matrix._replace(values=self._values), _LONGEST_TABLE_BITS):
            self._fractions = _Fractions(self._values)
            self.denominator = self._fractions.common
        else:
            prime_field = self.field.prime_field
            self.value_table, self.denominator = prime_field.integer_coordinates(self._values)

    @cached_property
    def value_table(self) -> fmpz_mat:
        return self.field.prime_field.integer_coordinates(self._values)[0]

    def congruent_table(self, modulus: int) -> fmpz_mat:
        """Return a row that equals the table modulo this number, and is short if D is long."""
        return self.value_table if self._fractions is None else self._fractions.table(modulus)

    @property
    def fingerprint(self) -> int:
        """A hash of the matrix that is the same in every process. It seeds the choice of primes."""
        _, words = conversion.pack(self.congruent_table(_HASHING_PRIME))
        parts = self.matrix.starts, self.matrix.rows, self.codes, words
        return sum(zlib.crc32(part.astype(np.int64).tobytes()) for part in parts)

    def image(self, ring: Ring, values: Rows | None = None) -> Columns:
        """Return the matrix in a ring. `values` is the table there, if it is known."""
        if values is None and self._fractions is None:
            values = ring.vector(self.value_table)
        elif values is None:
            primes = [prime for prime, _ in ring.images(ring.vector(fmpz_mat(1, 1)))]
            values = ring.vector(self.congruent_table(math.prod(primes)))
        return columns_of(ring, self.matrix.starts, self.matrix.rows, self.codes, values)

    def pivot_order(self) -> PivotOrder:
        """Return Markowitz's order, from an elimination modulo one fixed prime.

        The order decides which generators sparse chains get, so that prime can never change.
        """
        p = min(self.field.working_modulus(ORDERING_PRIME), ORDERING_PRIME)
        table = self.congruent_table(p)
        residues = np.array([int(x % p) for x in table.entries()], np.int64)[self.codes]
        matrix = self.matrix
        return PivotOrder(
            *markowitz.pivot_order(matrix.height, matrix.starts, matrix.rows, residues, p, MAX_FILL)
        )

    @cached_property
    def sizes(self) -> NDArray[np.float64]:
        """For each entry, a bound on log2 of its size in any embedding in the complex numbers."""
        return size_bits(self.field.defining_polynomial, self.value_table)[self.codes]


def rings(characteristic: int, denominator: int, seed: int) -> Iterator[Ring]:
    """Yield one ring after another, in which to try an elimination.

    Over GF(p) they are all that field, with other random numbers. Over Q each has a new prime in
    every lane, and none of the primes divides the denominator; the rings end when the primes do.
    """
    if characteristic:
        for attempt in count(seed):
            yield prime_ring(characteristic, attempt)
    primes = seeded_primes(seed, denominator)
    while len(batch := list(islice(primes, LANES))) == LANES:
        yield LanesRing(batch, seed + batch[0])


def new_lu(ring: Ring, row_order: Indices) -> SparseLU:
    """Return an empty LU that takes its pivots in this order of rows where it can."""
    return SparseLU(ring, np.argsort(row_order), MAX_FILL)


def generic_order(shape: tuple[int, int], rows: Indices, columns: Indices) -> PivotOrder:
    """Return Markowitz's order for any matrix with its nonzeros at (rows[k], columns[k])."""
    values = values_of(1 + pow(k, 3, 1_000_003) for k in range(len(rows)))  # unlikely to cancel
    return IntegerSparse(Sparse.of(QQ, shape, rows, columns, values)).pivot_order()
