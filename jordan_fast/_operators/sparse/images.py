"""This module holds sparse matrices modulo primes."""

from __future__ import annotations

import zlib
from collections.abc import Iterator
from itertools import count, islice
from typing import NamedTuple, cast

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._kernels import conversion, markowitz
from jordan_fast._kernels.columns import Columns, columns_of
from jordan_fast._kernels.float_ring import MAX_FLOAT_PRIME, FloatRing
from jordan_fast._kernels.lanes_ring import LANES, LanesRing
from jordan_fast._kernels.remainders import Limbs
from jordan_fast._kernels.ring import Ring
from jordan_fast._kernels.rows import Rows
from jordan_fast._kernels.sparse_lu import SparseLU
from jordan_fast._kernels.word_ring import prime_ring
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.modular.bounds import size_bits
from jordan_fast._linalg.modular.primes import PRIME_BITS
from jordan_fast._linalg.restriction import palette
from jordan_fast._linalg.sparse import Indices, Sparse, values_of
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.conventions import ORDERING_PRIME
from jordan_fast._runtime.limits import MAX_FILL


class PivotOrder(NamedTuple):
    rows: Indices
    columns: Indices
    products: float  # about how many an LU takes in this order


class IntegerSparse:
    """This is D times a sparse matrix, for the least D that makes its coordinates whole.

    Each value is held once, in the `palette`. Only over a prime field is there an LU.
    """

    def __init__(self, matrix: Sparse) -> None:
        self.matrix, self.field = matrix, cast(CoordinateField, matrix.field)
        self.codes, table = palette(self.field, matrix.values)
        self.palette, self.denominator = self.field.prime_field.integer_coordinates(table.ravel())

    @property
    def fingerprint(self) -> int:
        parts = self.matrix.starts, self.matrix.rows, self.codes, conversion.pack(self.palette)[1]
        return sum(zlib.crc32(part.astype(np.int64).tobytes()) for part in parts)

    def image(self, ring: Ring, values: Rows | None = None) -> Columns:
        """Return the matrix in a ring, in which the palette has these values if they are given."""
        own = ring.vector(self.palette) if values is None else values
        return columns_of(ring, self.matrix.starts, self.matrix.rows, self.codes, own)

    def images_for_rank(self) -> Iterator[tuple[Ring, Columns]]:
        """Yield images for a rank: modulo one prime, which is cheap, and then a batch in case of
        bad luck.
        """
        own, seed = self.field.characteristic, self.fingerprint
        if own < MAX_FLOAT_PRIME:
            prime = own or next(primes_from(self.denominator, seed))
            single = FloatRing(prime)
            yield single, self.image(single, single.pack(Limbs(self.palette).residues([prime])))
        if not 0 < own < MAX_FLOAT_PRIME:
            ring = next(rings(own, self.denominator, seed))
            yield ring, self.image(ring)

    def pivot_order(self) -> PivotOrder:
        """Return Markowitz's order for the rows and for the columns."""
        p = min(self.field.working_modulus(ORDERING_PRIME), ORDERING_PRIME)
        residues = np.array([int(x % p) for x in self.palette.entries()], np.int64)[self.codes]
        height, starts, rows = self.matrix[1:4]
        return PivotOrder(*markowitz.pivot_order(height, starts, rows, residues, p, MAX_FILL))

    @cached_property
    def sizes(self) -> NDArray[np.float64]:
        """Bound log2 of the size of each entry, in every embedding in the complex numbers."""
        return size_bits(self.field.defining_polynomial, self.palette)[self.codes]


def rings(characteristic: int, denominator: int, seed: int) -> Iterator[Ring]:
    """Yield rings: over Q with new primes from where the seed decides, and otherwise modulo p."""
    if characteristic:
        yield from (prime_ring(characteristic, attempt) for attempt in count(seed))
    usable = primes_from(denominator, seed)
    while len(batch := list(islice(usable, LANES))) == LANES:
        yield LanesRing(batch, seed + batch[0])


def primes_from(denominator: int, seed: int) -> Iterator[int]:
    """Yield descending primes that spare a denominator, from where the seed decides."""
    top = 2**PRIME_BITS - 1 - 2 * (seed * 0x9E3779B1 % 2 ** (PRIME_BITS - 4))
    primes = (p for p in range(top, 2 ** (PRIME_BITS - 1), -2) if fmpz(p).is_prime())
    return (p for p in primes if denominator % p)


def new_lu(ring: Ring, row_order: Indices) -> SparseLU:
    """Return an LU that takes its pivots in this order of rows where it can."""
    return SparseLU(ring, np.argsort(row_order), MAX_FILL)


def generic_order(shape: tuple[int, int], rows: Indices, columns: Indices) -> PivotOrder:
    """Return Markowitz's order for a pattern."""
    noise = values_of(1 + pow(k, 3, 1_000_003) for k in range(len(rows)))  # unlikely to cancel
    return IntegerSparse(Sparse.of(QQ, shape, rows, columns, noise)).pivot_order()
