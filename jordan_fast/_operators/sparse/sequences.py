"""Wiedemann's sequences u . B^k v of a sparse matrix B = D A, in batches.

The shortest recurrence of such a sequence divides the minimal polynomial, and usually is all of it.
A sparse product spends its time on finding the entries, and not on arithmetic. So a batch computes
16 sequences at once, one in each *lane* of the processor's vector registers.

Each lane lies in one residue field. Over Q that is GF(p), with a prime for each lane. Over a number
field it is GF(p) by one root, and a batch has all the roots of a few primes that split. A finite
field is its own residue field, and its lanes differ only in their random vectors. Over GF(2) a
lane is one bit of a byte.
"""

from __future__ import annotations

import math
import random
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from itertools import count, cycle, islice

import numpy as np
from flint import fmpz_mat, nmod_poly
from numpy.typing import NDArray

from jordan_fast._domains.finite.galois import integers_of
from jordan_fast._kernels import conversion, packed_polynomial, wiedemann
from jordan_fast._kernels.bit_wiedemann import BIT_LANES, BitMatrix, BitSequence, bits_by_lane
from jordan_fast._kernels.float_ring import MAX_FLOAT_PRIME, FloatRing, residue_array
from jordan_fast._kernels.lanes_ring import LANES, LanesRing
from jordan_fast._kernels.packed_conversion import from_numbers, to_numbers
from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._kernels.remainders import Limbs
from jordan_fast._kernels.ring import Ring
from jordan_fast._kernels.rows import Rows
from jordan_fast._kernels.word_ring import prime_ring
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.modular.embeddings import Embeddings, often_splits, splitting
from jordan_fast._linalg.modular.primes import seeded_primes
from jordan_fast._linalg.packed.conversion import ring_of
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.galois import galois_ring
from jordan_fast._operators.residue_fields import Embedded, Itself, ResidueField
from jordan_fast._operators.sparse.images import IntegerSparse

Terms = NDArray[np.integer]  # of one lane's sequence, with the coordinates of each side by side


class Batch(ABC):
    """Some lanes, each with its residue field. It serves one thread at a time."""

    lanes: Sequence[ResidueField]

    @abstractmethod
    def sequence(self, perturbed: bool = False) -> wiedemann.Sequence | BitSequence:
        """Return a sequence of the transpose of B, with random vectors.

        If `perturbed`, a random matrix of rank one is added to B first.
        """

    @abstractmethod
    def vector(self, coordinates: fmpz_mat, denominator: int = 1) -> Rows:
        """Return one row of the ring, from a row with the r coordinates of each element in turn."""

    @abstractmethod
    def by_lane(self, terms: Rows) -> list[Terms]:
        """Return the residues of one row of the ring, as each of the lanes has them."""

    @abstractmethod
    def recurrence(self, lane: int, terms: Terms) -> Poly:
        """Return the shortest recurrence that a lane's terms satisfy, as a monic polynomial."""

    def recurrences(self, by_lane: list[Terms]) -> Iterator[Poly]:
        """Yield a divisor of the minimal polynomial for each lane, or one that pools them all."""
        return (self.recurrence(lane, terms) for lane, terms in enumerate(by_lane))


class RingBatch(Batch):
    """A batch whose sequences are computed in one of the kernels' rings."""

    ring: Ring

    def __init__(self, matrix: IntegerSparse, primes: Sequence[int] = ()) -> None:
        self._matrix, self._modulus = matrix, matrix.field.characteristic or math.prod(primes)

    def sequence(self, perturbed: bool = False) -> wiedemann.Sequence:
        table = self._matrix.congruent_table(self._modulus)
        image = self._matrix.image(self.ring, self.vector(table))
        return wiedemann.Sequence(image, perturbed)


class _SplitBatch(RingBatch):
    """A batch over Q or a number field, with a lane for each of the first `roots` of each prime."""

    ring: LanesRing
    lanes: Sequence[Embedded]

    def __init__(
        self, matrix: IntegerSparse, primes: list[Embeddings], roots: int, seed: int
    ) -> None:
        super().__init__(matrix, [embeddings.prime for embeddings in primes])
        self._primes, self._roots = primes, roots
        self.lanes = [Embedded(matrix.field, prime, k) for prime in primes for k in range(roots)]
        # The ring has LANES lanes in any case. Those that are left over repeat the first ones.
        self.ring = LanesRing([lane.prime for lane in islice(cycle(self.lanes), LANES)], seed)

    def vector(self, coordinates: fmpz_mat, denominator: int = 1) -> Rows:
        residues = Limbs(coordinates).residues([embeddings.prime for embeddings in self._primes])
        lanes = []
        for embeddings, row in zip(self._primes, residues, strict=True):
            quotients = row * pow(denominator, -1, embeddings.prime)  # below 2^46, and so exact
            lanes.append(embeddings.values(quotients)[: self._roots])
        return self.ring.pack(np.concatenate(lanes)[np.arange(LANES) % len(self.lanes)])

    def by_lane(self, terms: Rows) -> list[Terms]:
        return [residues for _, residues in self.ring.images(terms)[: len(self.lanes)]]

    def recurrence(self, lane: int, terms: Terms) -> Poly:
        p = self.lanes[lane].prime
        ring = FloatRing(p)
        descending = residue_array(wiedemann.shortest_recurrence(ring, ring.pack(terms[None])))
        return nmod_poly((descending[0, ::-1] % p).tolist(), p)


class _FiniteBatch(RingBatch):
    """A batch over a finite field. Only a small prime field fits the lanes; others have one."""

    def __init__(self, matrix: IntegerSparse, seed: int) -> None:
        super().__init__(matrix)
        field = self._field = matrix.field
        if field.degree == 1:
            p = field.characteristic
            self._single = prime_ring(p, seed)  # for one lane alone
            self.ring = LanesRing([p] * LANES, seed) if p < MAX_FLOAT_PRIME else self._single
        else:
            most_terms = 2 * matrix.matrix.width + 64
            self.ring = self._single = galois_ring(field, most_terms, seed)
        self.lanes = [Itself(field)] * (LANES if isinstance(self.ring, LanesRing) else 1)

    def vector(self, coordinates: fmpz_mat, denominator: int = 1) -> Rows:
        return self.ring.vector(coordinates)

    def by_lane(self, terms: Rows) -> list[Terms]:
        if isinstance(self.ring, LanesRing):
            return [residues for _, residues in self.ring.images(terms)]
        return [conversion.to_array(self.ring.to_integers(terms))[0]]

    def recurrence(self, lane: int, terms: Terms) -> Poly:
        ring = self._single
        descending = wiedemann.shortest_recurrence(ring, ring.vector(integers_of(terms[None])))
        return self._field.poly(self._field.elements(ring.to_integers(descending))[::-1])


class _BitBatch(Batch):
    """A batch over GF(2), whose vectors and recurrences are held as bits."""

    def __init__(self, field: CoordinateField, matrix: BitMatrix, n: int, seed: int) -> None:
        self._field, self._matrix, self._n = field, matrix, n
        self._random = random.Random(seed)
        self.lanes = [Itself(field)] * BIT_LANES

    def sequence(self, perturbed: bool = False) -> BitSequence:
        vectors = np.frombuffer(self._random.randbytes(4 * self._n), np.uint8).reshape(4, -1).copy()
        vectors[2:] = np.where(vectors[2:] & 1, 0xFF, 0)  # all lanes perturb the matrix alike
        return BitSequence(self._matrix, vectors, perturbed)

    def vector(self, coordinates: fmpz_mat, denominator: int = 1) -> Rows:
        return prime_ring(2).vector(coordinates)

    def by_lane(self, terms: Rows) -> list[Terms]:
        return list(bits_by_lane(terms))

    def recurrence(self, lane: int, terms: Terms) -> Poly:
        return next(self.recurrences([terms]))

    def recurrences(self, by_lane: list[Terms]) -> Iterator[Poly]:
        """Yield the least common multiple alone, since one lane often misses a small factor.

        What the recurrence so far leaves of the next lane has a short one, which is soon found.
        """
        ring = ring_of(self._field)
        descending = from_numbers(ring, [[1]])
        for terms in by_lane:
            degree = min(descending.width - 1, len(terms))
            errors = PackedMatrix(ring, 1, descending.width + len(terms))
            errors.place(0, 0, packed_polynomial.multiply(descending, from_numbers(ring, [terms])))
            rest = packed_polynomial.shortest_recurrence(errors.columns(degree, len(terms)))
            # A factor x is a zero at the end, which a product drops.
            product = PackedMatrix(ring, 1, descending.width + rest.width - 1)
            product.place(0, 0, packed_polynomial.multiply(rest, descending))
            descending = product
        yield self._field.poly(to_numbers(descending)[0, ::-1].tolist())


def has_batches(field: CoordinateField) -> bool:
    """Tell whether a field has enough residue fields that fit the lanes."""
    if field.characteristic or field.degree == 1:
        return True
    return field.degree <= LANES and often_splits(tuple(field.defining_polynomial))


def batches(
    matrix: IntegerSparse, seed: int, denominator: int = 1, conjugates: bool = True
) -> Iterator[Batch]:
    """Yield one batch after another. No prime divides D, or the further `denominator`.

    With `conjugates` a prime has a lane for each root of the field's polynomial, and without, one.
    """
    field = matrix.field
    if not field.characteristic:
        return split_batches(matrix, seed, denominator, conjugates)
    if field.characteristic == 2 and field.degree == 1:
        pattern = matrix.matrix  # whose entries are all 1
        bits = BitMatrix(pattern.starts, pattern.rows)
        return (_BitBatch(field, bits, pattern.width, attempt) for attempt in count(seed))
    return (_FiniteBatch(matrix, attempt) for attempt in count(seed))


def split_batches(
    matrix: IntegerSparse, seed: int, denominator: int = 1, conjugates: bool = True
) -> Iterator[RingBatch]:
    """Yield the batches of a matrix over Q or a number field."""
    field = matrix.field
    primes = seeded_primes(seed, matrix.denominator * denominator)
    split_primes = splitting(field.defining_polynomial, primes)
    roots = field.degree if conjugates else 1
    while batch := list(islice(split_primes, LANES // roots)):
        yield _SplitBatch(matrix, batch, roots, seed + batch[0].prime)
