"""This module holds the interface of a pool, and the pool of one."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Concatenate, Generic, ParamSpec, Self, TypeVar

Subject = TypeVar("Subject")
T_co = TypeVar("T_co", covariant=True)
T = TypeVar("T")
Arguments = ParamSpec("Arguments")


class Pending(ABC, Generic[T_co]):
    @abstractmethod
    def result(self) -> T_co:
        """Wait for it."""

    def wait(self, seconds: float) -> bool:
        """Wait so long at most, and tell whether the work is done."""
        return True

    def cancel(self) -> None:
        """Drop the work, which nobody needs any more."""


class Pool(Generic[Subject]):
    """A pool runs functions of one subject.

    This one is the calling thread, and works when asked.
    """

    count = 1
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
        return _Deferred(lambda: function(self.subject, *arguments, **keywords))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Stop all its work, and let go of what it holds."""


class _Deferred(Pending[T]):
    def __init__(self, work: Callable[[], T]) -> None:
        self._work = work

    def result(self) -> T:
        return self._work()
