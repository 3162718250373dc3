"""The caller's settings say how a job is run. They never change its answer.

They are the public functions' keywords of the same names, and they decide the job's pool: an
executor's workers if the matrix can be sent to them, threads if it is large enough, or the caller.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from jordan_fast._linalg.types import Poly
from jordan_fast._operators.operator import Operator
from jordan_fast._runtime import tuning
from jordan_fast._runtime.machine import usable_cores
from jordan_fast._runtime.pool import Pool
from jordan_fast._runtime.progress import Report, Stages
from jordan_fast._runtime.threads import Threads, thread_count

if TYPE_CHECKING:
    import concurrent.futures

    import distributed

Executor: TypeAlias = "concurrent.futures.Executor | distributed.Client"


class Settings(NamedTuple):
    charpoly: Poly | None = None  # as the caller claims it
    threads: int | None = None
    executor: Executor | None = None
    progress: Report | bool | None = None

    def check(self) -> None:
        """Refuse bad values, as a job would."""
        Stages(self.progress)
        if self.threads is not None:
            thread_count(self.threads)

    def pool(self, matrix: Operator) -> Pool[Operator]:
        """Return the workers, the threads or just the caller, to share the work on a matrix."""
        if self.threads is not None:
            thread_count(self.threads)  # a bad value is refused at every size
        if self.executor is not None and matrix.can_be_shared:
            from jordan_fast._runtime.remote import remote_pool  # slow to import

            return remote_pool(matrix, self.executor, thread_count(self.threads))
        if matrix.is_worth_threads:
            threads = thread_count(self.threads)
            if threads > 1:
                count = min(threads, 2 * usable_cores())  # more only repeat work
                are_tasks_short = matrix.n * matrix.field.degree < tuning.SHORT_BATCH_ROWS
                return Threads(matrix, count, has_the_caller=are_tasks_short)
        return Pool(matrix)


DEFAULTS = Settings()
