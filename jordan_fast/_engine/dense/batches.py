"""The dispatcher hands batches of primes to a pool, and yields their images in order.

The primes of a batch share each product with the matrix, so large batches are quick. But nobody
knows how many primes an answer needs, and what is left of the last batch is wasted. So batches
start small, and grow with the primes that have been used.

Other processes are not trusted. A wrong residue cannot pass the proof, but it could keep the search
from ever ending. So the dispatcher computes some of their images again: a few at random, and each
that would overrule all those before it.
"""

from __future__ import annotations

import random
from collections.abc import Generator, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from jordan_fast import WorkerError
from jordan_fast._engine.dense.images import Image, ImageRequest, Luck, Shape, images_of
from jordan_fast._linalg.modular.primes import PrimeStream
from jordan_fast._operators.dense.reductions import Reduction
from jordan_fast._operators.dense.scaled import ScaledOperator
from jordan_fast._operators.operator import Operator
from jordan_fast._runtime import tuning
from jordan_fast._runtime.pool import Pending, Pool

_FIRST_SPOT_CHECK = 32  # after so many images, and again each time that their number has doubled


class _Task(NamedTuple):
    request: ImageRequest
    primes: list[int]
    reductions: Pending[list[Reduction]] | None = None  # if a thread has begun on them already


class Dispatcher:
    """The source of one matrix's images modulo primes, which `pool` works out."""

    def __init__(self, matrix: ScaledOperator, primes: PrimeStream, pool: Pool[Operator]) -> None:
        self.matrix, self.primes, self.pool = matrix, primes, pool
        self._received, self._next_check = 0, max(_FIRST_SPOT_CHECK, 4 * pool.count)
        self._head_start: tuple[list[int], Pending[list[Reduction]]] | None = None

    def start_ahead(self) -> None:
        """Let a thread take the A-steps for a second prime, while the caller takes the first."""
        if self.pool.count > 1 and not self.pool.is_remote and self._head_start is None:
            _ = self.matrix.reductions  # or both threads would set them up
            primes = self.primes.take(1)
            self._head_start = primes, self.pool.submit(_reductions, primes)

    def batches(
        self, request: ImageRequest, first: Iterable[Image]
    ) -> Generator[list[Image], None, None]:
        """Yield batches of images without end, and keep the pool busy while the caller works.

        The first batch has `first`, which this thread works out once the pool has been started.
        """
        with self.pool.imap(_images, self._tasks(request)) as results:
            if self._head_start is None:
                results.start()
                images = list(first)
            else:  # two primes are often enough, so no other is begun yet
                task, self._head_start = _Task(request, *self._head_start), None
                second = self.pool.submit(_images, task)
                images = [*first, *second.result()]
            best = max((image.luck for image in images), default=None)
            yield images
            for task, images in results:
                if self.pool.is_remote:
                    best = self._check(task, images, best)
                yield images

    def image(self, request: ImageRequest) -> Image:
        """Return the image for one more prime, which this thread works out."""
        return _images(self.matrix, _Task(request, self.primes.take(1)))[0]

    def confirm(self, request: ImageRequest, image: Image) -> None:
        """Raise WorkerError if an image has come from another process, and is wrong."""
        if not self.pool.is_remote:
            return
        expected = _images(self.matrix, _Task(request, [image.prime]))[0]
        prime = image.prime
        if expected.luck != image.luck or ((expected.residues - image.residues) % prime).any():
            raise _wrong_residues(prime)

    def _tasks(self, request: ImageRequest) -> Iterator[_Task]:
        used = 0
        while True:
            primes = self.primes.take(self._batch_size(used, request.lengths[0]))
            used += len(primes)
            yield _Task(request, primes)

    def _batch_size(self, used: int, longest_sequence: int) -> int:
        """Return how many primes the next batch has, after `used` for the same request."""
        n, r, threads = self.matrix.n, self.matrix.field.degree, self.pool.count
        if n * r < tuning.TINY_ROWS:  # a prime costs less than an attempt at reconstruction
            # The threads together take a quarter of the primes so far, and grow from the third.
            return max(1, min(tuning.TINY_BATCH_PRIMES, (used + 6) // (4 * threads)))
        # Each prime brings n / longest_sequence vectors to a product. Batches grow quickly until
        # they fill one, and from there stay within an eighth of the primes so far.
        filling = -(-tuning.FULL_PRODUCT_ROWS * longest_sequence // n)
        wanted = max(min(filling, 1 + used // threads), used // (8 * threads))
        return max(1, min(wanted, tuning.BATCH_PRIMES, tuning.BATCH_BYTES // (8 * r * n * n)))

    def _check(self, task: _Task, images: list[Image], best: Luck | None) -> Luck | None:
        """Check a worker's batch, and return the greatest luck so far."""
        is_complete = isinstance(images, list) and len(images) == len(task.primes)
        if not (is_complete and all(map(_is_well_formed, images, task.primes))):
            raise _wrong_residues(task.primes[0])
        self._received += len(images)
        if self._received >= self._next_check:
            self._next_check *= 2
            self.confirm(task.request, random.SystemRandom().choice(images))
        for image in images:
            if best is None or image.luck > best:
                self.confirm(task.request, image)
                best = image.luck
        return best


def _reductions(matrix: Operator, primes: list[int]) -> list[Reduction]:
    assert isinstance(matrix, ScaledOperator)
    return list(matrix.reductions.at(primes, []))


def _images(matrix: Operator, task: _Task) -> list[Image]:
    """Return an image for each prime of a task. This is what threads and workers run."""
    assert isinstance(matrix, ScaledOperator)
    request, primes, begun = task
    reductions = matrix.reductions.at(primes, request.lengths) if begun is None else begun.result()
    return images_of(request, primes, reductions)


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


def _wrong_residues(prime: int) -> WorkerError:
    return WorkerError(
        f"a worker returned wrong residues modulo {prime}; check the workers' hardware and "
        "their version of jordan_fast, or run without executor="
    )
