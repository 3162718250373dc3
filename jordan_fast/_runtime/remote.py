"""These pools run in other processes: a `concurrent.futures.Executor` or a Dask `Client`.

Each process gets the subject once and keeps it under a token.
"""

from __future__ import annotations

import os
import pickle
import tempfile
import threading
import time
import uuid
from collections.abc import Callable
from concurrent.futures import CancelledError, Executor, Future, ProcessPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Concatenate, cast

from jordan_fast import InputError, WorkerError
from jordan_fast._runtime.pool import Arguments, Pending, Pool, Subject, T
from jordan_fast._runtime.time_limits import WAKING_SECONDS

if TYPE_CHECKING:
    import distributed

_KEPT_SUBJECTS = 2
_TRIES = 4
_SECONDS_FOR_A_WORKER = 30
_SECONDS_TO_NOTICE = 0.5  # that a worker is lost

_kept: dict[str, object] = {}
_kept_lock = threading.Lock()

Work = Callable[[object], T]


def run_remotely(token: str, parcel: bytes | Path | None, work: Work[T]) -> T | None:
    """Run work in a worker, or return None to ask for the subject."""
    with _kept_lock:
        if token not in _kept:
            if parcel is None:
                return None
            if isinstance(parcel, Path) and not parcel.is_file():
                return None
            data = parcel.read_bytes() if isinstance(parcel, Path) else parcel
            while len(_kept) >= _KEPT_SUBJECTS:
                del _kept[next(iter(_kept))]
            if not data.startswith(token.encode()):  # the job is over, and its file is gone
                return None
            _kept[token] = pickle.loads(data[len(token) :])
        subject = _kept[token]
    return work(subject)


def forget(token: str) -> None:
    with _kept_lock:
        _kept.pop(token, None)


def _call(function: Callable[..., T], arguments: tuple[object, ...], subject: object) -> T:
    return function(subject, *arguments)


def _awaited(future: Future[T]) -> T:
    """Wait in short spells, between which a time limit can act."""
    while not future.done():
        with suppress(Exception, CancelledError):  # it is raised again below
            future.result(timeout=WAKING_SECONDS)
    return future.result()


class _Sent(Pending[T]):
    def __init__(self, future: Future[T | None], finish: Callable[[Future[T | None]], T]) -> None:
        self._future, self._finish = future, finish

    def result(self) -> T:
        try:
            return self._finish(self._future)
        except WorkerError:
            raise
        except (Exception, CancelledError) as error:
            raise _failed(error) from error

    def cancel(self) -> None:
        with suppress(Exception):  # the executor may be gone
            self._future.cancel()


class Remote(Pool[Subject]):
    """This pool takes any executor.

    The subject goes with the work only once a worker asks for it.
    """

    is_remote = True

    def __init__(self, subject: Subject, executor: Executor, count: int) -> None:
        super().__init__(subject)
        self._executor, self.count = executor, count
        self._token = uuid.uuid4().hex
        self._data = self._token.encode() + pickle.dumps(subject)
        self._parcel: Path | None = None

    def submit(
        self,
        function: Callable[Concatenate[Subject, Arguments], T],
        /,
        *arguments: Arguments.args,
        **keywords: Arguments.kwargs,
    ) -> Pending[T]:
        work: Work[T] = partial(_call, partial(function, **keywords), arguments)
        try:
            return _Sent(self._send(work), partial(self._finish, work))
        except WorkerError:
            raise
        except Exception as error:
            raise _failed(error) from error

    def _send(self, work: Work[T], parcel: bytes | None = None) -> Future[T | None]:
        return self._executor.submit(run_remotely, self._token, parcel or self._parcel, work)

    def _finish(self, work: Work[T], future: Future[T | None]) -> T:
        result = _awaited(future)
        if result is None:  # since then the worker may have been given it
            result = _awaited(self._send(work))
        return cast(T, _awaited(self._send(work, self._data)) if result is None else result)

    def close(self) -> None:
        """Ask the workers to forget the subject.

        An executor cannot address them, so this is only likely.
        """
        forget(self._token)
        with suppress(Exception):
            for _ in range(2 * self.count):
                self._executor.submit(forget, self._token)


class Processes(Remote[Subject]):
    """This pool has processes on this machine, which read the subject from a private file."""

    def __init__(self, subject: Subject, executor: Executor, count: int) -> None:
        super().__init__(subject, executor, count)
        # Where another process can open it without a name, not even a kill leaves it behind.
        has_no_name = os.path.isdir(descriptors := f"/proc/{os.getpid()}/fd")
        kind = tempfile.TemporaryFile if has_no_name else tempfile.NamedTemporaryFile
        self._file = kind(prefix="jordan_fast-")
        self._file.write(self._data)
        self._file.flush()
        self._parcel = Path(
            f"{descriptors}/{self._file.fileno()}" if has_no_name else self._file.name
        )

    def close(self) -> None:
        super().close()
        self._file.close()


class Cluster(Remote[Subject]):
    """This pool is a Dask cluster.

    The subject is broadcast, and again if all who held it are lost.
    """

    def __init__(self, subject: Subject, client: distributed.Client) -> None:
        self._client = client
        self._scattered: distributed.Future[bytes] | None = None
        if client.status != "running":
            raise WorkerError(
                "the Dask client is closed; connect a new one, or leave out executor="
            )
        super().__init__(subject, cast(Executor, client), self._await_workers())

    def _await_workers(self) -> int:
        """Count the threads of the cluster. An adaptive one starts a worker only for a task."""
        if not self._client.nthreads():
            try:
                self._client.submit(int, pure=False).result(timeout=_SECONDS_FOR_A_WORKER)
            except TimeoutError:
                raise WorkerError(
                    f"the Dask cluster has had no worker for {_SECONDS_FOR_A_WORKER} s; start one, "
                    "or leave out executor="
                ) from None
        return max(1, sum(self._client.nthreads().values()))

    def _send(self, work: Work[T], parcel: bytes | None = None) -> Future[T | None]:
        if self._scattered is None or self._scattered.status != "finished":
            self._scattered = self._broadcast()
        sent = self._client.submit(run_remotely, self._token, self._scattered, work, pure=False)
        return cast("Future[T | None]", sent)

    def _broadcast(self, tries: int = _TRIES) -> distributed.Future[bytes]:
        self._await_workers()
        try:
            scattered = self._client.scatter(self._data, broadcast=True, hash=False)
        except OSError:  # it went to a worker that the scheduler does not yet know is lost
            if tries == 1:
                raise
            time.sleep(_SECONDS_TO_NOTICE)
            return self._broadcast(tries - 1)
        return cast("distributed.Future[bytes]", scattered)

    def _finish(self, work: Work[T], future: Future[T | None]) -> T:
        for _ in range(_TRIES - 1):
            try:
                return cast(T, _awaited(future))
            except (Exception, CancelledError):
                future = self._send(work)
        return cast(T, _awaited(future))

    def close(self) -> None:
        forget(self._token)
        self._scattered = None
        with suppress(Exception):
            self._client.run(forget, self._token, on_error="ignore")


def remote_pool(subject: Subject, executor: object, threads: int) -> Remote[Subject]:
    if isinstance(executor, Executor):
        kind = Processes if isinstance(executor, ProcessPoolExecutor) else Remote
        return kind(subject, executor, getattr(executor, "_max_workers", threads))
    if hasattr(executor, "scatter"):
        return Cluster(subject, cast("distributed.Client", executor))
    raise InputError("executor= must be a concurrent.futures.Executor or a Dask Client")


def _failed(error: BaseException) -> WorkerError:
    return WorkerError(
        f"a worker failed ({type(error).__name__}: {error}); check that the executor is running "
        "and that its workers have this version of jordan_fast"
    )
