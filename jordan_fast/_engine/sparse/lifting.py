"""Sparse vectors are lifted from their residues, in batches of primes.

The chains of a graph have millions of entries, and nearly all are small integers, which the first
batch shows. A few vectors may need hundreds of primes. So each batch is asked only for the vectors
that are still unknown, and the residues of the others are dropped.

The first batch decides which entries are not zero. If a later one disagrees, one of them was
unlucky, and the caller starts again with other primes.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from jordan_fast import LimitError
from jordan_fast._kernels.columns import Columns
from jordan_fast._kernels.ring import Ring
from jordan_fast._kernels.runtime import NotInvertible
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.modular.multimodular import lift_images
from jordan_fast._linalg.modular.vector_reconstruction import Reconstruction
from jordan_fast._linalg.sparse import Indices, Sparse, Values, spans, values_of
from jordan_fast._operators.operator import Operator
from jordan_fast._runtime import tuning
from jordan_fast._runtime.limits import MAX_SPARSE_RESIDUES
from jordan_fast._runtime.pool import Pool

Extra = TypeVar("Extra")
Residues = NDArray[np.int32]

_SPARE_PRIMES = 2
_ENTRIES_FOR_A_LATTICE = 1000  # of all the vectors, which must repay each reduction


class Batch(NamedTuple, Generic[Extra]):
    """A batch is some sparse vectors modulo a few primes, as compressed columns."""

    starts: Indices
    rows: Indices
    images: list[tuple[int, Residues]]  # each prime, with the residues of all the entries
    extra: Extra  # whatever else the work has found


def batch_of(vectors: Columns, wanted: Indices | None, extra: Extra) -> Batch[Extra]:
    """Return the batch of the wanted vectors, or with None, of all."""
    vectors = vectors if wanted is None else vectors.take(wanted)
    return Batch(*vectors.pattern(), vectors.ring.images(vectors.entries()), extra)


def lift_vectors(
    field: EntryField,
    height: int,
    work: Callable[[Ring, Indices | None], Batch[Extra]],
    rings: Iterator[Ring],
    pool: Pool[Operator],
    report: Callable[[int], object],
    is_long: bool = False,
) -> tuple[Sparse, Extra] | None:
    """Return the vectors as columns of coprime integers, and the first batch's `extra`.

    The result is None after bad luck. `work(ring, wanted)` gives a batch, in which each vector has
    an entry that is 1. If that `is_long`, a thread starts on the second batch before it is known
    which vectors that needs. `report` is told the number of primes so far.
    """
    if (first_ring := next(rings, None)) is None:
        return None
    lift: _VectorLift | None = None
    tasks = ((ring, None if lift is None else lift.unknown) for ring in rings)
    try:
        with pool.imap(lambda _, task: work(*task), tasks) as later:
            if is_long and pool.count > 1 and not field.characteristic:
                later.start(1)
            starts, rows, images, extra = work(first_ring, None)
            values = images[0][1].astype(object)
            if not field.characteristic and len(long := _long_vectors(starts, images)):
                vectors = lift = _VectorLift(starts, rows, values, long)
                # Once this iterator has passed the first batch, nothing holds its residues.
                first = iter([(None, Batch(starts, rows, images, extra))])
                del images
                batches = chain(first, ((wanted, batch) for (_, wanted), batch in later))
                if lift_images(vectors.residues_in(batches, report), lambda _: vectors) is None:
                    return None
    except NotInvertible:
        return None
    count = len(starts) - 1
    columns = np.repeat(np.arange(count), np.diff(starts))
    return Sparse.of(field, (height, count), rows, columns, values), extra


def _long_vectors(starts: Indices, images: list[tuple[int, Residues]]) -> Indices:
    """Return the vectors that one batch does not show to be made of small integers."""
    (_, residues), *others = images
    # A small integer is its own residue modulo every prime.
    differs = np.full(len(residues), len(others) < _SPARE_PRIMES)
    for _, other_residues in others:
        differs |= other_residues != residues
    vector_of_entry = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
    return np.unique(vector_of_entry[differs])


class _ByVector:
    """This gives one prime's residues, vector by vector."""

    def __init__(self, residues: Residues, starts: list[int]) -> None:
        self._residues, self._starts = residues, starts

    def __getitem__(self, index: int) -> Residues:
        return self._residues[self._starts[index] : self._starts[index + 1]]


class _VectorLift:
    """This lifts the `unknown` vectors, and writes their entries into `values`.

    `starts`, `rows` and `values` are the compressed columns of all the vectors.
    """

    def __init__(self, starts: Indices, rows: Indices, values: Values, unknown: Indices) -> None:
        self._starts, self._lengths, self._rows, self._values = (
            starts,
            np.diff(starts),
            rows,
            values,
        )
        self._begin(unknown)

    def _begin(self, unknown: Indices) -> None:
        """Start on these vectors, with no prime."""
        lengths = self._lengths[unknown]
        self.unknown = unknown
        self._positions = spans(self._starts[unknown], lengths)  # of their entries in `values`
        self._offsets = [0, *np.cumsum(lengths).tolist()]  # of each of them in an image
        self._images: list[tuple[int, Residues]] = []
        is_large = len(self._values) // _ENTRIES_FOR_A_LATTICE > tuning.SPARSE_LATTICES
        lattices = len(unknown) if is_large and len(unknown) <= tuning.SPARSE_LATTICES else 0
        self._reconstruction = Reconstruction(len(unknown), _SPARE_PRIMES, lattices=lattices)

    def residues_in(
        self,
        batches: Iterable[tuple[Indices | None, Batch[Extra]]],
        report: Callable[[int], object],
    ) -> Iterator[Iterable[tuple[int, int, Residues]]]:
        """Yield the images of the unknown vectors in each batch, until one has another pattern.

        A batch comes with the vectors that it has, or with None if it has all.
        """
        for held, batch in batches:
            if held is None:
                held = np.arange(len(self._lengths))
            if not np.array_equal(np.diff(batch.starts), self._lengths[held]):
                return
            starts = batch.starts[np.searchsorted(held, self.unknown)]
            positions = spans(starts, self._lengths[self.unknown])
            if not np.array_equal(batch.rows[positions], self._rows[self._positions]):
                return
            report(len(self._images) + len(batch.images))
            yield ((prime, 0, residues[positions]) for prime, residues in batch.images)
            _check_room(len(self._images) * len(self._positions))

    def add(self, prime: int, residues: Residues) -> None:
        self._images.append((prime, residues))
        self._reconstruction.add(prime, _ByVector(residues, self._offsets))

    def settle(self) -> Values | None:
        """Return all the values, once every vector is known."""
        self._reconstruction.settle()
        if 2 * len(self._reconstruction.unknown) <= len(self.unknown):
            self._retire_known_vectors()  # only now, since that copies every image
        return None if len(self.unknown) else self._values

    def _retire_known_vectors(self) -> None:
        """Write the vectors that have been found, and go on with only the others' residues."""
        offsets, images = self._offsets, self._images
        left = np.array(self._reconstruction.unknown, np.int64)
        for k in np.setdiff1d(np.arange(len(self.unknown)), left).tolist():
            entries = values_of(map(int, self._reconstruction.vectors[k].entries()))
            self._values[self._positions[offsets[k] : offsets[k + 1]]] = entries
        kept = spans(np.array(offsets)[left], np.diff(offsets)[left])
        self._begin(self.unknown[left])
        for prime, residues in images:
            self.add(prime, residues[kept])


def _check_room(residues: int) -> None:
    if residues > MAX_SPARSE_RESIDUES:
        raise LimitError(
            f"the exact chains need more than {MAX_SPARSE_RESIDUES:,} residues, the limit; "
            "work modulo a prime with modulus=, or try the transpose"
        )
