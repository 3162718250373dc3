"""Hand out batches of primes, here or on threads, and yield their images in order."""

from __future__ import annotations

from collections import deque
from collections.abc import Generator
from typing import Any

from jordan_fast._modular.images import Image, ModularMatrix, Request
from jordan_fast._modular.primes import PrimeStream
from jordan_fast._threads import ThreadPool

Batches = Generator[list[Image], None, None]

_BATCH_BYTES = 1 << 27
_BATCH_PRIMES = 12  # enough rows for a product to run at full speed
_TINY_SIZE = 32  # below this a prime costs less than an attempt at reconstruction
_CACHED_SIZE = 400  # below this A stays in cache, and sharing its products gains little
_THREADED_SIZE = 96


class Workers:
    """The calling thread alone."""

    count = 1

    def __init__(self, matrix: ModularMatrix, primes: PrimeStream) -> None:
        self.matrix, self.primes = matrix, primes

    def batch_size(self, given: int) -> int:
        """Batches grow with the primes given so far, so few are wasted at the end."""
        n, r = self.matrix.n, self.matrix.r
        most = 1024 if n * r < _TINY_SIZE else min(_BATCH_PRIMES, _BATCH_BYTES // (8 * r * n * n))
        share = 8 if _TINY_SIZE <= n * r < _CACHED_SIZE else 4
        return max(1, min(most, (given + 6) // (share * self.count)))

    def batches(self, request: Request) -> Batches:
        """Images without end."""
        given = 0
        while True:
            primes = self.primes.take(self.batch_size(given))
            given += len(primes)
            yield self.matrix.images(request, primes)

    def trust(self, request: Request, image: Image) -> None:
        """Called before one image overrules those before it."""

    def close(self) -> None:
        """Let go of what the workers hold."""


class Pool(Workers):
    """Keeps `count` batches under way while the caller works on the last one."""

    def submit(self, request: Request, primes: list[int]) -> Any:
        raise NotImplementedError

    def collect(self, future: Any, request: Request, primes: list[int]) -> list[Image]:
        raise NotImplementedError

    def batches(self, request: Request) -> Batches:
        waiting: deque[tuple[Any, list[int]]] = deque()
        given = 0

        def refill() -> None:
            nonlocal given
            while len(waiting) < self.count:
                primes = self.primes.take(self.batch_size(given))
                given += len(primes)
                waiting.append((self.submit(request, primes), primes))

        try:
            refill()
            yield []  # the caller has the first prime's image to work out meanwhile
            while True:
                refill()
                future, primes = waiting.popleft()
                yield self.collect(future, request, primes)
        finally:
            for future, _ in waiting:
                future.cancel()


class Threads(Pool):
    def __init__(self, matrix: ModularMatrix, primes: PrimeStream, count: int) -> None:
        super().__init__(matrix, primes)
        self.count, self._pool = count, ThreadPool(count)

    def submit(self, request: Request, primes: list[int]) -> Any:
        return self._pool.submit(self.matrix.images, request, primes)

    def collect(self, future: Any, request: Request, primes: list[int]) -> list[Image]:
        return future.result()

    def close(self) -> None:
        self._pool.close()


def local_workers(matrix: ModularMatrix, primes: PrimeStream, threads: int) -> Workers:
    if threads == 1 or matrix.n * matrix.r < _THREADED_SIZE:
        return Workers(matrix, primes)
    return Threads(matrix, primes, threads)
