"""Pools that run in other processes: a `concurrent.futures.Executor` or a Dask `Client`.

The subject is large and the tasks are many, so each worker gets the subject once, as a parcel: a
random token followed by the pickle. It keeps the subject under that token, and a task names only
the token.

The caller never blocks in an executor for longer than a moment, so that a time limit can act.
"""

from __future__ import annotations

import math
import pickle
import tempfile
import threading
import time
import uuid
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Concatenate, Generic, Protocol, TypeAlias

from jordan_fast import InputError, WorkerError
from jordan_fast._runtime import system
from jordan_fast._runtime.imports import if_imported
from jordan_fast._runtime.interrupts import uninterrupted
from jordan_fast._runtime.pool import Arguments, Pending, Pool, Subject, T, T_co
from jordan_fast._runtime.time_limits import WAKING_SECONDS, checkpoint

if TYPE_CHECKING:
    import distributed

_KEPT_SUBJECTS = 2  # in each worker, in case a job ends without saying so
_TRIES = 4  # of a task or a broadcast, on a cluster that loses workers
_SECONDS_FOR_A_WORKER = 30
_SLOWEST_NETWORK = 1e6  # in bytes a second, by which a broadcast is judged to have stalled
_SECONDS_TO_NOTICE = 0.5  # that a worker is lost
_SECONDS_TO_FORGET = 2  # for which the end of a job waits for a cluster's workers

Work: TypeAlias = Callable[[object], T]  # a function of the subject, which never returns None


class Promise(Protocol[T_co]):
    """A future of `concurrent.futures` or of Dask."""

    def done(self) -> bool: ...
    def result(self, timeout: float | None = None) -> T_co: ...
    def cancel(self) -> object: ...


# What runs in a worker


class _Slot:
    """The place for one job's subject. Its lock lets only one of a worker's threads unpickle."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.subject: object = None


_kept: dict[str, _Slot] = {}  # by token, the oldest first
system.after_a_fork(_kept.clear)


def run_remotely(token: str, parcel: bytes | Path | None, work: Work[T]) -> T | None:
    """Return `work(subject)`, or None to ask for the parcel."""
    slot = _kept.setdefault(token, _Slot())
    with slot.lock:
        if slot.subject is None:
            slot.subject = _unpacked(token, parcel)
    if slot.subject is None:
        return None
    for old_token in list(_kept)[:-_KEPT_SUBJECTS]:
        forget(old_token)
    return work(slot.subject)


def _unpacked(token: str, parcel: bytes | Path | None) -> object:
    """Return the subject in a parcel, or None if there is no parcel of this job."""
    if isinstance(parcel, Path):
        # Once the job is over, its file is gone, and the path may even name another.
        parcel = parcel.read_bytes() if parcel.is_file() else None
    if parcel is None or not parcel.startswith(token.encode()):
        return None
    return pickle.loads(parcel[len(token) :])


def forget(token: str) -> None:
    _kept.pop(token, None)


def _call(function: Callable[..., T], arguments: tuple[object, ...], subject: object) -> T:
    return function(subject, *arguments)


# What runs in the caller


def _awaited(future: Promise[T], seconds: float = math.inf) -> T:
    """Return a future's result, waiting in short spells between which a time limit can act.

    Raises:
        TimeoutError: It is not done after so many seconds.
    """
    end = time.monotonic() + seconds
    while not uninterrupted(partial(_is_done_soon, future)):
        checkpoint()
        if time.monotonic() > end:
            raise TimeoutError
    return uninterrupted(future.result)


def _is_done_soon(future: Promise[object]) -> bool:
    with suppress(Exception, CancelledError):  # it is raised again when the result is read
        future.result(timeout=WAKING_SECONDS)
    return future.done()


class _Sent(Pending[T], Generic[T]):
    """A task that has gone to a worker."""

    def __init__(self, pool: Remote[Subject], work: Work[T]) -> None:
        self._future = pool.send(work)
        self._finish = partial(pool.finish, work, self._future)

    def result(self) -> T:
        with _as_worker_error():
            return self._finish()

    def cancel(self) -> None:
        with suppress(Exception):  # the executor may be gone
            uninterrupted(self._future.cancel)


class Remote(Pool[Subject], ABC):
    """A pool whose workers get the subject as a parcel."""

    is_remote = True

    def __init__(self, subject: Subject, count: int) -> None:
        super().__init__(subject)
        self.count = count
        self._token = uuid.uuid4().hex
        self._parcel = self._token.encode() + pickle.dumps(subject)

    def submit(
        self,
        function: Callable[Concatenate[Subject, Arguments], T],
        /,
        *arguments: Arguments.args,
        **keywords: Arguments.kwargs,
    ) -> Pending[T]:
        work: Work[T] = partial(_call, partial(function, **keywords), arguments)
        with _as_worker_error():
            return _Sent(self, work)

    @abstractmethod
    def send(self, work: Work[T]) -> Promise[T | None]:
        """Have a worker call `run_remotely`."""

    @abstractmethod
    def finish(self, work: Work[T], future: Promise[T | None]) -> T:
        """Return the value of work that was sent, and send it again if need be."""


class ExecutorPool(Remote[Subject]):
    """A pool for any executor. The parcel goes with a task only once a worker asks for it."""

    _path: Path | None = None  # at which the workers may find the parcel

    def __init__(self, subject: Subject, executor: Executor, count: int) -> None:
        super().__init__(subject, count)
        self._executor = executor

    def send(self, work: Work[T], parcel: bytes | None = None) -> Future[T | None]:
        return uninterrupted(  # an executor starts its threads and processes here
            lambda: self._executor.submit(run_remotely, self._token, parcel or self._path, work)
        )

    def finish(self, work: Work[T], future: Promise[T | None]) -> T:
        value = _awaited(future)
        if value is None:  # another task may have brought the parcel since then
            value = _awaited(self.send(work))
        if value is None:
            value = _awaited(self.send(work, self._parcel))
        if value is None:
            raise ValueError("it returned nothing")
        return value

    def close(self) -> None:
        """Ask the workers to forget the subject. We cannot address them, so some may not hear."""
        forget(self._token)
        with suppress(Exception):  # the executor may be gone
            for _ in range(2 * self.count):
                uninterrupted(lambda: self._executor.submit(forget, self._token))


class ProcessPool(ExecutorPool[Subject]):
    """A pool of processes on this machine, which read the parcel from a private file."""

    def __init__(self, subject: Subject, executor: Executor, count: int, open_files: str) -> None:
        super().__init__(subject, executor, count)
        # A file without a name is not left behind even by a kill.
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        self._path = Path(open_files, str(self._file.fileno()))
        self._file.write(self._parcel)
        self._file.flush()

    def close(self) -> None:
        super().close()
        self._file.close()


class Cluster(Remote[Subject]):
    """A pool on a Dask cluster. The parcel is broadcast, and again if all who held it are lost."""

    def __init__(self, subject: Subject, client: distributed.Client) -> None:
        if client.status != "running":
            raise WorkerError(
                "the Dask client is closed; connect a new one, or leave out executor="
            )
        self._client = client
        self._scattered: distributed.Future[bytes] | None = None
        super().__init__(subject, self._await_workers())

    def _ask(self, request: Callable[[], Awaitable[T]], seconds: float = math.inf) -> T:
        """Return the client's answer to a request, which is dropped if the wait is cut short."""
        answer = self._begin(request)
        try:
            return _awaited(answer, seconds)
        finally:
            uninterrupted(answer.cancel)

    def _begin(self, request: Callable[[], Awaitable[T]]) -> Future[T]:
        """Make a request in the client's own event loop. Made in this thread, it would block."""
        import asyncio  # slow to import, but Dask has done so

        async def run() -> T:
            return await request()

        loop = self._client.loop.asyncio_loop  # type: ignore[union-attr]
        return uninterrupted(lambda: asyncio.run_coroutine_threadsafe(run(), loop))

    def _await_workers(self) -> int:
        """Return the number of the cluster's threads, once it has a worker."""
        threads: dict[str, int] = self._ask(self._client.nthreads)
        if not threads:
            # An adaptive cluster starts a worker only for a task.
            task = uninterrupted(lambda: self._client.submit(int, pure=False))
            try:
                self._ask(partial(self._client.gather, task), _SECONDS_FOR_A_WORKER)
            except TimeoutError:
                raise WorkerError(
                    f"the Dask cluster has had no worker for {_SECONDS_FOR_A_WORKER} s; start one, "
                    "or leave out executor="
                ) from None
            threads = self._ask(self._client.nthreads)
        return max(1, sum(threads.values()))

    def send(self, work: Work[T]) -> Promise[T | None]:
        if self._scattered is None or self._scattered.status != "finished":
            self._scattered = self._broadcast()
        submit = partial(self._client.submit, pure=False)
        return uninterrupted(lambda: submit(run_remotely, self._token, self._scattered, work))

    def _broadcast(self, tries: int = _TRIES) -> distributed.Future[bytes]:
        self._await_workers()
        scatter: Callable[..., Awaitable[distributed.Future[bytes]]] = self._client.scatter
        patience = _SECONDS_FOR_A_WORKER + len(self._parcel) * self.count / _SLOWEST_NETWORK
        try:
            return self._ask(lambda: scatter(self._parcel, broadcast=True, hash=False), patience)
        except OSError:  # it failed or stalled, at a worker whose loss is not yet known
            if tries == 1:
                raise
        with suppress(TimeoutError):
            _awaited(Future(), _SECONDS_TO_NOTICE)  # a pause in which a time limit can act
        return self._broadcast(tries - 1)

    def finish(self, work: Work[T], future: Promise[T | None]) -> T:
        gather: Callable[[Promise[T | None]], Awaitable[T]] = self._client.gather
        for _ in range(_TRIES - 1):
            with suppress(Exception, CancelledError):
                return self._ask(partial(gather, future))
            future = self.send(work)
        return self._ask(partial(gather, future))

    def close(self) -> None:
        forget(self._token)
        self._scattered = None
        with suppress(Exception):  # the cluster may be gone, or too busy to answer
            request = partial(self._client.run, forget, self._token, on_error="ignore")
            _awaited(self._begin(request), _SECONDS_TO_FORGET)


def remote_pool(subject: Subject, executor: object, threads: int) -> Remote[Subject]:
    """Return the pool for `executor=`. If it does not tell its size, `threads` stands for that."""
    if isinstance(executor, Executor):
        count = getattr(executor, "_max_workers", threads)
        open_files = system.folder_of_open_files()
        if isinstance(executor, ProcessPoolExecutor) and open_files is not None:
            return ProcessPool(subject, executor, count, open_files)
        return ExecutorPool(subject, executor, count)
    dask = if_imported("distributed")
    if dask is not None and isinstance(executor, dask.Client):
        return Cluster(subject, executor)
    raise InputError("executor= must be a concurrent.futures.Executor or a Dask Client")


@contextmanager
def _as_worker_error() -> Iterator[None]:
    try:
        yield
    except WorkerError:
        raise
    except (Exception, CancelledError) as error:
        raise WorkerError(
            f"a worker failed ({type(error).__name__}: {error}); check that the executor is "
            "running and that its workers have this version of jordan_fast"
        ) from error
