"""Hand out batches of primes to a pool, and yield their images in order."""

from __future__ import annotations

import random
from collections import deque
from collections.abc import Generator
from typing import cast

import numpy as np

from jordan_fast import WorkerError
from jordan_fast._engine.dense.images import (
    Image,
    ImageRequest,
    Shape,
    images,
    images_of,
)
from jordan_fast._linalg.modular.primes import PrimeStream
from jordan_fast._operators.dense.reductions import Reduction
from jordan_fast._operators.dense.scaled import ScaledOperator
from jordan_fast._operators.operator import Operator
from jordan_fast._runtime import tuning
from jordan_fast._runtime.pool import Pending, Pool

_FIRST_SPOT_CHECK = 32


class Dispatcher:
    """A dispatcher gets images from a pool, and works out again some that other processes sent."""

    def __init__(self, matrix: ScaledOperator, primes: PrimeStream, pool: Pool[Operator]) -> None:
        self.matrix, self.primes, self._pool = matrix, primes, cast(Pool[ScaledOperator], pool)
        self._received, self._next_check = 0, max(_FIRST_SPOT_CHECK, 4 * pool.count)
        self._head_start: tuple[Pending[list[Reduction]], list[int]] | None = None

    def start_ahead(self) -> None:
        """Let a thread take the A-steps for a second prime, while the caller takes the first."""
        if self._pool.count > 1 and not self._pool.is_remote and self._head_start is None:
            _ = self.matrix.reductions  # or both would set them up
            primes = self.primes.take(1)
            self._head_start = self._pool.submit(_reductions, primes), primes

    def _batch_size(self, given: int, request: ImageRequest) -> int:
        """Choose a batch size that grows with the primes given so far, so few are wasted at the
        end.

        They grow quickly until their sequences fill a product, if they share one.
        """
        n, r, count = self.matrix.n, self.matrix.field.degree, self._pool.count
        if n * r < tuning.TINY_ROWS:
            return max(1, min(tuning.TINY_BATCH_PRIMES, (given + 6) // (4 * count)))
        filling = -(-tuning.FULL_PRODUCT_ROWS * request.lengths[0] // n)
        wanted = max(min(filling, 1 + given // count), given // (8 * count))
        return max(1, min(wanted, tuning.BATCH_PRIMES, tuning.BATCH_BYTES // (8 * r * n * n)))

    def batches(self, request: ImageRequest) -> Generator[list[Image], None, None]:
        """Yield batches of images without end. The pool is kept busy while the caller works."""
        waiting: deque[tuple[Pending[list[Image]], list[int]]] = deque()
        given = 0

        def refill() -> None:
            nonlocal given
            while len(waiting) < self._pool.count:
                primes = self.primes.take(self._batch_size(given, request))
                given += len(primes)
                waiting.append((self._pool.submit(images, request, primes), primes))

        try:
            if self._head_start is not None:
                (begun, primes), self._head_start = self._head_start, None
                waiting.append((self._pool.submit(_resumed, request, primes, begun), primes))
            refill()
            yield []  # the caller has the first prime's image to work out meanwhile
            while True:
                refill()
                job, primes = waiting.popleft()
                yield self._checked(job.result(), request, primes)
        finally:
            for job, _ in waiting:
                job.cancel()

    def _checked(self, found: list[Image], request: ImageRequest, primes: list[int]) -> list[Image]:
        if self._pool.is_remote:
            if not isinstance(found, list) or len(found) != len(primes):
                raise _wrong(primes[0])
            if not all(map(_is_well_formed, found, primes)):
                raise _wrong(primes[0])
            self._received += len(found)
            if self._received >= self._next_check:
                self._next_check *= 2
                self.confirm(request, random.SystemRandom().choice(found))
        return found

    def confirm(self, request: ImageRequest, image: Image) -> None:
        """Check a worker's image, before it overrules those that came before it."""
        if self._pool.is_remote:
            ours = images(self.matrix, request, [image.prime])[0]
            expected, given = (each.residues % image.prime for each in (ours, image))
            if ours[2:] != image[2:] or not np.array_equal(expected, given):
                raise _wrong(image.prime)


def _reductions(matrix: ScaledOperator, primes: list[int]) -> list[Reduction]:
    return list(matrix.reductions.at(primes, []))


def _resumed(
    _: ScaledOperator, request: ImageRequest, primes: list[int], begun: Pending[list[Reduction]]
) -> list[Image]:
    return images_of(request, primes, begun.result())


def _is_well_formed(image: object, prime: int) -> bool:
    return (
        isinstance(image, Image)
        and image.prime == prime
        and isinstance(image.residues, np.ndarray)
        and image.residues.dtype == np.int32
        and isinstance(image.shape, Shape | None)
        and isinstance(image.distinct_roots, int)
        and image.residues.ndim == (1 if image.shape is None else 2)
        and bool(np.abs(image.residues.astype(np.int64)).max(initial=0) < prime)
    )


def _wrong(prime: int) -> WorkerError:
    return WorkerError(
        f"a worker returned wrong residues modulo {prime}; check the workers' hardware and "
        "their version of jordan_fast, or run without executor="
    )
