"""Pools, which run functions of one large subject, such as a matrix, on behalf of a job.

An algorithm is written once, against `Pool`. The base class works in the calling thread, and only
when a result is asked for. `threads.py` and `remote.py` have the pools that work in parallel.

    with pool.imap(image_modulo, primes) as images:  # image_modulo(matrix, prime)
        for prime, image in images:
            if enough(prime, image):
                break  # the images that are under way are cancelled
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Concatenate, Generic, ParamSpec, Self, TypeVar

from jordan_fast._runtime.time_limits import checkpoint

Subject = TypeVar("Subject")
Argument = TypeVar("Argument")
T_co = TypeVar("T_co", covariant=True)
T = TypeVar("T")
Arguments = ParamSpec("Arguments")


class Pending(ABC, Generic[T_co]):
    """A task that has been submitted to a pool."""

    @abstractmethod
    def result(self) -> T_co:
        """Wait for the task, and return its value or raise its error."""

    def wait(self, seconds: float) -> bool:
        """Wait for so many seconds at most, and tell whether it is time to ask for the result."""
        return True

    def run_here(self) -> None:
        """Work the task out in the calling thread, unless another has begun on it."""

    def cancel(self) -> None:
        """Drop the task, whose value nobody needs any more."""


class Pool(Generic[Subject]):
    """The interface of every pool, and itself the pool whose one worker is the calling thread."""

    count = 1  # of tasks that can run at once
    has_the_caller = False  # if so, one of those is the calling thread's, whenever it would wait
    is_remote = False  # if so, arguments and results are pickled, and no result is trusted

    def __init__(self, subject: Subject) -> None:
        self.subject = subject

    def submit(
        self,
        function: Callable[Concatenate[Subject, Arguments], T],
        /,
        *arguments: Arguments.args,
        **keywords: Arguments.kwargs,
    ) -> Pending[T]:
        """Have `function(subject, *arguments, **keywords)` worked out."""
        return _Deferred(lambda: function(self.subject, *arguments, **keywords))

    def imap(
        self,
        function: Callable[[Subject, Argument], T],
        arguments: Iterable[Argument],
        *,
        ahead: int | None = None,
    ) -> Pipeline[Argument, T]:
        """Return the pairs `(argument, function(subject, argument))`, in the arguments' order.

        While the caller waits for a pair, `ahead` tasks are under way, that one included; by
        default, enough to keep the pool busy. An argument is drawn only as its task is submitted,
        so `arguments` may be endless, and may depend on the results so far. Use the pipeline in a
        `with` statement.
        """
        if ahead is None:  # while the caller is at work, each of the others must find a next task
            ahead = 2 * self.count - 1 if self.has_the_caller else self.count

        def submit(argument: Argument) -> Pending[T]:
            return self.submit(function, argument)

        return Pipeline(submit, iter(arguments), ahead, self.has_the_caller)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Stop all the pool's tasks, and let go of what it holds."""


class Pipeline(Iterator[tuple[Argument, T]]):
    """The iterator of `Pool.imap`. Leaving its `with` statement cancels the tasks under way."""

    def __init__(
        self,
        submit: Callable[[Argument], Pending[T]],
        arguments: Iterator[Argument],
        ahead: int,
        caller_helps: bool,
    ) -> None:
        self._caller_helps = caller_helps
        self._submit, self._arguments, self._ahead = submit, arguments, ahead
        self._tasks: deque[tuple[Argument, Pending[T]]] = deque()

    def start(self, count: int | None = None) -> None:
        """Have `count` tasks under way, by default `ahead`, while the caller does other work."""
        wanted = self._ahead if count is None else count
        for argument in islice(self._arguments, max(0, wanted - len(self._tasks))):
            self._tasks.append((argument, self._submit(argument)))

    def __next__(self) -> tuple[Argument, T]:
        checkpoint()
        self.start()
        if not self._tasks:
            raise StopIteration
        argument, task = self._tasks[0]
        for _, later in self._tasks if self._caller_helps else ():
            if task.wait(0):
                break
            later.run_here()
        value = task.result()
        self._tasks.popleft()  # only now, so that `close` cancels a task whose wait was cut short
        return argument, value

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Cancel the tasks under way, and submit no more."""
        self._arguments = iter(())
        while self._tasks:
            _, task = self._tasks.pop()
            task.cancel()


class _Deferred(Pending[T]):
    """A task that runs in the calling thread, when its result is asked for."""

    def __init__(self, work: Callable[[], T]) -> None:
        self._work = work

    def result(self) -> T:
        return self._work()
