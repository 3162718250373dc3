"""Sparse vectors are reconstructed from their residues, in batches of primes."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from jordan_fast import LimitError
from jordan_fast._kernels.columns import Columns
from jordan_fast._kernels.ring import Ring
from jordan_fast._kernels.runtime import NotInvertible
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.modular.vector_reconstruction import Reconstruction
from jordan_fast._linalg.sparse import Indices, Sparse, Values, spans, values_of
from jordan_fast._operators.operator import Operator
from jordan_fast._runtime import tuning
from jordan_fast._runtime.limits import MAX_SPARSE_RESIDUES
from jordan_fast._runtime.pool import Pending, Pool

Extra = TypeVar("Extra")

_SPARE_PRIMES = 2


class Batch(NamedTuple, Generic[Extra]):
    starts: Indices
    rows: Indices
    images: list[tuple[int, NDArray[np.int32]]]
    extra: Extra  # whatever else the work found


def batch_of(vectors: Columns, wanted: Indices | None, extra: Extra) -> Batch[Extra]:
    vectors = vectors if wanted is None else vectors.take(wanted)
    return Batch(*vectors.pattern(), vectors.ring.images(vectors.entries()), extra)


class _Slices:
    """This gives one prime's residues, vector by vector."""

    def __init__(self, residues: NDArray[np.int32], starts: list[int]) -> None:
        self._residues, self._starts = residues, starts

    def __getitem__(self, index: int) -> NDArray[np.int32]:
        return self._residues[self._starts[index] : self._starts[index + 1]]


class _Unknown:
    """These vectors are not yet found. A few may need far more primes than all the others."""

    def __init__(self, starts: Indices, vectors: Indices, values: Values) -> None:
        self._all_starts, self._values = starts, values
        self.images: list[tuple[int, NDArray[np.int32]]] = []
        self._begin(vectors)

    def _begin(self, vectors: Indices) -> None:
        lengths = np.diff(self._all_starts)[vectors]
        self.vectors, self.positions = vectors, spans(self._all_starts[vectors], lengths)
        self._starts = [0, *np.cumsum(lengths).tolist()]
        are_few = len(vectors) <= tuning.SPARSE_LATTICES < len(self._values) // 1000
        self._found = Reconstruction(len(vectors), _SPARE_PRIMES, lattices=len(vectors) * are_few)

    def add(self, prime: int, residues: NDArray[np.int32]) -> None:
        self.images.append((prime, residues))
        self._found.add(prime, _Slices(residues, self._starts))

    def settle(self) -> None:
        """Write those that are found among the values, and once they are half, forget them."""
        found, starts, positions, images = self._found, self._starts, self.positions, self.images
        found.settle()
        if 2 * len(found.unknown) > len(self.vectors):
            return
        left = np.array(found.unknown, np.int64)
        for k in np.setdiff1d(np.arange(len(self.vectors)), left).tolist():
            entries = values_of(map(int, found.vectors[k].entries()))
            self._values[positions[starts[k] : starts[k + 1]]] = entries
        kept, self.images = spans(np.array(starts)[left], np.diff(starts)[left]), []
        self._begin(self.vectors[left])
        for prime, residues in images:
            self.add(prime, residues[kept])


def lifted(
    field: EntryField,
    height: int,
    work: Callable[[Ring, Indices | None], Batch[Extra]],
    rings: Iterator[Ring],
    pool: Pool[Operator],
    report: Callable[[int], object],
    is_long: bool = False,
) -> tuple[Sparse, Extra] | None:
    """Return the vectors, as coprime integers; None if the primes disagree on their pattern.

    Each must have an entry that is 1. After its first batch, `work` is told which are still wanted.
    If the work `is_long`, a thread starts on the second batch before that is known.
    """
    waiting: deque[tuple[Pending[Batch[Extra]], Indices | None]] = deque()

    def submit(wanted: Indices | None) -> None:
        waiting.append((pool.submit(lambda _, *given: work(*given), next(rings), wanted), wanted))

    try:
        ring = next(rings)
        if is_long and pool.count > 1 and not field.characteristic:
            submit(None)
        first = work(ring, None)
        lengths, (_, residues), *others = np.diff(first.starts), *first.images
        values = residues.astype(object)
        if field.characteristic:
            return _assembled(field, height, first, values), first.extra
        # A small integer is its own residue modulo every prime.
        differs = np.full(len(residues), len(others) < _SPARE_PRIMES)
        for k in range(len(others)):
            differs |= others[k][1] != residues
        long = np.unique(np.repeat(np.arange(len(lengths)), lengths)[differs])
        unknown, batch = _Unknown(first.starts, long, values), first
        every: Indices = np.arange(len(lengths))
        held = every  # the vectors that the batch has
        first = first._replace(images=[])
        del residues, others
        while len(long):
            if not np.array_equal(np.diff(batch.starts), lengths[held]):
                return None
            starts = batch.starts[np.searchsorted(held, unknown.vectors)]
            positions = spans(starts, lengths[unknown.vectors])
            if not np.array_equal(batch.rows[positions], first.rows[unknown.positions]):
                return None
            for prime, image in batch.images:
                unknown.add(prime, image[positions])
            report(len(unknown.images))
            unknown.settle()
            if not len(unknown.vectors):
                break
            _check_room(len(unknown.images) * len(unknown.positions))
            while len(waiting) < pool.count:
                submit(unknown.vectors)
            job, wanted = waiting.popleft()
            batch, held = job.result(), every if wanted is None else wanted
    except NotInvertible:
        return None
    finally:
        for job, _ in waiting:
            job.cancel()
    return _assembled(field, height, first, values), first.extra


def _assembled(
    field: EntryField, height: int, batch: Batch[Extra], values: NDArray[np.object_]
) -> Sparse:
    count = len(batch.starts) - 1
    columns = np.repeat(np.arange(count), np.diff(batch.starts))
    return Sparse.of(field, (height, count), batch.rows, columns, values)


def _check_room(residues: int) -> None:
    if residues > MAX_SPARSE_RESIDUES:
        raise LimitError(
            f"the exact chains need more than {MAX_SPARSE_RESIDUES:,} residues, the limit; "
            "work modulo a prime with modulus=, or try the transpose"
        )
