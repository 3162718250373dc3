"""A trial asks one request of the battery, with one kernel spoilt in one way."""

import os
import pickle
import random
import signal
import sys
import time
from collections import Counter, defaultdict
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import NamedTuple

from spoiling import faults
from spoiling.battery import REQUESTS
from spoiling.kernels import MISFED, PACKAGE, VIEWS, Kernel, wrapped

# The proof is about the matrix that the engine was given, and ends with what the engine returns.
# So a kernel is spoilt only while one of these is at work: not while the user's matrix is read.
CORE = tuple(str(PACKAGE / folder) for folder in ("_engine", "_proof", "_forms"))
HANDING_OUT = str(PACKAGE / "_values")
ALWAYS = None  # in place of a site, for a kernel that is wrong at every call

RIGHT, ERROR, WRONG = "the right answer", "an error", "A WRONG ANSWER"
STOPPED, CRASHED = "stopped by the harness", "a crash"


class Trial(NamedTuple):
    kernel: Kernel
    request: str
    way: str
    site: str | None  # the line that calls the kernel
    call: int  # which of that site's calls is spoilt
    seed: int
    seconds: float  # of CPU, after which the search is stopped

    def __str__(self):
        when = "always" if self.site is ALWAYS else f"call {self.call} from {self.site}"
        return f"{self.kernel.name} ({self.way}, {when}, seed {self.seed}) in: {self.request}"


class Stopped(BaseException):
    pass


def _site():
    """Return the line of the package that has called a kernel, or None outside the core."""
    frame = sys._getframe(3)  # past the wrapper and the replacement
    site = f"{frame.f_code.co_filename.removeprefix(f'{PACKAGE}/')}:{frame.f_lineno}"
    if not frame.f_code.co_filename.startswith(str(PACKAGE)):
        return None
    while frame is not None:
        if frame.f_code.co_filename.startswith(CORE):
            return site
        if frame.f_code.co_filename.startswith(HANDING_OUT):
            break
        frame = frame.f_back
    return None


class Survey(NamedTuple):
    """What an honest run of a request gives, and how often it calls each kernel from each site."""

    outcome: object
    calls: dict[Kernel, Counter]
    seconds: float


def survey(request, kernels):
    calls = defaultdict(Counter)

    def counting(kernel, honest, *arguments, **keywords):
        if (site := _site()) is not None:
            calls[kernel][site] += 1
        return honest(*arguments, **keywords)

    REQUESTS[request].ask()  # so that its imports are done, and its caches are as in a trial
    with ExitStack() as stack:
        for kernel in kernels:
            stack.enter_context(wrapped(kernel, partial(counting, kernel)))
        start = time.process_time()
        outcome = REQUESTS[request].ask()
    return Survey(outcome, dict(calls), time.process_time() - start)


def trials_of(request, survey, rng):
    """Yield a trial for each site of each kernel, and one in which the kernel is always wrong."""
    seconds = 0.03 + 3 * survey.seconds
    for kernel, sites in sorted(survey.calls.items()):
        for site, count in [*sorted(sites.items()), (ALWAYS, 1)]:
            way, call = rng.choice(faults.WAYS), rng.choice([0, count - 1, rng.randrange(count)])
            yield Trial(kernel, request, way, site, call, rng.getrandbits(16), seconds)


def thinned(trials, rng, most=1):
    """Keep `most` trials for each site of a kernel and each kind of question, in their order."""
    groups = defaultdict(list)
    for trial in trials:
        groups[trial.kernel, trial.site, REQUESTS[trial.request].question].append(trial)
    kept = {
        trial for group in groups.values() for trial in rng.sample(group, min(most, len(group)))
    }
    return [trial for trial in trials if trial in kept]


def verdict(trial, expected):
    """Run a trial in this process, and compare it with the outcome of an honest run."""
    kernel, calls, rng = trial.kernel, Counter(), random.Random(trial.seed)

    def faulty(honest, *arguments, **keywords):
        site = _site()
        calls[site] += 1
        is_due = trial.site is ALWAYS or (site, calls[site] - 1) == (trial.site, trial.call)
        if site is None or not is_due:
            return honest(*arguments, **keywords)
        if trial.site is ALWAYS:
            rng.seed(trial.seed)  # the same fault each time, as a bug would have it
        if kernel.name in MISFED:
            arguments, k = list(arguments), MISFED[kernel.name]
            arguments[k] = faults.spoilt(arguments[k], trial.way, rng)
        value = honest(*arguments, **keywords)
        if kernel.written is not None and (not kernel.returns or trial.seed % 2):
            faults.spoil_in_place(arguments[kernel.written], trial.way, rng)
            return value
        return faults.spoilt(value.copy() if kernel.name in VIEWS else value, trial.way, rng)

    try:
        with wrapped(kernel, faulty), stopped_after(trial.seconds):
            outcome = REQUESTS[trial.request].ask()
    except Stopped:
        return STOPPED
    except Exception:
        return ERROR
    if outcome.unique != expected.unique:
        return WRONG
    try:
        return RIGHT if outcome.bases == expected.bases or outcome.is_valid() else WRONG
    except Exception:
        return WRONG


@contextmanager
def stopped_after(seconds):
    """Raise Stopped in the block, once it has used so many seconds of CPU."""

    def stop(*_):
        raise Stopped

    previous = signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, seconds, 1)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, previous)


def verdicts(trials, surveys):
    """Yield each trial with its verdict.

    A kernel that is fed spoilt data may crash, or never return. So the trials run in a copy of this
    process, and a new copy takes over after a trial that ends it.
    """
    waiting = list(trials)[::-1]
    while waiting:
        reading, writing = os.pipe()
        if (child := os.fork()) == 0:
            _work(waiting[::-1], surveys, writing)
        os.close(writing)
        with os.fdopen(reading, "rb") as pipe:
            while waiting and pipe.peek(1):
                yield waiting.pop(), pickle.load(pipe)
        _, status = os.waitpid(child, 0)
        if waiting:
            is_endless = os.WIFSIGNALED(status) and os.WTERMSIG(status) == signal.SIGVTALRM
            yield waiting.pop(), STOPPED if is_endless else CRASHED


def _work(trials, surveys, pipe):
    try:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # where python-flint reports an abort
        os.dup2(1, 2)
        for trial in trials:
            signal.setitimer(signal.ITIMER_VIRTUAL, 2 * trial.seconds + 2)  # this ends the process
            os.write(pipe, pickle.dumps(verdict(trial, surveys[trial.request].outcome)))
    finally:
        os._exit(0)
