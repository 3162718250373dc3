"""Wiedemann's sequences of a sparse matrix B = D A are worked out here, in batches of lanes.

Each lane lies in one residue field. Over Q or a number field that is GF(p), by one embedding; a
batch has all those of a few split primes. A finite field is its own residue field.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from itertools import count, cycle, islice

import numpy as np
from flint import fmpz_mat, nmod_poly
from numpy.typing import NDArray

from jordan_fast._domains.finite.galois import integers_of
from jordan_fast._kernels import conversion, wiedemann
from jordan_fast._kernels.float_ring import MAX_FLOAT_PRIME, FloatRing, residue_array
from jordan_fast._kernels.lanes_ring import LANES, LanesRing
from jordan_fast._kernels.remainders import Limbs
from jordan_fast._kernels.ring import Ring
from jordan_fast._kernels.rows import Rows
from jordan_fast._kernels.word_ring import prime_ring
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.modular.embeddings import Embeddings, often_splits, splitting
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.galois import galois_ring
from jordan_fast._operators.residue_fields import Embedded, Itself, ResidueField
from jordan_fast._operators.sparse.images import IntegerSparse, primes_from

Terms = NDArray[np.integer]


class Batch(ABC):
    """A batch has scratch space, so it serves one thread at a time."""

    ring: Ring
    lanes: Sequence[ResidueField]

    def __init__(self, matrix: IntegerSparse) -> None:
        self._matrix = matrix

    def sequence(self, perturbed: bool = False) -> wiedemann.Sequence:
        """Return a sequence of the transpose of B, with random vectors."""
        image = self._matrix.image(self.ring, self.vector(self._matrix.palette))
        return wiedemann.Sequence(image, perturbed)

    @abstractmethod
    def vector(self, coordinates: fmpz_mat, denominator: int = 1) -> Rows:
        """Return elements of the field in every lane. Their coordinates stand side by side."""

    @abstractmethod
    def by_lane(self, terms: Rows) -> list[Terms]: ...

    @abstractmethod
    def recurrence(self, lane: int, terms: Terms) -> Poly:
        """Return the shortest recurrence that a lane's terms satisfy, as a monic polynomial."""


class _SplitBatch(Batch):
    ring: LanesRing
    lanes: Sequence[Embedded]

    def __init__(
        self, matrix: IntegerSparse, primes: list[Embeddings], roots: int, seed: int
    ) -> None:
        super().__init__(matrix)
        self._primes, self._roots = primes, roots
        self.lanes = [Embedded(matrix.field, each, k) for each in primes for k in range(roots)]
        self.ring = LanesRing([lane.prime for lane in islice(cycle(self.lanes), LANES)], seed)

    def vector(self, coordinates: fmpz_mat, denominator: int = 1) -> Rows:
        table = Limbs(coordinates).residues([each.prime for each in self._primes])
        rows = [
            each.values(row * pow(denominator, -1, each.prime))[: self._roots]  # below 2^46
            for each, row in zip(self._primes, table, strict=True)
        ]
        return self.ring.pack(np.concatenate(rows)[np.arange(LANES) % len(self.lanes)])

    def by_lane(self, terms: Rows) -> list[Terms]:
        return [residues for _, residues in self.ring.images(terms)[: len(self.lanes)]]

    def recurrence(self, lane: int, terms: Terms) -> Poly:
        ring = FloatRing(p := self.lanes[lane].prime)
        found = residue_array(wiedemann.shortest_recurrence(ring, ring.pack(terms[None])))
        return nmod_poly((found[0, ::-1] % p).tolist(), p)


class _FiniteBatch(Batch):
    def __init__(self, matrix: IntegerSparse, seed: int) -> None:
        super().__init__(matrix)
        field = self._field = matrix.field
        if field.degree == 1:
            p = field.characteristic
            self._single = prime_ring(p, seed)
            self.ring = LanesRing([p] * LANES, seed) if p < MAX_FLOAT_PRIME else self._single
        else:
            self.ring = self._single = galois_ring(field, 2 * matrix.matrix.width + 64, seed)
        self.lanes = [Itself(field)] * (LANES if isinstance(self.ring, LanesRing) else 1)

    def vector(self, coordinates: fmpz_mat, denominator: int = 1) -> Rows:
        return self.ring.vector(coordinates)

    def by_lane(self, terms: Rows) -> list[Terms]:
        if isinstance(self.ring, LanesRing):
            return [residues for _, residues in self.ring.images(terms)]
        return [conversion.to_array(self.ring.to_integers(terms))[0]]

    def recurrence(self, lane: int, terms: Terms) -> Poly:
        ring = self._single
        found = wiedemann.shortest_recurrence(ring, ring.vector(integers_of(terms[None])))
        return self._field.poly(self._field.elements(ring.to_integers(found))[::-1])


def has_batches(field: CoordinateField) -> bool:
    """Tell whether a field has enough residue fields that fit the lanes."""
    if field.characteristic or field.degree == 1:
        return True
    return field.degree <= LANES and often_splits(tuple(field.defining_polynomial))


def batches(
    matrix: IntegerSparse, seed: int, denominator: int = 1, conjugates: bool = True
) -> Iterator[Batch]:
    """Yield batches whose primes spare a denominator. Without `conjugates`, each has one lane."""
    field = matrix.field
    if field.characteristic:
        yield from (_FiniteBatch(matrix, attempt) for attempt in count(seed))
    primes = primes_from(matrix.denominator * denominator, seed)
    source, roots = splitting(field.defining_polynomial, primes), field.degree if conjugates else 1
    while own := list(islice(source, LANES // roots)):
        yield _SplitBatch(matrix, own, roots, seed + own[0].prime)
