"""Workers in other processes: a `concurrent.futures.Executor` or a Dask `Client`.

Each process gets the matrix once and keeps it under a token. Its answers are not trusted: some
are worked out again here, and the proof has the last word.
"""

from __future__ import annotations

import pickle
import random
import tempfile
import threading
import uuid
from concurrent.futures import CancelledError, Executor, ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from jordan_fast._errors import InputError, WorkerError
from jordan_fast._exact.scaled import ScaledMatrix
from jordan_fast._modular.images import Image, ModularMatrix, Request, Shape
from jordan_fast._modular.primes import PrimeStream
from jordan_fast._modular.workers import Pool
from jordan_fast._threads import one_blas_thread

_KEPT_MATRICES = 2
_FIRST_SPOT_CHECK = 32
_TRIES = 4

_kept: dict[str, ModularMatrix] = {}
_kept_lock = threading.Lock()


def run_batch(
    token: str, parcel: bytes | Path | None, request: Request, primes: list[int]
) -> list[Image] | None:
    """What a worker runs. None asks for the matrix."""
    with _kept_lock:
        if token not in _kept:
            if parcel is None:
                return None
            data = parcel.read_bytes() if isinstance(parcel, Path) else parcel
            while len(_kept) >= _KEPT_MATRICES:
                del _kept[next(iter(_kept))]
            _kept[token] = ModularMatrix(pickle.loads(data))
        matrix = _kept[token]
    with one_blas_thread():
        return matrix.images(request, primes)


class Remote(Pool):
    """Any executor. The matrix goes with a batch only after a worker has asked for it."""

    def __init__(
        self,
        matrix: ScaledMatrix,
        local: ModularMatrix,
        primes: PrimeStream,
        executor: Any,
        count: int,
    ) -> None:
        super().__init__(local, primes)
        self.executor, self.count = executor, count
        self.data = pickle.dumps(matrix)
        self.parcel: Any = None
        self._token = uuid.uuid4().hex
        self._received, self._next_check = 0, max(_FIRST_SPOT_CHECK, 4 * count)

    def submit(self, request: Request, primes: list[int], parcel: Any = None) -> Any:
        try:
            return self.executor.submit(
                run_batch, self._token, parcel or self.parcel, request, primes
            )
        except RuntimeError as error:
            raise _failed(error) from error

    def wait(self, future: Any, request: Request, primes: list[int]) -> Any:
        images = future.result()
        if images is None:  # since then the worker may have been given it
            images = self.submit(request, primes).result()
        return self.submit(request, primes, self.data).result() if images is None else images

    def collect(self, future: Any, request: Request, primes: list[int]) -> list[Image]:
        try:
            images: list[Image] = self.wait(future, request, primes)
        except (Exception, CancelledError) as error:
            raise _failed(error) from error
        if not self._is_well_formed(images, request, primes):
            raise _wrong(primes[0])
        self._received += len(images)
        if self._received >= self._next_check:
            self._next_check *= 2
            self.trust(request, random.SystemRandom().choice(images))
        return images

    def _is_well_formed(self, images: Any, request: Request, primes: list[int]) -> bool:
        def fits(image: Any, prime: int) -> bool:
            return (
                isinstance(image, Image)
                and image.prime == prime
                and isinstance(image.residues, np.ndarray)
                and image.residues.dtype == np.int32
                and isinstance(image.shape, Shape | None)
                and image.residues.ndim == (1 if image.shape is None else 2)
                and np.abs(image.residues.astype(np.int64)).max(initial=0) < prime
            )

        return (
            isinstance(images, list)
            and len(images) == len(primes)
            and all(map(fits, images, primes))
        )

    def trust(self, request: Request, image: Image) -> None:
        ours = self.matrix.images(request, [image.prime])[0]
        expected, given = (each.residues % image.prime for each in (ours, image))
        if ours.shape != image.shape or not np.array_equal(expected, given):
            raise _wrong(image.prime)

    def close(self) -> None:
        with _kept_lock:
            _kept.pop(self._token, None)


class Processes(Remote):
    """Processes on this machine, which read the matrix from a private file."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._folder = tempfile.TemporaryDirectory(prefix="jordan_fast-")
        self.parcel = Path(self._folder.name, "matrix")
        self.parcel.write_bytes(self.data)

    def close(self) -> None:
        self._folder.cleanup()


class Cluster(Remote):
    """A Dask cluster. The matrix is broadcast, and again if every worker that held it is lost."""

    def submit(self, request: Request, primes: list[int], parcel: Any = None) -> Any:
        if self.parcel is None or self.parcel.status != "finished":
            self.parcel = self.executor.scatter(self.data, broadcast=True, hash=False)
        return self.executor.submit(
            run_batch, self._token, self.parcel, request, primes, pure=False
        )

    def wait(self, future: Any, request: Request, primes: list[int]) -> Any:
        for _ in range(_TRIES - 1):
            try:
                return future.result()
            except (Exception, CancelledError):
                future = self.submit(request, primes)
        return future.result()

    def close(self) -> None:
        super().close()
        self.parcel = None


def remote_workers(
    matrix: ScaledMatrix, local: ModularMatrix, primes: PrimeStream, executor: Any, threads: int
) -> Remote:
    if isinstance(executor, Executor):
        kind = Processes if isinstance(executor, ProcessPoolExecutor) else Remote
        return kind(matrix, local, primes, executor, getattr(executor, "_max_workers", threads))
    if hasattr(executor, "scatter"):
        return Cluster(matrix, local, primes, executor, max(1, sum(executor.nthreads().values())))
    raise InputError("executor= must be a concurrent.futures.Executor or a Dask Client")


def _failed(error: BaseException) -> WorkerError:
    return WorkerError(
        f"a worker failed ({type(error).__name__}: {error}); check that the executor is running "
        "and that its workers have this version of jordan_fast"
    )


def _wrong(prime: int) -> WorkerError:
    return WorkerError(
        f"a worker returned wrong residues modulo {prime}; check the workers' hardware and "
        "their version of jordan_fast, or run without executor="
    )
